//! When hints are given. They only watch a search, and an input gets at most one.

use std::ops::Range;

use super::alternatives::{Alternatives, Change};
use super::options::{Hinting, Options};
use super::sample::{Judge, Sample};
use crate::pattern::Language;
use crate::scan::{Block, Program};

/// The inputs whose starts are kept, to say in the end why nothing was selected.
const KEPT_SAMPLES: usize = 16;

pub(super) struct Hints {
    judge: Judge,
    /// Inputs that selected nothing and got no hint, by name.
    samples: Vec<(String, Sample)>,
    has_selected: bool,
    /// Whether no flag will be suggested any more: a line has matched, or one has been already.
    is_settled: bool,
    /// The best change that would match a line of a finished input, and the name of that.
    change: Option<(Change, String)>,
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
            is_settled: false,
            change: None,
        }
    }

    pub fn watch<'a>(&'a mut self, alternatives: &'a Alternatives) -> Watch<'a> {
        let options = &self.judge.options;
        Watch {
            sample: (options.hinting != Hinting::None).then(|| Sample::new(options.sample_bytes)),
            length_at_pause: 0,
            change: None,
            alternatives,
            hints: self,
        }
    }

    /// If nothing matched: an input, and a small change that would match some of it.
    pub fn near_miss(&self) -> Option<(&str, String)> {
        let mut samples = self.samples.iter().filter(|_| !self.has_selected);
        samples
            .find_map(|(name, sample)| Some((name.as_str(), self.judge.near_miss(sample)?)))
            .or_else(|| {
                let (change, name) = self.change.as_ref().filter(|_| !self.is_settled)?;
                Some((name, change.hint("some", self.judge.language.invert)))
            })
    }
}

/// An eye on one input. A method that returns a string returns its hint.
pub(super) struct Watch<'a> {
    hints: &'a mut Hints,
    alternatives: &'a Alternatives,
    /// `None` once the input has had its hint.
    sample: Option<Sample>,
    length_at_pause: usize,
    /// One that would match a line of this input, and is better than that of `hints`.
    change: Option<Change>,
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

    /// How many of the alternatives the next block should be held against. It never grows.
    pub fn watched(&self) -> usize {
        if self.hints.is_settled || self.sample.is_none() {
            return 0;
        }
        self.alternatives.worth_watching(self.best_change())
    }

    /// The lines of the next block that count. `look` holds them against so many alternatives.
    pub fn see_lines(
        &mut self,
        block: &Block,
        lines: Range<usize>,
        look: impl FnOnce(usize) -> Option<Change>,
    ) {
        if self.hints.is_settled || self.alternatives.worth_watching(None) == 0 {
            return;
        }
        if block.has_match(lines) {
            self.hints.is_settled = true;
        } else if let watched @ 1.. = self.watched()
            && let Some(change) = look(watched)
            && change.improves_on(self.best_change())
        {
            self.change = Some(change);
        }
    }

    /// The input is live, so whoever waits for it should not have to wait for its end.
    pub fn wait(&mut self) -> Option<String> {
        let length = self.sample.as_ref()?.len();
        let has_grown = std::mem::replace(&mut self.length_at_pause, length) != length;
        let misread = has_grown.then(|| self.judge_part()).flatten();
        misread.or_else(|| self.suggest_change())
    }

    pub fn finish(&mut self, name: &str, has_selected: bool) -> Option<String> {
        let hint = self.judge_part();
        let hints = &mut *self.hints;
        hints.has_selected |= has_selected;
        if let Some(change) = self.change.filter(|_| self.sample.is_some()) {
            hints.change = Some((change, name.to_owned()));
        }
        if !hints.has_selected
            && hints.samples.len() < KEPT_SAMPLES
            && let Some(sample) = self.sample.take()
        {
            hints.samples.push((name.to_owned(), sample));
        }
        hint
    }

    fn best_change(&self) -> Option<Change> {
        let earlier = self.hints.change.as_ref().map(|&(change, _)| change);
        self.change.or(earlier)
    }

    fn suggest_change(&mut self) -> Option<String> {
        let hints = &mut *self.hints;
        let invert = hints.judge.language.invert;
        let hint = match (self.change, &hints.change) {
            _ if hints.is_settled => return None,
            (Some(change), _) => change.hint("some", invert),
            (None, Some((change, name))) => change.hint(&format!("some in {name}"), invert),
            (None, None) => return None,
        };
        hints.is_settled = true;
        self.sample = None;
        Some(hint)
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
