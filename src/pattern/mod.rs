//! What shapes a language: its rules and the flags.

mod diagram;
mod formula;
mod language;
mod operand;
mod reduce;

pub(crate) use diagram::{Arrow, Diagram, Node};
pub(crate) use formula::{Conjunction, Formula, OperandId};
pub(crate) use language::{Extent, Language};
pub(crate) use operand::{Construction, Operand};
pub(crate) use reduce::{flattened, trim_for_search};
