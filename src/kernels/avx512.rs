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

    pub(super) fn carry(self, marks: &mut [[u64; 8]], ends: &[[u64; 8]]) -> bool {
        // SAFETY: `detect` found the feature.
        unsafe { carry(marks, ends) }
    }
}

/// A long addition, eight words at a time. The carries between those are a short addition of masks.
#[target_feature(enable = "avx512f")]
fn carry(marks: &mut [[u64; 8]], ends: &[[u64; 8]]) -> bool {
    let (all, mut carry) = (_mm512_set1_epi64(-1), 0);
    for (marks, ends) in marks.iter_mut().zip(ends) {
        // SAFETY: eight words are one vector.
        unsafe {
            let ends = _mm512_loadu_si512(ends.as_ptr().cast());
            let inside = _mm512_xor_si512(ends, all);
            let sum = _mm512_add_epi64(
                _mm512_and_si512(_mm512_loadu_si512(marks.as_ptr().cast()), inside),
                inside,
            );
            let (overflows, passes_on) = (
                u32::from(_mm512_cmplt_epu64_mask(sum, inside)),
                u32::from(_mm512_cmpeq_epu64_mask(sum, all)),
            );
            let carried = 2 * overflows + passes_on + carry;
            carry = carried >> 8;
            let sum = _mm512_mask_sub_epi64(sum, (carried ^ passes_on) as u8, sum, all);
            _mm512_storeu_si512(marks.as_mut_ptr().cast(), _mm512_and_si512(sum, ends));
        }
    }
    carry == 1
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
    fn lookup(self, table: &Lookup, indexes: __m512i) -> __m512i {
        let entries = table.entries.as_ptr();
        // SAFETY: there are 128 entries.
        unsafe { _mm512_permutex2var_epi8(self.load(entries), indexes, self.load(entries.add(64))) }
    }

    #[inline(always)]
    fn top_bits(self, mut vector_at: impl FnMut(usize) -> __m512i) -> u64 {
        let vector = vector_at(0);
        // SAFETY: `self` vouches for the instruction.
        unsafe { _mm512_movepi8_mask(vector) }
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
