//! Everything that shapes a language, compiled once, and the one subset step that every mode
//! takes over the result.

mod compiled;
mod determinizer;
mod language;
mod lazy;
mod operand;
mod subsets;

pub(crate) use compiled::{Query, Verdict};
pub(crate) use determinizer::Determinizer;
pub(crate) use language::{Extent, Language};
pub(crate) use lazy::{LazyDfa, LazyState};
pub(crate) use operand::{Construction, Operand};
pub(crate) use subsets::{SubsetId, Subsets};
