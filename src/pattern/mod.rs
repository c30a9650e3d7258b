//! From a language as the flags give it to patterns, which are all that later stages see.

mod diagram;
mod factor;
mod formula;
mod language;
mod literals;
mod lower;
mod patterns;
mod records;
mod reduce;

pub(crate) use diagram::{Arrow, Diagram, Node, letters, unlike};
pub(crate) use factor::factored;
pub(crate) use formula::{Conjunction, Formula, OperandId};
pub(crate) use language::{Language, Loaded, Operand};
pub(crate) use literals::{Literals, Needle, Requirement, longest_string};
use patterns::Body;
pub(crate) use patterns::{Extent, Lowered, Need, Pattern, Patterns, RuleId, Setting};
pub(crate) use records::Joined;
