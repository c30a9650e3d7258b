//! The text of joined members, up to the last byte before any damage.
//!
//! The crates' own readers will not do: they drop what a call has decoded when the same call fails, or
//! cannot go on after a pause. Here the source is read only when the decoder has nothing left to give.

use std::io::{self, Read};
use std::ops::Range;

use super::decoder::{Decoder, Fault, Format, Member, Packed, Step};
use super::formats::{format_of, may_begin_member};
use crate::input::options::Options;
use crate::limits::{LimitError, Size};

pub(in crate::input) struct Members<R> {
    intake: Intake<R>,
    memory: Size,
    /// That of the latest member.
    format: &'static Format,
    /// `None` between members.
    decoder: Option<Box<dyn Decoder>>,
    /// How much the latest member has given.
    text_bytes: u64,
    /// Whether the last step did nothing. It is not tried again after a mere pause, since libzstd takes
    /// many idle calls for an error.
    is_starved: bool,
    /// Reported once the text before it has been taken.
    fault: Option<Fault>,
}

impl<R> Members<R> {
    /// `source` begins with a member of this format.
    pub fn new(source: R, format: &'static Format, options: &Options) -> Self {
        Self {
            intake: Intake {
                source,
                read_bytes: options.decoder_bytes,
                buffer: Vec::new(),
                untaken: 0..0,
                has_ended: false,
            },
            memory: options.longest_line,
            format,
            decoder: None,
            text_bytes: 0,
            is_starved: true,
            fault: None,
        }
    }

    fn step(&mut self, room: &mut [u8]) -> Step {
        let Some(decoder) = &mut self.decoder else {
            return self.step_between_members(room);
        };
        let mut step = decoder.step(self.intake.packed(), room);
        if let Some(longest) = decoder.longest_text() {
            let allowed = longest.saturating_sub(self.text_bytes);
            if step.written as u64 > allowed {
                step.written = allowed as usize;
                step.outcome = Err(Fault::OverLimit);
            }
        }
        self.text_bytes += step.written as u64;
        step
    }

    /// Zeros are passed over: xz defines them as padding, and tapes add them to any format.
    fn step_between_members(&mut self, room: &mut [u8]) -> Step {
        let head = self.intake.packed().bytes;
        let Some(format) = format_of(head) else {
            let zeros = head.iter().take_while(|&&byte| byte == 0).count();
            let outcome = if zeros > 0 || may_begin_member(head) {
                Ok(Member::GoesOn)
            } else {
                Err(Fault::damaged("other bytes follow its end"))
            };
            return Step::without_text(zeros, outcome);
        };
        self.format = format;
        self.text_bytes = 0;
        match (format.start)(self.memory) {
            Ok(decoder) => {
                self.decoder = Some(decoder);
                self.step(room)
            }
            Err(fault) => Step::without_text(0, Err(fault)),
        }
    }

    fn error(&self, fault: &Fault) -> io::Error {
        let Format {
            name,
            command,
            window: what,
            ..
        } = *self.format;
        let limit = self.memory;
        match fault {
            Fault::Truncated => io::Error::other(format!("the {name} data is truncated")),
            Fault::Damaged(cause) => {
                io::Error::other(format!("the {name} data is damaged: {cause}"))
            }
            Fault::NeedsDictionary => io::Error::other(format!(
                "the {name} data needs a dictionary; pipe it through '{command} -D DICTIONARY'"
            )),
            Fault::OverLimit => io::Error::other(LimitError::Memory { what, limit }),
            Fault::OutOfMemory => io::Error::other(LimitError::System { what }),
        }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !room.is_empty() {
            if let Some(fault) = &self.fault {
                return Err(self.error(fault));
            }
            if self.is_starved {
                if !self.intake.has_ended {
                    self.intake.read_more()?;
                } else if self.decoder.is_none() && self.intake.untaken.is_empty() {
                    break;
                } else {
                    return Err(self.error(&Fault::Truncated));
                }
            }
            let step = self.step(room);
            self.intake.untaken.start += step.taken;
            self.is_starved = false;
            match step.outcome {
                Ok(Member::GoesOn) => self.is_starved = step.taken == 0 && step.written == 0,
                Ok(Member::Ended) => self.decoder = None,
                Err(fault) => self.fault = Some(fault),
            }
            if step.written > 0 {
                return Ok(step.written);
            }
        }
        Ok(0)
    }
}

/// Unlike a `BufReader`, it can read on while bytes are left, so a decoder may wait for a whole field.
struct Intake<R> {
    source: R,
    read_bytes: usize,
    buffer: Vec<u8>,
    untaken: Range<usize>,
    has_ended: bool,
}

impl<R> Intake<R> {
    fn packed(&self) -> Packed<'_> {
        Packed {
            bytes: &self.buffer[self.untaken.clone()],
            is_all: self.has_ended,
        }
    }
}

impl<R: Read> Intake<R> {
    fn read_more(&mut self) -> io::Result<()> {
        if self.untaken.start > 0 {
            self.buffer.copy_within(self.untaken.clone(), 0);
            self.untaken = 0..self.untaken.len();
        }
        let room = self.untaken.end..self.untaken.end + self.read_bytes;
        if self.buffer.len() < room.end {
            self.buffer.resize(room.end, 0);
        }
        let count = self.source.read(&mut self.buffer[room])?;
        self.untaken.end += count;
        self.has_ended = count == 0;
        Ok(())
    }
}
