//! Cuts a large plain file into blocks that many threads read at once, each at its own offset.
//!
//! The file is divided into equal shares. A block has the lines that follow a terminator in its
//! share, and the first block the first line too:
//!
//! ```text
//! shares   |one⏎tw|o⏎thre|e⏎four|⏎
//! blocks   |one⏎two⏎|three⏎|four⏎|
//! ```
//!
//! If there are records, it has those that start with one of these lines.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use memchr::{memchr, memchr_iter, memrchr};

use super::error::InputError;
use super::filling::{Filled, Filling, Pace, Stop};
use super::options::Options;
use super::records::first_start;
use crate::scan::Block;
use crate::system;

pub(super) struct Shares<'a> {
    file: &'a File,
    first_offset: u64,
    /// From there to the end, when the file was opened.
    length: u64,
    options: Options,
    next_number: AtomicU64,
    /// The number of a block that met the end. The file's size is only a hint: it may grow or shrink.
    last_number: AtomicU64,
    /// The shares that are not yet taken and end within so many bytes lie inside a long line.
    passed: AtomicU64,
    #[cfg(target_os = "linux")]
    skim: super::skim::Skim<'a>,
    /// Whether a block has stopped short of the end of a line that had already matched.
    has_abandoned_line: AtomicBool,
}

impl<'a> Shares<'a> {
    pub fn new(file: &'a File, first_offset: u64, length: u64, options: Options) -> Self {
        Self {
            file,
            first_offset,
            options,
            next_number: AtomicU64::new(0),
            last_number: AtomicU64::new(u64::MAX),
            passed: AtomicU64::new(0),
            #[cfg(target_os = "linux")]
            skim: super::skim::Skim::new(file),
            has_abandoned_line: AtomicBool::new(false),
            length,
        }
    }

    pub fn fill(&self, block: &mut Block, pace: &mut impl Pace) -> Option<Filled> {
        // Read before a number is taken, it can only be from a block with a lower one.
        let passed = self.passed.load(Ordering::Acquire);
        let number = self.next_number.fetch_add(1, Ordering::Relaxed);
        if number > self.last_number.load(Ordering::Relaxed) {
            return None;
        }
        #[cfg(target_os = "linux")]
        if self.skim(number, block, pace) {
            return Some(Filled {
                number,
                ending: None,
            });
        }
        let first_read = self.options.block_bytes + self.options.overread_bytes;
        if block.lines.is_new()
            && let Ok(buffer) = block.lines.try_buffer(first_read)
        {
            system::populate(buffer);
        }
        let mut filling = Filling::new(block, &self.options);
        let stop = match (number + 1) * self.options.block_bytes as u64 <= passed {
            true => Ok(Stop::Full),
            false if self.options.has_records => self.read_records(number, &mut filling, pace),
            false => self.read_lines(number, &mut filling, pace),
        };
        if !matches!(stop, Ok(Stop::Full)) {
            self.last_number.fetch_min(number, Ordering::Relaxed);
        }
        filling.finish(number, stop, pace)
    }

    /// Fills `block` from the mapping, if little or nothing of its share is wanted.
    #[cfg(target_os = "linux")]
    fn skim(&self, number: u64, block: &mut Block, pace: &mut impl Pace) -> bool {
        let options = &self.options;
        if number == 0 || self.length < options.mapped_bytes as u64 {
            return false;
        }
        let offset = self.first_offset + number * options.block_bytes as u64;
        let terminator = block.lines.line_end.byte();
        if self.has_abandoned_line.load(Ordering::Relaxed)
            && self.skim.finds_no_end(offset, options, terminator)
        {
            block.lines.seal(0..0);
            block.note_dropped_lines(0);
            return true;
        }
        self.skim.fill(offset, options, block, pace).is_some()
    }

    /// The length of the text, if the blocks do not add up to it.
    pub fn uncounted_length(&self) -> Option<u64> {
        self.has_abandoned_line
            .load(Ordering::Relaxed)
            .then_some(self.length)
    }

    /// The terminators in the first `length` bytes, or in those before an error.
    pub fn count_lines(&self, terminator: u8, length: u64) -> u64 {
        let (mut room, mut at, mut lines) = (vec![0; self.options.block_bytes], 0, 0);
        while at < length
            && let Ok(read @ 1..) = self.read_at(&mut room, at)
        {
            let within = (length - at).min(read as u64);
            lines += memchr_iter(terminator, &room[..within as usize]).count() as u64;
            at += within;
        }
        lines
    }

