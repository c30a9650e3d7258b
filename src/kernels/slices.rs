//! A block cut into slices that are walked side by side.
//!
//! A walk is bound by the latency of each step, so many walks at once cost little more than one.
//! Each but the first starts asleep and wakes after its first terminator. All run on into the next
//! slice, far enough to finish the line that crosses over; there two walks mark the same bits.

use super::lines::PADDING;
use super::{Bitmap, Lines};

/// Every walk pays for the longest overrun, so a line that needs more is left undecided.
const MAX_OVERRUN: usize = PADDING / 2;

pub(super) struct Slices {
    /// From the start of one slice to the start of the next.
    pub stride: usize,
    /// How far each is walked.
    pub length: usize,
}

impl Slices {
    /// Cuts `count` slices, to be walked `step` bytes at a time, which all lie within the padded
    /// block. Clears `marks` to cover them, and marks the lines that no walk will finish.
    pub fn cut(lines: &Lines, count: usize, step: usize, marks: &mut Bitmap) -> Self {
        // With an odd number of cache lines to a slice, the walks do not compete for cache sets.
        let stride = (lines.len().div_ceil(64 * count) | 1) * 64;
        marks.reset(lines.len() + PADDING);
        let mut overrun = 0;
        for boundary in (stride..lines.len()).step_by(stride) {
            match lines
                .ends
                .next(boundary)
                .map_or(0, |end| end + 1 - boundary)
            {
                needed if needed <= (2 * stride).clamp(512, MAX_OVERRUN) => {
                    overrun = overrun.max(needed)
                }
                _ => marks.set(boundary),
            }
        }
        let length = (stride + overrun).next_multiple_of(step);
        assert!((count - 1) * stride + length <= lines.padded().len());
        Self { stride, length }
    }
}
