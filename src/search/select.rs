//! Which lines are reported, and as what: all that depends on the lines before. That is `--skip`,
//! `-m`, context, line numbers and offsets.

use std::collections::VecDeque;
use std::io;
use std::iter;
use std::ops::{ControlFlow, Range};

use super::block::Block;
use super::{Context, Detail, Options};

#[derive(Clone, Debug)]
pub(crate) struct Line<'a> {
    pub number: u64,
    pub offset: u64,
    /// With its ending.
    pub bytes: &'a [u8],
    /// The part of `bytes` that was matched against.
    pub content: Range<usize>,
    pub is_selected: bool,
}

/// Where the results of a search go.
pub(crate) trait Report: Send {
    /// A line, with its matches if they were asked for.
    fn line(&mut self, line: &Line, matches: impl Iterator<Item = Range<usize>>) -> io::Result<()>;
    /// Selected lines, for `Detail::Bytes`.
    fn bytes(&mut self, _lines: &[u8]) -> io::Result<()> {
        Ok(())
    }
    /// With context: the next line does not follow the last one.
    fn gap(&mut self) -> io::Result<()> {
        Ok(())
    }
    fn flush(&mut self) -> io::Result<()>;
    /// A likely misread of the input.
    fn hint(&mut self, message: &str) -> io::Result<()>;
}

/// A line of an earlier block that may yet be wanted as context.
struct Held {
    line: Line<'static>,
    bytes: Vec<u8>,
    matches: Vec<Range<usize>>,
}

pub(super) struct Selector<'a, R> {
    pub report: &'a mut R,
    options: &'a Options,
    /// The lines, and the bytes, before the block in hand.
    pub line_count: u64,
    pub offset: u64,
    pub selected_count: u64,
    /// The offset after the last line that `-m` allows.
    pub stop_offset: Option<u64>,
    held: VecDeque<Held>,
    after_left: usize,
    last_reported: Option<u64>,
}

impl<'a, R: Report> Selector<'a, R> {
    pub fn new(report: &'a mut R, options: &'a Options, offset: u64) -> Self {
        Self {
            report,
            options,
            line_count: 0,
            offset,
            selected_count: 0,
            stop_offset: None,
            held: VecDeque::new(),
            after_left: 0,
            last_reported: None,
        }
    }

