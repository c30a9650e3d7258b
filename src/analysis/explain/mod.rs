//! Why a line is not in a language: the first symbol that settles it, what was waiting there, and
//! which rule the line was meant for.

mod blame;
mod explainer;
mod memo;
mod walker;

pub(crate) use explainer::{Explainer, Explanation};
pub(crate) use walker::{Cause, Expectation};
