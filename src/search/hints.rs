//! When hints are given. They only watch a search, and an input gets at most one.

use super::options::{Hinting, Options};
use super::sample::{Judge, Sample};
use crate::pattern::Language;
use crate::scan::Program;

/// The inputs whose starts are kept, to say in the end why nothing was selected.
const KEPT_SAMPLES: usize = 16;

pub(super) struct Hints {
    judge: Judge,
    /// Inputs that selected nothing and got no hint, by name.
    samples: Vec<(String, Sample)>,
    has_selected: bool,
}

impl Hints {
    pub fn new(language: &Language, program: &Program, options: &Options) -> Self {
        Self {
            judge: Judge {
                language: language.clone(),
                program: program.clone(),
                options: *options,
            },
            samples: Vec::new(),
            has_selected: false,
        }
    }

    pub fn watch(&mut self) -> Watch<'_> {
        let options = &self.judge.options;
        Watch {
            sample: (options.hinting != Hinting::None).then(|| Sample::new(options.sample_bytes)),
            length_at_pause: 0,
            hints: self,
        }
    }

    /// If nothing was selected: an input, and a small change that would select some of it.
    pub fn near_miss(&self) -> Option<(&str, String)> {
        let mut samples = self.samples.iter().filter(|_| !self.has_selected);
        samples.find_map(|(name, sample)| Some((name.as_str(), self.judge.near_miss(sample)?)))
    }
}

/// An eye on the start of one input. Each method may return its hint.
pub(super) struct Watch<'a> {
    hints: &'a mut Hints,
    /// `None` once the input has had its hint.
    sample: Option<Sample>,
    length_at_pause: usize,
}

impl Watch<'_> {
    pub fn is_sampling(&self) -> bool {
        self.sample.as_ref().is_some_and(|sample| !sample.is_full())
    }

    /// The next bytes of the input.
    pub fn see(&mut self, text: &[u8]) -> Option<String> {
        let sample = self.sample.as_mut().filter(|sample| !sample.is_full())?;
        sample.add(text);
        self.give(|judge, sample| sample.is_full().then(|| judge.misread(sample))?)
    }

    /// The input is live, so whoever waits for it should not have to wait for its end.
    pub fn wait(&mut self, has_selected: bool) -> Option<String> {
        let length = self.sample.as_ref()?.len();
        if std::mem::replace(&mut self.length_at_pause, length) == length {
            return None;
        }
        let has_selected = has_selected || self.hints.has_selected;
        self.judge_part().or_else(|| {
            self.give(|judge, sample| (!has_selected).then(|| judge.wanted_search(sample))?)
        })
    }

    pub fn finish(&mut self, name: &str, has_selected: bool) -> Option<String> {
        let hint = self.judge_part();
        let hints = &mut *self.hints;
        hints.has_selected |= has_selected;
        if !hints.has_selected
            && hints.samples.len() < KEPT_SAMPLES
            && let Some(sample) = self.sample.take()
        {
            hints.samples.push((name.to_owned(), sample));
        }
        hint
    }

    /// A full sample was judged as it filled.
    fn judge_part(&mut self) -> Option<String> {
        self.give(|judge, sample| (!sample.is_full()).then(|| judge.misread(sample))?)
    }

    fn give(&mut self, find: impl FnOnce(&Judge, &Sample) -> Option<String>) -> Option<String> {
        let hint = find(&self.hints.judge, self.sample.as_ref()?)?;
        self.sample = None;
        Some(hint)
    }
}
