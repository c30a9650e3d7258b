//! A block as it is filled, whichever way its input is read.

use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

use super::error::InputError;
use super::options::Options;
use super::source::Pause;
use crate::limits::{LimitError, Size};
use crate::scan::{Block, Gap, Live, Wanted};
use crate::system;

const THE_LINE: &str = "the line";
const THE_RECORD: &str = "the record";
/// A buffer for a line of this length repays huge pages.
const HUGE_BYTES: usize = 1 << 20;

/// Hears of all that delays the block with this number, and may call it off.
pub(crate) trait Pace {
    /// The next read could block.
    fn pause(&mut self, number: u64, pause: Pause) -> ControlFlow<()>;
    /// These are its lines so far. They are left out of it, because the next one is very long.
    fn early_lines(&mut self, number: u64, lines: &[u8]) -> ControlFlow<()>;
    /// What must be kept of a long line that starts like this.
    fn judge(&mut self, start_of_line: &[u8]) -> Wanted;
    /// Whether `skim` is likely to serve for a block of this length.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    fn would_skim(&self, _length: usize) -> bool {
        false
    }
    /// Of the lines in the first `length` bytes of `text`, the only ones that can matter, if it can tell.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    fn skim(&mut self, _text: &[u8], _length: usize) -> Option<&[Range<usize>]> {
        None
    }
    /// Asked only if there are records. The line comes with its terminator, if it has one.
    fn starts_record(&mut self, _line: &[u8]) -> bool {
        true
    }
    /// Whether the record that has these lines so far should be the block. It is asked just after
    /// a long pause, so all earlier blocks have been reported.
    fn hastens(&mut self, _lines: &[u8]) -> bool {
        false
    }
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
    has_records: bool,
    pub terminator: u8,
    pub start: usize,
    /// After the last line or record that is known to have ended, or `start`.
    pub complete: usize,
    pub filled: usize,
    /// The last that was judged of the open line, and where it then ended. Only a `From` that is not
    /// followed is kept here, and it then stands for `All`.
    verdict: Option<(Wanted, usize)>,
    /// What has been dropped of that line.
    pub gap: Gap,
}

impl<'a> Filling<'a> {
    pub fn new(block: &'a mut Block, options: &Options) -> Self {
        block.live = Live::default();
        block.is_unterminated = false;
        block.lost_start.clear();
        Self {
            terminator: block.lines.line_end.byte(),
            block,
            longest_line: options.longest_line,
            has_records: options.has_records,
            start: 0,
            complete: 0,
            filled: 0,
            verdict: None,
            gap: Gap::default(),
        }
    }

    /// Reads up to `wanted` more bytes, and returns them.
    pub fn read(
        &mut self,
        wanted: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> Result<&[u8], InputError> {
        if (self.filled..self.filled + wanted).contains(&HUGE_BYTES) && self.filled > 0 {
            system::prefer_huge_pages(self.block.lines.allocation());
        }
        let room = &mut self.block.lines.try_buffer(self.filled + wanted)?[self.filled..];
        let count = read(room)?;
        self.filled += count;
        Ok(&room[..count])
    }

    /// All that has been read, from before `start`.
    pub fn bytes(&mut self) -> Result<&[u8], LimitError> {
        Ok(self.block.lines.try_buffer(self.filled)?)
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
        self.hold_line(self.open_length())
    }

    pub fn hold_line(&self, length: usize) -> Result<(), LimitError> {
        self.longest_line.hold(length, THE_LINE)
    }

    /// `length` includes its last terminator, which does not count.
    pub fn hold_record(&self, length: usize) -> Result<(), LimitError> {
        self.longest_line.hold(length.saturating_sub(1), THE_RECORD)
    }

    /// Whenever `least` bytes of the open line are held, drops what is not wanted of it. The block must
    /// end soon after that line.
    pub fn shorten_open_line(
        &mut self,
        least: usize,
        pace: &mut impl Pace,
    ) -> Result<(), LimitError> {
        let held = self.filled - self.complete;
        let kept = match self.verdict {
            Some((Wanted::NotEvenItsEnd | Wanted::NoMore, end)) => end - self.complete,
            None if held >= least => match pace.judge(self.parts()?.1) {
                // With less to drop, judging the rest again and again would take quadratic time.
                Wanted::From(start) if start >= held / 2 => {
                    let buffer = self.block.lines.try_buffer(self.filled)?;
                    let line = &mut buffer[self.complete..];
                    if self.block.lost_start.is_empty() {
                        self.block.lost_start.extend_from_slice(&line[..start]);
                    }
                    line.copy_within(start.., 0);
                    held - start
                }
                wanted => {
                    self.verdict = Some((wanted, self.filled));
                    held
                }
            },
            _ => held,
        };
        self.gap = Gap {
            at: self.complete,
            length: self.gap.length + held - kept,
        };
        self.filled = self.complete + kept;
        Ok(())
    }

    /// Drops all but `length` bytes of the open line, if those match. The block must end with it.
    pub fn settle_open_line(
        &mut self,
        length: usize,
        pace: &mut impl Pace,
    ) -> Result<(), LimitError> {
        let start = self.parts()?.1.get(..length);
        if start.is_some_and(|start| pace.judge(start) == Wanted::NotEvenItsEnd) {
            self.verdict = Some((Wanted::NotEvenItsEnd, self.complete + length));
            self.shorten_open_line(length, pace)?;
        }
        Ok(())
    }

    pub fn wants_nothing_more(&self) -> bool {
        matches!(self.verdict, Some((Wanted::NotEvenItsEnd, _)))
    }

    /// Ends the open line here.
    pub fn close_line(&mut self) -> Result<(), InputError> {
        let terminator = [self.terminator];
        self.read(1, |room| terminator.as_slice().read(room))?;
        self.complete = self.filled;
        Ok(())
    }

    /// Seals the complete lines, unless the block was called off.
    pub fn finish(
        mut self,
        number: u64,
        stop: Result<Stop, InputError>,
        pace: &mut impl Pace,
    ) -> Option<Filled> {
        let mut ending = match stop {
            Ok(Stop::CalledOff) => return None,
            Ok(Stop::Full) => None,
            Ok(Stop::Ended) => Some(self.close_last_line()),
            Err(error) => Some(Err(error)),
        };
        self.seal(self.complete);
        if let Err(limit) = self.hold_complete_lines(pace) {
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
            self.close_line()?;
            self.block.is_unterminated = true;
        }
        Ok(())
    }

    /// A line or a record may have ended in the read that took it past the limit. The block then ends
    /// before it.
    fn hold_complete_lines(&mut self, pace: &mut impl Pace) -> Result<(), LimitError> {
        let (lines, text, gap) = (&self.block.lines, self.block.text(), self.block.gap);
        if lines.len() + gap.length <= self.longest_line.0 {
            return Ok(());
        }
        let mut record_start = 0;
        let excess = |line: Range<usize>| {
            let length = line.len() + gap.before(line.end + 1) - gap.before(line.start);
            if let Err(limit) = self.hold_line(length) {
                return Some((line.start, limit));
            } else if !self.has_records {
                return None;
            } else if pace.starts_record(&text[line.start..text.len().min(line.end + 1)]) {
                record_start = line.start;
            }
            let limit = self.hold_record(line.end + 1 - record_start).err()?;
            Some((record_start, limit))
        };
        let Some((start, limit)) = lines.ranges().find_map(excess) else {
            return Ok(());
        };
        self.seal(self.start + start);
        self.block.is_unterminated = false;
        Err(limit)
    }
}
