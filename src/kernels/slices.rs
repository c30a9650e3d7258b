//! A block cut into slices that are walked side by side.
//!
//! A walk is bound by the latency of each step, so many walks at once cost little more than one.
//! Each but the first starts asleep and wakes after its first terminator. All run on into the next
//! slice, far enough to finish the line that crosses over; there two walks mark the same bits.

use super::lines::PADDING;
use super::{Bitmap, Lines};
use crate::tuning::Tuning;

/// A line that crosses over is finished if that takes at most so many slices, or is this short.
const OVERRUN_SLICES: usize = 2;
const SHORT_OVERRUN: usize = 512;
/// Lines of this mean length are short enough for slices however few they are.
const SHORT_LINE: usize = 256;

/// Whether most lines are much shorter than one of so many `slices`.
pub(crate) fn repays_slicing(
    lines: &Lines,
    line_count: usize,
    slices: usize,
    tuning: &Tuning,
) -> bool {
    lines.len() >= tuning.min_sliced_bytes
        && (line_count >= slices / 2 || lines.len() <= SHORT_LINE * line_count)
}

/// The bytes that are walked for each of the block, since each of its `slices` overruns by about a line.
pub(crate) fn overrun_factor(lines: &Lines, mean_line: usize, slices: usize) -> f64 {
    1.0 + (mean_line * slices) as f64 / lines.len() as f64
}

pub(super) struct Slices {
    /// From the start of one slice to the start of the next.
    pub stride: usize,
    /// How far each is walked.
    pub length: usize,
}

impl Slices {
    /// Cuts `count` slices, to be walked `step` bytes at a time, which all lie within the padded
    /// block. Clears `marks` to cover them, and marks the lines that no walk will finish.
    pub fn cut(
        lines: &Lines,
        count: usize,
        step: usize,
        max_overrun: usize,
        marks: &mut Bitmap,
    ) -> Self {
        // With an odd number of cache lines to a slice, the walks do not compete for cache sets.
        let stride = (lines.len().div_ceil(64 * count) | 1) * 64;
        marks.reset(lines.len() + PADDING);
        // Every walk pays for the longest overrun, so a line that needs more is left undecided.
        let max_overrun = (OVERRUN_SLICES * stride)
            .max(SHORT_OVERRUN)
            .min(max_overrun);
        // A mark on a terminator would accept its line. Half of the padding is for rounding up.
        debug_assert!((1..=PADDING / 2).contains(&max_overrun));
        let mut overrun = 0;
        for boundary in (stride..lines.len()).step_by(stride) {
            let needed = lines
                .ends()
                .next(boundary)
                .map_or(0, |end| end + 1 - boundary);
            if needed <= max_overrun {
                overrun = overrun.max(needed);
            } else {
                marks.set(boundary);
            }
        }
        let length = (stride + overrun).next_multiple_of(step);
        assert!((count - 1) * stride + length <= lines.padded().len());
        Self { stride, length }
    }
}
