//! gzip, read up to the last byte before any damage.
//!
//! flate2's own readers drop all that a call has decoded when the same call meets an error.

use std::io::{self, BufRead, Read};

use flate2::{Decompress, FlushDecompress, Status};

/// The format's largest window is 32 KiB.
const WINDOW_BITS: u8 = 15;

pub(super) struct Gunzip<R> {
    source: R,
    /// `None` between members.
    member: Option<Decompress>,
    /// Whether the last read ran out of room, so that the member may have more without more input.
    was_cut_short: bool,
    /// Reported once the bytes before it have been taken.
    damage: Option<io::Error>,
}

impl<R> Gunzip<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            member: None,
            was_cut_short: false,
            damage: None,
        }
    }
}

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(damage) = self.damage.take() {
                return Err(damage);
            }
            let packed = match self.member {
                Some(_) if self.was_cut_short => &[],
                Some(_) => match self.source.fill_buf()? {
                    [] => return Err(io::Error::other("the gzip data is truncated")),
                    packed => packed,
                },
                None => match self.source.fill_buf()? {
                    [] => return Ok(0),
                    packed => packed,
                },
            };
            let member = self
                .member
                .get_or_insert_with(|| Decompress::new_gzip(WINDOW_BITS));
            let (in_before, out_before) = (member.total_in(), member.total_out());
            let status = member.decompress(packed, buffer, FlushDecompress::None);
            let count = (member.total_out() - out_before) as usize;
            self.source
                .consume((member.total_in() - in_before) as usize);
            self.was_cut_short = count == buffer.len();
            match status {
                Ok(Status::StreamEnd) => self.member = None,
                Ok(_) => {}
                Err(error) => {
                    let cause = error.message().unwrap_or("it cannot be decoded");
                    let message = format!("the gzip data is damaged: {cause}");
                    self.damage = Some(io::Error::other(message));
                }
            }
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
        }
    }
}
