//! All that depends on the lines before: `--skip`, `--header`, `-m`, context, line numbers and offsets.

use std::io;
use std::ops::{ControlFlow, Range};

use super::block::{Block, Place};
use super::held::Held;
use super::line::Line;
use super::matches::Matches;
use super::options::{Context, Detail, Options};
use super::sink::Sink;
use crate::limits::LimitError;

/// Why no later block is wanted.
#[derive(Debug)]
pub(crate) enum Stop {
    /// `max_count` lines were selected, and their context is complete.
    Satisfied,
    /// The lines to hold for context do not fit `memory`.
    Limit(LimitError),
}

pub(crate) struct Sequencer {
    options: Options,
    /// Where the next block starts.
    pub place: Place,
    pub selected_count: u64,
    /// The offset after the last line that `-m` allows.
    pub stop_offset: Option<u64>,
    held: Held,
    after_left: usize,
    /// The lines or records so far, counted as long as any is to be skipped.
    passed: u64,
    /// The offset after the last line that was reported with context.
    reported_to: Option<u64>,
}

impl Sequencer {
    /// For an input whose first line is at `offset`.
    pub fn new(options: Options, offset: u64) -> Self {
        Self {
            options,
            place: Place {
                lines: 0,
                bytes: offset,
            },
            selected_count: 0,
            stop_offset: None,
            held: Held::default(),
            after_left: 0,
            passed: 0,
            reported_to: None,
        }
    }

    /// Whether a record that is selected should be reported before its end has come, if it were next.
    pub fn is_eager(&self) -> bool {
        let Options {
            detail, max_count, ..
        } = self.options;
        let waits_anyway = self.options.tallies || (detail == Detail::Count && max_count.is_none());
        !waits_anyway && self.passed >= self.options.skip && max_count != Some(self.selected_count)
    }

    /// Applies `--skip` and `-m` to the next block, which has been scanned. Returns the lines that count.
    pub fn cut(&mut self, block: &mut Block) -> Range<usize> {
        if block.is_sequel() {
            return 0..block.lines.len();
        }
        let from = self.skip(block);
        let to = self.keep_to_max_count(block);
        self.selected_count += block.selected_count as u64;
        from..to.max(from)
    }

