//! Cuts into blocks what can only be read in order: a pipe, decoded text, or a small file.

use std::io::Read;

use memchr::memrchr;

use super::error::InputError;
use super::filling::{Filled, Filling, Pace, Stop};
use super::head::Head;
use super::options::Options;
use super::records::Pending;
use super::source::Pause;
use crate::scan::Block;

pub(super) struct Stream<'a> {
    reader: Head<'a>,
    /// With this much room, the reader need not copy.
    least_room: usize,
    options: Options,
    /// `None` once there are no more blocks.
    next_number: Option<u64>,
    /// The start of a line or a record that the last block did not hold the end of.
    carried: Vec<u8>,
    /// A pause that ended the last block, and so has not been passed on yet.
    owed_pause: Option<Pause>,
    /// `None` unless there are records.
    pending: Option<Pending>,
    /// A terminal reports its end only once.
    has_ended: bool,
}

impl<'a> Stream<'a> {
    pub fn new(reader: Head<'a>, least_room: usize, options: Options) -> Self {
        Self {
            reader,
            least_room,
            options,
            next_number: Some(0),
            carried: Vec::new(),
            owed_pause: None,
            pending: options.has_records.then(Pending::default),
            has_ended: false,
        }
    }

    pub fn fill(&mut self, block: &mut Block, pace: &mut impl Pace) -> Option<Filled> {
        let number = self.next_number?;
        let mut filling = Filling::new(block, &self.options);
        let stop = self.read_lines(number, &mut filling, pace);
        self.next_number = matches!(stop, Ok(Stop::Full)).then_some(number + 1);
        if let (Some(pending), Err(_)) = (&self.pending, &stop) {
            pending.give_up(&mut filling);
        }
        let filled = filling.finish(number, stop, pace)?;
        if let Some(pending) = &mut self.pending {
            block.live = pending.ties(block.lines.bytes(), self.options.block_bytes);
        }
        Some(filled)
    }

    /// Reads until the block is full, or has a line and the input pauses.
    fn read_lines(
        &mut self,
        number: u64,
        filling: &mut Filling,
        pace: &mut impl Pace,
    ) -> Result<Stop, InputError> {
        let (block_bytes, terminator) = (self.options.block_bytes, filling.terminator);
        if let Some(pending) = &mut self.pending {
            pending.begin();
        }
        // Room for a whole block at once, so that the buffer is not moved as it fills.
        filling.read(self.carried.len() + block_bytes + self.least_room, |room| {
            room[..self.carried.len()].copy_from_slice(&self.carried);
            Ok(self.carried.len())
        })?;
        if let Some(pending) = &mut self.pending {
            pending.extend(0, filling, pace)?;
        }
        while self.wants_more(filling) {
            let pause = self.owed_pause.take();
            if pace.is_called_off() || pause.is_some_and(|it| pace.pause(number, it).is_break()) {
                return Ok(Stop::CalledOff);
            }
            if let Some(pending) = &mut self.pending
                && pause == Some(Pause::Long)
                && self.options.hastens
            {
                pending.hasten(filling, pace)?;
                // The next block must tell of the pause again, so that this one is flushed.
                self.owed_pause = pending.is_cut.then_some(Pause::Begun);
                continue;
            }
            let at = filling.filled;
            let wanted = if at < block_bytes {
                block_bytes - at
            } else {
                block_bytes
            };
            let read = |room: &mut [u8]| match self.has_ended {
                true => Ok(0),
                false => self.reader.read(room),
            };
            match (
                filling.read(wanted.max(self.least_room), read),
                &mut self.pending,
            ) {
                (Ok([]), None) => return Ok(Stop::Ended),
                (Ok([]), Some(pending)) => {
                    self.has_ended = true;
                    pending.end(filling, pace)?;
                    if !pending.is_cut {
                        return Ok(Stop::Ended);
                    }
                }
                (Ok(fresh), None) => {
                    if let Some(last) = memrchr(terminator, fresh) {
                        filling.complete = at + last + 1;
                    }
                    filling.hold_open_line()?;
                    if filling.complete == 0 {
                        filling.shorten_open_line(block_bytes, pace)?;
                    }
                }
                (Ok(_), Some(pending)) => pending.extend(at, filling, pace)?,
                (Err(InputError::Read(error)), _) if Pause::of(&error).is_some() => {
                    self.owed_pause = Pause::of(&error);
                }
                (Err(error), _) => return Err(error),
            }
        }
        let (_, open) = filling.parts()?;
        open.clone_into(&mut self.carried);
        Ok(Stop::Full)
    }

    fn wants_more(&self, filling: &Filling) -> bool {
        let has_room = filling.filled < self.options.block_bytes && self.owed_pause.is_none();
        (filling.complete == 0 || has_room) && !self.pending.as_ref().is_some_and(|it| it.is_cut)
    }
}
