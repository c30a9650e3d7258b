//! Finding the records of a block, and selecting among them.
//!
//! An operand that cannot cross the end of a line runs over the lines as they are, and its marks are
//! carried on to the ends of their records. Any other runs over a copy in which each record is one line.
//! From then on the block's lines are its records, so all later stages go by those.

use std::sync::Arc;

use memchr::memchr;

use super::block::Block;
use super::joining::Joining;
use super::options::Options;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::limits::LimitError;
use crate::pattern::{Joined, Language};
use crate::select::{Compiled, Matcher, Stats};
use crate::tuning::Tuning;

/// What all threads share of a `RecordMatcher`.
#[derive(Clone)]
pub(super) struct Records {
    start: Arc<Compiled>,
    conditions: Vec<Condition<Arc<Compiled>>>,
    pub joining: Joining,
}

#[derive(Clone)]
struct Condition<M> {
    matcher: M,
    crosses_lines: bool,
    must_match: bool,
}

impl Records {
    /// `start` holds the lines that start one, and `joined` is made of `language`.
    pub fn new(
        start: &Language,
        language: &Language,
        joined: &Joined,
        options: &Options,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let compile = |it: &Language| Compiled::new(it, options.memory, isa, tuning).map(Arc::new);
        let (formula, mut conditions) = (language.formula(), Vec::new());
        let operands = language.operands().zip(joined.language.operands());
        for (number, (operand, joined_operand)) in operands.enumerate() {
            let crosses_lines = language.crosses_lines(operand);
            conditions.push(Condition {
                matcher: compile(&match crosses_lines {
                    true => joined.language.of_operand(joined_operand.clone()),
                    false => language.of_operand(operand.clone()),
                })?,
                crosses_lines,
                must_match: formula.wants(number),
            });
        }
        // Those that need the copy come last, when no record may be left.
        conditions.sort_by_key(|condition| condition.crosses_lines);
        Ok(Self {
            start: compile(start)?,
            conditions,
            joining: Joining::new(joined, language.line_end),
        })
    }
}

pub(super) struct RecordMatcher {
    pub start: Matcher,
    conditions: Vec<Condition<Matcher>>,
    /// Whether records that are not selected matter too.
    counts_all: bool,
    copy: JoinedBlock,
    marks: Bitmap,
}

impl RecordMatcher {
    pub fn new(records: &Records, options: &Options, isa: Isa) -> Self {
        let own = |it: &Condition<Arc<Compiled>>| Condition {
            matcher: Matcher::new(it.matcher.clone()),
            crosses_lines: it.crosses_lines,
            must_match: it.must_match,
        };
        Self {
            start: Matcher::new(records.start.clone()),
            conditions: records.conditions.iter().map(own).collect(),
            counts_all: options.needs_other_lines(),
            copy: JoinedBlock {
                joining: records.joining,
                lines: Lines::new(LineEnd::Chosen(records.joining.terminator), isa),
                room: Vec::new(),
                marks: Bitmap::default(),
            },
            marks: Bitmap::default(),
        }
    }

    /// Those of the start, and then of each operand.
    pub fn stats(&self) -> Stats {
        let operands = self.conditions.iter().map(|it| &it.matcher);
        let matchers = [&self.start].into_iter().chain(operands);
        matchers.flat_map(Matcher::pass_stats).collect()
    }

    pub fn select(&mut self, block: &mut Block) {
        let mut selected = std::mem::take(&mut block.selected);
        let mut ends = block.line_ends.take().unwrap_or_default();
        // Most blocks lack a rare word, and then nobody may care where their records are.
        let first = &mut self.conditions[0];
        if !first.crosses_lines {
            block.select(&mut first.matcher, &mut self.marks);
            let is_needed = first.must_match && !block.invert && !block.is_sequel();
            if is_needed && !self.counts_all && self.marks.next(0).is_none() {
                selected.reset(block.lines.len());
                block.selected = selected;
                return;
            }
        }
        self.find_ends(block, &mut ends);
        selected.words.clone_from(&ends.words);
        if !block.is_sequel() {
            self.meet_conditions(block, &ends, &mut selected);
            if block.invert {
                selected.combine(&ends, block.lines.isa, |selected, ends| selected ^ ends);
            }
        }
        block.lines.join(&mut ends);
        (block.selected, block.line_ends) = (selected, Some(ends));
    }

    /// A record ends before each start, and with the block.
    fn find_ends(&mut self, block: &Block, ends: &mut Bitmap) {
        let lines = &block.lines;
        block.select(&mut self.start, ends);
        ends.move_back(lines.ends(), lines.isa);
        if let Some(last) = lines.len().checked_sub(1) {
            ends.set(last);
        }
    }

    /// If the first goes by lines, it has marked them already.
    fn meet_conditions(&mut self, block: &Block, ends: &Bitmap, selected: &mut Bitmap) {
        let (marks, isa, mut has_copy) = (&mut self.marks, block.lines.isa, false);
        for (index, condition) in self.conditions.iter_mut().enumerate() {
            if selected.next(0).is_none() {
                break;
            } else if !condition.crosses_lines {
                if index > 0 {
                    block.select(&mut condition.matcher, marks);
                }
                marks.gather_at(ends, isa);
            } else {
                if !std::mem::replace(&mut has_copy, true) {
                    self.copy.fill(block, ends);
                }
                self.copy.select(&mut condition.matcher, block, ends, marks);
            }
            let unwanted = if condition.must_match { 0 } else { u64::MAX };
            selected.combine(marks, isa, |selected, marks| selected & (marks ^ unwanted));
        }
    }
}

/// A block with a line for each record of another.
struct JoinedBlock {
    joining: Joining,
    lines: Lines,
    room: Vec<u8>,
    marks: Bitmap,
}

impl JoinedBlock {
    fn fill(&mut self, block: &Block, ends: &Bitmap) {
        let (text, terminator) = (block.lines.bytes(), self.joining.terminator);
        if !block.lines.may_have_crlf() && memchr(terminator, text).is_none() {
            return self.lines.fill_with_ends(text, ends);
        }
        self.room.clear();
        let mut start = 0;
        for end in ends.ones() {
            let record = block.reading_to(end).line_end.content(&text[start..end]);
            self.joining.copy(record, &mut self.room, drop);
            self.room.push(terminator);
            start = end + 1;
        }
        self.lines.fill(&self.room);
    }

    /// Marks those `ends` of the original's records that `matcher` accepts.
    fn select(&mut self, matcher: &mut Matcher, original: &Block, ends: &Bitmap, out: &mut Bitmap) {
        if self.lines.len() == original.lines.len() {
            return matcher.select(&self.lines, out);
        }
        matcher.select(&self.lines, &mut self.marks);
        out.reset(original.lines.len());
        self.lines.mark_originals(&self.marks, ends, out);
    }
}
