//! Which rules match a line. A sieve names the few patterns that may, and each is confirmed by a small DFA
//! of its own. One DFA for them all would have a state for each mix of rules that are half matched.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::factors::{Factors, PatternId};
use super::machine::{Machine, Preference};
use super::pieces::Pieces;
use super::text::Text;
use super::walker::Walker;
use super::words::WordFinder;
use crate::kernels::{Isa, Lines};
use crate::limits::{Budget, LimitError, Size};
use crate::nfa::hold_expanded;
use crate::pattern::{Language, Need, Patterns, RuleId};
use crate::select::WordList;
use crate::tuning::Tuning;

/// Which of the rules that match a line are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Which {
    First,
    All,
}

impl Which {
    #[inline(always)]
    pub fn of(self, rules: &[RuleId]) -> &[RuleId] {
        match self {
            Self::First => &rules[..rules.len().min(1)],
            Self::All => rules,
        }
    }
}

/// What all threads share of a `Classifier`.
#[derive(Debug)]
pub(crate) struct Classifiers {
    patterns: Patterns,
    /// For each of those, built when it is first needed.
    pieces: Vec<OnceLock<Pieces>>,
    machines: Vec<OnceLock<Arc<Machine>>>,
    factors: OnceLock<Factors>,
    /// Words that are too many to sieve. The list numbers them in order.
    words: Option<WordFinder>,
    word_rules: Vec<RuleId>,
    /// For a word that later rules repeat, those.
    repeating_rules: FxHashMap<u32, Vec<RuleId>>,
    which: Which,
    isa: Isa,
    tuning: Tuning,
}

impl Classifiers {
    pub fn new(
        language: &Language,
        which: Which,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let mut patterns = language.rules(Need::Lines);
        let is_hashed =
            patterns.iter().filter(|&it| WordList::can_hold(it)).count() > tuning.max_sieved_words;
        let listed = patterns.split_off(|pattern| is_hashed && WordList::can_hold(pattern));
        if !is_hashed {
            hold_expanded(&language.main.expressions, &Budget::new(memory))?;
        }
        let numbered = || (0..).zip(listed.iter().filter_map(|pattern| pattern.word()));
        let words = is_hashed.then(|| WordList::new(numbered(), listed.setting, memory, &tuning));
        let word_rules = Vec::from_iter(listed.iter().map(|pattern| pattern.rule));
        let (mut repeating_rules, mut copy) =
            (FxHashMap::<u32, Vec<RuleId>>::default(), Vec::new());
        if let Some(words) = words.as_ref().filter(|words| words.len() < listed.len()) {
            for (number, word) in numbered() {
                let length = words.prepare(word.as_bytes(), &mut copy);
                if let Some(first) = words
                    .rule_of(&copy[..length])
                    .filter(|&first| first != number)
                {
                    repeating_rules
                        .entry(first)
                        .or_default()
                        .push(word_rules[number as usize]);
                }
            }
        }
        // Only building it tells how large lookaround becomes.
        let budget = Budget::new(memory);
        let machine = |id| match patterns.get(id).has_lookaround() {
            true => machine_of(&patterns, id, &budget).map(OnceLock::from),
            false => Ok(OnceLock::new()),
        };
        Ok(Self {
            pieces: Vec::from_iter((0..patterns.len()).map(|_| OnceLock::new())),
            machines: (0..patterns.len()).map(machine).collect::<Result<_, _>>()?,
            patterns,
            factors: OnceLock::new(),
            words: words.map(WordFinder::new),
            word_rules,
            repeating_rules,
            which,
            isa,
            tuning,
        })
    }

    /// Whether it finds the lines that match sooner than a filter would, which could then go first.
    pub fn selects_faster(&self) -> bool {
        self.words.is_none() && self.patterns.len() >= self.tuning.min_classified_patterns
    }

    fn factors(&self, input: &[u8]) -> &Factors {
        let sample = &input[..input.len().min(self.tuning.sample_bytes)];
        self.factors
            .get_or_init(|| Factors::new(&self.patterns, sample, self.isa, &self.tuning))
    }

    /// Does now all that walks the trees, and that would else wait for a line that needs it.
    pub fn build_all(&self) {
        self.factors(&[]);
        for id in 0..self.patterns.len() {
            self.pieces(id);
            self.machine(id);
        }
    }

    #[inline(always)]
    fn pieces(&self, id: usize) -> &Pieces {
        self.pieces[id].get_or_init(|| Pieces::of(self.patterns.get(id)))
    }

    fn machine(&self, id: usize) -> &Arc<Machine> {
        self.machines[id].get_or_init(|| {
            let unlimited = Budget::new(Size(usize::MAX));
            machine_of(&self.patterns, id, &unlimited).expect("the whole list is within the limits")
        })
    }

    #[cold]
    fn walker(&self, id: usize) -> Box<Walker> {
        let tuning = self.tuning.with_cache_shared_by(self.patterns.len());
        Box::new(Walker::new(self.machine(id).clone(), self.isa, &tuning))
    }
}

