//! The part of a block that a plan is made from.

use super::spelling::Frequencies;
use crate::kernels::Lines;

pub(super) struct Sample {
    pub lines: Lines,
    pub counts: [u32; 256],
    pub frequencies: Frequencies,
}

impl Sample {
    /// From the end of the block: a file's start is often a header, unlike the rest.
    pub fn of(block: &Lines, length: usize) -> Self {
        let mut lines = Lines::new(block.line_end, block.isa);
        lines.fill(&block.bytes()[block.len().saturating_sub(length)..]);
        let mut counts = [0; 256];
        for &byte in lines.bytes() {
            counts[usize::from(byte)] += 1;
        }
        Self {
            lines,
            counts,
            frequencies: Frequencies::of(&counts),
        }
    }

    pub fn mean_line(&self) -> usize {
        self.lines.len() / self.counts[usize::from(self.lines.line_end.byte())] as usize
    }

    pub fn share_of_non_ascii_lines(&self) -> f64 {
        let non_ascii = self
            .lines
            .ranges()
            .filter(|line| !self.lines.bytes()[line.clone()].is_ascii());
        non_ascii.map(|line| line.len()).sum::<usize>() as f64 / self.lines.len() as f64
    }
}
