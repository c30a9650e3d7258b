//! What all threads share of a filter: the passes that it makes over each block.
//!
//! One pass usually decides every rule and condition at once. But a long list of words is hashed far
//! faster than any automaton runs, so it gets a pass of its own, and the verdicts are combined.

use std::sync::Arc;

use super::pass::Pass;
use super::words::WordList;
use crate::kernels::Isa;
use crate::limits::{Budget, LimitError, Size};
use crate::pattern::{Formula, Lowered, Patterns};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(crate) struct Compiled {
    pub isa: Isa,
    pub tuning: Tuning,
    /// For each operand of `formula`, passes of which any may accept a line.
    pub(super) operands: Vec<Vec<Arc<Pass>>>,
    pub(super) formula: Formula,
}

impl Compiled {
    /// `lowered` may be for any need, but `Need::Lines` gives the fastest filter.
    pub fn new(
        mut lowered: Lowered,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let budget = Budget::new(memory);
        let pass = |lowered: Lowered| Pass::new(lowered, &budget, isa, tuning).map(Arc::new);
        let is_long_list = |patterns: &Patterns| {
            let words = patterns
                .iter()
                .filter(|&pattern| WordList::can_hold(pattern));
            words.take(tuning.min_separate_words).count() == tuning.min_separate_words
        };
        let passes = |mut patterns: Patterns| {
            let others = is_long_list(&patterns)
                .then(|| patterns.split_off(|pattern| !WordList::can_hold(pattern)));
            let lists = [patterns]
                .into_iter()
                .chain(others.filter(|others| others.len() > 0));
            lists.map(|list| pass(list.into())).collect()
        };
        let (operands, formula) = if lowered.operands.iter().any(is_long_list) {
            (
                lowered
                    .operands
                    .into_iter()
                    .map(passes)
                    .collect::<Result<_, _>>()?,
                lowered.formula,
            )
        } else {
            // The negation stays outside the pass, where it is one XOR on the result.
            let is_negated = std::mem::take(&mut lowered.formula.is_negated);
            (
                vec![vec![pass(lowered)?]],
                Formula {
                    is_negated,
                    ..Formula::single()
                },
            )
        };
        Ok(Self {
            isa,
            tuning,
            operands,
            formula,
        })
    }
}
