//! xz and the older lzma, by liblzma, which is faster than lzma-rust2.

use liblzma::stream::{Action, Error, Status, Stream};

use super::decoder::{Decoder, Fault, Format, Magic, Member, Packed, Step};
use crate::limits::Size;

pub(super) static XZ: Format = Format {
    name: "xz",
    command: "xz -dc",
    window: "the xz window",
    magics: &[Magic::exactly(b"\xFD7zXZ\0")],
    start,
};

pub(super) static LZMA: Format = Format {
    name: "lzma",
    command: "xz -dc",
    window: "the lzma window",
    // It has no magic, but xz writes the usual settings, a window, and then an unknown size.
    magics: &[Magic {
        bytes: b"\x5D\0\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF",
        free_bits: &[0, 0, 0, 0xFF, 0xFF],
    }],
    start,
};

/// With no flags, liblzma verifies the checksums and stops after one member.
const NO_FLAGS: u32 = 0;

fn start(memory: Size) -> Result<Box<dyn Decoder>, Fault> {
    Ok(Box::new(Xz {
        stream: Stream::new_auto_decoder(memory.0 as u64, NO_FLAGS).map_err(fault_of)?,
        longest_text: None,
    }))
}

struct Xz {
    stream: Stream,
    longest_text: Option<u64>,
}

impl Xz {
    /// Lets liblzma go on with a window that is over the limit, for as much text as is within it.
    fn limit_text_instead(&mut self) -> Result<Member, Fault> {
        let (so_far, memory) = (self.stream.total_out(), self.stream.memlimit());
        self.longest_text = Some(so_far.saturating_add(memory));
        self.stream.set_memlimit(u64::MAX).map_err(fault_of)?;
        Ok(Member::GoesOn)
    }
}

impl Decoder for Xz {
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let (in_before, out_before) = (self.stream.total_in(), self.stream.total_out());
        let outcome = match self.stream.process(packed.bytes, room, Action::Run) {
            Ok(Status::StreamEnd) => Ok(Member::Ended),
            Ok(_) => Ok(Member::GoesOn),
            Err(Error::MemLimit) => self.limit_text_instead(),
            Err(error) => Err(fault_of(error)),
        };
        Step {
            taken: (self.stream.total_in() - in_before) as usize,
            written: (self.stream.total_out() - out_before) as usize,
            outcome,
        }
    }

    fn longest_text(&self) -> Option<u64> {
        self.longest_text
    }
}

fn fault_of(error: Error) -> Fault {
    match error {
        Error::Mem => Fault::OutOfMemory,
        Error::Options | Error::Format => Fault::damaged("a header has unknown settings"),
        _ => Fault::damaged("it cannot be decoded, or fails its checksum"),
    }
}
