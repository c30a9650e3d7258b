//! Which lines of a block are in the language, and where in them the matches lie.
//!
//! Lines are independent, so many can be decided at once. Every kernel takes a block of whole
//! lines and marks, in a bitmap, the ends of those that it accepts and of those that it cannot
//! decide. The latter are packed into a smaller block for the next, slower kernel.

mod bitmap;
mod bits;
mod compiled;
mod idle;
mod kernels;
mod lane_table;
mod lines;
mod literals;
mod lower;
mod plan;
mod scan;
mod sieve;
mod spans;
mod stats;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use bitmap::Bitmap;
pub(crate) use compiled::Compiled;
pub(crate) use kernels::Isa;
pub(crate) use lines::Lines;
pub(crate) use plan::Policy;
pub(crate) use scan::Matcher;
pub(crate) use spans::{Finders, Preference, SpanFinder};
pub(crate) use stats::Stats;
