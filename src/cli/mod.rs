//! The command line: flags as typed, then resolved, then one file for each mode.
//! It is public only for the binary's sake, and is no part of the library's promise.

mod advice;
mod args;
mod automaton;
mod backtracking;
mod catalogue;
mod clashes;
mod collector;
mod compare;
mod completions;
mod config;
mod diagnosis;
mod explain;
mod files;
mod filter;
mod generate;
mod help;
mod inputs;
mod inspect;
mod invocation;
mod lacking;
mod layout;
mod lint;
mod manual;
mod mode;
mod naming;
mod operands;
mod page;
mod questions;
mod reporting;
mod run;
mod spelling;
#[cfg(test)]
mod tests;
mod trace;
mod warnings;
mod words;

pub use crate::system::Allocator;
pub use advice::ALLOCATOR;
pub use run::main;
