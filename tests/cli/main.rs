//! The `regex` command from outside, one file for each feature.

mod alphabet;
mod automata;
mod backtracking;
mod common;
#[cfg(target_os = "linux")]
mod completions;
mod compressed;
mod dialects;
mod explain;
mod filter;
mod grep_flags;
#[cfg(unix)]
mod hints;
mod input;
mod limits;
mod lint;
mod load;
mod lookaround;
mod manual;
mod marking;
mod matches;
mod normalize;
mod pairs;
mod pictures;
mod plans;
mod questions;
mod records;
#[cfg(unix)]
mod simplify;
#[path = "../skip/mod.rs"]
mod skip;
mod streams;
#[cfg(unix)]
mod terminal;
mod trees;
mod usage;
mod warnings;
mod working;
