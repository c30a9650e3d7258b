//! How common bytes are in the input, judged from a sample.

use crate::kernels::{ByteSet, Isa, Stencil};

#[derive(Debug)]
pub(super) struct Shares {
    by_byte: [f64; 256],
    sample: Box<[u8]>,
}

impl Shares {
    pub fn of(sample: &[u8]) -> Self {
        // A byte that the sample lacks may yet come, and a tiny sample should say little.
        let mut counts = [1_u32; 256];
        for &byte in sample {
            counts[usize::from(byte)] += 1;
        }
        let total = (sample.len() + counts.len()) as f64;
        Self {
            by_byte: counts.map(|count| f64::from(count) / total),
            sample: sample.into(),
        }
    }

    /// Whether nothing of the input has been seen.
    pub fn is_blind(&self) -> bool {
        self.sample.is_empty()
    }

    pub fn of_byte(&self, byte: u8) -> f64 {
        self.by_byte[usize::from(byte)]
    }

    /// Of the bytes that have `value` in the bits of `mask`.
    pub fn of_bits(&self, mask: u8, value: u8) -> f64 {
        let fewer = |&free: &u8| free.checked_sub(1).map(|less| less & !mask);
        let free_bits = std::iter::successors(Some(!mask), fewer);
        free_bits.map(|free| self.of_byte(value | free)).sum()
    }

    pub fn of_set(&self, set: &ByteSet) -> f64 {
        set.bytes().map(|byte| self.of_byte(byte)).sum()
    }

    /// Of the places where it fits, by counting them.
    pub fn of_stencil(&self, isa: Isa, stencil: &Stencil) -> f64 {
        let limit = self.sample.len().saturating_sub(Stencil::REACH);
        let (mut from, mut count) = (0, 0);
        while let Some((places, fitting)) = stencil.find(isa, &self.sample, from, limit) {
            (from, count) = (places.end, count + fitting.count_ones());
        }
        f64::from(count) / (limit + self.by_byte.len()) as f64
    }
}
