//! How common each byte is in the input, judged from a sample.

use crate::kernels::ByteSet;

#[derive(Debug)]
pub(super) struct Shares([f64; 256]);

impl Shares {
    pub fn of(sample: &[u8]) -> Self {
        // A byte that the sample lacks may yet come, and a tiny sample should say little.
        let mut counts = [1_u32; 256];
        for &byte in sample {
            counts[usize::from(byte)] += 1;
        }
        let total = (sample.len() + counts.len()) as f64;
        Self(counts.map(|count| f64::from(count) / total))
    }

    pub fn of_byte(&self, byte: u8) -> f64 {
        self.0[usize::from(byte)]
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
}
