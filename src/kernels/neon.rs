//! Vectors of 16 bytes on Arm, with lookups that reach 64 entries.

use std::arch::aarch64::*;

use super::simd::{Lookup, Simd, register_methods};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Neon(());

impl Neon {
    /// The kernels read bytes as numbers, in the order of x86.
    pub(super) fn detect() -> Option<Self> {
        cfg!(all(target_feature = "neon", target_endian = "little")).then_some(Self(()))
    }

    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Simd for Neon {
    type Vector = uint8x16_t;
    const BYTES: usize = 16;

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> uint8x16_t {
        // SAFETY: the caller vouches for the bytes.
        unsafe { vld1q_u8(from) }
    }

    #[inline(always)]
    unsafe fn load_quarters(self, from: *const u8, _: usize) -> [uint8x16_t; 4] {
        // SAFETY: the caller vouches for the bytes.
        unsafe { from.cast::<[uint8x16_t; 4]>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, vector: uint8x16_t, to: &mut [u64; 8]) {
        // SAFETY: `to` is larger than a vector.
        unsafe { vst1q_u8(to.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat_part(self, part: &[u8; 16]) -> uint8x16_t {
        // SAFETY: `part` is the 16 bytes that are read.
        unsafe { self.load(part.as_ptr()) }
    }

    #[inline(always)]
    fn lookup_all<const N: usize>(
        self,
        table: &Lookup,
        mut all: [uint8x16_t; N],
    ) -> [uint8x16_t; N] {
        let entries = table.entries.as_ptr();
        for vector in &mut all {
            let indexes = self.and(*vector, self.splat(0x7F));
            // SAFETY: there are 128 entries. The second lookup keeps the result where it is out of reach.
            *vector = unsafe {
                let low = vqtbl4q_u8(vld1q_u8_x4(entries), indexes);
                let beyond = self.sub(indexes, self.splat(64));
                vqtbx4q_u8(low, vld1q_u8_x4(entries.add(64)), beyond)
            };
        }
        all
    }

    /// No instruction collects bits. So each byte keeps the one of its place among eight, and three
    /// rounds of adding neighbours make each eight bytes one.
    #[inline(always)]
    fn top_bits(self, mut vector_at: impl FnMut(usize) -> uint8x16_t) -> u64 {
        let places = self.splat_part(&std::array::from_fn(|byte| 1 << (byte % 8)));
        let mut bits = [places; 4];
        for (index, bits) in bits.iter_mut().enumerate() {
            *bits = self.and(places, self.greater(self.splat(0), vector_at(16 * index)));
        }
        // SAFETY: `self` vouches for the instructions.
        unsafe {
            let fours = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }

    register_methods! {
        fn splat(byte: u8) -> uint8x16_t { vdupq_n_u8(byte) }
        fn and(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vandq_u8(a, b) }
        fn or(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vorrq_u8(a, b) }
        fn xor(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { veorq_u8(a, b) }
        fn add(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vaddq_u8(a, b) }
        fn sub(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vsubq_u8(a, b) }
        fn min(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vminq_u8(a, b) }
        fn equal(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vceqq_u8(a, b) }
        fn greater(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            vcgtq_s8(vreinterpretq_s8_u8(a), vreinterpretq_s8_u8(b))
        }
        fn shift_right_1(a: uint8x16_t) -> uint8x16_t { vshrq_n_u8::<1>(a) }
        fn shift_right_4(a: uint8x16_t) -> uint8x16_t { vshrq_n_u8::<4>(a) }
        fn interleave(a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
            (vzip1q_u8(a, b), vzip2q_u8(a, b))
        }
        fn shuffle(table: uint8x16_t, indexes: uint8x16_t) -> uint8x16_t {
            vqtbl1q_u8(table, vandq_u8(indexes, vdupq_n_u8(0x8F)))
        }
        fn shuffle_eight(bytes: &[u8; 8], places: &[u8; 8]) -> [u8; 8] {
            let bytes = vcreate_u8(u64::from_le_bytes(*bytes));
            let packed = vtbl1_u8(bytes, vcreate_u8(u64::from_le_bytes(*places)));
            vget_lane_u64::<0>(vreinterpret_u64_u8(packed)).to_le_bytes()
        }
        fn by_top_bit(choice: uint8x16_t, low: uint8x16_t, high: uint8x16_t) -> uint8x16_t {
            vbslq_u8(vcltzq_s8(vreinterpretq_s8_u8(choice)), high, low)
        }
        fn is_zero(a: uint8x16_t) -> bool {
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(a, a))) == 0
        }
    }
}
