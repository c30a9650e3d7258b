//! Questions about languages: how two compare, what is in one, why a line is not, how to write
//! one shorter, and how slow another engine would be.

mod antichain;
mod backtracking;
mod compare;
mod dice;
mod examples;
mod explain;
mod info;
mod inspect;
mod lint;
mod order;
mod path;
mod random;
mod rule_set;
mod simplify;
#[cfg(test)]
mod tests;
mod witness;
mod word_index;

pub(crate) use backtracking::{Attack, CostlyLine, Doubt, Engine, Frame, Growth};
pub use compare::Relation;
pub(crate) use compare::{Comparison, compare};
pub(crate) use examples::Examples;
pub(crate) use explain::{Cause, Expectation, Explainer, Explanation};
pub(crate) use info::Info;
pub(crate) use inspect::{Flaw, Inspection, Remark};
pub(crate) use lint::{Finding, Lint, lint};
pub(crate) use order::SymbolOrder;
pub(crate) use path::shortest_path;
pub(crate) use random::Sampler;
pub(crate) use simplify::{
    Detour, Elimination, Excess, Goal, Simplified, SimplifyError, SpellingFlaw, simplify,
};
