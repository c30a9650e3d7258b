//! The header of a frame of lz4, which says what the rest of it holds.

use twox_hash::XxHash32;

use super::decoder::Fault;

pub(super) const MAGIC: &[u8] = b"\x04\x22\x4D\x18";
pub(super) const LEGACY_MAGIC: &[u8] = b"\x02\x21\x4C\x18";
pub(super) const LEGACY_BLOCK_BYTES: usize = 8 << 20;
/// Magics, lengths of blocks and checksums are all words.
pub(super) const WORD: usize = size_of::<u32>();
pub(super) const CHECKSUM_SEED: u32 = 0;

/// The bits of the first byte after the magic.
pub(super) mod flag {
    pub const VERSION_AND_RESERVED: u8 = 0b1100_0010;
    pub const VERSION_1: u8 = 0b0100_0000;
    pub const INDEPENDENT_BLOCKS: u8 = 1 << 5;
    pub const BLOCK_CHECKSUMS: u8 = 1 << 4;
    pub const TEXT_LENGTH: u8 = 1 << 3;
    pub const TEXT_CHECKSUM: u8 = 1 << 2;
    pub const DICTIONARY: u8 = 1;
}

#[derive(Default)]
pub(super) struct Header {
    pub is_legacy: bool,
    flags: u8,
    pub block_bytes: usize,
    pub text_length: Option<u64>,
}

impl Header {
    /// With its own length, once all of it has come.
    pub fn parse(bytes: &[u8]) -> Result<Option<(Self, usize)>, Fault> {
        let mut header = Self::default();
        if bytes.starts_with(LEGACY_MAGIC) {
            header.is_legacy = true;
            header.flags = flag::INDEPENDENT_BLOCKS;
            header.block_bytes = LEGACY_BLOCK_BYTES;
            return Ok(Some((header, WORD)));
        }
        let Some(([flags, block_size], rest)) = bytes[WORD..].split_first_chunk() else {
            return Ok(None);
        };
        header.flags = *flags;
        let optional = |flag, length| if header.has(flag) { length } else { 0 };
        let fields =
            optional(flag::TEXT_LENGTH, size_of::<u64>()) + optional(flag::DICTIONARY, WORD);
        let end = bytes.len() - rest.len() + fields;
        let Some(&checksum) = bytes.get(end) else {
            return Ok(None);
        };
        let [_, expected, ..] = checksum_of(&bytes[WORD..end]).to_le_bytes();
        if checksum != expected {
            return Err(Fault::damaged("a header fails its checksum"));
        }
        header.block_bytes = match (flags & flag::VERSION_AND_RESERVED, block_size) {
            (flag::VERSION_1, 0x40) => 64 << 10,
            (flag::VERSION_1, 0x50) => 256 << 10,
            (flag::VERSION_1, 0x60) => 1 << 20,
            (flag::VERSION_1, 0x70) => 4 << 20,
            _ => return Err(Fault::damaged("a header has unknown settings")),
        };
        if header.has(flag::DICTIONARY) {
            return Err(Fault::NeedsDictionary);
        }
        if header.has(flag::TEXT_LENGTH) {
            header.text_length = rest.first_chunk().copied().map(u64::from_le_bytes);
        }
        Ok(Some((header, end + 1)))
    }

    pub fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

pub(super) fn checksum_of(bytes: &[u8]) -> u32 {
    XxHash32::oneshot(CHECKSUM_SEED, bytes)
}
