//! What all threads share of a filter. Whatever a short input can do without is built on demand.

use std::sync::{Arc, OnceLock};

use super::Policy;
use super::bits::{self, BitNfa};
use super::literals::{Literals, Needle};
use super::sieve::longest_string;
use super::words::WordList;
use crate::charset::{CharSet, unicode};
use crate::kernels::Isa;
use crate::limits::{LimitError, Size};
use crate::nfa::Query;
use crate::pattern::{Construction, Extent, Language};
use crate::syntax::Entry;

/// Reading literals off more symbols than this would take longer than it could save.
const MAX_ANALYSED_SYMBOLS: usize = 2_000_000;

#[derive(Debug)]
pub(crate) struct Compiled {
    /// Never inverted: a complement is one XOR on the result.
    pub(super) language: Language,
    pub(super) invert: bool,
    pub isa: Isa,
    pub(super) policy: Policy,
    /// Absent only if `words` is always the better.
    pub(super) query: Option<Arc<Query>>,
    /// The language itself, if it is a list of words.
    pub(super) words: Option<Arc<WordList>>,
    literals: OnceLock<Option<Literals>>,
    required_words: OnceLock<Option<Arc<WordList>>>,
    bits: OnceLock<Option<Box<dyn BitNfa>>>,
}

impl Compiled {
    pub fn new(
        language: &Language,
        memory: Size,
        isa: Isa,
        policy: Policy,
    ) -> Result<Self, LimitError> {
        let (invert, language) = (
            language.invert,
            Language {
                invert: false,
                ..language.clone()
            },
        );
        let list = &language.main.expressions;
        let words = (list.len() >= policy.min_listed_words)
            .then(|| word_list(&language))
            .flatten()
            .map(Arc::new);
        let needs_query = words.is_none() || policy.wants_automaton_beside_words(&language);
        let query = needs_query
            .then(|| language.compile(Construction::Compact, memory))
            .transpose()?
            .map(Arc::new);
        Ok(Self {
            language,
            invert,
            isa,
            policy,
            query,
            words,
            literals: OnceLock::new(),
            required_words: OnceLock::new(),
            bits: OnceLock::new(),
        })
    }

    pub fn language(&self) -> Language {
        Language {
            invert: self.invert,
            ..self.language.clone()
        }
    }

    pub(super) fn literals(&self) -> Option<&Literals> {
        let symbols: usize = self
            .language
            .operands()
            .map(|operand| operand.expressions.text_bytes())
            .sum();
        let is_long_list = self
            .words
            .as_ref()
            .is_some_and(|words| words.len() > super::sieve::MAX_WINDOW_NEEDLES);
        self.literals
            .get_or_init(|| {
                (symbols <= MAX_ANALYSED_SYMBOLS && !is_long_list)
                    .then(|| Literals::of(&self.language))
            })
            .as_ref()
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

    /// Whether a line is in the language as soon as some part of it is.
    pub(super) fn matches_are_local(&self) -> bool {
        self.language.extent == Extent::Anywhere
            && !self.language.has_formula()
            && !self.language.main.expressions.has_assertion(|_| true)
    }

    pub(super) fn bits(&self) -> Option<&dyn BitNfa> {
        self.bits
            .get_or_init(|| self.query.as_ref().and_then(bits::build))
            .as_deref()
    }
}

fn word_list(language: &Language) -> Option<WordList> {
    let list = &language.main.expressions;
    let word = |entry| {
        if let Entry::Word(word) = entry {
            Some(word)
        } else {
            None
        }
    };
    let is_only_words =
        language.main.automata.is_empty() && list.entries().all(|entry| word(entry).is_some());
    if !is_only_words || language.has_formula() || language.reverse {
        return None;
    }
    WordList::new(
        list.entries().filter_map(word),
        language.extent,
        list.dialect().ignore_case,
        language.line_end,
    )
}
