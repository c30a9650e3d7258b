//! The public face of the library. All of it is promised for good, so it is small.
//!
//! It drives `select` and `locate` as the command's scanner does, but its callers pull lines and
//! matches, where the command's sinks are handed them.

mod error;
mod filter;
mod matches;
mod options;
mod questions;
mod regex;
mod rules;
mod search;
mod set;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use matches::{Captures, Match};
pub use options::Options;
pub use questions::Comparison;
pub use regex::Regex;
pub use set::RegexSet;
