//! Cuts an input into numbered blocks of whole lines.
//!
//! A large plain file is read by all workers at once, each at its own offset. All else is read in
//! order, by one at a time.

use std::fs::File;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use memchr::{memchr, memrchr};

use super::block::Block;
use super::source::Pause;
use super::{InputError, Options};
use crate::limits::Size;
use crate::system;

/// How far past its share a worker reads at first, for the end of its last line.
const OVERREAD: usize = 1 << 10;
const THE_LINE: &str = "the line";

pub(super) enum Feed<'a> {
    Parallel(FileFeed<'a>),
    Sequential(Mutex<StreamFeed<'a>>),
}

impl Feed<'_> {
    /// Fills `block` and returns its number, or `None` if there are no more. Before a read that could
    /// block it calls `on_pause` with that number, and gives up if that says so.
    pub fn fill(
        &self,
        block: &mut Block,
        on_pause: impl Fn(u64, Pause) -> ControlFlow<()>,
    ) -> Option<u64> {
        (block.is_unterminated, block.ending) = (false, None);
        match self {
            Self::Parallel(feed) => feed.fill(block),
            Self::Sequential(feed) => feed.lock().ok()?.fill(block, on_pause),
        }
    }
}

/// A block's buffer as it is filled.
struct Filling<'a> {
    block: &'a mut Block,
    start: usize,
    /// After the last terminator so far, or `start`.
    complete: usize,
    filled: usize,
    longest_line: Size,
}

impl<'a> Filling<'a> {
    fn new(block: &'a mut Block, longest_line: Size) -> Self {
        Self {
            block,
            start: 0,
            complete: 0,
            filled: 0,
            longest_line,
        }
    }

    /// Reads up to `wanted` more bytes, and returns where they lie.
    fn read(
        &mut self,
        wanted: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> Result<&[u8], InputError> {
        let room = &mut self.block.lines.try_buffer(self.filled + wanted)?[self.filled..];
        let count = read(room)?;
        self.filled += count;
        Ok(&room[..count])
    }

    fn hold_open_line(&self) -> Result<(), InputError> {
        Ok(self
            .longest_line
            .hold(self.filled - self.complete, THE_LINE)?)
    }

    /// Seals the complete lines. At the end of the input, what is left is a line too.
    fn finish(mut self, mut ending: Option<Result<(), InputError>>) {
        if let Some(Ok(())) = ending
            && self.filled > self.complete
        {
            let terminator = [self.block.lines.line_end.byte()];
            match self.read(1, |room| terminator.as_slice().read(room)) {
                Ok(_) => (self.complete, self.block.is_unterminated) = (self.filled, true),
                Err(error) => ending = Some(Err(error)),
            }
        }
        let lines = &mut self.block.lines;
        lines.seal(self.start..self.complete);
        // Until now only lines that were still open have been held to the limit.
        let check = |line: Range<usize>| {
            Some((
                line.start,
                self.longest_line.hold(line.len(), THE_LINE).err()?,
            ))
        };
        if let Some((start, limit)) = (lines.len() > self.longest_line.0)
            .then(|| lines.ranges().find_map(check))
            .flatten()
        {
            lines.seal(self.start..self.start + start);
            (ending, self.block.is_unterminated) = (Some(Err(limit.into())), false);
        }
        self.block.ending = ending;
    }
}

pub(super) struct FileFeed<'a> {
    file: &'a File,
    first_offset: u64,
    share: usize,
    longest_line: Size,
    next_number: AtomicU64,
    /// The number of a block that met the end. The file's size is only a hint: it may grow or shrink.
    last_number: AtomicU64,
}

impl<'a> FileFeed<'a> {
    pub fn new(file: &'a File, first_offset: u64, options: &Options) -> Self {
        let (next_number, last_number) = (AtomicU64::new(0), AtomicU64::new(u64::MAX));
        Self {
            file,
            first_offset,
            share: options.block_bytes,
            longest_line: options.memory,
            next_number,
            last_number,
        }
    }

    fn fill(&self, block: &mut Block) -> Option<u64> {
        let number = self.next_number.fetch_add(1, Ordering::Relaxed);
        if number > self.last_number.load(Ordering::Relaxed) {
            return None;
        }
        if block.lines.is_new()
            && let Ok(buffer) = block.lines.try_buffer(self.share + OVERREAD)
        {
            system::populate(buffer);
        }
        let mut filling = Filling::new(block, self.longest_line);
        let ending = self
            .read_lines(number, &mut filling)
            .map(|has_ended| has_ended.then_some(()))
            .transpose();
        if ending.is_some() {
            self.last_number.fetch_min(number, Ordering::Relaxed);
        }
        filling.finish(ending);
        Some(number)
    }

