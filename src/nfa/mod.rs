//! Nondeterministic automata: how they are built from patterns, and what is done to them before
//! they are run.

mod assertions;
mod atomic;
mod builder;
mod companions;
mod compile;
mod fragment;
mod graph;
mod lookaround;
mod prune;
mod query;
mod subset_table;
#[cfg(test)]
mod tests;
mod thompson;
mod trie;

use builder::Builder;
pub(crate) use companions::with_companions_joined;
pub(crate) use compile::{compile, compile_matches, hold_expanded};
use graph::LookId;
pub(crate) use graph::{Move, Nfa, On, Site, StateId, Tag, WHAT};
pub(crate) use query::{Query, Verdict};
pub(crate) use subset_table::{SubsetId, SubsetTable};
