//! Bytes to bits: which of them, under a mask, have a given value.

use super::Isa;
use super::simd::{Simd, Vectorized};

/// Sets a bit in `out` for each byte whose bits in `mask` are `value`.
pub(super) fn find_bytes(isa: Isa, chunks: &[[u8; 64]], mask: u8, value: u8, out: &mut [u64]) {
    let find = FindBytes {
        chunks,
        mask,
        value,
        out,
    };
    if isa.abilities().has_vectors {
        isa.run(find)
    } else {
        find_bytes_in_words(find)
    }
}

struct FindBytes<'a> {
    chunks: &'a [[u8; 64]],
    mask: u8,
    value: u8,
    out: &'a mut [u64],
}

impl Vectorized for FindBytes<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (mask, value) = (simd.splat(self.mask), simd.splat(self.value));
        for (chunk, out) in self.chunks.iter().zip(self.out) {
            simd.store_top_bits(
                out,
                #[inline(always)]
                |at| simd.equal(simd.and(simd.load_from(chunk, at), mask), value),
            );
        }
    }
}

/// The same, eight bytes at a time in an ordinary register.
fn find_bytes_in_words(
    FindBytes {
        chunks,
        mask,
        value,
        out,
    }: FindBytes,
) {
    let splat = |byte: u8| u64::from_ne_bytes([byte; 8]);
    for (chunk, out) in chunks.iter().zip(out) {
        *out = u64::from_le_bytes(std::array::from_fn(|index| {
            let differences =
                (u64::from_le_bytes(chunk.as_chunks().0[index]) & splat(mask)) ^ splat(value);
            let zero_tops =
                !(((differences & splat(0x7F)) + splat(0x7F)) | differences) & splat(0x80);
            // The product collects the eight top bits in its own top byte.
            (zero_tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
        }));
    }
}
