//! Where the matches lie in a line, what their groups hold, and which rules match it.
//!
//! One mechanism serves every expression and every way of choosing among matches: a lazy DFA whose
//! states are the thread lists of Pike's machine. It is walked from where a match may start.

mod classifier;
mod dead_ends;
mod factors;
mod finder;
mod finders;
mod groups;
mod landmark;
mod locator;
mod machine;
mod margin;
mod openings;
mod outline;
mod pieces;
mod shares;
mod starts;
mod surroundings;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod text;
mod threads;
mod trail;
mod transition;
mod walk;
mod walker;
mod words;

pub(crate) use classifier::{Classifier, Classifiers, Which};
pub(crate) use groups::{Groups, Reference};
pub(crate) use locator::{Locator, Locators, Match, Progress};
pub(crate) use machine::{Locating, Preference};
pub(crate) use template::Template;
pub(crate) use text::Text;
