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
mod loader;
mod mermaid;
mod picture;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod triples;
mod write;

pub(crate) use json::VERSION as JSON_VERSION;
pub(crate) use load::load;
pub(crate) use loader::LoadError;
pub(crate) use tree::Tree;
pub use write::Format;
pub(crate) use write::{FileFormat, Subject, WriteError};
