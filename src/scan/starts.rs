//! Where the records of a block end: before each line that starts one, and with the block.

use std::sync::Arc;

use super::block::Block;
use crate::charset::CharSet;
use crate::kernels::{Bitmap, Isa};
use crate::limits::{LimitError, Size};
use crate::pattern::Language;
use crate::select::{Compiled, Matcher};
use crate::syntax::{Assertion, Ast, Entry, Kind};
use crate::tuning::Tuning;

/// The start of a hit's record is asked about, and the next one; the lines between count as a third.
const ASKED_PER_HIT: usize = 3;

/// What all threads share of a `StartFinder`.
#[derive(Clone)]
pub(super) struct Starts {
    compiled: Arc<Compiled>,
    /// For each byte, whether a start may begin with it, as any outside ASCII is taken to. Absent unless
    /// the expression begins with `^`, which lets the first symbols of a line decide.
    first_bytes: Option<[bool; 256]>,
}

impl Starts {
    pub fn new(
        start: &Language,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let after_anchor = |entry| {
            let Entry::Tree(tree) = entry else {
                return None;
            };
            let (first, rest) = tree.factors().split_first()?;
            (first.kind == Kind::Assertion(Assertion::LineStart))
                .then(|| rest.first().map_or_else(CharSet::all, first_symbols))
        };
        let sets: Option<Vec<CharSet>> =
            start.main.expressions.entries().map(after_anchor).collect();
        let may_begin = |sets: &[CharSet], byte: u8| {
            !byte.is_ascii() || sets.iter().any(|set| set.contains(byte.into()))
        };
        Ok(Self {
            compiled: Arc::new(Compiled::new(start, memory, isa, tuning)?),
            first_bytes: sets.map(|sets| std::array::from_fn(|byte| may_begin(&sets, byte as u8))),
        })
    }
}

/// A set that holds the first symbol of every match.
fn first_symbols(tree: &Ast) -> CharSet {
    match &tree.kind {
        Kind::Repeat(_, repeat, _) if repeat.min == 0 => CharSet::all(),
        Kind::Concat(_) | Kind::Group(..) | Kind::Repeat(..) => first_symbols(&tree.children()[0]),
        Kind::Union(branches) => {
            CharSet::union_of(&Vec::from_iter(branches.iter().map(first_symbols)))
        }
        _ => tree.symbols().unwrap_or_else(CharSet::all),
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
        let (tuning, mut left) = (&self.shared.compiled.tuning, lines.len());
        let first_bytes = self.shared.first_bytes.as_ref()?;
        if count * ASKED_PER_HIT * tuning.bytes_per_asked_line > left {
            return None;
        }
        let mut starts_record = |start: usize, end: usize| {
            if !first_bytes[usize::from(lines.bytes()[start])] {
                left = left.checked_sub(tuning.bytes_per_passed_line)?;
                return Some(false);
            }
            left = left.checked_sub(tuning.bytes_per_asked_line)?;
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
