//! What the property tests and the fuzz targets share.

mod engines;
mod forcing;
mod matching;
mod oracle;
#[cfg(test)]
mod random;

pub(crate) use engines::check_engines;
pub(crate) use forcing::Forcing;
pub(crate) use matching::check_matches;
pub(crate) use oracle::Oracle;
#[cfg(test)]
pub(crate) use oracle::{Reading, readings};
#[cfg(test)]
pub(crate) use random::{
    Recipe, awkward_bytes, language_of, operand_of, random_tuning, strings_up_to,
};
