//! From an open file to its selected lines, in order: decoding, blocks, threads, context and hints.

mod block;
mod decode;
mod feed;
mod hints;
mod options;
mod searcher;
mod select;
mod source;
#[cfg(test)]
mod tests;
mod worker;
mod workers;

pub(crate) use decode::{Decoding, InputError, read_whole};
pub(crate) use hints::misread_list;
pub(crate) use options::{Context, Detail, Hinting, Options};
pub(crate) use searcher::{Outcome, Searcher};
pub(crate) use select::{Line, Report};
