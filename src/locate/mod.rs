//! Where the matches lie in a line that was selected.

mod idle;
mod spans;

pub(crate) use spans::{Finders, Preference, SpanFinder};
