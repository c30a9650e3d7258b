//! From the operands to blocks of whole lines: walking, opening, sniffing, decoding and cutting.

mod compressed;
mod decode;
mod entry;
mod error;
mod feed;
mod filling;
mod head;
mod marks;
mod open;
mod options;
mod records;
mod shares;
mod sift;
#[cfg(target_os = "linux")]
mod skim;
mod source;
mod stream;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod walk;

pub(crate) use decode::read_whole;
pub(crate) use entry::{Entry, Found};
pub(crate) use error::InputError;
pub(crate) use feed::Feed;
pub(crate) use filling::Pace;
pub(crate) use open::{Binaries, Opener, STANDARD_INPUT, is_standard_input};
pub(crate) use options::{Decoding, Options};
pub(crate) use sift::{Sifter, Sifting, type_list};
pub(crate) use source::Pause;
pub(crate) use tree::Recursion;
pub(crate) use walk::Walk;
