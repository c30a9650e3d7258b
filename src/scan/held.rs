//! The lines just before the block in hand, which `-B` may yet want.
//!
//! They are kept as they lay in their blocks, in runs of many lines, and are told apart only if they
//! are reported. So the first run may begin with lines that are no longer needed.

use std::collections::VecDeque;
use std::io;

use memchr::memchr_iter;

use super::block::{Block, Place};
use super::line::Line;
use super::options::Options;
use crate::limits::{LimitError, Size};

#[derive(Default)]
struct Run {
    /// The lines are those from `start` on.
    buffer: Vec<u8>,
    start: usize,
    line_count: usize,
    /// If the lines are records, their lengths.
    lengths: Vec<usize>,
}

impl Run {
    fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Where each line ends, after its terminator.
    fn ends(&self, terminator: u8) -> impl Iterator<Item = usize> {
        let plain = if self.lengths.is_empty() {
            self.bytes()
        } else {
            &[]
        };
        let of_records = self.lengths.iter().scan(0, |end, length| {
            *end += length;
            Some(*end)
        });
        (memchr_iter(terminator, plain).map(|at| at + 1)).chain(of_records)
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
        if block.reading.is_of_records {
            let ends = block.lines.ends().ones_from(start);
            (run.lengths).extend(ends.map(|end| block.lines.range_to(end).len() + 1));
        }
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
            .and_then(|index| self.runs.front()?.ends(terminator).nth(index))
            .unwrap_or(0)
    }

    /// Reports the last `count` lines, which end at `end`, where `block` starts.
    pub fn report(
        mut self,
        count: usize,
        end: Place,
        block: &Block,
        mut tell: impl FnMut(&Line) -> io::Result<()>,
    ) -> io::Result<()> {
        self.keep_last(count);
        let terminator = block.reading.line_end.byte();
        let mut start = self.needless_bytes(count, terminator);
        let lines_in = |bytes: &[u8]| memchr_iter(terminator, bytes).count() as u64;
        let is_of_records = block.reading.is_of_records;
        let held_lines = match self.runs.front().filter(|_| is_of_records) {
            Some(first) => {
                let all: u64 = self.runs.iter().map(|run| lines_in(run.bytes())).sum();
                all - lines_in(&first.bytes()[..start])
            }
            None => self.line_count.min(count) as u64,
        };
        let mut number = end.lines - held_lines + 1;
        let mut run_offset = end.bytes - self.byte_count as u64;
        for run in self.runs {
            let needless = start;
            for end in run.ends(terminator).skip_while(|&end| end <= needless) {
                let range = start..end;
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
                number += if is_of_records {
                    lines_in(line.bytes)
                } else {
                    1
                };
                tell(&line)?;
            }
            run_offset += run.bytes().len() as u64;
            start = 0;
        }
        Ok(())
    }
}
