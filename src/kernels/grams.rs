//! The grams kernel: the few bytes at each place of a block, looked up in a Bloom filter.
//!
//! The loads are scalar. A gather is no faster where it is fast, and far slower elsewhere.

use super::bloom::{Bloom, gram_mask};
use super::{Bitmap, Lines};

/// Of the places that are multiples of `stride`, which is 1 or 2, marks those whose first `count`
/// bytes the filter may hold.
pub(crate) fn find_grams(
    bloom: &Bloom,
    lines: &Lines,
    count: usize,
    stride: usize,
    marks: &mut Bitmap,
) {
    marks.words.resize(lines.len().div_ceil(64), 0);
    let (text, mask, out) = (lines.padded(), gram_mask(count), &mut marks.words[..]);
    lines.isa.tuned(
        #[inline(always)]
        || match stride {
            1 => find::<1>(bloom, text, mask, out),
            _ => find::<2>(bloom, text, mask, out),
        },
    );
    marks.truncate(lines.len());
}

#[inline(always)]
fn find<const STRIDE: usize>(bloom: &Bloom, text: &[u8], mask: u64, out: &mut [u64]) {
    for (index, out) in out.iter_mut().enumerate() {
        let chunk: &[u8; 72] = text[64 * index..].first_chunk().expect("texts are padded");
        let mut hits = 0;
        for step in (0..64 / STRIDE).rev() {
            let eight = chunk[STRIDE * step..]
                .first_chunk()
                .expect("it is 8 longer");
            hits = (hits << STRIDE) + u64::from(bloom.may_hold(u64::from_le_bytes(*eight) & mask));
        }
        *out = hits;
    }
}
