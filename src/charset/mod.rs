//! Symbols: sets of them, Unicode's tables, the classes of an alphabet, and bytes to classes.

mod alphabet;
mod decoder;
pub(crate) mod property;
mod set;
pub(crate) mod unicode;
mod universe;
pub(crate) mod utf8;

pub(crate) use alphabet::{Alphabet, ClassId, SetId, SetTable};
pub(crate) use decoder::{Decoded, Decoder, DecoderState, LineEnd};
pub(crate) use set::CharSet;
pub(crate) use universe::Universe;
