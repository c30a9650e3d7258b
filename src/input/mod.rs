//! From a file to blocks of whole lines: opening, sniffing, decoding and cutting.

mod decode;
mod error;
mod feed;
mod filling;
mod gzip;
mod marks;
mod open;
mod options;
mod shares;
#[cfg(target_os = "linux")]
mod skim;
mod source;
mod stream;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use decode::read_whole;
pub(crate) use error::InputError;
pub(crate) use feed::Feed;
pub(crate) use filling::Pace;
pub(crate) use open::{Opener, may_wait};
pub(crate) use options::{Decoding, Options};
pub(crate) use source::Pause;
