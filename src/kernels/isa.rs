//! The instruction set, chosen at run time.

use super::abilities::{AVX2, AVX512, Abilities, PORTABLE};
use super::find::{FindBytes, find_bytes_in_words};
use super::simd::Vectorized;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Isa {
    /// From the least to the most capable.
    pub const NAMES: [&str; 3] = [PORTABLE.name, AVX2.name, AVX512.name];

    /// Those that this processor has, in the order of `NAMES`.
    pub fn available() -> Vec<Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        all.into_iter().flatten().collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    /// The best one that is no more capable than the one named.
    pub fn at_most(name: &str) -> Option<Self> {
        let rank = Self::NAMES.iter().position(|&known| known == name)?;
        Self::available().into_iter().take(rank + 1).next_back()
    }

    pub fn name(self) -> &'static str {
        self.abilities().name
    }

    pub fn abilities(self) -> &'static Abilities {
        match self {
            Self::Portable => &PORTABLE,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => &AVX2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => &AVX512,
        }
    }

    /// Lets the compiler use these instructions for plain code, as far as it inlines it.
    #[inline]
    pub fn tuned<T>(self, work: impl FnOnce() -> T) -> T {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.enable(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.enable(work),
        }
    }

    pub(super) fn run<K: Vectorized>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => unreachable!("a vector kernel is built only where it can run"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.enable(
                #[inline(always)]
                || kernel.run(simd),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.enable(
                #[inline(always)]
                || kernel.run(simd),
            ),
        }
    }

    /// Sets a bit in `out` for each byte whose bits in `mask` are `value`.
    pub(super) fn find_bytes(self, chunks: &[[u8; 64]], mask: u8, value: u8, out: &mut [u64]) {
        let find = FindBytes {
            chunks,
            mask,
            value,
            out,
        };
        if self == Self::Portable {
            find_bytes_in_words(find)
        } else {
            self.run(find)
        }
    }

    /// The first part of `Bitmap::carry_to`, if there are instructions for it: how many words it
    /// did, and the carry out of them.
    pub(super) fn carry(self, marks: &mut [u64], ends: &[u64]) -> (usize, bool) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => (
                marks.len() / 8 * 8,
                simd.carry(marks.as_chunks_mut().0, ends.as_chunks().0),
            ),
            _ => (0, false),
        }
    }

    /// What `Lines::pack` does, if there is an instruction for it.
    pub(super) fn compress(
        self,
        chunks: &[[u8; 64]],
        ends: &[u64],
        chosen: &[u64],
        out: &mut [u8],
    ) -> Option<usize> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => Some(simd.compress(chunks, ends, chosen, out)),
            _ => None,
        }
    }
}
