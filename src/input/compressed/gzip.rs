//! gzip, by zlib-rs. Its window is small and fixed, so no limit refuses it.

use flate2::{Decompress, FlushDecompress, Status};

use super::decoder::{Decoder, Fault, Format, Magic, Member, Packed, Step};

/// The format's largest window is 32 KiB.
const WINDOW_BITS: u8 = 15;

pub(super) static GZIP: Format = Format {
    name: "gzip",
    command: "gzip -dc",
    window: "the gzip window",
    magics: &[Magic::exactly(b"\x1F\x8B")],
    start: |_| Ok(Box::new(Gzip(Decompress::new_gzip(WINDOW_BITS)))),
};

struct Gzip(Decompress);

impl Decoder for Gzip {
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let Self(stream) = self;
        let (in_before, out_before) = (stream.total_in(), stream.total_out());
        let outcome = match stream.decompress(packed.bytes, room, FlushDecompress::None) {
            Ok(Status::StreamEnd) => Ok(Member::Ended),
            Ok(_) => Ok(Member::GoesOn),
            Err(error) => Err(Fault::damaged(
                error.message().unwrap_or("it cannot be decoded"),
            )),
        };
        Step {
            taken: (stream.total_in() - in_before) as usize,
            written: (stream.total_out() - out_before) as usize,
            outcome,
        }
    }
}
