//! Selecting among the records of a block.
//!
//! An operand that cannot cross the end of a line runs over the lines as they are, and its marks are
//! carried on to the ends of their records. Any other runs over a copy in which each record is one line.
//! If all that must match are of that kind, a search of the lines for a word that one needs goes first.
//! From then on the block's lines are its records, so all later stages go by those.

use std::ops::Range;
use std::sync::Arc;

use super::block::Block;
use super::joining::{JoinedBlock, Joining};
use super::options::Options;
use super::starts::{StartFinder, Starts};
use crate::kernels::{Bitmap, Isa};
use crate::limits::LimitError;
use crate::pattern::{Joined, Language};
use crate::select::{Compiled, Matcher, Stats};
use crate::tuning::Tuning;

/// For so many blocks a clue is not tried again, after all starts had to be found in spite of it.
const CLUE_REST: usize = 31;

/// What all threads share of a `RecordMatcher`.
#[derive(Clone)]
pub(super) struct Records {
    starts: Starts,
    demands: Vec<Demand>,
    /// A clue is an extra demand, which the others imply, so it may be left out.
    has_clue: bool,
    pub joining: Joining,
}

/// One operand compiled alone, or the clue to one.
#[derive(Clone)]
struct Demand {
    compiled: Arc<Compiled>,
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
        let demand = |alone: &Language, crosses_lines, must_match| {
            Ok(Demand {
                compiled: Arc::new(Compiled::new(alone, options.memory, isa, tuning)?),
                crosses_lines,
                must_match,
            })
        };
        let (formula, mut demands, mut clue) = (language.formula(), Vec::new(), None);
        let operands = language.operands().zip(joined.language.operands());
        for (number, (operand, joined_operand)) in operands.enumerate() {
            let (crosses_lines, must_match) =
                (language.crosses_lines(operand), formula.wants(number));
            let alone = match crosses_lines {
                true => joined.language.of_operand(joined_operand.clone()),
                false => language.of_operand(operand.clone()),
            };
            demands.push(demand(&alone, crosses_lines, must_match)?);
            if crosses_lines && must_match && clue.is_none() {
                clue = language.clue_to(&alone, options.memory, &tuning);
            }
        }
        let clue = clue.filter(|_| demands.iter().all(|it| it.crosses_lines || !it.must_match));
        if let Some(clue) = &clue {
            demands.push(demand(clue, false, true)?);
        }
        Ok(Self {
            starts: Starts::new(start, options.memory, isa, tuning)?,
            demands,
            has_clue: clue.is_some(),
            joining: Joining::new(joined, language.line_end),
        })
    }
}

struct Condition {
    matcher: Matcher,
    /// Its place among the demands, which sorting does not change.
    number: usize,
    crosses_lines: bool,
    must_match: bool,
    /// The lines that it matched when it last went first.
    hits: usize,
}

/// The room in which conditions are met.
struct Bench {
    copy: JoinedBlock,
    marks: Bitmap,
}

impl Bench {
    /// Leaves those of the `selected` records that meet them all. The block's records have these `ends`.
    fn meet(
        &mut self,
        conditions: &mut [Condition],
        block: &Block,
        ends: &Bitmap,
        selected: &mut Bitmap,
    ) {
        let mut has_copy = false;
        for condition in conditions {
            if selected.next(0).is_none() {
                break;
            } else if !condition.crosses_lines {
                block.select(&mut condition.matcher, &mut self.marks);
                self.marks.gather_at(ends, block.lines.isa);
            } else {
                if !std::mem::replace(&mut has_copy, true) {
                    self.copy.fill(block, ends);
                }
                (self.copy).select(&mut condition.matcher, block, ends, &mut self.marks);
            }
            let unwanted = if condition.must_match { 0 } else { u64::MAX };
            selected.combine(&self.marks, block.lines.isa, |selected, marks| {
                selected & (marks ^ unwanted)
            });
        }
    }
}

/// A few records of a block, copied together.
struct Few {
    block: Block,
    ranges: Vec<Range<usize>>,
    ends: Bitmap,
    selected: Bitmap,
}

