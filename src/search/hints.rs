//! When hints are given. They only watch a search, and an input gets at most one.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::alternatives::{Alternatives, Change};
use super::options::{Hinting, Options};
use super::queue::lock;
use super::sample::{Judge, Sample};
use crate::pattern::Language;
use crate::scan::{Block, Program};

/// The inputs whose starts are kept, to say in the end why nothing was selected.
const KEPT_SAMPLES: usize = 16;

pub(super) struct Hints {
    judge: Judge,
    pub alternatives: Alternatives,
    /// Whether no flag will be suggested any more: a line has matched, or one has been already.
    is_settled: AtomicBool,
    learned: Mutex<Learned>,
}

/// Of the inputs that have been reported.
#[derive(Default)]
struct Learned {
    /// Those that selected nothing and got no hint, by name.
    samples: Vec<(String, Sample)>,
    has_selected: bool,
    /// The best change that would match a line of one, and the name of that.
    change: Option<(Change, String)>,
}

impl Learned {
    fn change(&self) -> Option<Change> {
        self.change.as_ref().map(|&(change, _)| change)
    }
}

/// What a watch saw of an input that got no hint.
pub(super) struct Findings {
    sample: Sample,
    change: Option<Change>,
}

impl Hints {
    pub fn new(language: &Language, program: &Program, options: &Options) -> Self {
        Self {
            judge: Judge {
                language: language.clone(),
                program: program.clone(),
                options: *options,
            },
            alternatives: Alternatives::new(language, program, options.hinting),
            is_settled: AtomicBool::new(false),
            learned: Mutex::default(),
        }
    }

    pub fn watch(&self, gets_hints: bool) -> Watch<'_> {
        let options = &self.judge.options;
        let is_sampled = gets_hints && options.hinting != Hinting::None;
        Watch {
            sample: is_sampled.then(|| Sample::new(options.sample_bytes)),
            length_at_pause: 0,
            change: None,
            hints: self,
        }
    }

    /// Inputs are searched in any order, but must be told of in that of the output.
    pub fn learn(&self, name: &str, has_selected: bool, findings: Option<Findings>) {
        let mut learned = lock(&self.learned);
        learned.has_selected |= has_selected;
        let Some(Findings { sample, change }) = findings else {
            return;
        };
        if let Some(change) = change.filter(|change| change.improves_on(learned.change())) {
            learned.change = Some((change, name.to_owned()));
        }
        if !learned.has_selected && learned.samples.len() < KEPT_SAMPLES {
            learned.samples.push((name.to_owned(), sample));
        }
    }

    /// If nothing matched: an input, and a small change that would match some of it.
    pub fn near_miss(&self) -> Option<(String, String)> {
        let learned = lock(&self.learned);
        let mut samples = learned.samples.iter().filter(|_| !learned.has_selected);
        samples
            .find_map(|(name, sample)| Some((name.clone(), self.judge.near_miss(sample)?)))
            .or_else(|| {
                let (change, name) = learned.change.clone().filter(|_| !self.is_settled())?;
                Some((name, change.hint("some", self.judge.language.invert)))
            })
    }

    fn is_settled(&self) -> bool {
        self.is_settled.load(Ordering::Relaxed)
    }

    fn settle(&self) {
        self.is_settled.store(true, Ordering::Relaxed);
    }
}

/// An eye on one input. A method that returns a string returns its hint.
pub(super) struct Watch<'a> {
    hints: &'a Hints,
    /// `None` once the input has had its hint.
    sample: Option<Sample>,
    length_at_pause: usize,
    /// One that would match a line of this input, and was better than that of `hints`.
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
        if self.hints.is_settled() || self.sample.is_none() {
            return 0;
        }
        self.hints.alternatives.worth_watching(self.best_change())
    }

    /// The lines of the next block that count. `look` holds them against so many alternatives.
    pub fn see_lines(
        &mut self,
        block: &Block,
        lines: Range<usize>,
        look: impl FnOnce(usize) -> Option<Change>,
    ) {
        if self.hints.is_settled() || self.hints.alternatives.worth_watching(None) == 0 {
            return;
        }
        if block.has_match(lines) {
            self.hints.settle();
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

    pub fn finish(&mut self) -> (Option<String>, Option<Findings>) {
        let (hint, change) = (self.judge_part(), self.change);
        let findings = self.sample.take().map(|sample| Findings { sample, change });
        (hint, findings)
    }

    fn best_change(&self) -> Option<Change> {
        self.change.or_else(|| lock(&self.hints.learned).change())
    }

    fn suggest_change(&mut self) -> Option<String> {
        let hints = self.hints;
        let invert = hints.judge.language.invert;
        let hint = match (self.change, &lock(&hints.learned).change) {
            _ if hints.is_settled() => return None,
            (Some(change), _) => change.hint("some", invert),
            (None, Some((change, name))) => change.hint(&format!("some in {name}"), invert),
            (None, None) => return None,
        };
        hints.settle();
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
