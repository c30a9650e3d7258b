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
        lowered: Lowered,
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
        let passes = |mut patterns: Patterns| -> Result<Vec<_>, LimitError> {
            let others = is_long_list(&patterns)
                .then(|| patterns.split_off(|pattern| !WordList::can_hold(pattern)));
            let lists = [patterns]
                .into_iter()
                .chain(others.filter(|others| others.len() > 0));
            lists.map(|list| pass(list.into())).collect()
        };
        // The negation stays outside the passes, where it is one XOR on the result.
        let Lowered { operands, formula } = lowered;
        let wants = (0..).map(|operand| formula.wants(operand));
        let (mut apart, together): (Vec<_>, Vec<_>) = operands
            .into_iter()
            .zip(wants)
            .partition(|(patterns, _)| is_long_list(patterns));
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
            let by_case: (Vec<_>, Vec<_>) = together
                .into_iter()
                .partition(|patterns| patterns.setting.ignore_case);
            let unions =
                <[_; 2]>::from(by_case).map(|lists| lists.into_iter().reduce(Patterns::or));
            apart.extend(
                unions
                    .into_iter()
                    .flatten()
                    .map(|unwanted| (unwanted, false)),
            );
        }
        for (patterns, must_match) in apart {
            conditions.push((passes(patterns)?, must_match));
        }
        let (operands, wants): (_, Vec<bool>) = conditions.into_iter().unzip();
        let formula = Formula::of(wants, formula.is_negated);
        Ok(Self {
            isa,
            tuning,
            operands,
            formula,
        })
    }
}
