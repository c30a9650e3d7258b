//! One thread's filter: it makes the passes over a block, and combines their verdicts.

use std::ops::Range;
use std::sync::Arc;

use super::chain::Chain;
use super::stats::PassStats;
use super::trimming::Trimming;
use super::{Compiled, Stats};
use crate::kernels::{Bitmap, Lines};

/// A condition sees only the lines that are left, unless more than one in so many are.
const SPARSE_LINES: usize = 8;

#[derive(Debug)]
pub(crate) struct Matcher {
    compiled: Arc<Compiled>,
    /// In the order in which they are tried.
    conditions: Vec<Condition>,
    /// The lines that are left, and those of them that meet a condition.
    left: Option<Lines>,
    meeting: Bitmap,
    trimming: Option<Box<Trimming>>,
    fence: Option<Box<Matcher>>,
}

/// The passes of one operand.
#[derive(Debug, Default)]
struct Condition {
    chains: Vec<Chain>,
    /// Its place in the formula, which sorting does not change.
    number: usize,
    must_match: bool,
    accepted: Bitmap,
    /// Of the lines that earlier conditions left, how many there were and how many met this one.
    offered: usize,
    kept: usize,
}

impl Condition {
    /// Marks the ends of the lines that meet it.
    fn select(&mut self, lines: &Lines, selected: &mut Bitmap) {
        self.chains[0].select(lines, selected);
        for chain in &mut self.chains[1..] {
            chain.select(lines, &mut self.accepted);
            selected.combine(&self.accepted, lines.isa, |a, b| a | b);
        }
        if !self.must_match {
            lines.complement(selected);
        }
    }

    #[inline(always)]
    fn is_met_by(&mut self, content: &[u8]) -> bool {
        for chain in &mut self.chains {
            if chain.is_match(content) {
                return self.must_match;
            }
        }
        !self.must_match
    }

    fn keeps_many(&self) -> bool {
        self.kept > self.offered / SPARSE_LINES
    }
}

impl Matcher {
    pub fn new(compiled: Arc<Compiled>) -> Self {
        let conditions = compiled.formula.conjunction.conditions();
        let conditions = conditions.map(|(operand, must_match)| Condition {
            number: operand,
            chains: Vec::from_iter(compiled.operands[operand].iter().cloned().map(Chain::new)),
            must_match,
            ..Condition::default()
        });
        Self {
            conditions: conditions.collect(),
            fence: compiled
                .fence
                .clone()
                .map(|fence| Box::new(Self::new(fence))),
            compiled,
            left: None,
            meeting: Bitmap::default(),
            trimming: None,
        }
    }

    pub fn stats(&self) -> Stats {
        self.pass_stats().collect()
    }

    pub fn pass_stats(&self) -> impl Iterator<Item = PassStats> {
        // Threads may have sorted them differently, and their stats are merged in order.
        let mut conditions = Vec::from_iter(&self.conditions);
        conditions.sort_by_key(|condition| condition.number);
        let chains = conditions.into_iter().flat_map(|it| &it.chains);
        let screen = self.trimming.iter().flat_map(|trimming| &trimming.screen);
        chains.chain(screen).map(Chain::stats)
    }

    /// Whether the language holds `content`, all of which is symbols, even a CR at its end.
    pub fn is_match(&mut self, content: &[u8]) -> bool {
        if (self.fence.as_mut()).is_some_and(|fence| !fence.is_match(content)) {
            return self.compiled.takes_strays;
        }
        for condition in &mut self.conditions {
            if !condition.is_met_by(content) {
                return self.compiled.formula.is_negated;
            }
        }
        !self.compiled.formula.is_negated
    }

    /// Marks in `selected` the ends of the lines that are in the language.
    pub fn select(&mut self, lines: &Lines, selected: &mut Bitmap) {
        self.meet_conditions(lines, selected);
        self.conclude(lines, selected, Self::select);
    }

    /// From the lines that meet the conditions to those in the language. The fence is run by `select`.
    fn conclude(
        &mut self,
        lines: &Lines,
        selected: &mut Bitmap,
        select: fn(&mut Self, &Lines, &mut Bitmap),
    ) {
        if self.compiled.formula.is_negated {
            lines.complement(selected);
        }
        let Some(fence) = &mut self.fence else {
            return;
        };
        select(fence, lines, &mut self.meeting);
        if self.compiled.takes_strays {
            lines.complement(&mut self.meeting);
            selected.combine(&self.meeting, lines.isa, |a, b| a | b);
        } else {
            selected.combine(&self.meeting, lines.isa, |a, b| a & b);
        }
    }

    pub fn would_skim(&self, length: usize) -> bool {
        match &self.conditions[..] {
            [
                Condition {
                    chains,
                    must_match: true,
                    ..
                },
            ] if !self.compiled.formula.is_negated && self.fence.is_none() => {
                chains.len() == 1 && chains[0].would_skim(length)
            }
            _ => false,
        }
    }

    /// See `Chain::skim`. It must be said that it `would_skim`.
    pub fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        self.conditions[0].chains[0].skim(text, length)
    }

    /// As `select`, for the lines without the white space at their ends.
    pub fn select_trimmed(&mut self, lines: &Lines, selected: &mut Bitmap) {
        let mut trimming = self
            .trimming
            .take()
            .unwrap_or_else(|| Box::new(Trimming::new(&self.compiled, lines)));
        trimming.fill(lines);
        self.meet_conditions(&trimming.trimmed, &mut trimming.selected);
        selected.reset(lines.len());
        trimming
            .trimmed
            .mark_originals(&trimming.selected, &trimming.suspects, selected);
        self.trimming = Some(trimming);
        self.conclude(lines, selected, Self::select_trimmed);
    }

    fn meet_conditions(&mut self, lines: &Lines, selected: &mut Bitmap) {
        match &mut self.conditions[..] {
            [only] => only.select(lines, selected),
            _ => self.narrow_down(lines, selected),
        }
    }

    /// Tries each condition on the lines that are left, and those that leave few lines first.
    fn narrow_down(&mut self, lines: &Lines, selected: &mut Bitmap) {
        self.conditions.sort_by_key(Condition::keeps_many);
        let total = lines.count();
        let can_pack = lines.len() <= self.compiled.tuning.max_packed_bytes;
        let mut count = total;
        for condition in &mut self.conditions {
            if count == total {
                condition.select(lines, selected);
            } else if count == 0 {
                break;
            } else if count * SPARSE_LINES > total || !can_pack {
                condition.select(lines, &mut self.meeting);
                selected.combine(&self.meeting, lines.isa, |a, b| a & b);
            } else {
                let left = self
                    .left
                    .get_or_insert_with(|| Lines::new(lines.line_end, lines.isa));
                left.fill_from(lines, selected, count);
                condition.select(left, &mut self.meeting);
                let originals = std::mem::take(selected);
                selected.reset(lines.len());
                left.mark_originals(&self.meeting, &originals, selected);
            }
            condition.offered = condition.offered.saturating_add(count);
            count = selected.count(lines.isa);
            condition.kept = condition.kept.saturating_add(count);
        }
    }
}
