//! lz4's frames, and the legacy format of `lz4 -l`. Its window is one block, packed and decoded.
//!
//! A frame is a header, then blocks that each follow their length, then a length of zero. The legacy
//! format is just a magic and such blocks. lz4_flex's reader of frames cannot go on after a pause.

use std::hash::Hasher;
use std::ops::Range;

use lz4_flex::block::DecompressError;
use twox_hash::XxHash32;

use super::decoder::{Decoder, Fault, Format, Magic, Member, Packed, Step};
use super::lz4_block;
use super::lz4_header::{
    CHECKSUM_SEED, Header, LEGACY_BLOCK_BYTES, LEGACY_MAGIC, MAGIC, WORD, checksum_of, flag,
};
use crate::limits::Size;

pub(super) static LZ4: Format = Format {
    name: "lz4",
    command: "lz4 -dc",
    window: "the lz4 window",
    magics: &[Magic::exactly(MAGIC), Magic::exactly(LEGACY_MAGIC)],
    start: |memory| Ok(Box::new(Lz4::new(memory))),
};

/// In the length of a block, it marks text that is stored as it is.
const STORED: u32 = 1 << 31;
/// How far back a match can reach.
const HISTORY_BYTES: usize = 64 << 10;
/// `LZ4_COMPRESSBOUND` of a legacy block. A greater length is the magic of the next member.
const LEGACY_PACKED_BYTES: usize = LEGACY_BLOCK_BYTES + LEGACY_BLOCK_BYTES / 255 + 16;

#[derive(Clone, Copy)]
enum Expected {
    Header,
    BlockLength,
    Block { length: usize, is_stored: bool },
    BlockChecksum(u32),
    TextChecksum,
    Nothing,
}

struct Lz4 {
    memory: Size,
    header: Header,
    expected: Result<Expected, Fault>,
    /// The latest block, of which `unread` is still to be passed on.
    text: Vec<u8>,
    unread: Range<usize>,
    /// The end of the text so far, if blocks are linked.
    history: Vec<u8>,
    text_length: u64,
    text_checksum: XxHash32,
}

impl Decoder for Lz4 {
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let mut rest = packed.bytes;
        while self.unread.is_empty()
            && let Ok(expected) = self.expected
            && let Some(next) = self.advance(expected, &mut rest, packed.is_all).transpose()
        {
            self.expected = next;
        }
        let written = self.unread.len().min(room.len());
        room[..written].copy_from_slice(&self.text[self.unread.start..][..written]);
        self.unread.start += written;
        let outcome = match &self.expected {
            _ if !self.unread.is_empty() => Ok(Member::GoesOn),
            Err(fault) => Err(fault.clone()),
            Ok(Expected::Nothing) => Ok(Member::Ended),
            Ok(_) => Ok(Member::GoesOn),
        };
        Step {
            taken: packed.bytes.len() - rest.len(),
            written,
            outcome,
        }
    }
}

impl Lz4 {
    fn new(memory: Size) -> Self {
        Self {
            memory,
            header: Header::default(),
            expected: Ok(Expected::Header),
            text: Vec::new(),
            unread: 0..0,
            history: Vec::new(),
            text_length: 0,
            text_checksum: XxHash32::with_seed(CHECKSUM_SEED),
        }
    }

