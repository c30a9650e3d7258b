//! The loops that run the probes: over a stretch of a block, and over a line that is in none.

use std::ops::Range;

use super::Isa;
use super::bitmap::Ones;
use super::probes::{BUCKETS, Candidate, PROBE_OVERREAD, Probe, Probes, Target};
use super::simd::{Simd, Vectorized};
use crate::tuning::MAX_STRETCH;

/// A mapped file is not in any cache yet, and the processor does not look this far ahead by itself.
const PREFETCH_BYTES: usize = 2 << 10;

/// What a search of one stretch met.
pub(crate) struct Searched {
    /// The places where all probes agreed.
    pub hits: usize,
    pub is_ascii: bool,
}

impl Probes {
    /// Replaces `found` by the candidates whose first probe lies in `stretch`.
    pub fn find(
        &self,
        isa: Isa,
        text: &[u8],
        stretch: Range<usize>,
        found: &mut Vec<Candidate>,
    ) -> Searched {
        found.clear();
        let search = Search {
            probes: self,
            text,
            stretch,
            found,
        };
        match (self.targets.len(), self.len()) {
            (1, 1) => isa.run(Find::<1, false>(search)),
            (1, 2) => isa.run(Find::<2, false>(search)),
            (1, 3) => isa.run(Find::<3, false>(search)),
            (1, _) => isa.run(Find::<4, false>(search)),
            (_, ..=3) => isa.run(Find::<3, true>(search)),
            (_, 4) => isa.run(Find::<4, true>(search)),
            (_, 5) => isa.run(Find::<5, true>(search)),
            _ => isa.run(Find::<6, true>(search)),
        }
    }

    /// Whether it `confirms` any candidate whose first probe lies in the first `length` bytes.
    #[inline(always)]
    pub fn any(
        &self,
        isa: Isa,
        text: &[u8],
        length: usize,
        confirms: impl FnMut(Candidate) -> bool,
    ) -> bool {
        let probes = self;
        match self.targets.len() {
            1 => isa.run(Any::<_, false> {
                probes,
                text,
                length,
                confirms,
            }),
            _ => isa.run(Any::<_, true> {
                probes,
                text,
                length,
                confirms,
            }),
        }
    }
}

struct Search<'a> {
    probes: &'a Probes,
    text: &'a [u8],
    stretch: Range<usize>,
    found: &'a mut Vec<Candidate>,
}

struct Find<'a, const COUNT: usize, const IS_TEDDY: bool>(Search<'a>);

impl<const COUNT: usize, const IS_TEDDY: bool> Vectorized for Find<'_, COUNT, IS_TEDDY> {
    type Output = Searched;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Searched {
        let Search {
            probes: Probes { probes, targets },
            text,
            stretch,
            found,
        } = self.0;
        assert!(stretch.len() <= MAX_STRETCH && stretch.end + PROBE_OVERREAD <= text.len());
        let (zero, start) = (simd.splat(0), text[stretch.start..].as_ptr());
        // If there are too few probes, the last is taken again.
        let mut loaded = [(start, zero, zero); COUNT];
        for (index, loaded) in loaded.iter_mut().enumerate() {
            let Probe {
                offset,
                operands: [a, b],
            } = &probes[index.min(probes.len() - 1)];
            *loaded = (
                start.wrapping_add(*offset),
                simd.splat_part(a),
                simd.splat_part(b),
            );
        }

        // A branch on each hit would mostly be mispredicted, so the chunks with hits are noted first.
        let (mut with_hits, mut any_bits) = ([0_u64; MAX_STRETCH / 64 / 64], zero);
        let chunks = stretch.len().div_ceil(64);
        for (first, with_hits) in (0..chunks).step_by(64).zip(&mut with_hits) {
            let last = chunks.min(first + 64);
            for chunk in first..last {
                simd.prefetch(start.wrapping_add(64 * chunk + PREFETCH_BYTES));
                let mut any_hit = zero;
                for at in (0..64).step_by(S::BYTES) {
                    // SAFETY: the probes read less than `REACH` past the chunk, as asserted above.
                    let (buckets, bytes) =
                        unsafe { probe::<S, IS_TEDDY>(simd, &loaded, 64 * chunk + at) };
                    (any_hit, any_bits) = (simd.or(any_hit, buckets), simd.or(any_bits, bytes));
                }
                *with_hits = 2 * *with_hits + u64::from(!simd.is_zero(any_hit));
            }
            *with_hits = with_hits.reverse_bits() >> (first + 64 - last);
        }

        let mut hit_count = 0;
        for first in Ones::of(&with_hits).map(|chunk| 64 * chunk) {
            let mut all_buckets = [[0; 8]; 4];
            let hits = !simd.top_bits(
                #[inline(always)]
                |at| {
                    // SAFETY: as above.
                    let (buckets, _) = unsafe { probe::<S, IS_TEDDY>(simd, &loaded, first + at) };
                    if IS_TEDDY {
                        simd.store(buckets, &mut all_buckets[at / S::BYTES]);
                    }
                    simd.equal(buckets, zero)
                },
            );
            hit_count += hits.count_ones() as usize;
            let places = stretch.start + first..stretch.end;
            any_candidate::<S, IS_TEDDY>(targets, text, places, hits, &all_buckets, |candidate| {
                found.push(candidate);
                false
            });
        }
        Searched {
            hits: hit_count,
            is_ascii: simd.is_ascii(any_bits),
        }
    }
}

