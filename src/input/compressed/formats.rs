//! The formats that are decompressed, by their first bytes.

use super::decoder::Format;
use super::{bzip2, gzip, lz4, skippable, xz, zstd};

static FORMATS: &[&Format] = &[
    &gzip::GZIP,
    &zstd::ZSTD,
    &skippable::SKIPPABLE,
    &xz::XZ,
    &xz::LZMA,
    &bzip2::BZIP2,
    &lz4::LZ4,
];

pub(in crate::input) fn format_of(head: &[u8]) -> Option<&'static Format> {
    let fits = |format: &&Format| format.magics.iter().any(|magic| magic.begins(head));
    FORMATS.iter().copied().find(fits)
}

/// Whether more bytes could make `head` the start of a member.
pub(super) fn may_begin_member(head: &[u8]) -> bool {
    let mut magics = FORMATS.iter().flat_map(|format| format.magics);
    magics.any(|magic| magic.agrees_with(head))
}
