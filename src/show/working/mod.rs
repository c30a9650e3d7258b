//! The working that a student hands in: what an observer saw of a construction, as sentences and tables
//! of plain text. Markdown and the page each escape it in their own way.

mod eliminate;
mod followpos;
mod minimize;
mod parts;
mod subsets;

pub(crate) use parts::{Part, Table, Working};