    /// Takes what is expected from `rest`, if all of it is there, and says what comes next.
    fn advance(
        &mut self,
        expected: Expected,
        rest: &mut &[u8],
        is_all: bool,
    ) -> Result<Option<Expected>, Fault> {
        let word = rest.first_chunk().copied().map(u32::from_le_bytes);
        let (taken, next) = match (expected, word) {
            (Expected::Header, _) => {
                let Some((header, length)) = Header::parse(rest)? else {
                    return Ok(None);
                };
                self.header = header;
                (length, Expected::BlockLength)
            }
            (Expected::BlockLength, _) if self.header.is_legacy && ends_legacy(rest, is_all) => {
                (0, Expected::Nothing)
            }
            (Expected::BlockLength, Some(0)) => (WORD, self.after_last_block()?),
            (Expected::BlockLength, Some(word)) => (WORD, self.block_after(word)?),
            (Expected::Block { length, is_stored }, _) if rest.len() >= length => {
                let block = &rest[..length];
                self.decode(block, is_stored)?;
                let next = match self.header.has(flag::BLOCK_CHECKSUMS) {
                    true => Expected::BlockChecksum(checksum_of(block)),
                    false => Expected::BlockLength,
                };
                (length, next)
            }
            (Expected::Block { is_stored, .. }, _) if is_all => {
                // That it does not decode to its end is no news.
                let _ = self.decode(rest, is_stored);
                return Err(Fault::Truncated);
            }
            (Expected::BlockChecksum(checksum), Some(word)) if word == checksum => {
                (WORD, Expected::BlockLength)
            }
            (Expected::TextChecksum, Some(word)) if word == self.text_checksum.finish_32() => {
                (WORD, Expected::Nothing)
            }
            (Expected::BlockChecksum(_) | Expected::TextChecksum, Some(_)) => {
                return Err(Fault::damaged("it fails its checksum"));
            }
            _ => return Ok(None),
        };
        *rest = &rest[taken..];
        Ok(Some(next))
    }

    fn block_after(&self, word: u32) -> Result<Expected, Fault> {
        let length = (word & !STORED) as usize;
        if !self.header.is_legacy && length > self.header.block_bytes {
            return Err(Fault::damaged("a block is too long"));
        }
        if length > self.memory.0 {
            return Err(Fault::OverLimit);
        }
        let is_stored = word & STORED != 0;
        Ok(Expected::Block { length, is_stored })
    }

    fn after_last_block(&self) -> Result<Expected, Fault> {
        if (self.header.text_length).is_some_and(|length| length != self.text_length) {
            Err(Fault::damaged("its length is not the one in its header"))
        } else if self.header.has(flag::TEXT_CHECKSUM) {
            Ok(Expected::TextChecksum)
        } else {
            Ok(Expected::Nothing)
        }
    }

    /// If it fails, the text before the fault is left unread.
    fn decode(&mut self, block: &[u8], is_stored: bool) -> Result<(), Fault> {
        let longest = match is_stored {
            true => block.len(),
            false => (block.len() * lz4_block::GREATEST_RATIO).min(self.header.block_bytes),
        };
        let allowed = longest.min(self.memory.0 - block.len());
        if self.text.len() < allowed {
            self.text.resize(allowed, 0);
        }
        let room = &mut self.text[..allowed];
        let (length, fault) = if is_stored {
            room.copy_from_slice(&block[..allowed]);
            (allowed, (allowed < longest).then_some(Fault::OverLimit))
        } else {
            match lz4_block::decode(block, &self.history, room) {
                Ok(length) => (length, None),
                Err(error) => {
                    let fault = match error {
                        DecompressError::OutputTooSmall { .. } if allowed < longest => {
                            Fault::OverLimit
                        }
                        _ => Fault::damaged("a block cannot be decoded"),
                    };
                    (lz4_block::salvage(block, &self.history, room), Some(fault))
                }
            }
        };
        self.unread = 0..length;
        self.note_unread();
        fault.map_or(Ok(()), Err)
    }

    /// Keeps what later blocks and the end of the frame need to know of a new block.
    fn note_unread(&mut self) {
        let text = &self.text[self.unread.clone()];
        self.text_length += text.len() as u64;
        if self.header.has(flag::TEXT_CHECKSUM) {
            self.text_checksum.write(text);
        }
        if !self.header.has(flag::INDEPENDENT_BLOCKS) {
            self.history
                .extend(&text[text.len().saturating_sub(HISTORY_BYTES)..]);
            // Trimming it after every small block would cost more than decoding them.
            if self.history.len() >= 2 * HISTORY_BYTES {
                self.history.drain(..self.history.len() - HISTORY_BYTES);
            }
        }
    }
}

/// The legacy format has no end of its own. It stops where no length of a block follows.
fn ends_legacy(rest: &[u8], is_all: bool) -> bool {
    match rest.first_chunk() {
        Some(&word) => !(1..=LEGACY_PACKED_BYTES).contains(&(u32::from_le_bytes(word) as usize)),
        None => is_all && rest.iter().all(|&byte| byte == 0),
    }
}
