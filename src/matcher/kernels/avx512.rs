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

    /// Copies the lines of `chunks` whose `ends` are `chosen` to `out`, without a branch for each.
    pub(super) fn compress(
        self,
        chunks: &[[u8; 64]],
        ends: &[u64],
        chosen: &[u64],
        out: &mut [u8],
    ) -> usize {
        // SAFETY: `detect` found the features.
        unsafe { compress(chunks, ends, chosen, out) }
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi2,bmi1,bmi2,popcnt")]
fn compress(chunks: &[[u8; 64]], ends: &[u64], chosen: &[u64], out: &mut [u8]) -> usize {
    // Whether a byte is kept is decided at the end of its line, so the masks are made backwards.
    let mut masks = vec![0; ends.len()];
    let mut keeps_open_line = 0;
    for ((mask, &ends), &chosen) in masks.iter_mut().zip(ends).zip(chosen).rev() {
        let kept_lines =
            _pext_u64(chosen, ends) | u64::unbounded_shl(keeps_open_line, ends.count_ones());
        keeps_open_line = kept_lines & 1;
        let starts = _pdep_u64(kept_lines >> 1, ends) << 1 | keeps_open_line;
        *mask = (chosen << 1).wrapping_sub(starts);
    }
    let mut length = 0;
    for (chunk, &mask) in chunks.iter().zip(&masks) {
        let to = &mut out[length..length + 64];
        // SAFETY: `chunk` and `to` are 64 bytes each.
        unsafe {
            let kept = _mm512_maskz_compress_epi8(mask, _mm512_loadu_si512(chunk.as_ptr().cast()));
            _mm512_storeu_si512(to.as_mut_ptr().cast(), kept);
        }
        length += mask.count_ones() as usize;
    }
    length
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
    unsafe fn load_parts(self, from: *const u8, stride: usize) -> __m512i {
        // SAFETY: the caller vouches for the bytes, and `self` for the instructions.
        unsafe {
            let vector = _mm512_castsi128_si512(_mm_loadu_si128(from.cast()));
            let vector = _mm512_inserti32x4::<1>(vector, _mm_loadu_si128(from.add(stride).cast()));
            let vector =
                _mm512_inserti32x4::<2>(vector, _mm_loadu_si128(from.add(2 * stride).cast()));
            _mm512_inserti32x4::<3>(vector, _mm_loadu_si128(from.add(3 * stride).cast()))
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
    fn lookup(self, table: &Lookup, indexes: __m512i) -> __m512i {
        let entries = table.entries.as_ptr();
        // SAFETY: there are 128 entries.
        unsafe { _mm512_permutex2var_epi8(self.load(entries), indexes, self.load(entries.add(64))) }
    }

    register_methods! {
        fn splat(byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn or(a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn add(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi8(a, b) }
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
        fn where_equal(a: __m512i, b: __m512i, value: __m512i) -> __m512i {
            _mm512_maskz_mov_epi8(_mm512_cmpeq_epi8_mask(a, b), value)
        }
        fn equal_bits(a: __m512i, b: __m512i) -> u64 { _mm512_cmpeq_epi8_mask(a, b) }
    }
}
