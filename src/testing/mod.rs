//! What the property tests and the fuzz targets share.

mod engines;
#[cfg(test)]
mod random;
mod reference;

pub(crate) use engines::{check_engines, check_spans, policies};
#[cfg(test)]
pub(crate) use random::{Recipe, awkward_bytes, language_of, strings_up_to};
pub(crate) use reference::Reference;
