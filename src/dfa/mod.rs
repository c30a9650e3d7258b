//! Deterministic automata: built by subsets or by followpos, whole or on demand, minimized and named.

mod followpos;
mod lazy;
mod masks;
mod minimize;
mod moves;
mod subset;
mod table;
#[cfg(test)]
mod tests;
mod view;
mod visited;
mod whole;

pub(crate) use followpos::{Annotated, Followpos};
pub(crate) use lazy::{LazyDfa, LazyState};
pub(crate) use masks::bits;
pub(crate) use minimize::equivalence_blocks;
pub(crate) use subset::Determinizer;
pub(crate) use table::Dfa;
pub(crate) use view::{Method, Naming, View, minimal_diagram, set_name};
pub(crate) use whole::SubsetDfa;
