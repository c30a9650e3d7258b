//! One block of lz4, by lz4_flex, or as much of it as is sound.
//!
//! A block is a series of sequences, each some literal bytes and then a match that repeats earlier text.
//! The last has no match. lz4_flex decodes all of a block or nothing, and a block is often the whole file.

use std::ops::Range;

use lz4_flex::block::{DecompressError, decompress_into, decompress_into_with_dict};

/// No byte of a block stands for more text.
pub(super) const GREATEST_RATIO: usize = u8::MAX as usize;
/// A sequence opens with a token, whose halves are the lengths of its literals and of its match.
const HALF_BITS: u32 = 4;
const FULL_HALF: u8 = 0x0F;
const SHORTEST_MATCH: usize = 4;
/// The token of a last sequence without literals.
const EMPTY_SEQUENCE: u8 = 0;

/// Returns the length of the text. Its matches may reach back into `history`.
pub(super) fn decode(
    block: &[u8],
    history: &[u8],
    room: &mut [u8],
) -> Result<usize, DecompressError> {
    match history {
        [] => decompress_into(block, room),
        _ => decompress_into_with_dict(block, room, history),
    }
}

/// Decodes up to where `block` is cut off, makes no sense, or overflows `room`.
pub(super) fn salvage(block: &[u8], history: &[u8], room: &mut [u8]) -> usize {
    let (mut sound_bytes, mut length) = (0, 0);
    while let Some(sequence) = Sequence::at(block, sound_bytes)
        && (1..=history.len() + length + sequence.literals).contains(&sequence.distance)
        && length + sequence.literals + sequence.repeated <= room.len()
    {
        length += sequence.literals + sequence.repeated;
        sound_bytes = sequence.end;
    }
    let closed = [&block[..sound_bytes], &[EMPTY_SEQUENCE]].concat();
    let Ok(length) = decode(&closed, history, room) else {
        return 0;
    };
    let literals = literals_at(block, sound_bytes).unwrap_or_default();
    let count = (literals.len())
        .min(block.len() - literals.start)
        .min(room.len() - length);
    room[length..][..count].copy_from_slice(&block[literals.start..][..count]);
    length + count
}

/// The lengths in a sequence that has its match.
struct Sequence {
    literals: usize,
    distance: usize,
    repeated: usize,
    end: usize,
}

impl Sequence {
    fn at(block: &[u8], start: usize) -> Option<Self> {
        let literals = literals_at(block, start)?;
        let distance = *block.get(literals.end..)?.first_chunk()?;
        let mut end = literals.end + distance.len();
        let repeated = SHORTEST_MATCH + read_length(block[start] & FULL_HALF, block, &mut end)?;
        Some(Self {
            literals: literals.len(),
            distance: u16::from_le_bytes(distance).into(),
            repeated,
            end,
        })
    }
}

/// They begin within the block, but may end past it.
fn literals_at(block: &[u8], start: usize) -> Option<Range<usize>> {
    let mut at = start + 1;
    let length = read_length(block.get(start)? >> HALF_BITS, block, &mut at)?;
    Some(at..at + length)
}

/// A full half is continued by bytes, up to one that is not full: 15, 255, 3 is 273.
fn read_length(half: u8, block: &[u8], at: &mut usize) -> Option<usize> {
    let (mut length, mut is_full) = (usize::from(half), half == FULL_HALF);
    while is_full {
        let byte = *block.get(*at)?;
        *at += 1;
        length += usize::from(byte);
        is_full = byte == u8::MAX;
    }
    Some(length)
}
