//! Whole deterministic automata: built by subsets or by followpos, minimized, and drawn up.

mod determinizer;
mod followpos;
mod lazy;
mod minimize;
mod narrow;
mod subset;
mod subsets;
mod table;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use determinizer::Determinizer;
pub(crate) use followpos::{Annotated, Followpos};
pub(crate) use lazy::{LazyDfa, LazyState};
pub(crate) use minimize::equivalence_blocks;
pub(crate) use narrow::bits;
pub(crate) use subset::SubsetDfa;
pub(crate) use subsets::{SubsetId, Subsets};
pub(crate) use table::Dfa;
pub(crate) use view::{Method, Naming, View, minimal_diagram, set_name};
