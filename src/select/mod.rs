//! Which lines of a block are in the language.
//!
//! Lines are independent, so many can be decided at once. Every kernel takes a block of whole
//! lines and marks, in a bitmap, the ends of those that it accepts and of those that it cannot
//! decide. The latter are packed into a smaller block for the next, slower kernel.

mod aho_corasick;
mod bit_compiler;
mod bit_walk;
mod byte_dfa;
mod chain;
mod compiled;
mod finder;
mod fold;
mod look;
mod marks;
mod matcher;
mod narrow;
mod needles;
mod pass;
mod plan;
#[cfg(test)]
mod plan_tests;
mod runner;
mod sample;
mod shift_and;
mod sieve;
mod singles;
mod small_table;
mod spelling;
mod stats;
#[cfg(test)]
mod tests;
mod tier;
mod trials;
mod trimming;
mod word_search;
mod words;

pub(crate) use compiled::Compiled;
pub(crate) use matcher::Matcher;
pub(crate) use stats::Stats;
pub(crate) use words::WordList;
