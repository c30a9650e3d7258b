//! What the property tests and the fuzz targets share.

mod engines;
mod oracle;
#[cfg(test)]
mod random;

pub(crate) use engines::{check_engines, check_spans, tunings};
pub(crate) use oracle::Oracle;
#[cfg(test)]
pub(crate) use oracle::{Reading, readings};
#[cfg(test)]
pub(crate) use random::{Recipe, awkward_bytes, language_of, strings_up_to};
