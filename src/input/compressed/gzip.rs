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
    start: |_| {
        Ok(Box::new(Gzip {
            stream: Decompress::new_gzip(WINDOW_BITS),
            room_left: usize::MAX,
        }))
    },
};

struct Gzip {
    stream: Decompress,
    /// After the last step. More than that is the room of another block.
    room_left: usize,
}

impl Decoder for Gzip {
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let Self { stream, room_left } = self;
        let (in_before, out_before) = (stream.total_in(), stream.total_out());
        // The core that scanned it has the room in its cache. One sweep claims it sooner than many small writes.
        if room.len() > *room_left {
            room.fill(0);
        }
        let outcome = match stream.decompress(packed.bytes, room, FlushDecompress::None) {
            Ok(Status::StreamEnd) => Ok(Member::Ended),
            Ok(_) => Ok(Member::GoesOn),
            Err(error) => Err(Fault::damaged(
                error.message().unwrap_or("it cannot be decoded"),
            )),
        };
        let written = (stream.total_out() - out_before) as usize;
        *room_left = room.len() - written;
        Step {
            taken: (stream.total_in() - in_before) as usize,
            written,
            outcome,
        }
    }
}
