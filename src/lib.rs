//! Regular expressions as languages: match lines, print the automaton, compare and simplify.
//! This is the library behind the `regex` command.
//!
//! ```
//! use kleene::{Format, Regex, Relation};
//!
//! let regex = Regex::new("(a|b)*abb")?;
//! assert!(regex.is_match("babb"));
//! assert!(!regex.is_match("abba"));
//! assert!(regex.automaton(Format::Text)?.starts_with("States:\n{1,2,3} (S)\n"));
//! assert_eq!(regex.compare(&Regex::new("[ab]*b")?)?.relation, Relation::Subset);
//! assert_eq!(regex.simplify()?, "[ab]*abb");
//! # Ok::<(), kleene::Error>(())
//! ```
//!
//! # The pipeline
//!
//! ```text
//! text → tokens → tree → pattern → ε-NFA → DFA ┬ select ─ locate ─ sink
//!                                              └ show, minimize, compare, simplify
//! ```
//!
//! `syntax` parses, `pattern` applies the options, `nfa` runs Thompson's construction and `dfa` the
//! subset construction. `analysis` asks questions of the result and `show` writes it out. `select`
//! decides blocks of lines. All these are private.
//!
//! The default feature `cli` is the command. Turn it off to link only the library.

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