    /// Reports a block, and says whether any later line could be wanted.
    pub fn take(&mut self, block: &mut Block) -> io::Result<ControlFlow<()>> {
        let from = self.skip_header(block);
        self.keep_to_max_count(block);
        self.selected_count += block.selected_count as u64;
        let block = &*block;
        match (self.options.detail, self.options.context) {
            (Detail::Count, _) => {}
            (Detail::Bytes, _) => self.report_bytes(block)?,
            (Detail::AllLines, _) => {
                let to = self
                    .stop_offset
                    .map_or(block.lines.len(), |stop| (stop - self.offset) as usize);
                self.report_ends(block, block.lines.ends.ones_within(from..to))?;
            }
            (_, None) => self.report_ends(block, block.selected.ones())?,
            (_, Some(context)) => self.report_with_context(block, from, context)?,
        }
        self.line_count += block.line_count as u64;
        self.offset += (block.lines.len() - usize::from(block.is_unterminated)) as u64;
        Ok(if self.stop_offset.is_some() && self.after_left == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }

    /// Returns where the first line that counts starts.
    fn skip_header(&self, block: &mut Block) -> usize {
        let lines_left = self
            .options
            .skip
            .saturating_sub(self.line_count)
            .min(block.line_count as u64);
        let mut from = 0;
        for end in block.lines.ends.ones().take(lines_left as usize) {
            block.selected_count -= usize::from(block.selected.get(end));
            block.selected.unset(end);
            (from, block.packed_length) = (end + 1, None);
        }
        from
    }

    fn keep_to_max_count(&mut self, block: &mut Block) {
        let left = self.options.max_count.map(|max| max - self.selected_count);
        let Some(left) = left.filter(|&left| left <= block.selected_count as u64) else {
            return;
        };
        let kept_bytes = block
            .selected
            .ones()
            .take(left as usize)
            .last()
            .map_or(0, |end| end + 1);
        block.selected.truncate(kept_bytes);
        block.selected.words.resize(block.lines.ends.words.len(), 0);
        (block.selected_count, block.packed_length) = (left as usize, None);
        let real_bytes = block.lines.len() - usize::from(block.is_unterminated);
        self.stop_offset
            .get_or_insert(self.offset + kept_bytes.min(real_bytes) as u64);
    }

    fn report_bytes(&mut self, block: &Block) -> io::Result<()> {
        let lines = &block.lines;
        match block.packed_length {
            Some(length) => self.report.bytes(&block.packed[..length]),
            None if block.selected_count == 0 => Ok(()),
            None if block.selected_count == block.line_count => self.report.bytes(lines.bytes()),
            None => block.selected.ones().try_for_each(|end| {
                self.report
                    .bytes(&lines.bytes()[lines.ends.start_of(end)..=end])
            }),
        }
    }

    #[inline(always)]
    fn line<'b>(&self, block: &'b Block, range: Range<usize>, number: u64) -> Line<'b> {
        let content = block.content(range.clone(), self.options.trim);
        Line {
            number,
            offset: self.offset + range.start as u64,
            bytes: &block.lines.bytes()[range.start..=range.end],
            content: content.start - range.start..content.end - range.start,
            is_selected: block.selected.get(range.end),
        }
    }

    /// Reports the lines with these ends, which ascend.
    fn report_ends(&mut self, block: &Block, ends: impl Iterator<Item = usize>) -> io::Result<()> {
        block.lines.isa.tuned(
            #[inline(always)]
            || {
                let (mut counted_to, mut number) = (0, self.line_count);
                for end in ends {
                    number += block.lines.ends.count_between(counted_to, end + 1) as u64;
                    counted_to = end + 1;
                    self.report_line(block, block.lines.range_to(end), number)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn report_line(&mut self, block: &Block, range: Range<usize>, number: u64) -> io::Result<()> {
        let line = self.line(block, range.clone(), number);
        match self.options.detail {
            Detail::Matches(_) => self.report.line(&line, block.matches(range)),
            _ => self.report.line(&line, iter::empty()),
        }
    }

    fn announce(&mut self, number: u64) -> io::Result<()> {
        if self.last_reported.replace(number) == Some(number - 1) {
            Ok(())
        } else {
            self.report.gap()
        }
    }

    fn report_with_context(
        &mut self,
        block: &Block,
        from: usize,
        context: Context,
    ) -> io::Result<()> {
        let ends = &block.lines.ends;
        // The first line that is neither reported nor passed over, and the number before its own.
        let (mut at, mut number) = (from, self.line_count + ends.count_between(0, from) as u64);
        loop {
            let next_start = block
                .selected
                .next(at)
                .map_or(block.lines.len(), |end| ends.start_of(end));
            for end in ends.ones_within(at..next_start).take(self.after_left) {
                (number, self.after_left) = (number + 1, self.after_left - 1);
                self.announce(number)?;
                self.report_line(block, std::mem::replace(&mut at, end + 1)..end, number)?;
            }
            let (mut before_start, mut before_count) = (next_start, 0);
            while before_count < context.before && before_start > at {
                (before_start, before_count) = (ends.start_of(before_start - 1), before_count + 1);
            }
            self.held.drain(
                ..self
                    .held
                    .len()
                    .saturating_sub(context.before - before_count),
            );
            number += ends.count_between(at, before_start) as u64;
            at = before_start;
            let Some(selected_end) = ends.next(next_start) else {
                for (end, number) in ends.ones_from(at).zip(number + 1..) {
                    self.hold(block, std::mem::replace(&mut at, end + 1)..end, number);
                }
                return Ok(());
            };
            while let Some(Held {
                line,
                bytes,
                matches,
            }) = self.held.pop_front()
            {
                self.announce(line.number)?;
                self.report.line(
                    &Line {
                        bytes: &bytes,
                        ..line
                    },
                    matches.into_iter(),
                )?;
            }
            for end in ends.ones_within(at..selected_end + 1) {
                number += 1;
                self.announce(number)?;
                self.report_line(block, std::mem::replace(&mut at, end + 1)..end, number)?;
            }
            self.after_left = context.after;
        }
    }

    fn hold(&mut self, block: &Block, range: Range<usize>, number: u64) {
        let Line {
            number,
            offset,
            bytes,
            content,
            is_selected,
        } = self.line(block, range.clone(), number);
        let line = Line {
            number,
            offset,
            bytes: &[],
            content,
            is_selected,
        };
        self.held.push_back(Held {
            line,
            bytes: bytes.to_vec(),
            matches: block.matches(range).collect(),
        });
    }
}