    /// A block has the lines that follow a terminator in its share of the file, and the first block
    /// the first line too. Returns whether the file ended.
    fn read_lines(&self, number: u64, filling: &mut Filling) -> Result<bool, InputError> {
        let offset = self.first_offset + number * self.share as u64;
        let terminator = filling.block.lines.line_end.byte();
        let mut has_start = number == 0;
        loop {
            let at = filling.filled;
            let wanted = if at < self.share {
                self.share + OVERREAD - at
            } else {
                (at - self.share).clamp(OVERREAD, self.share.max(OVERREAD))
            };
            let fresh = match filling.read(wanted, |room| {
                system::read_at(self.file, room, offset + at as u64)
            }) {
                Err(InputError::Read(error)) if error.kind() == io::ErrorKind::Interrupted => {
                    continue;
                }
                fresh => fresh?,
            };
            let (within, beyond) = fresh.split_at(self.share.saturating_sub(at).min(fresh.len()));
            let (first, last) = (memchr(terminator, within), memrchr(terminator, within));
            let (closing, has_ended) = (
                memchr(terminator, beyond).map(|index| at + within.len() + index),
                fresh.is_empty(),
            );
            if let (Some(first), Some(last)) = (first, last) {
                filling.start = if has_start {
                    filling.start
                } else {
                    at + first + 1
                };
                (filling.complete, has_start) = (at + last + 1, true);
            }
            if !has_start && (has_ended || filling.filled >= self.share) {
                // The whole share lies within a line that an earlier block has.
                filling.filled = 0;
                return Ok(has_ended);
            }
            match closing {
                Some(closing) => filling.complete = closing + 1,
                None if has_start => filling.hold_open_line()?,
                None => {}
            }
            if closing.is_some() || has_ended {
                return Ok(has_ended);
            }
        }
    }
}

pub(super) struct StreamFeed<'a> {
    /// `None` once it has ended.
    reader: Option<Box<dyn Read + Send + 'a>>,
    block_bytes: usize,
    longest_line: Size,
    next_number: u64,
    /// The start of a line that the last block did not hold the end of.
    carried: Vec<u8>,
    /// A pause that ended the last block, and so has not been passed on yet.
    owed_pause: Option<Pause>,
}

impl<'a> StreamFeed<'a> {
    pub fn new(reader: Box<dyn Read + Send + 'a>, options: &Options) -> Self {
        Self {
            reader: Some(reader),
            block_bytes: options.block_bytes,
            longest_line: options.memory,
            next_number: 0,
            carried: Vec::new(),
            owed_pause: None,
        }
    }

    fn fill(
        &mut self,
        block: &mut Block,
        on_pause: impl Fn(u64, Pause) -> ControlFlow<()>,
    ) -> Option<u64> {
        let mut reader = self.reader.take()?;
        let mut filling = Filling::new(block, self.longest_line);
        let ending = match self.read_lines(&mut reader, &mut filling, on_pause) {
            Ok(ControlFlow::Break(())) => return None,
            Ok(ControlFlow::Continue(has_ended)) => has_ended.then_some(Ok(())),
            Err(error) => Some(Err(error)),
        };
        self.reader = ending.is_none().then_some(reader);
        filling.finish(ending);
        self.next_number += 1;
        Some(self.next_number - 1)
    }

    /// Reads until the block is full, or has a line and the input pauses. Returns whether it ended.
    fn read_lines(
        &mut self,
        reader: &mut dyn Read,
        filling: &mut Filling,
        on_pause: impl Fn(u64, Pause) -> ControlFlow<()>,
    ) -> Result<ControlFlow<(), bool>, InputError> {
        let terminator = filling.block.lines.line_end.byte();
        // Room for a whole block at once, so that the buffer is not moved as it fills.
        filling.read(self.block_bytes + self.carried.len(), |room| {
            self.carried.as_slice().read(room)
        })?;
        while filling.complete == 0
            || (filling.filled < self.block_bytes && self.owed_pause.is_none())
        {
            if self
                .owed_pause
                .take()
                .is_some_and(|pause| on_pause(self.next_number, pause).is_break())
            {
                return Ok(ControlFlow::Break(()));
            }
            let at = filling.filled;
            let wanted = if at < self.block_bytes {
                self.block_bytes - at
            } else {
                self.block_bytes
            };
            let last = match filling.read(wanted, |room| reader.read(room)) {
                Ok([]) => return Ok(ControlFlow::Continue(true)),
                Ok(fresh) => memrchr(terminator, fresh),
                Err(InputError::Read(error)) if Pause::of(&error).is_some() => {
                    self.owed_pause = Pause::of(&error);
                    continue;
                }
                Err(error) => return Err(error),
            };
            filling.complete = last.map_or(filling.complete, |last| at + last + 1);
            filling.hold_open_line()?;
        }
        self.carried.clear();
        self.carried
            .extend(&filling.block.lines.try_buffer(filling.filled)?[filling.complete..]);
        Ok(ControlFlow::Continue(false))
    }
}
