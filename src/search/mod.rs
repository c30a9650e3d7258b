//! The search of the inputs: files and their blocks are scanned on several threads, and reported in order.

mod alternatives;
mod basic;
mod blocks;
mod desk;
mod draft;
mod entries;
mod files;
mod hints;
mod ledger;
mod options;
mod queue;
mod relay;
mod report;
mod sample;
mod scheduler;
mod searcher;
#[cfg(test)]
mod tests;

pub(crate) use options::{Hinting, Options};
pub(crate) use report::{Fate, Outcome, RenderNamed, Report, RunReport};
pub(crate) use sample::misread_list;
pub(crate) use searcher::Searcher;
