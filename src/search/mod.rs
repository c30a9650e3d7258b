//! The search of an open file: its blocks are scanned on several threads, and reported in order.

mod alternatives;
mod basic;
mod hints;
mod job;
mod ledger;
mod options;
mod report;
mod sample;
mod scheduler;
mod searcher;
#[cfg(test)]
mod tests;

pub(crate) use options::{Hinting, Options};
pub(crate) use report::{Outcome, Report};
pub(crate) use sample::misread_list;
pub(crate) use searcher::Searcher;
