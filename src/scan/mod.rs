//! From bytes to a sink, without files or threads.
//!
//! A `Scanner` does all to a `Block` that needs no knowledge of the blocks before it, so any number
//! can run at once. One `Sequencer` then takes the blocks in order, and tells a `Sink` of their lines.

mod block;
mod held;
mod joining;
mod line;
mod long_line;
mod matches;
mod normalize;
mod options;
mod page;
mod program;
mod records;
mod rendering;
mod scanner;
mod sequencer;
mod sink;
mod starts;
mod tally;
#[cfg(test)]
pub(crate) mod tests;
mod verdicts;

pub(crate) use block::{Block, Gap, Live, Place};
pub(crate) use line::{Line, LineWrite};
pub(crate) use long_line::Wanted;
pub(crate) use matches::Matches;
pub(crate) use options::{Context, Detail, Options};
pub(crate) use page::Page;
pub(crate) use program::Program;
pub(crate) use scanner::Scanner;
pub(crate) use sequencer::{Sequencer, Stop};
pub(crate) use sink::{Render, Sink};
pub(crate) use tally::Tally;
