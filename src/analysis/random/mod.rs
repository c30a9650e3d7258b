//! Varied members of a language, and near misses.
//!
//! A draw follows an expression, so that it looks like what its author had in mind, and is kept if
//! the language has it. Where conditions refuse most of those, or there is no expression, draws walk
//! the minimal DFA.

mod drawing;
mod sampler;
mod symbols;

pub(crate) use sampler::Sampler;
