//! A block as it is filled, whichever way its input is read.

use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

use super::error::InputError;
use super::source::Pause;
use crate::limits::{LimitError, Size};
use crate::scan::{Block, Gap};

const THE_LINE: &str = "the line";
/// The start of a long line is tried again when it has grown so many times.
const RETRY_GROWTH: usize = 8;

/// Hears of all that delays the block with this number, and may call it off.
pub(crate) trait Pace {
    /// The next read could block.
    fn pause(&mut self, number: u64, pause: Pause) -> ControlFlow<()>;
    /// These are its lines so far. They are left out of it, because the next one is very long.
    fn early_lines(&mut self, number: u64, lines: &[u8]) -> ControlFlow<()>;
    /// Whether nothing more need be known of a line that starts like this, but where it ends.
    fn is_enough(&mut self, start_of_line: &[u8]) -> bool;
    /// Asked between reads.
    fn is_called_off(&self) -> bool;
}

/// What is known of a block that was filled.
pub(crate) struct Filled {
    pub number: u64,
    /// Set on the last block of an input.
    pub ending: Option<Result<(), InputError>>,
}

/// Why no more is read into a block.
pub(super) enum Stop {
    Full,
    Ended,
    CalledOff,
}

pub(super) struct Filling<'a> {
    block: &'a mut Block,
    longest_line: Size,
    pub terminator: u8,
    pub start: usize,
    /// After the last terminator so far, or `start`.
    pub complete: usize,
    pub filled: usize,
    /// The length of the open line when `Pace::is_enough` was last asked, and whether it said so.
    tried: usize,
    is_enough: bool,
    /// What has been dropped from the buffer since.
    pub gap: Gap,
}

impl<'a> Filling<'a> {
    pub fn new(block: &'a mut Block, longest_line: Size) -> Self {
        block.is_unterminated = false;
        Self {
            terminator: block.lines.line_end.byte(),
            block,
            longest_line,
            start: 0,
            complete: 0,
            filled: 0,
            tried: 0,
            is_enough: false,
            gap: Gap::default(),
        }
    }

    /// Reads up to `wanted` more bytes, and returns them.
    pub fn read(
        &mut self,
        wanted: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> Result<&[u8], InputError> {
        let room = &mut self.block.lines.try_buffer(self.filled + wanted)?[self.filled..];
        let count = read(room)?;
        self.filled += count;
        Ok(&room[..count])
    }

    /// The complete lines, and the open one after them.
    pub fn parts(&mut self) -> Result<(&[u8], &[u8]), LimitError> {
        let buffer = self.block.lines.try_buffer(self.filled)?;
        Ok(buffer[self.start..].split_at(self.complete - self.start))
    }

    pub fn open_length(&self) -> usize {
        self.filled - self.complete + self.gap.length - self.gap.before(self.complete)
    }

    pub fn hold_open_line(&self) -> Result<(), LimitError> {
        self.longest_line.hold(self.open_length(), THE_LINE)
    }

    /// Once the open line has `least` bytes and they are enough, drops whatever more is read of it. The
    /// block must end soon after that line.
    pub fn shorten_open_line(
        &mut self,
        least: usize,
        pace: &mut impl Pace,
    ) -> Result<(), LimitError> {
        let length = self.open_length();
        if self.is_enough {
            self.gap.length += self.filled - self.gap.at;
            self.filled = self.gap.at;
        } else if length >= least.max(RETRY_GROWTH * self.tried) {
            self.is_enough = pace.is_enough(self.parts()?.1);
            (self.tried, self.gap.at) = (length, self.filled);
        }
        Ok(())
    }

    /// Seals the complete lines, unless the block was called off.
    pub fn finish(mut self, number: u64, stop: Result<Stop, InputError>) -> Option<Filled> {
        let mut ending = match stop {
            Ok(Stop::CalledOff) => return None,
            Ok(Stop::Full) => None,
            Ok(Stop::Ended) => Some(self.close_last_line()),
            Err(error) => Some(Err(error)),
        };
        self.seal(self.complete);
        if let Err(limit) = self.hold_complete_lines() {
            ending = Some(Err(limit.into()));
        }
        Some(Filled { number, ending })
    }

    fn seal(&mut self, end: usize) {
        self.block.lines.seal(self.start..end);
        self.block.gap = Gap {
            at: self.gap.at.saturating_sub(self.start),
            length: self.gap.before(end),
        };
    }

    /// At the end of the input, what is left is a line too.
    fn close_last_line(&mut self) -> Result<(), InputError> {
        if self.filled > self.complete {
            let terminator = [self.terminator];
            self.read(1, |room| terminator.as_slice().read(room))?;
            self.complete = self.filled;
            self.block.is_unterminated = true;
        }
        Ok(())
    }

    /// A line may have ended in the read that took it past the limit. The block then ends before it.
    fn hold_complete_lines(&mut self) -> Result<(), LimitError> {
        let (lines, gap, longest) = (&self.block.lines, self.block.gap, self.longest_line);
        if lines.len() + gap.length <= longest.0 {
            return Ok(());
        }
        let length =
            |line: &Range<usize>| line.len() + gap.before(line.end + 1) - gap.before(line.start);
        let Some(line) = lines.ranges().find(|line| length(line) > longest.0) else {
            return Ok(());
        };
        self.seal(self.start + line.start);
        self.block.is_unterminated = false;
        longest.hold(length(&line), THE_LINE)
    }
}
