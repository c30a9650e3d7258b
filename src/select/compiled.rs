//! What all threads share of a filter. Whatever a short input can do without is built on demand.

use std::sync::{Arc, OnceLock};

use super::shift_and::{self, ShiftAnd};
use super::sieve::longest_string;
use super::words::WordList;
use crate::charset::{CharSet, unicode};
use crate::kernels::Isa;
use crate::limits::{Budget, LimitError, Size};
use crate::nfa::{Query, Reads, compile};
use crate::pattern::{
    Extent, Language, Literals, Lowered, Need, Needle, Pattern, Patterns, Setting,
};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(super) language: Language,
    /// Never negated: a complement is one XOR on the result.
    lowered: Lowered,
    pub(super) invert: bool,
    pub isa: Isa,
    pub(super) tuning: Tuning,
    /// Whether a line is in the language as soon as some part of it is.
    pub(super) matches_are_local: bool,
    /// Absent only if `words` is always the better.
    pub(super) query: Option<Arc<Query>>,
    /// The language itself, if it is a list of words.
    pub(super) words: Option<Arc<WordList>>,
    literals: OnceLock<Option<Literals>>,
    required_words: OnceLock<Option<Arc<WordList>>>,
    shift_and: OnceLock<Option<Box<dyn ShiftAnd>>>,
}

impl Compiled {
    pub fn new(
        language: &Language,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let mut lowered = language.lower(Need::Lines);
        let invert = std::mem::take(&mut lowered.formula.is_negated);
        let only = lowered
            .formula
            .only_operand()
            .map(|operand| &lowered.operands[operand]);
        let listed = only.filter(|patterns| patterns.len() >= tuning.min_listed_words);
        let words = listed.and_then(word_list).map(Arc::new);
        let needs_query = words.is_none()
            || listed.is_some_and(|list| {
                list.setting.extent != Extent::WholeLine && list.size() <= tuning.max_word_automaton
            });
        let budget = Budget::new(memory);
        let nfas = lowered
            .operands
            .iter()
            .map(|patterns| compile(patterns, Reads::Line, &budget, &tuning));
        let query = match needs_query {
            true => Some(Arc::new(Query::new(
                nfas.collect::<Result<_, _>>()?,
                lowered.formula.clone(),
                &language.universe(),
            ))),
            false => None,
        };
        Ok(Self {
            language: language.clone(),
            matches_are_local: only.is_some_and(|patterns| patterns.iter().all(Pattern::is_local)),
            lowered,
            invert,
            isa,
            tuning,
            query,
            words,
            literals: OnceLock::new(),
            required_words: OnceLock::new(),
            shift_and: OnceLock::new(),
        })
    }

    pub fn language(&self) -> Language {
        self.language.clone()
    }

    pub(super) fn literals(&self) -> Option<&Literals> {
        let analyse = || {
            let Lowered { operands, formula } = &self.lowered;
            let size: usize = operands.iter().map(Patterns::size).sum();
            let is_long_list = self
                .words
                .as_ref()
                .is_some_and(|words| words.len() > self.tuning.max_teddy_needles);
            if size > self.tuning.max_analysed_size || is_long_list {
                return None;
            }
            let necessary = formula
                .necessary()
                .iter()
                .map(|&operand| &operands[operand]);
            let mut literals = Literals::of(necessary, &self.tuning);
            literals.exact.take_if(|_| formula.only_operand().is_none());
            Some(literals)
        };
        self.literals.get_or_init(analyse).as_ref()
    }

    /// Words of which every matching line holds one, if it takes many.
    pub(super) fn required_words(&self) -> Option<&Arc<WordList>> {
        let build = || {
            let folded = |set: &CharSet| {
                let first = unicode::fold(set.first()?);
                set.symbols()
                    .all(|symbol| unicode::fold(symbol) == first)
                    .then_some(first)
            };
            let cost = |needle: &Needle| 0.25_f64.powi(longest_string(needle, folded).len() as i32);
            let (_, needles) = self.literals()?.requirement.cheapest(&cost)?;
            let ignore_case = needles.iter().any(|needle| {
                longest_string(needle, folded).len() > longest_string(needle, CharSet::only).len()
            });
            let words: Vec<String> = needles
                .iter()
                .map(|needle| {
                    if ignore_case {
                        longest_string(needle, folded)
                    } else {
                        longest_string(needle, CharSet::only)
                    }
                })
                .collect();
            WordList::new(
                words.iter().map(String::as_str),
                Extent::Anywhere,
                ignore_case,
                self.language.line_end,
            )
            .map(Arc::new)
        };
        self.required_words.get_or_init(build).as_ref()
    }

    pub(super) fn shift_and(&self) -> Option<&dyn ShiftAnd> {
        self.shift_and
            .get_or_init(|| self.query.as_ref().and_then(shift_and::build))
            .as_deref()
    }
}

fn word_list(patterns: &Patterns) -> Option<WordList> {
    let Setting {
        extent,
        ignore_case,
        line_end,
        ..
    } = patterns.setting;
    let words: Option<Vec<&str>> = patterns.iter().map(Pattern::word).collect();
    WordList::new(words?.into_iter(), extent, ignore_case, line_end)
}
