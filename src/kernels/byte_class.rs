//! Bytes to bits: which of them are in a set, by the cheapest test that fits the set.

use super::simd::Simd;

#[derive(Clone, Debug)]
pub(crate) enum ByteClass {
    /// ASCII bytes whose low halves all differ, as in `[0-9:.]`. Each stands at its low half.
    Unique([u8; 16]),
    /// With the bits of `fold` set, a byte is in a range: `[a-z]`, or `[A-Za-z]` with 0x20.
    Range { fold: u8, first: u8, last: u8 },
    /// For each low half, a bit for each of the eight high halves of ASCII.
    Ascii([u8; 16]),
    /// That, and the same for the bytes beyond ASCII.
    Any([[u8; 16]; 2]),
}

/// The bit in which the cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;
const TOP_BIT: u8 = 0x80;

impl ByteClass {
    pub fn of(has: impl Fn(u8) -> bool) -> Self {
        let members = Vec::from_iter((0..=u8::MAX).filter(|&byte| has(byte)));
        // No ASCII byte is equal to the filler.
        let (mut unique, mut rows) = ([TOP_BIT; 16], [[0; 16]; 2]);
        for &byte in &members {
            let (high, low) = (byte >> 4, usize::from(byte & 15));
            unique[low] = byte;
            rows[usize::from(high / 8)][low] |= 1 << (high % 8);
        }
        if !members.is_ascii() {
            return Self::Any(rows);
        }
        if rows[0].iter().all(|highs: &u8| highs.count_ones() <= 1) {
            return Self::Unique(unique);
        }
        for fold in [0, CASE_BIT] {
            let folded = members.iter().map(|byte| byte | fold);
            if let Some((first, last)) = folded.clone().min().zip(folded.max())
                && (0..TOP_BIT).all(|byte| has(byte) == (first..=last).contains(&(byte | fold)))
            {
                return Self::Range { fold, first, last };
            }
        }
        Self::Ascii(rows[0])
    }

    /// How much more work it is than the cheapest test.
    pub(super) fn weight(&self) -> f64 {
        match self {
            Self::Unique(_) | Self::Range { .. } => 1.0,
            Self::Ascii(_) => 1.7,
            Self::Any(_) => 2.3,
        }
    }

    #[inline(always)]
    pub(super) fn find<S: Simd>(&self, simd: S, chunks: &[[u8; 64]], out: &mut [u64]) {
        match *self {
            Self::Unique(ref table) => {
                let table = simd.splat_part(table);
                test(
                    simd,
                    chunks,
                    out,
                    #[inline(always)]
                    |bytes| simd.equal(simd.shuffle(table, bytes), bytes),
                )
            }
            Self::Range { fold, first, last } => {
                // Moved so that `last` is the greatest byte with a sign, the range needs one compare.
                let lift = i8::MAX as u8 - last;
                let (fold, below) = (simd.splat(fold), simd.splat((first + lift).wrapping_sub(1)));
                let lift = simd.splat(lift);
                test(
                    simd,
                    chunks,
                    out,
                    #[inline(always)]
                    |bytes| simd.greater(simd.add(simd.or(bytes, fold), lift), below),
                )
            }
            Self::Ascii(ref rows) => {
                let rows = simd.splat_part(rows);
                test(
                    simd,
                    chunks,
                    out,
                    #[inline(always)]
                    |bytes| has_high(simd, simd.shuffle(rows, bytes), bytes),
                )
            }
            Self::Any([ref low, ref high]) => {
                let rows = [simd.splat_part(low), simd.splat_part(high)];
                test(
                    simd,
                    chunks,
                    out,
                    #[inline(always)]
                    |bytes| is_in_rows(simd, rows, bytes),
                )
            }
        }
    }
}

/// The test of `ByteClass::Any`.
#[inline(always)]
pub(super) fn is_in_rows<S: Simd>(
    simd: S,
    [low, high]: [S::Vector; 2],
    bytes: S::Vector,
) -> S::Vector {
    let flipped = simd.xor(bytes, simd.splat(TOP_BIT));
    let rows = simd.or(simd.shuffle(low, bytes), simd.shuffle(high, flipped));
    has_high(simd, rows, bytes)
}

/// Whether `rows` has the bit for the high half of each byte.
#[inline(always)]
fn has_high<S: Simd>(simd: S, rows: S::Vector, bytes: S::Vector) -> S::Vector {
    let bits = simd.splat_part(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    let bit = simd.shuffle(bits, simd.and(simd.shift_right_4(bytes), simd.splat(15)));
    simd.equal(simd.and(rows, bit), bit)
}

#[inline(always)]
fn test<S: Simd>(
    simd: S,
    chunks: &[[u8; 64]],
    out: &mut [u64],
    holds: impl Fn(S::Vector) -> S::Vector,
) {
    for (chunk, out) in chunks.iter().zip(out) {
        simd.store_top_bits(
            out,
            #[inline(always)]
            |at| holds(simd.load_from(chunk, at)),
        );
    }
}
