//! Vectors of 16 bytes on x86: for processors without AVX2, and NEON's twin for timing.

use std::arch::x86_64::*;

use super::simd::{Simd, register_methods};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ssse3(());

impl Ssse3 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("ssse3") && is_x86_feature_detected!("popcnt"))
            .then_some(Self(()))
    }

    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "ssse3,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` found these features.
        unsafe { enabled(work) }
    }
}

impl Simd for Ssse3 {
    type Vector = __m128i;
    const BYTES: usize = 16;

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> __m128i {
        // SAFETY: the caller vouches for the bytes.
        unsafe { _mm_loadu_si128(from.cast()) }
    }

    #[inline(always)]
    unsafe fn load_quarters(self, from: *const u8, _: usize) -> [__m128i; 4] {
        // SAFETY: the caller vouches for the bytes.
        unsafe { from.cast::<[__m128i; 4]>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, vector: __m128i, to: &mut [u64; 8]) {
        // SAFETY: `to` is larger than a vector.
        unsafe { _mm_storeu_si128(to.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat_part(self, part: &[u8; 16]) -> __m128i {
        // SAFETY: `part` is the 16 bytes that are read.
        unsafe { self.load(part.as_ptr()) }
    }

    #[inline(always)]
    fn top_bits(self, mut vector_at: impl FnMut(usize) -> __m128i) -> u64 {
        let mut bits = 0;
        for at in [0, 16, 32, 48] {
            let vector = vector_at(at);
            // SAFETY: every x86-64 processor has the instruction.
            bits |= (unsafe { _mm_movemask_epi8(vector) } as u64) << at;
        }
        bits
    }

    /// Four stores cost less than joining the quarters.
    #[inline(always)]
    fn store_top_bits(self, out: &mut u64, mut vector_at: impl FnMut(usize) -> __m128i) {
        for quarter in 0..4 {
            let (out, vector) = ((&raw mut *out).cast::<u16>(), vector_at(16 * quarter));
            // SAFETY: it is a quarter of `out`, and every x86-64 processor has the instruction.
            unsafe { out.add(quarter).write(_mm_movemask_epi8(vector) as u16) }
        }
    }

    register_methods! {
        fn splat(byte: u8) -> __m128i { _mm_set1_epi8(byte as i8) }
        fn and(a: __m128i, b: __m128i) -> __m128i { _mm_and_si128(a, b) }
        fn or(a: __m128i, b: __m128i) -> __m128i { _mm_or_si128(a, b) }
        fn xor(a: __m128i, b: __m128i) -> __m128i { _mm_xor_si128(a, b) }
        fn add(a: __m128i, b: __m128i) -> __m128i { _mm_add_epi8(a, b) }
        fn sub(a: __m128i, b: __m128i) -> __m128i { _mm_sub_epi8(a, b) }
        fn min(a: __m128i, b: __m128i) -> __m128i { _mm_min_epu8(a, b) }
        fn equal(a: __m128i, b: __m128i) -> __m128i { _mm_cmpeq_epi8(a, b) }
        fn greater(a: __m128i, b: __m128i) -> __m128i { _mm_cmpgt_epi8(a, b) }
        fn shift_right_1(a: __m128i) -> __m128i { _mm_srli_epi16::<1>(a) }
        fn shift_right_4(a: __m128i) -> __m128i { _mm_srli_epi16::<4>(a) }
        fn interleave(a: __m128i, b: __m128i) -> (__m128i, __m128i) {
            (_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b))
        }
        fn shuffle(table: __m128i, indexes: __m128i) -> __m128i { _mm_shuffle_epi8(table, indexes) }
        fn shuffle_eight(bytes: &[u8; 8], places: &[u8; 8]) -> [u8; 8] {
            let bytes = _mm_cvtsi64_si128(i64::from_le_bytes(*bytes));
            let places = _mm_cvtsi64_si128(i64::from_le_bytes(*places));
            _mm_cvtsi128_si64(_mm_shuffle_epi8(bytes, places)).to_le_bytes()
        }
        fn by_top_bit(choice: __m128i, low: __m128i, high: __m128i) -> __m128i {
            let is_high = _mm_cmpgt_epi8(_mm_setzero_si128(), choice);
            _mm_or_si128(_mm_and_si128(is_high, high), _mm_andnot_si128(is_high, low))
        }
        fn is_zero(a: __m128i) -> bool {
            _mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_setzero_si128())) == 0xFFFF
        }
    }
}
