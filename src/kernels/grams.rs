//! The grams kernel: the few bytes at each place of a block, looked up in a Bloom filter.
//!
//! A hash of the gram picks a byte of the filter, and the sum of its first and last bytes a bit of that.
//! So only the bytes are fetched one by one, and vectors test the bits. A gather would be no faster
//! where it is fast, and far slower elsewhere.

use super::bloom::{MULTIPLIER, table_words};
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Lines};

/// The chunks that are fetched before any is tested, so that their stores have landed by then.
const BATCH_CHUNKS: usize = 16;

const LEAST_BITS_PER_GRAM: usize = 64;

#[derive(Debug)]
pub(crate) struct Grams {
    /// A power of two of them.
    table: Vec<u8>,
    /// It ends in so many zeros that the bytes after a gram drop out of the product.
    multiplier: u64,
    /// Leaves of a hash just an index of `table`.
    shift: u32,
    length: usize,
    stride: usize,
}

impl Grams {
    /// The first `length` bytes of each text, which has at least eight. They will be looked for at each
    /// place, or with a `stride` of 2 at every second one.
    pub fn new<'a>(
        texts: impl ExactSizeIterator<Item = &'a [u8]>,
        length: usize,
        stride: usize,
    ) -> Self {
        let (length, bytes) = (
            length.min(8),
            8 * table_words(texts.len(), LEAST_BITS_PER_GRAM),
        );
        let unused = 64 - 8 * length;
        let mut grams = Self {
            table: vec![0; bytes],
            multiplier: (MULTIPLIER >> unused | 1) << unused,
            shift: 64 - bytes.ilog2(),
            length,
            stride,
        };
        for text in texts {
            let (index, bit) = (grams.index(text), grams.bit(text));
            grams.table[index] |= bit;
        }
        grams
    }

    #[inline(always)]
    fn index(&self, text: &[u8]) -> usize {
        let eight = u64::from_le_bytes(*text.first_chunk().expect("texts are padded"));
        (eight.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    #[inline(always)]
    fn bit(&self, text: &[u8]) -> u8 {
        1 << (text[0].wrapping_add(text[self.length - 1]) % 8)
    }

    #[inline(always)]
    fn byte(&self, text: &[u8]) -> u8 {
        debug_assert!(self.index(text) < self.table.len());
        // SAFETY: `shift` leaves an index of the table. Volatile, lest it be compiled to a gather.
        unsafe { self.table.as_ptr().add(self.index(text)).read_volatile() }
    }

    /// Marks the places where a gram may start.
    pub fn find(&self, lines: &Lines, marks: &mut Bitmap) {
        marks.words.resize(lines.chunks(), 0);
        let (grams, text, out) = (self, lines.padded(), &mut marks.words[..]);
        match self.stride {
            _ if !lines.isa.abilities().has_vectors || out.len() < BATCH_CHUNKS / 2 => {
                self.find_plainly(text, out)
            }
            1 => lines.isa.run(Find::<1> { grams, text, out }),
            _ => lines.isa.run(Find::<2> { grams, text, out }),
        }
        marks.truncate(lines.len());
    }

    fn find_plainly(&self, text: &[u8], out: &mut [u64]) {
        for (chunk, out) in out.iter_mut().enumerate() {
            let text: &[u8; 72] = text[64 * chunk..].first_chunk().expect("texts are padded");
            let hit =
                |at: usize| u64::from(self.byte(&text[at..]) & self.bit(&text[at..]) != 0) << at;
            *out = (0..64)
                .step_by(self.stride)
                .fold(0, |hits, at| hits | hit(at));
        }
    }
}

struct Find<'a, const STRIDE: usize> {
    grams: &'a Grams,
    text: &'a [u8],
    out: &'a mut [u64],
}

impl<const STRIDE: usize> Vectorized for Find<'_, STRIDE> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (grams, mut text) = (self.grams, self.text);
        let bits = simd.splat_part(&std::array::from_fn(|sum| 1 << (sum % 8)));
        // The places that are passed over stay zero.
        let mut fetched = [[0; 64]; BATCH_CHUNKS];
        for out in self.out.chunks_mut(BATCH_CHUNKS) {
            let batch: &[u8; 64 * BATCH_CHUNKS + 8] = text.first_chunk().expect("texts are padded");
            for (first, fetched) in fetched
                .as_flattened_mut()
                .as_chunks_mut::<16>()
                .0
                .iter_mut()
                .enumerate()
            {
                for at in 0..16 / STRIDE {
                    fetched[STRIDE * at] = grams.byte(&batch[16 * first + STRIDE * at..]);
                }
            }
            let (firsts, lasts) = (batch.as_chunks().0, batch[grams.length - 1..].as_chunks().0);
            for (((out, fetched), firsts), lasts) in
                out.iter_mut().zip(&fetched).zip(firsts).zip(lasts)
            {
                simd.store_top_bits(
                    out,
                    #[inline(always)]
                    |at| {
                        let sums = simd.add(simd.load_from(firsts, at), simd.load_from(lasts, at));
                        let bit = simd.shuffle(bits, simd.and(sums, simd.splat(7)));
                        simd.equal(simd.and(simd.load_from(fetched, at), bit), bit)
                    },
                );
            }
            text = &text[64 * BATCH_CHUNKS..];
        }
    }
}
