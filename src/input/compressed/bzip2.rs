//! bzip2, by libbz2-rs. Its window is the block that the Burrows-Wheeler transform has sorted.

use bzip2::{Decompress, Status};

use super::decoder::{Decoder, Fault, Format, Magic, Member, Packed, Step};
use crate::limits::Size;

/// The digit after `BZh` gives the size of a block, in this unit.
const BLOCK_BYTES_PER_LEVEL: usize = 100_000;
const DIGIT_BITS: u8 = 0x0F;
/// Undoing the transform takes an index for each byte.
const MEMORY_PER_BYTE: usize = size_of::<u32>();

pub(super) static BZIP2: Format = Format {
    name: "bzip2",
    command: "bzip2 -dc",
    window: "the bzip2 window",
    // The level is followed by the digits of π, or of √π if there is no data.
    magics: &[
        with_any_level(b"BZh01AY&SY"),
        with_any_level(b"BZh0\x17\x72\x45\x38\x50\x90"),
    ],
    start: |memory| {
        let trades_speed_for_memory = false;
        Ok(Box::new(Bzip2 {
            stream: Decompress::new(trades_speed_for_memory),
            memory,
            block_bytes: 0,
        }))
    },
};

const fn with_any_level(bytes: &'static [u8]) -> Magic {
    Magic {
        bytes,
        free_bits: &[0, 0, 0, DIGIT_BITS],
    }
}

struct Bzip2 {
    stream: Decompress,
    memory: Size,
    block_bytes: usize,
}

impl Decoder for Bzip2 {
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let (in_before, out_before) = (self.stream.total_in(), self.stream.total_out());
        if let (0, [b'B', b'Z', b'h', level, ..]) = (in_before, packed.bytes) {
            self.block_bytes = usize::from(level & DIGIT_BITS) * BLOCK_BYTES_PER_LEVEL;
        }
        let outcome = match self.stream.decompress(packed.bytes, room) {
            Ok(Status::StreamEnd) => Ok(Member::Ended),
            Ok(Status::MemNeeded) => Err(Fault::OutOfMemory),
            Ok(_) => Ok(Member::GoesOn),
            Err(_) => Err(Fault::damaged(
                "it cannot be decoded, or fails its checksum",
            )),
        };
        Step {
            taken: (self.stream.total_in() - in_before) as usize,
            written: (self.stream.total_out() - out_before) as usize,
            outcome,
        }
    }

    fn longest_text(&self) -> Option<u64> {
        let fitting = self.memory.0 / MEMORY_PER_BYTE;
        (self.block_bytes > fitting).then_some(fitting as u64)
    }
}
