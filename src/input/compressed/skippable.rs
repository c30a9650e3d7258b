//! A frame without text, such as pzstd begins with. zstd and lz4 define the same one.

use super::decoder::{Decoder, Format, Magic, Member, Packed, Step};

/// The magic, and the length of the rest.
const HEADER_BYTES: usize = 8;

pub(super) static SKIPPABLE: Format = Format {
    name: "zstd or lz4",
    command: "zstd -dc",
    window: "a skippable frame",
    magics: &[Magic {
        bytes: b"\x50\x2A\x4D\x18",
        free_bits: &[0x0F],
    }],
    start: |_| Ok(Box::new(Skippable { left: None })),
};

struct Skippable {
    /// `None` until the header has come.
    left: Option<u64>,
}

impl Decoder for Skippable {
    fn step(&mut self, packed: Packed, _: &mut [u8]) -> Step {
        let left = match (self.left, packed.bytes.first_chunk::<HEADER_BYTES>()) {
            (Some(left), _) => left,
            (None, Some(&[_, _, _, _, length @ ..])) => {
                HEADER_BYTES as u64 + u64::from(u32::from_le_bytes(length))
            }
            (None, None) => return Step::without_text(0, Ok(Member::GoesOn)),
        };
        let taken = left.min(packed.bytes.len() as u64);
        self.left = Some(left - taken);
        let member = if taken == left {
            Member::Ended
        } else {
            Member::GoesOn
        };
        Step::without_text(taken as usize, Ok(member))
    }
}
