//! Copies the chosen lines of a block together, in whichever way suits how many they are.

use super::bitmap::star;
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Lines};

/// Room for this much costs less than measuring what is needed.
const USUAL_BLOCK: usize = 1 << 20;

impl Lines {
    /// Makes the block the `count` lines of `source` whose ends are `chosen`.
    pub fn fill_from(&mut self, source: &Lines, chosen: &Bitmap, count: usize) {
        self.fill_with(source.room_for(chosen), |out| {
            source.pack_into(chosen, count, out)
        });
    }

    /// At least the length of the `chosen` lines, and just that if the block is large.
    pub fn room_for(&self, chosen: &Bitmap) -> usize {
        if self.len() <= USUAL_BLOCK {
            return self.len();
        }
        chosen.ones().map(|end| self.range_to(end).len() + 1).sum()
    }

    /// Copies the `count` lines whose ends are `chosen` to the start of `out`. Returns their length.
    pub fn pack(&self, chosen: &Bitmap, count: usize, out: &mut Vec<u8>) -> usize {
        if out.len() < self.len() + 64 {
            *out = vec![0; self.len() + self.len() / 16 + 64];
        }
        self.pack_into(chosen, count, out)
    }

    fn pack_into(&self, chosen: &Bitmap, count: usize, out: &mut [u8]) -> usize {
        let costs = self.isa.abilities();
        let repay_compressing =
            |runs: usize| costs.copied_run * runs as f64 > costs.compress * self.chunks() as f64;
        // As many runs as there would be if lines were chosen at random.
        let runs = || count.saturating_mul(self.count() - count) / self.count();
        if count > 0 && repay_compressing(runs()) {
            self.isa.run(Compress {
                lines: self,
                chosen,
                out,
            })
        } else {
            self.pack_runs(chosen, out)
        }
    }

    /// Neighbours are copied together.
    fn pack_runs(&self, chosen: &Bitmap, out: &mut [u8]) -> usize {
        let (ends, mut length, mut from) = (self.ends(), 0, 0);
        while let Some(first_end) = chosen.next(from) {
            let mut index = first_end / 64;
            let mut others =
                (ends.words[index] ^ chosen.words[index]) & (u64::MAX << (first_end % 64));
            while others == 0 && index + 1 < chosen.words.len() {
                index += 1;
                others = ends.words[index] ^ chosen.words[index];
            }
            from = chosen.start_of(index * 64 + others.trailing_zeros() as usize);
            let run = &self.bytes()[ends.start_of(first_end)..from];
            out[length..length + run.len()].copy_from_slice(run);
            length += run.len();
        }
        length
    }
}

/// Without a branch for each line: a mask of the bytes to keep, and then shuffles.
struct Compress<'a> {
    lines: &'a Lines,
    chosen: &'a Bitmap,
    out: &'a mut [u8],
}

impl Vectorized for Compress<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        // A byte is kept if the end of its line is, and a carry runs only upwards. So the masks are
        // made in a mirror, where each chosen end spreads up to the next end that is not chosen.
        let count = self.chosen.words.len();
        let mut room = vec![0; 3 * count];
        let (markers, rest) = room.split_at_mut(count);
        let (open, masks) = rest.split_at_mut(count);
        let words = self.chosen.words.iter().zip(&self.lines.ends().words).rev();
        for ((markers, open), (chosen, ends)) in markers.iter_mut().zip(&mut *open).zip(words) {
            (*markers, *open) = (chosen.reverse_bits(), (chosen | !ends).reverse_bits());
        }
        star(simd, markers, open, false, masks);
        for (mask, open) in masks.iter_mut().zip(open) {
            *mask = (*mask & *open).reverse_bits();
        }
        masks.reverse();

        // The chunks that keep something are listed first, lest a branch on each be mispredicted.
        let (needed, mut needed_count) = (markers, 0);
        for (index, &mask) in masks.iter().enumerate() {
            needed[needed_count] = index as u64;
            needed_count += usize::from(mask != 0);
        }
        let (chunks, mut length) = (self.lines.padded().as_chunks().0, 0);
        for index in needed[..needed_count].iter().map(|&index| index as usize) {
            let out = self.out[length..]
                .first_chunk_mut()
                .expect("there is room for a chunk more");
            simd.compress(&chunks[index], masks[index], out);
            length += masks[index].count_ones() as usize;
        }
        length
    }
}
