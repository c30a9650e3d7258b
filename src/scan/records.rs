//! Selecting among the records of a block.
//!
//! An operand that cannot cross the end of a line runs over the lines as they are, and its marks are
//! carried on to the ends of their records. Any other runs over a copy in which each record is one line.
//! From then on the block's lines are its records, so all later stages go by those.

use std::sync::Arc;

use memchr::memchr;

use super::block::Block;
use super::joining::Joining;
use super::options::Options;
use super::starts::{StartFinder, Starts};
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::limits::LimitError;
use crate::pattern::{Formula, Joined, Language, Operand};
use crate::select::{Compiled, Matcher, Stats};
use crate::tuning::Tuning;

/// What all threads share of a `RecordMatcher`.
#[derive(Clone)]
pub(super) struct Records {
    starts: Starts,
    /// Each compiled alone, and whether it crosses lines.
    operands: Vec<(Arc<Compiled>, bool)>,
    formula: Formula,
    pub joining: Joining,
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
        let compile = |(operand, joined_operand): (&Arc<Operand>, &Arc<Operand>)| {
            let crosses_lines = language.crosses_lines(operand);
            let alone = match crosses_lines {
                true => joined.language.of_operand(joined_operand.clone()),
                false => language.of_operand(operand.clone()),
            };
            let compiled = Compiled::new(&alone, options.memory, isa, tuning)?;
            Ok((Arc::new(compiled), crosses_lines))
        };
        let operands = language.operands().zip(joined.language.operands());
        Ok(Self {
            starts: Starts::new(start, options.memory, isa, tuning)?,
            operands: operands.map(compile).collect::<Result<_, _>>()?,
            formula: language.formula(),
            joining: Joining::new(joined, language.line_end),
        })
    }
}

struct Condition {
    matcher: Matcher,
    /// Its place in the formula, which sorting does not change.
    number: usize,
    crosses_lines: bool,
    must_match: bool,
    /// The lines that it last matched in a block.
    hits: usize,
}

impl Condition {
    fn mark_lines(&mut self, block: &Block, marks: &mut Bitmap) {
        block.select(&mut self.matcher, marks);
        self.hits = marks.count(block.lines.isa);
    }
}

pub(super) struct RecordMatcher {
    pub starts: StartFinder,
    conditions: Vec<Condition>,
    /// Whether records that are not selected matter too.
    counts_all: bool,
    copy: JoinedBlock,
    marks: Bitmap,
}

impl RecordMatcher {
    pub fn new(records: &Records, options: &Options, isa: Isa) -> Self {
        let condition = |(number, (compiled, crosses_lines))| Condition {
            matcher: Matcher::new(compiled),
            number,
            crosses_lines,
            must_match: records.formula.wants(number),
            hits: 0,
        };
        Self {
            starts: StartFinder::new(records.starts.clone()),
            conditions: Vec::from_iter(records.operands.iter().cloned().enumerate().map(condition)),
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
        let mut conditions = Vec::from_iter(&self.conditions);
        conditions.sort_by_key(|condition| condition.number);
        let operands = conditions.into_iter().map(|condition| &condition.matcher);
        let matchers = [&self.starts.matcher].into_iter().chain(operands);
        matchers.flat_map(Matcher::pass_stats).collect()
    }

    pub fn select(&mut self, block: &mut Block) {
        let mut selected = std::mem::take(&mut block.selected);
        let mut ends = block.line_ends.take().unwrap_or_default();
        // Those that need the copy come last, when no record may be left.
        (self.conditions).sort_by_key(|it| (it.crosses_lines, !it.must_match, it.hits));
        let first = &mut self.conditions[0];
        if !first.crosses_lines {
            first.mark_lines(block, &mut self.marks);
        }
        let are_hits_needed = !first.crosses_lines && first.must_match && !block.is_sequel();
        // If so, nobody cares where the records without a hit are.
        let only_hits_matter = are_hits_needed && !block.invert && !self.counts_all;
        if only_hits_matter && first.hits == 0 {
            selected.reset(block.lines.len());
            block.selected = selected;
            return;
        }
        let hits = (&self.marks, first.hits);
        if !only_hits_matter
            || self
                .starts
                .mark_ends_around(block, hits, &mut ends)
                .is_none()
        {
            self.starts.mark_all_ends(block, &mut ends);
        }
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

    /// If the first goes by lines, it has marked them already.
    fn meet_conditions(&mut self, block: &Block, ends: &Bitmap, selected: &mut Bitmap) {
        let (marks, isa, mut has_copy) = (&mut self.marks, block.lines.isa, false);
        for (index, condition) in self.conditions.iter_mut().enumerate() {
            if selected.next(0).is_none() {
                break;
            } else if !condition.crosses_lines {
                if index > 0 {
                    condition.mark_lines(block, marks);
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
