//! One thread's filter: it makes the passes over a block, and combines their verdicts.

use std::sync::Arc;

use super::chain::Chain;
use super::{Compiled, Stats};
use crate::kernels::{Bitmap, Lines};

/// A condition sees only the lines that are left, unless more than one in so many are.
const SPARSE_LINES: usize = 8;

#[derive(Debug)]
pub(crate) struct Matcher {
    compiled: Arc<Compiled>,
    operands: Vec<Passes>,
    /// The lines that are left, and those of them that meet a condition.
    left: Option<Lines>,
    meeting: Bitmap,
}

/// The passes of one operand.
#[derive(Debug)]
struct Passes {
    chains: Vec<Chain>,
    accepted: Bitmap,
}

impl Passes {
    /// Marks the ends of the lines that match, or of those that do not.
    fn select(&mut self, lines: &Lines, must_match: bool, selected: &mut Bitmap) {
        self.chains[0].select(lines, selected);
        for chain in &mut self.chains[1..] {
            chain.select(lines, &mut self.accepted);
            selected.combine(&self.accepted, lines.isa, |a, b| a | b);
        }
        if !must_match {
            complement(selected, lines);
        }
    }
}

fn complement(selected: &mut Bitmap, lines: &Lines) {
    selected.combine(&lines.ends, lines.isa, |selected, ends| selected ^ ends);
}

impl Matcher {
    pub fn new(compiled: Arc<Compiled>) -> Self {
        let operands = compiled.operands.iter().map(|passes| Passes {
            chains: passes.iter().cloned().map(Chain::new).collect(),
            accepted: Bitmap::default(),
        });
        Self {
            operands: operands.collect(),
            compiled,
            left: None,
            meeting: Bitmap::default(),
        }
    }

    pub fn stats(&self) -> Stats {
        let chains = self.operands.iter().flat_map(|passes| &passes.chains);
        chains.map(Chain::stats).collect()
    }

    /// Whether the language holds `content`, all of which is symbols, even a CR at its end.
    pub fn is_match(&mut self, content: &[u8]) -> bool {
        let matches = |operand: usize| {
            let mut chains = self.operands[operand].chains.iter_mut();
            Some(chains.any(|chain| chain.is_match(content)))
        };
        self.compiled.formula.evaluate(matches) == Some(true)
    }

    /// Marks in `selected` the ends of the lines that are in the language.
    pub fn select(&mut self, lines: &Lines, selected: &mut Bitmap) {
        let Compiled {
            formula, tuning, ..
        } = &*self.compiled;
        for (index, (operand, must_match)) in formula.conjunction.conditions().enumerate() {
            let passes = &mut self.operands[operand];
            if index == 0 {
                passes.select(lines, must_match, selected);
                continue;
            }
            let count = selected.count(lines.isa);
            if count == 0 {
                break;
            } else if count * SPARSE_LINES > lines.ends.count(lines.isa)
                || lines.len() > tuning.max_packed_bytes
            {
                passes.select(lines, must_match, &mut self.meeting);
                selected.combine(&self.meeting, lines.isa, |a, b| a & b);
            } else {
                let left = self
                    .left
                    .get_or_insert_with(|| Lines::new(lines.line_end, lines.isa));
                left.fill_from(lines, selected, count);
                passes.select(left, must_match, &mut self.meeting);
                let originals = std::mem::take(selected);
                selected.reset(lines.len());
                left.mark_originals(&self.meeting, &originals, selected);
            }
        }
        if formula.is_negated {
            complement(selected, lines);
        }
    }
}