    /// Reports the block that was just `cut`, and may use its lines up.
    pub fn take(
        &mut self,
        block: &mut Block,
        counted: Range<usize>,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<ControlFlow<Stop>> {
        matches.see(block.lines.bytes());
        if self.passed < self.options.header {
            let left = (self.options.header - self.passed).min(block.lines.count() as u64);
            let last_end = block.lines.ends().ones().take(left as usize).last();
            last_end.map_or(Ok(()), |end| sink.header(&block.lines.bytes()[..=end]))?;
        }
        if self.passed < self.options.skip {
            self.passed += block.lines.count() as u64;
        }
        let from = counted.start;
        let Options {
            detail,
            context,
            memory,
            ..
        } = self.options;
        let mut to_hold = None;
        match (detail, context) {
            (Detail::Count, _) => {}
            _ if block.is_sequel() => self.report_sequel(block, matches, sink)?,
            (Detail::AllLines, _) => self.report_all(block, counted, matches, sink)?,
            (Detail::WholeInput, _) => {
                self.report_all(block, from..block.lines.len(), matches, sink)?
            }
            (Detail::Bytes, _) | (_, None) => self.report_selected(block, matches, sink)?,
            (_, Some(context)) => {
                to_hold = block.lines.isa.tuned(
                    #[inline(always)]
                    || self.report_with_context(block, from, context, matches, sink),
                )?
            }
        }
        self.place = self.place + block.extent();
        let before = context.unwrap_or_default().before;
        if let Some((start, count)) = to_hold {
            self.held.add(block, start, count, &self.options);
            self.held.keep_last(before);
        }
        let terminator = block.lines.line_end.byte();
        let owes_lines = self.after_left > 0 || (block.live.is_open && detail != Detail::Count);
        Ok(if self.stop_offset.is_some() && !owes_lines {
            ControlFlow::Break(Stop::Satisfied)
        } else if let Err(limit) = self.held.fit(memory, before, terminator) {
            ControlFlow::Break(Stop::Limit(limit))
        } else {
            ControlFlow::Continue(())
        })
    }

    /// Returns where the first line that counts starts.
    fn skip(&self, block: &mut Block) -> usize {
        let lines_left = self.options.skip.saturating_sub(self.passed);
        let mut from = 0;
        if lines_left == 0 {
            return from;
        }
        let skipped = lines_left.min(block.lines.count() as u64) as usize;
        for end in block.lines.ends().ones().take(skipped) {
            block.selected_count -= usize::from(block.selected.get(end));
            block.selected.unset(end);
            block.page.clear();
            from = end + 1;
        }
        from
    }

    /// Returns where the last line that counts ends.
    fn keep_to_max_count(&mut self, block: &mut Block) -> usize {
        let left = self.options.max_count.map(|max| max - self.selected_count);
        let Some(left) = left.filter(|&left| left <= block.selected_count as u64) else {
            return block.lines.len();
        };
        let last_end = block.selected.ones().take(left as usize).last();
        let to = last_end.map_or(0, |end| end + 1);
        block.uncut = Some(block.selected.clone());
        block.selected.clear(to..block.lines.len());
        block.selected_count = left as usize;
        block.page.clear();
        if self.options.detail != Detail::WholeInput {
            self.stop_offset.get_or_insert(
                self.place.bytes + (to.min(block.text().len()) + block.gap.before(to)) as u64,
            );
        }
        to
    }

    /// What the page covers, and then the rest.
    fn report_selected(
        &self,
        block: &Block,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        let (lines, page) = (&block.lines, &block.page);
        if block.selected_count == 0 {
            return Ok(());
        }
        if !page.is_blank() {
            sink.page(page)?;
        }
        let mut rest = block.selected.ones_from(page.covered);
        if self.options.detail != Detail::Bytes {
            self.report_lines(block, rest, matches, sink)
        } else if page.covered == 0 && block.is_all_selected() {
            sink.output(lines.bytes())
        } else {
            rest.try_for_each(|end| sink.output(&lines.bytes()[lines.range_to(end).start..=end]))
        }
    }

    /// Its record has been counted, and has had the context before it.
    fn report_sequel(
        &mut self,
        block: &Block,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        self.reported_to = Some((self.place + block.extent()).bytes);
        matches.follow(&block.live.earlier);
        let reported = self.report_selected(block, matches, sink);
        matches.follow(&[]);
        reported
    }

    /// The same for all the lines in `range`.
    fn report_all(
        &self,
        block: &Block,
        range: Range<usize>,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        if !block.page.is_blank() {
            sink.page(&block.page)?;
        }
        let rest = range.start.max(block.page.covered)..range.end;
        self.report_lines(block, block.lines.ends().ones_within(rest), matches, sink)
    }

    /// Reports the lines with these ends, which ascend.
    fn report_lines(
        &self,
        block: &Block,
        ends: impl Iterator<Item = usize>,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        block.lines.isa.tuned(
            #[inline(always)]
            || {
                let mut walk = block.walk(self.place);
                for end in ends {
                    let line = walk.line_to(end);
                    sink.line(&line, matches)?;
                }
                Ok(())
            },
        )
    }

    /// Each round takes the lines up to a selected one: those after the last, those before this one,
    /// and itself. Returns where the lines to hold for the next block start, and how many they are.
    #[inline(always)]
    fn report_with_context(
        &mut self,
        block: &Block,
        from: usize,
        context: Context,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<Option<(usize, usize)>> {
        let ends = block.lines.ends();
        let mut walk = block.walk(self.place);
        // The first line that is neither reported nor passed over.
        let mut at = from;
        loop {
            let selected_end = block.selected.next(at);
            let next_start = selected_end.map_or(block.lines.len(), |end| ends.start_of(end));
            for end in ends.ones_within(at..next_start).take(self.after_left) {
                self.report_in_group(&walk.line_to(end), matches, sink)?;
                self.after_left -= 1;
                at = end + 1;
            }
            let (start, count) = last_lines(block, at..next_start, context.before);
            let Some(selected_end) = selected_end else {
                return Ok((count > 0 && self.stop_offset.is_none()).then_some((start, count)));
            };
            if self.held.line_count > 0 {
                self.report_held(block, context.before - count, matches, sink)?;
            }
            for end in ends.ones_within(start..selected_end + 1) {
                self.report_in_group(&walk.line_to(end), matches, sink)?;
            }
            self.after_left = context.after;
            at = selected_end + 1;
        }
    }

    /// Reports up to `wanted` of the lines before `block`, and forgets the others.
    fn report_held(
        &mut self,
        block: &Block,
        wanted: usize,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        let held = std::mem::take(&mut self.held);
        let count = wanted.min(held.line_count);
        held.report(count, self.place, block, |line| {
            self.report_in_group(line, matches, sink)
        })
    }

    /// With a gap before it, unless it follows the last one.
    #[inline(always)]
    fn report_in_group(
        &mut self,
        line: &Line,
        matches: &mut Matches,
        sink: &mut impl Sink,
    ) -> io::Result<()> {
        let end = line.offset + line.bytes.len() as u64;
        if self.reported_to.replace(end) != Some(line.offset) {
            sink.gap()?;
        }
        sink.line(line, matches)
    }
}

/// Where the last `wanted` lines in `range` start, and how many of them there are.
#[inline]
fn last_lines(block: &Block, range: Range<usize>, wanted: usize) -> (usize, usize) {
    if range.len() == block.lines.len() && block.lines.count() <= wanted {
        return (0, block.lines.count());
    }
    let (ends, mut start, mut count) = (block.lines.ends(), range.end, 0);
    // Far back, ends are counted 64 bytes at a time. The first of them closes a line that is not counted.
    if wanted > u64::BITS as usize {
        let mut from = start;
        while from >= range.start + 64 && count + 64 < wanted {
            count += ends.count_between(from - 64, from);
            from -= 64;
        }
        if let Some(end) = ends.next(from).filter(|_| count > 0) {
            (start, count) = (end + 1, count - 1);
        }
    }
    while count < wanted && start > range.start {
        start = ends.start_of(start - 1);
        count += 1;
    }
    (start, count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scan::tests::program;
    use crate::testing::language_of;

    #[test]
    fn the_last_lines_are_found_however_many_are_wanted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut block = program(&language_of(&["a"]), Options::default()).new_block();
        for _ in 0..500 {
            let longest = rng.choice([1, 3, 200]).unwrap();
            let text = String::from_iter((0..300).map(|_| "a".repeat(rng.usize(..longest)) + "\n"));
            block.lines.fill(text.as_bytes());
            let starts = Vec::from_iter(
                block
                    .lines
                    .ranges()
                    .map(|line| line.start)
                    .chain([text.len()]),
            );
            let (first, end, wanted) = (rng.usize(..100), rng.usize(100..=300), rng.usize(..310));
            let count = wanted.min(end - first);
            let found = last_lines(&block, starts[first]..starts[end], wanted);
            assert_eq!(found, (starts[end - count], count));
        }
    }
}
