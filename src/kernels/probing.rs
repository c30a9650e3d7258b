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
        self.run(
            isa,
            self.len(),
            InStretch {
                text,
                stretch,
                found,
            },
        )
    }

    /// The least length of a line that `find_in_line` takes.
    pub fn shortest_line(&self, isa: Isa) -> usize {
        isa.abilities().lanes + self.probes[self.within_all - 1].offset
    }

    /// Where a candidate starts that it `confirms`. Nothing beyond the line is read.
    #[inline(always)]
    pub fn find_in_line(
        &self,
        isa: Isa,
        line: &[u8],
        confirms: impl Fn(Candidate) -> bool,
    ) -> Option<usize> {
        // A probe beyond the end of a needle might lie beyond that of the line.
        self.run(isa, self.within_all, InLine { line, confirms })
    }

    /// With the first `count` probes.
    #[inline(always)]
    fn run<L: Loop>(&self, isa: Isa, count: usize, search: L) -> L::Output {
        let (probes, targets) = (&self.probes[..count], &self.targets[..]);
        match (targets.len(), count) {
            (1, 1) => isa.run(With::<L, 1, false>(probes, targets, search)),
            (1, 2) => isa.run(With::<L, 2, false>(probes, targets, search)),
            (1, 3) => isa.run(With::<L, 3, false>(probes, targets, search)),
            (1, _) => isa.run(With::<L, 4, false>(probes, targets, search)),
            (_, ..=3) => isa.run(With::<L, 3, true>(probes, targets, search)),
            (_, 4) => isa.run(With::<L, 4, true>(probes, targets, search)),
            (_, 5) => isa.run(With::<L, 5, true>(probes, targets, search)),
            _ => isa.run(With::<L, 6, true>(probes, targets, search)),
        }
    }
}

/// A probe in registers: where it reads for the first place, and its operands.
type Loaded<S> = (*const u8, <S as Simd>::Vector, <S as Simd>::Vector);

/// A search that is compiled for each number and kind of probes.
trait Loop {
    type Output;

    /// That of the first place.
    fn start(&self) -> *const u8;

    /// Must be `#[inline(always)]`. The offset of the last probe is `span`.
    fn run<S: Simd, const IS_TEDDY: bool>(
        self,
        simd: S,
        loaded: &[Loaded<S>],
        span: usize,
        targets: &[Target],
    ) -> Self::Output;
}

struct With<'a, L, const COUNT: usize, const IS_TEDDY: bool>(&'a [Probe], &'a [Target], L);

impl<L: Loop, const COUNT: usize, const IS_TEDDY: bool> Vectorized
    for With<'_, L, COUNT, IS_TEDDY>
{
    type Output = L::Output;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> L::Output {
        let Self(probes, targets, search) = self;
        let (zero, start, last) = (simd.splat(0), search.start(), probes.len() - 1);
        // If there are too few probes, the last is taken again.
        let mut loaded = [(start, zero, zero); COUNT];
        for (index, loaded) in loaded.iter_mut().enumerate() {
            let Probe {
                offset,
                operands: [a, b],
            } = &probes[index.min(last)];
            *loaded = (
                start.wrapping_add(*offset),
                simd.splat_part(a),
                simd.splat_part(b),
            );
        }
        search.run::<S, IS_TEDDY>(simd, &loaded, probes[last].offset, targets)
    }
}

struct InStretch<'a> {
    text: &'a [u8],
    stretch: Range<usize>,
    found: &'a mut Vec<Candidate>,
}

impl Loop for InStretch<'_> {
    type Output = Searched;

    fn start(&self) -> *const u8 {
        self.text[self.stretch.start..].as_ptr()
    }

    #[inline(always)]
    fn run<S: Simd, const IS_TEDDY: bool>(
        self,
        simd: S,
        loaded: &[Loaded<S>],
        _: usize,
        targets: &[Target],
    ) -> Searched {
        let (zero, start) = (simd.splat(0), self.start());
        let Self {
            text,
            stretch,
            found,
        } = self;
        assert!(stretch.len() <= MAX_STRETCH && stretch.end + PROBE_OVERREAD <= text.len());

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
                        unsafe { probe::<S, IS_TEDDY>(simd, loaded, 64 * chunk + at) };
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
                    let (buckets, _) = unsafe { probe::<S, IS_TEDDY>(simd, loaded, first + at) };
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

struct InLine<'a, F> {
    line: &'a [u8],
    confirms: F,
}

impl<F: Fn(Candidate) -> bool> Loop for InLine<'_, F> {
    type Output = Option<usize>;

    fn start(&self) -> *const u8 {
        self.line.as_ptr()
    }

    #[inline(always)]
    fn run<S: Simd, const IS_TEDDY: bool>(
        self,
        simd: S,
        loaded: &[Loaded<S>],
        span: usize,
        targets: &[Target],
    ) -> Option<usize> {
        let Self { line, confirms } = self;
        let last = (line.len().checked_sub(span + S::BYTES)).expect("the line is long enough");
        let mut at = 0;
        loop {
            // SAFETY: `at` is at most `last`, where the vector of the last probe ends with the line.
            let (buckets, _) = unsafe { probe::<S, IS_TEDDY>(simd, loaded, at) };
            if !simd.is_zero(buckets) {
                let (mut all_buckets, mut found) = ([[0; 8]; 4], None);
                simd.store(buckets, &mut all_buckets[0]);
                let misses = simd.top_bits(
                    #[inline(always)]
                    |_| simd.equal(buckets, simd.splat(0)),
                );
                let hits = !misses & u64::MAX >> (64 - S::BYTES);
                let take = |candidate: Candidate| {
                    found = confirms(candidate).then_some(candidate.0);
                    found.is_some()
                };
                if any_candidate::<S, IS_TEDDY>(
                    targets,
                    line,
                    at..line.len(),
                    hits,
                    &all_buckets,
                    take,
                ) {
                    return found;
                }
            }
            if at == last {
                return None;
            }
            // The last vector overlaps the one before it.
            at = last.min(at + S::BYTES);
        }
    }
}

/// The 16 bytes from `start` on, with zeros after the end of `text`, which has at least as many.
#[inline(always)]
fn sixteen_from(text: &[u8], start: usize) -> u128 {
    match text[start..].first_chunk() {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => {
            let last = text.last_chunk().expect("it is as long as a vector");
            u128::from_le_bytes(*last).unbounded_shr(8 * (start + last.len() - text.len()) as u32)
        }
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
                let bytes = sixteen_from(text, start);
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

/// For each place from `at` on, the bits of the needles that all probes allow. Also the bytes there.
///
/// # Safety
/// A vector must be readable so far past each pointer.
#[inline(always)]
unsafe fn probe<S: Simd, const IS_TEDDY: bool>(
    simd: S,
    probes: &[Loaded<S>],
    at: usize,
) -> (S::Vector, S::Vector) {
    let mut buckets = simd.splat(u8::MAX);
    for &(text, a, b) in probes {
        // SAFETY: by the caller's promise.
        let bytes = unsafe { simd.load(text.add(at)) };
        let allowing = if IS_TEDDY {
            simd.shuffle(a, simd.and(bytes, simd.splat(15)))
        } else {
            simd.equal(simd.and(bytes, a), b)
        };
        buckets = simd.and(buckets, allowing);
    }
    // SAFETY: by the caller's promise.
    (buckets, unsafe { simd.load(probes[0].0.add(at)) })
}
