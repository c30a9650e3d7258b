//! Whole deterministic automata: built by subsets or by followpos, minimized, and drawn up.

mod followpos;
mod minimize;
mod narrow;
mod subset;
mod table;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use followpos::{Annotated, Followpos};
pub(crate) use minimize::equivalence_blocks;
pub(crate) use narrow::bits;
pub(crate) use subset::SubsetDfa;
pub(crate) use table::Dfa;
pub(crate) use view::{Method, Naming, View, minimal_diagram, set_name};
