//! Compressed input: one loop over members, and one decoder for each format.

mod bzip2;
mod decoder;
mod formats;
mod gzip;
mod lz4;
mod lz4_block;
mod lz4_header;
mod members;
mod skippable;
#[cfg(test)]
mod tests;
mod xz;
mod zstd;

pub(super) use decoder::Format;
pub(super) use formats::format_of;
pub(super) use members::Members;
