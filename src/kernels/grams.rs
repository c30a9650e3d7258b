//! The grams kernel: the few bytes at each place of a block, looked up in a Bloom filter.

use super::bloom::{Bloom, gram, gram_mask};
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Isa, Lines};

/// Of the places that are multiples of `stride`, which is 1 or 2, marks those whose first `count`
/// bytes the filter may hold.
pub(crate) fn find_grams(
    bloom: &Bloom,
    lines: &Lines,
    count: usize,
    stride: usize,
    marks: &mut Bitmap,
) {
    marks.words.resize(lines.ends.words.len(), 0);
    let (text, out) = (lines.padded(), &mut marks.words[..]);
    if lines.isa == Isa::Portable {
        for (chunk, out) in out.iter_mut().enumerate() {
            let hit =
                |at: usize| u64::from(bloom.may_hold(gram(&text[64 * chunk + at..], count))) << at;
            *out = (0..64).step_by(stride).fold(0, |hits, at| hits | hit(at));
        }
    } else if stride == 1 {
        lines.isa.run(Find::<1> {
            bloom,
            text,
            count,
            out,
        });
    } else {
        lines.isa.run(Find::<2> {
            bloom,
            text,
            count,
            out,
        });
    }
    marks.truncate(lines.len());
}

struct Find<'a, const STRIDE: usize> {
    bloom: &'a Bloom,
    text: &'a [u8],
    count: usize,
    out: &'a mut [u64],
}

impl<const STRIDE: usize> Vectorized for Find<'_, STRIDE> {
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
                                self.bloom,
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
