//! Deterministic automata: built by subsets or by followpos, whole or on demand, minimized and named.

mod followpos;
mod functions;
mod lazy;
mod masks;
mod minimize;
mod moves;
mod naming;
mod subset;
mod table;
#[cfg(test)]
mod tests;
mod view;
mod visited;
mod whole;

pub(crate) use followpos::{Annotated, Computed, Followpos};
pub(crate) use lazy::{LazyDfa, LazyState};
pub(crate) use masks::bits;
pub(crate) use minimize::{Round, equivalence_blocks};
pub(crate) use naming::{EMPTY_SET, Naming, set_name, set_or_empty};
pub(crate) use subset::{Determinizer, Moved};
pub(crate) use table::Dfa;
pub(crate) use view::{Method, View, minimal_diagram};
pub(crate) use whole::SubsetDfa;
