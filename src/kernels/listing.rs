//! Where the chosen lines of a block lie.

use std::ops::Range;

use super::bitmap::{BATCH_WORDS, Batch, list_ones};
use super::{Bitmap, Lines};

/// The starts and the ends of the contents of some lines.
#[derive(Debug, Default)]
pub(crate) struct Listing {
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// Room for the end of the line before each.
    earlier: Bitmap,
}

impl Listing {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Range<usize>> {
        Some(*self.starts.get(index)? as usize..*self.ends.get(index)? as usize)
    }

    /// From the line with this index on.
    #[inline]
    pub fn onwards(&self, index: usize) -> impl Iterator<Item = Range<usize>> {
        let pairs = self.starts[index..].iter().zip(&self.ends[index..]);
        pairs.map(|(&start, &end)| start as usize..end as usize)
    }

    /// They must lie in the first 4 GiB.
    pub fn fill_with(&mut self, contents: impl IntoIterator<Item = Range<usize>>) {
        self.starts.clear();
        self.ends.clear();
        for Range { start, end } in contents {
            self.starts.push(start as u32);
            self.ends.push(end as u32);
        }
    }

    /// Makes it the lines whose ends are `chosen`.
    pub fn fill(&mut self, lines: &Lines, chosen: &Bitmap) {
        assert!(u32::try_from(lines.len()).is_ok());
        if chosen.count(lines.isa) < lines.chunks() {
            let chosen = chosen.ones().map(|end| lines.range_to(end));
            return self
                .fill_with(chosen.map(|line| line.start..line.start + lines.content(line).len()));
        }
        self.fill_with([]);
        // With several in each word of the bitmap, it pays to find all their starts at once.
        self.starts
            .extend(chosen.get(lines.end_from(0)).then_some(0));
        self.earlier.clone_from(chosen);
        self.earlier.move_back(lines.ends(), lines.isa);
        append_ones(lines, &self.earlier, 1, &mut self.starts);
        append_ones(lines, chosen, 0, &mut self.ends);
        if lines.may_have_crlf() {
            for (&start, end) in self.starts.iter().zip(&mut self.ends) {
                *end = start + lines.content(start as usize..*end as usize).len() as u32;
            }
        }
    }
}

/// Appends the place of each mark, moved on by `shift`.
fn append_ones(lines: &Lines, marks: &Bitmap, shift: u32, places: &mut Vec<u32>) {
    let batch: &mut Batch = &mut [0; _];
    let firsts = (shift..).step_by(64 * BATCH_WORDS);
    lines.isa.tuned(
        #[inline(always)]
        || {
            for (words, first) in marks.words.chunks(BATCH_WORDS).zip(firsts) {
                let bits = list_ones::<8>(words, batch).iter();
                places.extend(bits.map(|&bit| first + u32::from(bit)));
            }
        },
    );
}
