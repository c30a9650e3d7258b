//! Automata and trees as files: one module for each format.

mod dot;
mod drawing;
mod jflap;
mod json;
mod layout;
mod load;
mod mermaid;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod triples;
mod write;

pub(crate) use json::VERSION as JSON_VERSION;
pub(crate) use load::{LoadError, load};
pub(crate) use tree::Tree;
pub use write::Format;
pub(crate) use write::{Subject, WriteError};
