//! Where the records of a block end: before each line that starts one, and with the block.

use std::sync::Arc;

use super::block::Block;
use crate::kernels::{Bitmap, Isa};
use crate::limits::{LimitError, Size};
use crate::pattern::Language;
use crate::select::{Compiled, Matcher};
use crate::syntax::{Assertion, Entry, Kind};
use crate::tuning::Tuning;

/// A line that is asked about is only one of its record, and the next start must be found too.
const ASKED_PER_HIT: usize = 4;

/// What all threads share of a `StartFinder`.
#[derive(Clone)]
pub(super) struct Starts {
    compiled: Arc<Compiled>,
    /// If it is, a line is mostly decided by its first symbols.
    is_anchored: bool,
}

impl Starts {
    pub fn new(
        start: &Language,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let is_anchored = |entry| match entry {
            Entry::Tree(tree) => (tree.factors().first())
                .is_some_and(|first| first.kind == Kind::Assertion(Assertion::LineStart)),
            Entry::Word(_) => false,
        };
        Ok(Self {
            compiled: Arc::new(Compiled::new(start, memory, isa, tuning)?),
            is_anchored: start.main.expressions.entries().all(is_anchored),
        })
    }
}

pub(super) struct StartFinder {
    pub matcher: Matcher,
    shared: Starts,
}

impl StartFinder {
    pub fn new(shared: Starts) -> Self {
        Self {
            matcher: Matcher::new(shared.compiled.clone()),
            shared,
        }
    }

    pub fn mark_all_ends(&mut self, block: &Block, ends: &mut Bitmap) {
        let lines = &block.lines;
        block.select(&mut self.matcher, ends);
        ends.move_back(lines.ends(), lines.isa);
        if let Some(last) = lines.len().checked_sub(1) {
            ends.set(last);
        }
    }

    /// The same only around the `count` lines whose ends are `hits`, so the records between those run
    /// together. `None` if finding all the ends would be faster.
    pub fn mark_ends_around(
        &mut self,
        block: &Block,
        (hits, count): (&Bitmap, usize),
        ends: &mut Bitmap,
    ) -> Option<()> {
        let (lines, line_ends) = (&block.lines, block.lines.ends());
        let mut left = lines.len() / self.shared.compiled.tuning.bytes_per_asked_line;
        if !self.shared.is_anchored || count * ASKED_PER_HIT > left {
            return None;
        }
        let mut starts_record = |start: usize, end: usize| {
            left = left.checked_sub(1)?;
            let content = block
                .reading_to(end)
                .line_end
                .content(&lines.bytes()[start..end]);
            Some(self.matcher.is_match(content))
        };
        ends.reset(lines.len());
        let mut next_record = 0;
        while let Some(hit) = hits.next(next_record) {
            let (mut start, mut end) = (line_ends.start_of(hit), hit);
            while start > next_record && !starts_record(start, end)? {
                (start, end) = (line_ends.start_of(start - 1), start - 1);
            }
            if start > 0 {
                ends.set(start - 1);
            }
            next_record = hit + 1;
            for end in line_ends.ones_from(next_record) {
                if starts_record(next_record, end)? {
                    break;
                }
                next_record = end + 1;
            }
            ends.set(next_record - 1);
        }
        ends.set(lines.len().checked_sub(1)?);
        Some(())
    }
}
