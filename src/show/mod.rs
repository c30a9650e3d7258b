//! Automata and trees as files: one module for each format.
//!
//! `write` and `load` choose the format. The formats write a `Labelled` automaton, a `Tree` or a
//! `Drawing` of either, and read into a `Loader`.

mod dot;
mod drawing;
mod jflap;
mod json;
mod labelled;
mod load;
mod load_error;
mod loader;
mod markdown;
mod meant;
mod mermaid;
pub(crate) mod page;
mod picture;
mod stage;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod triples;
pub(crate) mod working;
mod write;
mod xml;

pub(crate) use json::{VERSION as JSON_VERSION, json_object};
pub(crate) use labelled::caption;
pub(crate) use load::load;
pub(crate) use load_error::{LoadCause, LoadError};
pub(crate) use markdown::write_working;
pub(crate) use stage::{Stage, Staging};
use tree::Tree;
pub(crate) use working::Working;
pub use write::Format;
pub(crate) use write::{FileFormat, Subject, WriteError};