fn machine_of(patterns: &Patterns, id: usize, budget: &Budget) -> Result<Arc<Machine>, LimitError> {
    Machine::new(&patterns.only(id), Preference::Any, 0, budget).map(Arc::new)
}

#[derive(Debug)]
pub(crate) struct Classifier {
    shared: Arc<Classifiers>,
    confirming: Confirming,
    words: Option<WordFinder>,
}

#[derive(Debug)]
struct Confirming {
    walkers: Vec<Option<Box<Walker>>>,
    /// Those of the line in hand, and for each pattern whether it is one.
    candidates: Vec<PatternId>,
    is_candidate: Vec<bool>,
    rules: Vec<RuleId>,
}

impl Confirming {
    #[inline(always)]
    fn suspect(&mut self, patterns: &[PatternId]) {
        for &id in patterns {
            if !std::mem::replace(&mut self.is_candidate[id as usize], true) {
                self.candidates.push(id);
            }
        }
    }

    /// Makes `rules` those of the candidates that match.
    #[inline(never)]
    fn confirm(&mut self, shared: &Classifiers, text: Text) {
        self.rules.clear();
        self.candidates.sort_unstable();
        shared.isa.specialized(
            #[inline(always)]
            |isa| {
                for id in self.candidates.drain(..).map(|id| id as usize) {
                    self.is_candidate[id] = false;
                    let rule = shared.patterns.get(id).rule;
                    let is_moot = self
                        .rules
                        .last()
                        .is_some_and(|&last| last == rule || shared.which == Which::First);
                    if is_moot {
                        continue;
                    }
                    let pieces = shared.pieces(id);
                    let mut walks = || {
                        self.walkers[id]
                            .get_or_insert_with(|| shared.walker(id))
                            .finds_any(text)
                    };
                    if pieces.are_in(isa, text) && (pieces.is_exact || walks()) {
                        self.rules.push(rule);
                    }
                }
            },
        );
    }
}

impl Classifier {
    pub fn new(shared: Arc<Classifiers>) -> Self {
        let count = shared.patterns.len();
        Self {
            confirming: Confirming {
                walkers: Vec::from_iter((0..count).map(|_| None)),
                candidates: Vec::new(),
                is_candidate: vec![false; count],
                rules: Vec::new(),
            },
            words: shared.words.clone(),
            shared,
        }
    }

    /// The rules that match one line, or at least the first. They ascend.
    pub fn rules(&mut self, text: Text) -> &[RuleId] {
        let (shared, confirming) = (&*self.shared, &mut self.confirming);
        if shared.patterns.len() > 0 {
            let factors = shared.factors(text.onwards);
            confirming.suspect(&factors.unsieved);
            factors.find(text.bytes(), |_, patterns| confirming.suspect(patterns));
        }
        confirming.confirm(shared, text);
        let rules = &mut confirming.rules;
        if let Some(words) = &mut self.words {
            let (mut from, mut sorted) = (0, 1);
            words.begin_line(text);
            while let here @ [first, ..] = words.next(text, from) {
                from = text.after(first.start);
                for number in here.iter().map(|found| found.rule) {
                    rules.push(shared.word_rules[number as usize]);
                    rules.extend(shared.repeating_rules.get(&number).into_iter().flatten());
                }
                // A long line may hold the same few words millions of times.
                if rules.len() > 2 * sorted + 64 {
                    sorted = sort_distinct(rules);
                }
            }
            sort_distinct(rules);
        }
        rules
    }

    /// The same for a block, with one pass of the sieve. `text_of` is given a line without its terminator.
    /// `matched` gets the end and the rules of each line that has any.
    pub fn select<'a>(
        &mut self,
        lines: &Lines,
        text_of: impl Fn(Range<usize>) -> Text<'a>,
        mut matched: impl FnMut(usize, &[RuleId]),
    ) {
        let (shared, confirming) = (&*self.shared, &mut self.confirming);
        debug_assert!(shared.words.is_none());
        let factors = shared.factors(lines.bytes());
        // Decides the lines in a range, of which only the first may have had a factor.
        let mut decide = |confirming: &mut Confirming, Range { mut start, end }| {
            while start < end && !(confirming.candidates.is_empty() && factors.unsieved.is_empty())
            {
                let line_end = lines.end_from(start);
                confirming.suspect(&factors.unsieved);
                confirming.confirm(shared, text_of(start..line_end));
                if !confirming.rules.is_empty() {
                    matched(line_end, &confirming.rules);
                }
                start = line_end + 1;
            }
        };
        // The line of the last factor.
        let mut line = 0..0;
        shared.isa.tuned(
            #[inline(always)]
            || {
                factors.find(lines.bytes(), |at, patterns| {
                    if at >= line.end {
                        let next = lines.range_to(lines.end_from(at));
                        decide(confirming, line.start..next.start);
                        line = next.start..next.end + 1;
                    }
                    confirming.suspect(patterns);
                })
            },
        );
        decide(confirming, line.start..lines.len());
    }
}

/// Returns how many are left.
fn sort_distinct(rules: &mut Vec<RuleId>) -> usize {
    rules.sort_unstable();
    rules.dedup();
    rules.len()
}
