//! What all threads share of a filter: the passes that it makes over each block.
//!
//! One pass usually decides every rule and condition at once. But a long list of words is hashed far
//! faster than any automaton runs, so it gets a pass of its own, and the verdicts are combined.

use std::sync::Arc;

use super::pass::Pass;
use super::words::WordList;
use crate::kernels::Isa;
use crate::limits::{Budget, LimitError, Size};
use crate::pattern::{Extent, Formula, Language, Lowered, Need, Pattern, Patterns};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(crate) struct Compiled {
    pub tuning: Tuning,
    /// For each operand of `formula`, passes of which any may accept a line.
    pub(super) operands: Vec<Vec<Arc<Pass>>>,
    pub(super) formula: Formula,
    /// With an alphabet, the filter for the lines that keep to it.
    pub(super) fence: Option<Arc<Compiled>>,
    pub(super) takes_strays: bool,
}

impl Compiled {
    pub fn new(
        language: &Language,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let budget = Budget::new(memory);
        let pass = |lowered: Lowered| Pass::new(lowered, &budget, isa, tuning).map(Arc::new);
        // The negation stays outside the passes, where it is one XOR on the result.
        let Lowered { operands, formula } = language.lower(Need::Lines);
        let wants = (0..).map(|operand| formula.wants(operand));
        let (mut apart, together): (Vec<_>, Vec<_>) = operands
            .into_iter()
            .zip(wants)
            .partition(|(patterns, _)| is_long_list(patterns, &tuning));
        let (together, wants): (Vec<Patterns>, Vec<bool>) = together.into_iter().unzip();
        let mut conditions = Vec::new();
        if wants.contains(&true) {
            let lowered = Lowered {
                operands: together,
                formula: Formula::of(wants, false),
            };
            conditions.push((vec![pass(lowered)?], true));
        } else {
            // A pass must want something, so it looks for the union of what is not wanted.
            apart.extend(unions(together).map(|unwanted| (unwanted, false)));
        }
        for (patterns, must_match) in apart {
            let passes = parts(patterns, &tuning)
                .into_iter()
                .map(|part| pass(part.into()));
            conditions.push((passes.collect::<Result<_, _>>()?, must_match));
        }
        let (operands, wants): (_, Vec<bool>) = conditions.into_iter().unzip();
        let formula = Formula::of(wants, formula.is_negated);
        let fence = |lines| Self::new(&lines, memory, isa, tuning).map(Arc::new);
        Ok(Self {
            fence: language.over_alphabet().map(fence).transpose()?,
            takes_strays: language.takes_strays,
            tuning,
            operands,
            formula,
        })
    }
}

fn is_long_list(patterns: &Patterns, tuning: &Tuning) -> bool {
    let words = patterns
        .iter()
        .filter(|&pattern| WordList::can_hold(pattern));
    words.take(tuning.min_separate_words).count() == tuning.min_separate_words
}

/// Divides a long list into the words to hash and the rest.
fn parts(mut patterns: Patterns, tuning: &Tuning) -> Vec<Patterns> {
    if !is_long_list(&patterns, tuning) {
        return vec![patterns];
    }
    // A smaller list can fall back on its automaton.
    let must_hash =
        patterns.setting.extent != Extent::WholeLine && patterns.size() > tuning.max_word_automaton;
    let is_tiny = |word: &str| must_hash && word.len() < tuning.min_hashed_bytes;
    let is_other =
        |pattern: Pattern| !WordList::can_hold(pattern) || pattern.word().is_some_and(is_tiny);
    let others = patterns.split_off(is_other);
    let mut parts = vec![patterns, others];
    parts.retain(|part| part.len() > 0);
    parts
}

/// One union for each way of treating case.
fn unions(lists: Vec<Patterns>) -> impl Iterator<Item = Patterns> {
    let (folding, exact): (Vec<_>, Vec<_>) =
        lists.into_iter().partition(|list| list.setting.ignore_case);
    [folding, exact]
        .into_iter()
        .filter_map(|lists| lists.into_iter().reduce(Patterns::or))
}
