//! The part of a block that a plan is made from.

use memchr::{memchr, memrchr};

use super::spelling::Frequencies;
use crate::kernels::Lines;

/// The places in a block that it is taken from.
const PIECES: usize = 8;

pub(super) struct Sample {
    pub lines: Lines,
    pub counts: [u32; 256],
    pub frequencies: Frequencies,
}

impl Sample {
    /// Whole lines from all over the block, which may hold many kinds of text. If they are too long
    /// for that, its end: a file's start is often a header, unlike the rest.
    pub fn of(block: &Lines, length: usize) -> Self {
        let mut text = spread_lines(block, length);
        if text.len() <= length / 2 {
            text = block.bytes()[block.len().saturating_sub(length)..].to_vec();
        }
        let mut lines = Lines::new(block.line_end, block.isa);
        lines.fill(&text);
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

/// The whole lines at the end of each part of the block, in `length` bytes at most.
fn spread_lines(block: &Lines, length: usize) -> Vec<u8> {
    let (terminator, mut text) = (block.line_end.byte(), Vec::new());
    for part in block.bytes().chunks(block.len().div_ceil(PIECES).max(1)) {
        let piece = &part[part.len().saturating_sub(length / PIECES)..];
        if let Some((first, last)) = memchr(terminator, piece).zip(memrchr(terminator, piece)) {
            text.extend_from_slice(&piece[first + 1..last + 1]);
        }
    }
    text
}
