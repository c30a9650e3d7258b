//! Which lines of a block are in the language.
//!
//! Lines are independent, so many can be decided at once. Every kernel takes a block of whole
//! lines and marks, in a bitmap, the ends of those that it accepts and of those that it cannot
//! decide. The latter are packed into a smaller block for the next, slower kernel.

mod bits;
mod compiled;
mod lane_table;
mod lower;
mod plan;
mod scan;
mod sieve;
mod stats;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use compiled::Compiled;
pub(crate) use scan::Matcher;
pub(crate) use stats::Stats;