impl Few {
    fn fill(&mut self, original: &Block, ends: &Bitmap, chosen: &Bitmap) {
        self.ranges.clear();
        (self.ranges).extend(chosen.ones().map(|end| ends.start_of(end)..end));
        (self.block.lines).fill_with_lines(original.lines.bytes(), &self.ranges);
        self.block.is_unterminated = original.is_unterminated && chosen.get(original.text().len());
        self.ends.reset(self.block.lines.len());
        let mut length = 0;
        for range in &self.ranges {
            length += range.len() + 1;
            self.ends.set(length - 1);
        }
        self.selected.clone_from(&self.ends);
    }

    /// Unmarks the originals of those that are no longer selected.
    fn pass_on(&self, chosen: &mut Bitmap) {
        for (original, end) in self.ranges.iter().zip(self.ends.ones()) {
            if !self.selected.get(end) {
                chosen.unset(original.end);
            }
        }
    }
}

pub(super) struct RecordMatcher {
    pub starts: StartFinder,
    conditions: Vec<Condition>,
    /// Whether records that are not selected matter too.
    counts_all: bool,
    /// If there is a clue, the blocks until it is tried.
    clue_rest: Option<usize>,
    bench: Bench,
    few: Few,
}

impl RecordMatcher {
    /// `room` is any block of the program.
    pub fn new(records: &Records, options: &Options, room: Block) -> Self {
        let condition = |(number, demand): (usize, &Demand)| Condition {
            matcher: Matcher::new(demand.compiled.clone()),
            number,
            crosses_lines: demand.crosses_lines,
            must_match: demand.must_match,
            hits: 0,
        };
        Self {
            starts: StartFinder::new(records.starts.clone()),
            conditions: Vec::from_iter(records.demands.iter().enumerate().map(condition)),
            counts_all: options.needs_other_lines(),
            clue_rest: records.has_clue.then_some(0),
            bench: Bench {
                copy: JoinedBlock::new(records.joining, room.lines.isa),
                marks: Bitmap::default(),
            },
            few: Few {
                block: room,
                ranges: Vec::new(),
                ends: Bitmap::default(),
                selected: Bitmap::default(),
            },
        }
    }

    /// Those of the start, and then of each demand.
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
        // The rarest goes first, and those that need the copy last, when no record may be left.
        (self.conditions).sort_by_key(|it| (it.crosses_lines, !it.must_match, it.hits));
        let is_resting = self.clue_rest.is_some_and(|blocks| blocks > 0);
        self.clue_rest = self.clue_rest.map(|blocks| blocks.saturating_sub(1));
        // A clue sorts first: it is the only one that must match and stays within lines.
        let conditions = &mut self.conditions[usize::from(is_resting)..];
        let first = &mut conditions[0];
        if block.is_sequel() {
            self.starts.mark_all_ends(block, &mut ends);
            selected.clone_from(&ends);
        } else if first.crosses_lines || !first.must_match {
            self.starts.mark_all_ends(block, &mut ends);
            selected.clone_from(&ends);
            self.bench.meet(conditions, block, &ends, &mut selected);
        } else {
            block.select(&mut first.matcher, &mut selected);
            first.hits = selected.count(block.lines.isa);
            if first.hits == 0 && !block.invert && !self.counts_all {
                block.selected = selected;
                return;
            }
            self.go_on_from_hits(block, &mut ends, &mut selected);
        }
        if block.invert && !block.is_sequel() {
            selected.combine(&ends, block.lines.isa, |selected, ends| selected ^ ends);
        }
        block.lines.join(&mut ends);
        (block.selected, block.line_ends) = (selected, Some(ends));
    }

    /// From the lines that the first condition has `selected`, to the records that meet them all.
    fn go_on_from_hits(&mut self, block: &Block, ends: &mut Bitmap, selected: &mut Bitmap) {
        let (first, others) = self
            .conditions
            .split_first_mut()
            .expect("there is a main one");
        let hits = (&*selected, first.hits);
        let are_few = !block.invert
            && !self.counts_all
            && self.starts.mark_ends_around(block, hits, ends).is_some();
        if !are_few {
            self.starts.mark_all_ends(block, ends);
            if first.hits > 0 {
                self.clue_rest = self.clue_rest.map(|_| CLUE_REST);
            }
        }
        selected.gather_at(ends, block.lines.isa);
        if are_few && !others.is_empty() {
            let few = &mut self.few;
            few.fill(block, ends, selected);
            (self.bench).meet(others, &few.block, &few.ends, &mut few.selected);
            few.pass_on(selected);
        } else {
            self.bench.meet(others, block, ends, selected);
        }
    }
}
