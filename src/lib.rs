#![doc = include_str!("../docs/library.md")]
// Much of the pipeline has only the command as a caller. The default build still finds dead code.
#![cfg_attr(
    not(all(feature = "cli", target_os = "linux")),
    allow(dead_code, unused_imports)
)]

mod analysis;
mod api;
mod charset;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod dfa;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod input;
mod kernels;
mod limits;
mod locate;
mod nfa;
mod observer;
mod pattern;
#[cfg(feature = "cli")]
mod print;
mod scan;
#[cfg(feature = "cli")]
mod search;
mod select;
mod show;
mod syntax;
mod system;
#[cfg(any(test, fuzzing))]
mod testing;
mod tuning;

pub use analysis::Relation;
pub use api::{Captures, Comparison, Error, Match, Options, Regex, RegexSet};
pub use show::Format;
pub use syntax::Syntax;
