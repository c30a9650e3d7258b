//! A short expression for a language.
//!
//! First candidates come from the expression itself, and from state elimination on the minimal DFA,
//! the NFA and the minimal DFA of the mirror image. The best few are improved by a local search over
//! rewrites. The shortest result that is safe to paste, and can be proved equal to the language, wins.

mod anneal;
mod choose;
mod eliminate;
mod elimination;
mod fold;
mod glushkov;
mod rewrite;
mod safety;
mod sources;
mod spell;
mod term;
#[cfg(test)]
mod tests;
mod vocabulary;

pub(crate) use anneal::Goal;
pub(crate) use choose::{Simplified, SimplifyError, simplify};
pub(crate) use elimination::{Detour, Elimination};
pub(crate) use safety::Excess;
pub(crate) use vocabulary::SpellingFlaw;