    /// `offset` counts from the start of the text. A read that a signal interrupts is made again.
    fn read_at(&self, room: &mut [u8], offset: u64) -> io::Result<usize> {
        loop {
            match system::read_at(self.file, room, self.first_offset + offset) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }

    /// Leaves its first lines to the record of an earlier block, and reads on to the end of its own last one.
    fn read_records(
        &self,
        number: u64,
        filling: &mut Filling,
        pace: &mut impl Pace,
    ) -> Result<Stop, InputError> {
        let stop = self.read_lines(number, filling, pace);
        let lines = filling.start..filling.complete;
        if number > 0 {
            let Some(start) = first_start(filling.bytes()?, lines.clone(), pace) else {
                (filling.start, filling.filled) = (lines.end, lines.end);
                return stop;
            };
            filling.start = start;
        }
        if !matches!(stop, Ok(Stop::Full)) {
            return stop;
        }
        let (share, overread) = (self.options.block_bytes, self.options.overread_bytes);
        let mut searched = lines.end;
        while !pace.is_called_off() {
            let (complete, filled) = (filling.complete, filling.filled);
            let text = filling.bytes()?;
            let whole =
                memrchr(b'\n', &text[searched..]).map_or(complete, |end| searched + end + 1);
            if let Some(start) = first_start(text, complete..whole, pace) {
                filling.complete = start;
                return Ok(Stop::Full);
            }
            (filling.complete, searched) = (whole, filled);
            filling.hold_record(whole - lines.end)?;
            filling.hold_open_line()?;
            let offset = number * share as u64 + filled as u64;
            let wanted = (filled - lines.end).min(share).max(overread);
            let fresh = filling.read(wanted, |room| self.read_at(room, offset))?;
            if fresh.is_empty() {
                return Ok(Stop::Ended);
            }
        }
        Ok(Stop::CalledOff)
    }

    fn read_lines(
        &self,
        number: u64,
        filling: &mut Filling,
        pace: &mut impl Pace,
    ) -> Result<Stop, InputError> {
        let (share, overread) = (self.options.block_bytes, self.options.overread_bytes);
        let terminator = filling.terminator;
        let mut has_start = number == 0;
        while !pace.is_called_off() {
            // Where the read starts: `at` in the buffer, `known` in the share, and `offset` in the text.
            let at = filling.filled;
            let known = at + filling.gap.length;
            let offset = number * share as u64 + known as u64;
            // Past the share, each read doubles what is known of the last line.
            let wanted = match known.checked_sub(share) {
                None => share + overread - at,
                Some(beyond) => beyond.min(share).max(overread),
            };
            let fresh = filling.read(wanted, |room| self.read_at(room, offset))?;
            if fresh.is_empty() {
                if !has_start {
                    filling.filled = 0;
                }
                return Ok(Stop::Ended);
            }
            let (within, beyond) = fresh.split_at(share.saturating_sub(known).min(fresh.len()));
            let closing = memchr(terminator, beyond).map(|index| at + within.len() + index);
            let reached = offset + closing.map_or(fresh.len(), |closing| closing - at) as u64;
            if let Some(first) = memchr(terminator, within)
                && let Some(last) = memrchr(terminator, within)
            {
                if !has_start {
                    filling.start = at + first + 1;
                    has_start = true;
                }
                filling.complete = at + last + 1;
            }
            if has_start && known > share {
                self.passed.fetch_max(reached, Ordering::Release);
            }
            if !has_start {
                if filling.filled >= share {
                    // The whole share lies within a line that an earlier block has.
                    return Ok(Stop::Full);
                }
            } else if let Some(closing) = closing {
                filling.complete = closing + 1;
                return Ok(Stop::Full);
            } else {
                filling.hold_open_line()?;
                if known > share {
                    filling.shorten_open_line(share, pace)?;
                } else if number > 0
                    && filling.filled >= share
                    && self.has_abandoned_line.load(Ordering::Relaxed)
                {
                    filling.settle_open_line(self.options.line_start_bytes, pace)?;
                }
                // The next blocks can pass over the rest of the line together. None of them measures it,
                // so this is done only in a file that is too short for any line to be too long.
                if filling.wants_nothing_more() && self.length <= self.options.longest_line.0 as u64
                {
                    self.has_abandoned_line.store(true, Ordering::Relaxed);
                    return filling.close_line().map(|()| Stop::Full);
                }
                let is_long = filling.open_length() > share + self.options.long_line_bytes;
                let (lines, _) = filling.parts()?;
                if is_long && !lines.is_empty() && !self.options.has_records {
                    if pace.early_lines(number, lines).is_break() {
                        break;
                    }
                    filling.start = filling.complete;
                }
            }
        }
        Ok(Stop::CalledOff)
    }
}
