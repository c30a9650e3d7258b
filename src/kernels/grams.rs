//! The grams kernel: the few bytes at each place of a block, hashed into a bitmap.

use super::simd::{Kernel, Simd};
use super::{Bitmap, Isa, Lines};

/// A set of numbers that now and then claims one that it lacks.
#[derive(Debug)]
pub(crate) struct Hints {
    /// A power of two of them, and at least two.
    words: Vec<u32>,
}

/// The first `count` of the eight bytes at the start of `bytes`.
#[inline(always)]
pub(crate) fn gram(bytes: &[u8], count: usize) -> u64 {
    let eight = bytes.first_chunk().expect("texts are padded");
    u64::from_le_bytes(*eight) & gram_mask(count)
}

#[inline(always)]
fn gram_mask(count: usize) -> u64 {
    // The lengths of lines vary too much for a branch.
    let short = !(u64::MAX << (8 * (count % 8)));
    short | u64::from(count >= 8).wrapping_neg()
}

impl Hints {
    pub(super) const MULTIPLIERS: [u32; 2] = [0x9E37_79B1, 0x85EB_CA77];

    pub fn new(keys: impl ExactSizeIterator<Item = u64>) -> Self {
        // Small, it stays in the first cache; large, it must still be sparse.
        let words = (16 * keys.len())
            .min(1 << 13)
            .max(2 * keys.len())
            .clamp(2, 1 << 26)
            .next_power_of_two();
        let mut hints = Self {
            words: vec![0; words],
        };
        for key in keys {
            let (index, bit) = hints.place(key);
            hints.words[index] |= bit;
        }
        hints
    }

    pub(super) fn words(&self) -> &[u32] {
        &self.words
    }

    /// The top bits of a hash pick a word, and the five below them a bit.
    #[inline(always)]
    pub(super) fn shift(&self) -> u32 {
        32 - self.words.len().trailing_zeros()
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u32) {
        let hash = (key as u32)
            .wrapping_mul(Self::MULTIPLIERS[0])
            .wrapping_add(((key >> 32) as u32).wrapping_mul(Self::MULTIPLIERS[1]));
        let bit = hash >> (self.shift() - 5);
        (bit as usize / 32, 1 << (bit % 32))
    }

    #[inline(always)]
    pub fn may_hold(&self, key: u64) -> bool {
        let (index, bit) = self.place(key);
        self.words[index] & bit != 0
    }

    /// Of the places that are multiples of `stride`, which is 1 or 2, marks those whose first
    /// `count` bytes it may hold.
    pub fn find(&self, lines: &Lines, count: usize, stride: usize, marks: &mut Bitmap) {
        marks.words.resize(lines.ends.words.len(), 0);
        let (text, out) = (lines.padded(), &mut marks.words[..]);
        if lines.isa == Isa::Portable {
            for (chunk, out) in out.iter_mut().enumerate() {
                let hit = |at: usize| {
                    u64::from(self.may_hold(gram(&text[64 * chunk + at..], count))) << at
                };
                *out = (0..64).step_by(stride).fold(0, |hits, at| hits | hit(at));
            }
        } else if stride == 1 {
            lines.isa.run(Find::<1> {
                hints: self,
                text,
                count,
                out,
            });
        } else {
            lines.isa.run(Find::<2> {
                hints: self,
                text,
                count,
                out,
            });
        }
        marks.truncate(lines.len());
    }
}

struct Find<'a, const STRIDE: usize> {
    hints: &'a Hints,
    text: &'a [u8],
    count: usize,
    out: &'a mut [u64],
}

impl<const STRIDE: usize> Kernel for Find<'_, STRIDE> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mask = gram_mask(self.count).to_le_bytes();
        let low_mask = simd.splat_part(&std::array::from_fn(|byte| mask[byte % 4]));
        let high_mask = simd.splat_part(&std::array::from_fn(|byte| mask[4 + byte % 4]));
        assert!(64 * self.out.len() + 8 <= self.text.len());
        for (chunk, out) in self.out.iter_mut().enumerate() {
            let mut misses = 0;
            for at in (0..64).step_by(S::BYTES) {
                // One probe covers every fourth place. Its result lands in the byte of that place.
                let mut hits = simd.splat(0);
                for place in (0..4).rev() {
                    hits = simd.shift_left_8(hits);
                    if place % STRIDE == 0 {
                        let from = self.text.as_ptr().wrapping_add(64 * chunk + at + place);
                        // SAFETY: the loads end less than 8 bytes past the chunk, as asserted above.
                        let (low, high) = unsafe { (simd.load(from), simd.load(from.add(4))) };
                        hits = simd.or(
                            hits,
                            simd.probe(
                                self.hints,
                                simd.and(low, low_mask),
                                simd.and(high, high_mask),
                            ),
                        );
                    }
                }
                misses |= simd.equal_bits(hits, simd.splat(0)) << at;
            }
            *out = !misses;
        }
    }
}
