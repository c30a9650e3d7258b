//! Vectors of 32 bytes.

use std::arch::x86_64::*;

use super::simd::{Simd, register_methods};
use super::ssse3::Ssse3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2(Ssse3);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let has_bit_tricks = is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt");
        let has_all = is_x86_feature_detected!("avx2") && has_bit_tricks;
        Ssse3::detect().filter(|_| has_all).map(Self)
    }

    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` found these features.
        unsafe { enabled(work) }
    }
}

impl Simd for Avx2 {
    type Vector = __m256i;
    const BYTES: usize = 32;

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> __m256i {
        // SAFETY: the caller vouches for the bytes, and `self` for the instruction.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }

    #[inline(always)]
    unsafe fn load_quarters(self, from: *const u8, stride: usize) -> [__m256i; 4] {
        let mut quarters = [self.splat(0); 4];
        for (index, quarter) in quarters.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the bytes, and `self` for the instruction.
            *quarter = unsafe {
                _mm256_loadu2_m128i(
                    from.add(stride + 16 * index).cast(),
                    from.add(16 * index).cast(),
                )
            };
        }
        quarters
    }

    #[inline(always)]
    fn store(self, vector: __m256i, to: &mut [u64; 8]) {
        // SAFETY: `to` is larger than a vector.
        unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat_part(self, part: &[u8; 16]) -> __m256i {
        // SAFETY: `part` is the 16 bytes that are read.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(part.as_ptr().cast())) }
    }

    #[inline(always)]
    fn top_bits(self, mut vector_at: impl FnMut(usize) -> __m256i) -> u64 {
        let (low, high) = (vector_at(0), vector_at(32));
        // SAFETY: `self` vouches for the instruction.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    /// Two stores cost less than joining the halves.
    #[inline(always)]
    fn store_top_bits(self, out: &mut u64, mut vector_at: impl FnMut(usize) -> __m256i) {
        for half in 0..2 {
            let (out, vector) = ((&raw mut *out).cast::<i32>(), vector_at(32 * half));
            // SAFETY: it is a half of `out`, and `self` vouches for the instruction.
            unsafe { out.add(half).write(_mm256_movemask_epi8(vector)) }
        }
    }

    #[inline(always)]
    fn shuffle_eight(self, bytes: &[u8; 8], places: &[u8; 8]) -> [u8; 8] {
        self.0.shuffle_eight(bytes, places)
    }

    register_methods! {
        fn splat(byte: u8) -> __m256i { _mm256_set1_epi8(byte as i8) }
        fn and(a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn or(a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn xor(a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn add(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi8(a, b) }
        fn sub(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi8(a, b) }
        fn min(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu8(a, b) }
        fn equal(a: __m256i, b: __m256i) -> __m256i { _mm256_cmpeq_epi8(a, b) }
        fn greater(a: __m256i, b: __m256i) -> __m256i { _mm256_cmpgt_epi8(a, b) }
        fn shift_right_1(a: __m256i) -> __m256i { _mm256_srli_epi16::<1>(a) }
        fn shift_right_4(a: __m256i) -> __m256i { _mm256_srli_epi16::<4>(a) }
        fn interleave(a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b))
        }
        fn shuffle(table: __m256i, indexes: __m256i) -> __m256i {
            _mm256_shuffle_epi8(table, indexes)
        }
        fn by_top_bit(choice: __m256i, low: __m256i, high: __m256i) -> __m256i {
            _mm256_blendv_epi8(low, high, choice)
        }
        fn is_zero(a: __m256i) -> bool { _mm256_testz_si256(a, a) != 0 }
    }
}
