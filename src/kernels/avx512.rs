//! Vectors of 64 bytes, with permutes that reach 128 entries.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::simd::{Lookup, Simd, register_methods};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let has_permutes =
            is_x86_feature_detected!("avx512vbmi") && is_x86_feature_detected!("avx512vbmi2");
        let has_rest = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vpopcntdq");
        Avx2::detect()
            .filter(|_| has_permutes && has_rest)
            .map(|_| Self(()))
    }

    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(
            enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt"
        )]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` found these features.
        unsafe { enabled(work) }
    }
}

impl Simd for Avx512 {
    type Vector = __m512i;
    const BYTES: usize = 64;

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> __m512i {
        // SAFETY: the caller vouches for the bytes, and `self` for the instruction.
        unsafe { _mm512_loadu_si512(from.cast()) }
    }

    #[inline(always)]
    unsafe fn load_quarters(self, from: *const u8, stride: usize) -> [__m512i; 4] {
        // SAFETY: the caller vouches for the bytes, and `self` for the instructions.
        unsafe {
            let (a, b) = (self.load(from), self.load(from.add(stride)));
            let (c, d) = (
                self.load(from.add(2 * stride)),
                self.load(from.add(3 * stride)),
            );
            let (front, back) = (
                _mm512_shuffle_i64x2::<0x44>(a, b),
                _mm512_shuffle_i64x2::<0xEE>(a, b),
            );
            let (other_front, other_back) = (
                _mm512_shuffle_i64x2::<0x44>(c, d),
                _mm512_shuffle_i64x2::<0xEE>(c, d),
            );
            [
                _mm512_shuffle_i64x2::<0x88>(front, other_front),
                _mm512_shuffle_i64x2::<0xDD>(front, other_front),
                _mm512_shuffle_i64x2::<0x88>(back, other_back),
                _mm512_shuffle_i64x2::<0xDD>(back, other_back),
            ]
        }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, to: &mut [u64; 8]) {
        // SAFETY: `to` is as large as a vector.
        unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat_part(self, part: &[u8; 16]) -> __m512i {
        // SAFETY: `part` is the 16 bytes that are read.
        unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(part.as_ptr().cast())) }
    }

    #[inline(always)]
    fn lookup_all<const N: usize>(self, table: &Lookup, mut all: [__m512i; N]) -> [__m512i; N] {
        let entries = table.entries.as_ptr();
        for vector in &mut all {
            // SAFETY: there are 128 entries.
            *vector = unsafe {
                _mm512_permutex2var_epi8(self.load(entries), *vector, self.load(entries.add(64)))
            };
        }
        all
    }

    #[inline(always)]
    fn top_bits(self, mut vector_at: impl FnMut(usize) -> __m512i) -> u64 {
        let vector = vector_at(0);
        // SAFETY: `self` vouches for the instruction.
        unsafe { _mm512_movepi8_mask(vector) }
    }

    #[inline(always)]
    fn compress(self, chunk: &[u8; 64], kept: u64, out: &mut [u8; 64]) {
        // SAFETY: `out` is as large as a vector.
        unsafe {
            let packed = _mm512_maskz_compress_epi8(kept, self.load_from(chunk, 0));
            _mm512_storeu_si512(out.as_mut_ptr().cast(), packed);
        }
    }

    /// All words are added at once. The carries between them are a short addition of masks: one runs
    /// from each word that overflowed through those that are all ones.
    #[inline(always)]
    fn add_words(self, sums: &mut [u64; 16], addends: &[u64; 16], carry: bool) -> bool {
        // SAFETY: each array is two vectors, and `self` vouches for the instructions.
        unsafe {
            let (mut halves, ones) = ([_mm512_setzero_si512(); 2], _mm512_set1_epi64(-1));
            let (mut overflowed, mut full) = (0, 0);
            for (half, at) in halves.iter_mut().zip([0, 8]) {
                let addend = self.load(addends[at..].as_ptr().cast());
                *half = _mm512_add_epi64(self.load(sums[at..].as_ptr().cast()), addend);
                overflowed |= u32::from(_mm512_cmplt_epu64_mask(*half, addend)) << at;
                full |= u32::from(_mm512_cmpeq_epu64_mask(*half, ones)) << at;
            }
            let carried = 2 * overflowed + full + u32::from(carry);
            for (half, at) in halves.into_iter().zip([0, 8]) {
                let sum = _mm512_mask_sub_epi64(half, ((carried ^ full) >> at) as u8, half, ones);
                _mm512_storeu_si512(sums[at..].as_mut_ptr().cast(), sum);
            }
            carried >> 16 != 0
        }
    }

    register_methods! {
        fn splat(byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn or(a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn xor(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn add(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi8(a, b) }
        fn sub(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi8(a, b) }
        fn min(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu8(a, b) }
        fn equal(a: __m512i, b: __m512i) -> __m512i {
            _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b))
        }
        fn greater(a: __m512i, b: __m512i) -> __m512i {
            _mm512_movm_epi8(_mm512_cmpgt_epi8_mask(a, b))
        }
        fn shift_right_1(a: __m512i) -> __m512i { _mm512_srli_epi16::<1>(a) }
        fn shift_right_4(a: __m512i) -> __m512i { _mm512_srli_epi16::<4>(a) }
        fn interleave(a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            (_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b))
        }
        fn shuffle(table: __m512i, indexes: __m512i) -> __m512i {
            _mm512_shuffle_epi8(table, indexes)
        }
        fn by_top_bit(choice: __m512i, low: __m512i, high: __m512i) -> __m512i {
            _mm512_mask_blend_epi8(_mm512_movepi8_mask(choice), low, high)
        }
        fn if_equal(a: __m512i, b: __m512i, then: __m512i, otherwise: __m512i) -> __m512i {
            _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), otherwise, then)
        }
        fn is_zero(a: __m512i) -> bool { _mm512_test_epi64_mask(a, a) == 0 }
    }
}
