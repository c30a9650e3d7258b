//! Nondeterministic automata: how they are built from trees, and what is done to them before
//! they are run.

mod assertions;
mod builder;
pub(crate) mod compact;
mod graph;
mod query;
pub(crate) mod thompson;

pub(crate) use assertions::resolve_assertions;
pub(crate) use builder::Builder;
pub(crate) use graph::{Move, Nfa, On, Place, StateId};
pub(crate) use query::{Query, Verdict};
