//! The instruction set, chosen at run time.

use super::abilities::{self, Abilities};
#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
use super::simd::Vectorized;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, ssse3::Ssse3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    #[cfg(target_arch = "x86_64")]
    Ssse3(Ssse3),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

/// A `match` with one arm for all the sets that have vectors, whose types differ.
macro_rules! match_vectors {
    ($isa:expr, $simd:ident => $with:expr, _ => $without:expr) => {
        match $isa {
            Isa::Portable => $without,
            #[cfg(target_arch = "aarch64")]
            Isa::Neon($simd) => $with,
            #[cfg(target_arch = "x86_64")]
            Isa::Ssse3($simd) => $with,
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2($simd) => $with,
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512($simd) => $with,
        }
    };
}

impl Isa {
    /// The names of those for all processors.
    pub fn names() -> [&'static str; abilities::ALL.len()] {
        abilities::ALL.map(|abilities| abilities.name)
    }

    /// Those that this processor has, from the least to the most capable.
    pub fn available() -> Vec<Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Self::Neon),
            #[cfg(target_arch = "x86_64")]
            Ssse3::detect().map(Self::Ssse3),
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

    /// The best one whose vectors are no wider than those of the one named, so that each name
    /// serves on every processor.
    pub fn at_most(name: &str) -> Option<Self> {
        let named = abilities::ALL.iter().find(|known| known.name == name)?;
        let mut available = Self::available().into_iter();
        available.rfind(|isa| isa.abilities().lanes <= named.lanes)
    }

    /// This, or one with narrower vectors if its own have more than `bytes`, as far as there is one.
    pub fn narrowed_to(self, bytes: usize) -> Self {
        let lanes = 1..=self.abilities().lanes;
        let mut choices = Self::available();
        choices.retain(|isa| lanes.contains(&isa.abilities().lanes));
        let fitting = choices.iter().rfind(|isa| isa.abilities().lanes <= bytes);
        *fitting.or(choices.first()).unwrap_or(&self)
    }

    pub fn name(self) -> &'static str {
        self.abilities().name
    }

    pub fn abilities(self) -> &'static Abilities {
        match self {
            Self::Portable => &abilities::PORTABLE,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => &abilities::NEON,
            #[cfg(target_arch = "x86_64")]
            Self::Ssse3(_) => &abilities::SSSE3,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => &abilities::AVX2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => &abilities::AVX512,
        }
    }

    /// Lets the compiler use these instructions for plain code, as far as it inlines it.
    #[inline]
    pub fn tuned<T>(self, work: impl FnOnce() -> T) -> T {
        match_vectors!(self, simd => simd.enable(work), _ => work())
    }

    /// The same, and `work` is given this set as a constant, so that the kernels in it need not ask which.
    #[inline(always)]
    pub fn specialized<T>(self, work: impl FnOnce(Self) -> T) -> T {
        match self {
            Self::Portable => work(Self::Portable),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => simd.enable(
                #[inline(always)]
                || work(Self::Neon(simd)),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Ssse3(simd) => simd.enable(
                #[inline(always)]
                || work(Self::Ssse3(simd)),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.enable(
                #[inline(always)]
                || work(Self::Avx2(simd)),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.enable(
                #[inline(always)]
                || work(Self::Avx512(simd)),
            ),
        }
    }

    #[inline(always)]
    pub(super) fn run<K: Vectorized>(self, kernel: K) -> K::Output {
        match_vectors!(
            self,
            simd => simd.enable(#[inline(always)] || kernel.run(simd)),
            _ => unreachable!("a vector kernel is built only where it can run")
        )
    }
}
