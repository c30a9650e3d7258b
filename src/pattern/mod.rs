//! What shapes a language: its rules and the flags.

mod diagram;
mod formula;
mod language;
mod operand;

pub(crate) use diagram::{Arrow, Diagram, Node};
pub(crate) use formula::{Conjunction, Formula, OperandId};
pub(crate) use language::{Extent, Language};
pub(crate) use operand::{Construction, Operand};
