//! One pass over a block that finds the ends of its lines, and whether any byte needs more care.

use super::find::find_bytes;
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Isa};

#[derive(Debug, Default)]
pub(super) struct Survey {
    pub ends: Bitmap,
    pub line_count: usize,
    pub has_cr: bool,
    pub is_ascii: bool,
}

impl Survey {
    /// `ends` is only room to use again.
    pub fn of(text: &[u8], terminator: u8, isa: Isa, mut ends: Bitmap) -> Self {
        let (chunks, tail) = text.as_chunks::<64>();
        let mut last = [b' '; 64];
        last[..tail.len()].copy_from_slice(tail);
        ends.words.resize(chunks.len() + 1, 0);
        let (out, last_out) = ends.words.split_at_mut(chunks.len());
        let mut survey = Self {
            is_ascii: true,
            ..Self::default()
        };
        survey.add(chunks, terminator, isa, out);
        survey.add(&[last], terminator, isa, last_out);
        ends.truncate(text.len());
        Self { ends, ..survey }
    }

    fn add(&mut self, chunks: &[[u8; 64]], terminator: u8, isa: Isa, out: &mut [u64]) {
        if isa.abilities().has_vectors {
            return isa.run(Add {
                survey: self,
                chunks,
                terminator,
                out,
            });
        }
        find_bytes(isa, chunks, 0xFF, terminator, out);
        self.line_count += out
            .iter()
            .map(|ends| ends.count_ones() as usize)
            .sum::<usize>();
        // Finding out would cost more than it saves, so these are the answers that are always safe.
        (self.has_cr, self.is_ascii) = (true, false);
    }
}

struct Add<'a> {
    survey: &'a mut Survey,
    chunks: &'a [[u8; 64]],
    terminator: u8,
    out: &'a mut [u64],
}

impl Vectorized for Add<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (terminator, cr) = (simd.splat(self.terminator), simd.splat(b'\r'));
        let (mut count, mut any_bits, mut any_cr) = (0, simd.splat(0), simd.splat(0));
        for (chunk, out) in self.chunks.iter().zip(self.out) {
            *out = simd.top_bits(
                #[inline(always)]
                |at| {
                    let bytes = simd.load_from(chunk, at);
                    any_bits = simd.or(any_bits, bytes);
                    any_cr = simd.or(any_cr, simd.equal(bytes, cr));
                    simd.equal(bytes, terminator)
                },
            );
            count += out.count_ones() as usize;
        }
        self.survey.line_count += count;
        self.survey.has_cr |= !simd.is_zero(any_cr);
        self.survey.is_ascii &= simd.is_ascii(any_bits);
    }
}