/// The search of one line. It is too short to repay loading the probes into registers.
struct Any<'a, F, const IS_TEDDY: bool> {
    probes: &'a Probes,
    text: &'a [u8],
    length: usize,
    confirms: F,
}

impl<F: FnMut(Candidate) -> bool, const IS_TEDDY: bool> Vectorized for Any<'_, F, IS_TEDDY> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> bool {
        let Probes { probes, targets } = self.probes;
        let mut first = 0;
        while first < self.length {
            let mut vectors = [simd.splat(u8::MAX); 4];
            for Probe { offset, operands } in probes {
                let chunk = (self.text[first + offset..].first_chunk()).expect("it is padded");
                let (a, b) = (simd.splat_part(&operands[0]), simd.splat_part(&operands[1]));
                for (index, buckets) in vectors[..64 / S::BYTES].iter_mut().enumerate() {
                    let bytes = simd.load_from(chunk, index * S::BYTES);
                    *buckets = simd.and(*buckets, allowing::<S, IS_TEDDY>(simd, bytes, a, b));
                }
            }
            let hits = !simd.top_bits(
                #[inline(always)]
                |at| simd.equal(vectors[at / S::BYTES], simd.splat(0)),
            );
            let hits = hits & u64::MAX >> 64_usize.saturating_sub(self.length - first);
            if hits != 0 {
                let mut all_buckets = [[0; 8]; 4];
                for (buckets, stored) in vectors[..64 / S::BYTES].iter().zip(&mut all_buckets) {
                    simd.store(*buckets, stored);
                }
                let (text, places, take) = (self.text, first..self.length, &mut self.confirms);
                if any_candidate::<S, IS_TEDDY>(targets, text, places, hits, &all_buckets, take) {
                    return true;
                }
            }
            first += 64;
        }
        false
    }
}

/// Gives `take` the candidates among the first 64 `places`, until it says true. `hits` has a bit for each
/// place where all probes agree, and for Teddy `all_buckets` holds the vectors that say on which needles.
#[inline(always)]
fn any_candidate<S: Simd, const IS_TEDDY: bool>(
    targets: &[Target],
    text: &[u8],
    places: Range<usize>,
    mut hits: u64,
    all_buckets: &[[u64; 8]; 4],
    mut take: impl FnMut(Candidate) -> bool,
) -> bool {
    while hits != 0 {
        let bit = hits.trailing_zeros() as usize;
        hits &= hits - 1;
        let word = all_buckets[bit / S::BYTES % 4][bit % S::BYTES / 8];
        let mut buckets = if IS_TEDDY {
            (word >> (bit % 8 * 8)) as u8
        } else {
            1
        };
        let hit = places.start + bit;
        while buckets != 0 {
            let mut number = buckets.trailing_zeros() as usize;
            buckets &= buckets - 1;
            while let Some(target) = targets.get(number) {
                let start = hit.saturating_sub(target.base);
                let bytes =
                    u128::from_le_bytes(*text[start..].first_chunk().expect("it is padded"));
                if bytes & target.mask == target.value && hit < places.end && take((start, number))
                {
                    return true;
                }
                number += BUCKETS;
            }
        }
    }
    false
}

/// For each of the `bytes`, the bits of the needles that a probe with these operands allows.
#[inline(always)]
fn allowing<S: Simd, const IS_TEDDY: bool>(
    simd: S,
    bytes: S::Vector,
    a: S::Vector,
    b: S::Vector,
) -> S::Vector {
    if IS_TEDDY {
        simd.shuffle(a, simd.and(bytes, simd.splat(15)))
    } else {
        simd.equal(simd.and(bytes, a), b)
    }
}

/// For each place from `at` on, the bits of the needles that all probes allow. Also the bytes there.
///
/// # Safety
/// A vector must be readable so far past each pointer.
#[inline(always)]
unsafe fn probe<S: Simd, const IS_TEDDY: bool>(
    simd: S,
    probes: &[(*const u8, S::Vector, S::Vector)],
    at: usize,
) -> (S::Vector, S::Vector) {
    let mut buckets = simd.splat(u8::MAX);
    for &(text, a, b) in probes {
        // SAFETY: by the caller's promise.
        let bytes = unsafe { simd.load(text.add(at)) };
        buckets = simd.and(buckets, allowing::<S, IS_TEDDY>(simd, bytes, a, b));
    }
    // SAFETY: by the caller's promise.
    (buckets, unsafe { simd.load(probes[0].0.add(at)) })
}
