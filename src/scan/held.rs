//! The lines just before the block in hand, which `-B` may yet want.
//!
//! They are kept as they lay in their blocks, in runs of many lines, and are told apart only if they
//! are reported. So the first run may begin with lines that are no longer needed.

use std::collections::VecDeque;
use std::io;

use memchr::{memchr, memchr_iter};

use super::block::{Block, Place};
use super::line::Line;
use super::matches::Matches;
use super::options::Options;
use super::sink::Sink;
use crate::limits::{LimitError, Size};

#[derive(Default)]
struct Run {
    /// The lines are those from `start` on.
    buffer: Vec<u8>,
    start: usize,
    line_count: usize,
}

impl Run {
    fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }
}

#[derive(Default)]
pub(super) struct Held {
    runs: VecDeque<Run>,
    pub line_count: usize,
    byte_count: usize,
    /// That of the last run to be dropped, for a block whose own is taken.
    spare: Vec<u8>,
}

impl Held {
    /// Adds the last `count` lines of `block`, which begin at `start`. It may be left without lines.
    pub fn add(&mut self, block: &mut Block, start: usize, count: usize, options: &Options) {
        if start > 0 {
            self.keep_last(0);
        }
        let length = block.lines.len() - start;
        let takes_buffer = length >= block.lines.allocation().len() / options.kept_buffer_share;
        let last = self
            .runs
            .pop_back_if(|run| !takes_buffer && run.bytes().len() < options.run_bytes);
        let mut run = last.unwrap_or_default();
        if takes_buffer {
            run.buffer = block.lines.trade_buffer(std::mem::take(&mut self.spare));
            run.start = run.buffer.len() - length;
        } else {
            run.buffer.extend_from_slice(&block.lines.bytes()[start..]);
        }
        run.line_count += count;
        self.runs.push_back(run);
        self.line_count += count;
        self.byte_count += length;
    }

    /// Drops the runs that have none of the last `count` lines.
    pub fn keep_last(&mut self, count: usize) {
        while let Some(run) = self
            .runs
            .pop_front_if(|run| self.line_count - run.line_count >= count)
        {
            self.line_count -= run.line_count;
            self.byte_count -= run.bytes().len();
            self.spare = run.buffer;
        }
    }

    /// After `keep_last`: checks that the last `count` lines fit `memory`.
    pub fn fit(&self, memory: Size, count: usize, terminator: u8) -> Result<(), LimitError> {
        let hold = |bytes| memory.hold(bytes, "the context");
        hold(self.byte_count)
            .or_else(|_| hold(self.byte_count - self.needless_bytes(count, terminator)))
    }

    fn needless_bytes(&self, count: usize, terminator: u8) -> usize {
        let last_needless = self.line_count.saturating_sub(count).checked_sub(1);
        last_needless
            .and_then(|index| memchr_iter(terminator, self.runs.front()?.bytes()).nth(index))
            .map_or(0, |end| end + 1)
    }

    /// Reports the last `count` lines, which end at `end`, where `block` starts.
    pub fn report(
        mut self,
        count: usize,
        end: Place,
        block: &Block,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        self.keep_last(count);
        let terminator = block.reading.line_end.byte();
        let mut start = self.needless_bytes(count, terminator);
        let mut number = end.lines - self.line_count.min(count) as u64;
        let mut run_offset = end.bytes - self.byte_count as u64;
        for run in self.runs {
            while let Some(length) = memchr(terminator, &run.bytes()[start..]) {
                let range = start..start + length + 1;
                number += 1;
                let line = Line {
                    number,
                    offset: run_offset + start as u64,
                    bytes: &run.bytes()[range.clone()],
                    is_selected: false,
                    has_match: block.invert,
                    onwards: &run.bytes()[start..],
                    reading: block.reading,
                    is_unterminated: false,
                    rules: None,
                };
                start = range.end;
                sink.line(&line, matches)?;
            }
            run_offset += run.bytes().len() as u64;
            start = 0;
        }
        Ok(())
    }
}
