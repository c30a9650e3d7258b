//! Finds where any of thousands of short runs of byte sets may end: Shift-Or over pairs of bytes, as in
//! Hyperscan's FDR.
//!
//! The runs are dealt into eight buckets. For each pair of bytes the table has a bit for each bucket and
//! each distance from the end of a run, which is set if no run of the bucket has that pair there. So the
//! entries of eight pairs, each shifted by a byte more, leave a bit clear only where all eight fit.

use super::simd::{Simd, Vectorized};
use super::{ByteSet, Isa};

pub(crate) const RUN_BUCKETS: usize = u8::BITS as usize;
pub(crate) const LONGEST_RUN: usize = size_of::<u64>();
/// Of a pair, all of its first byte counts and five bits of the second. They tell letters apart.
const SECOND_BITS: u32 = 5;
const PAIRS: usize = 1 << (u8::BITS + SECOND_BITS);

/// The bytes that are passed over before their hits are looked at, which keeps the loop of the pass tight.
const STRETCH: usize = 512;
/// Those of eight places in a stretch, and in one round of its loop.
const GROUPS: usize = STRETCH / 8;
const ROUND: usize = 4;
/// A false hit takes as long as looking up so many pairs.
const PAIRS_PER_HIT: usize = 60;

/// Each entry has eight zeros before it and after it, so a load from an earlier address shifts it.
type Table = [u8; 16 * PAIRS + 8];

#[derive(Debug)]
pub(crate) struct ShiftOr {
    table: Box<Table>,
    /// Whether only every second pair is looked up. That halves the work, and lets more places pass.
    skips_pairs: bool,
    isa: Isa,
}

impl ShiftOr {
    /// Each run comes with its bucket.
    pub fn new<'a>(
        runs: impl Iterator<Item = (&'a [ByteSet], usize)>,
        sample: &[u8],
        isa: Isa,
    ) -> Self {
        let (mut table, mut anywhere) = (vec![u64::MAX; PAIRS], 0);
        for (run, bucket) in runs {
            let bit = |distance: usize| 1 << (RUN_BUCKETS * distance + bucket);
            let mut seconds = u32::MAX;
            for (distance, set) in run.iter().rev().enumerate() {
                for second in (0..1 << SECOND_BITS).filter(|second| seconds >> second & 1 == 1) {
                    for first in set.bytes() {
                        table[usize::from(u16::from_le_bytes([first, second]))] &= !bit(distance);
                    }
                }
                seconds = set
                    .bytes()
                    .fold(0, |all, byte| all | 1 << (byte % (1 << SECOND_BITS)));
            }
            anywhere |= (run.len()..LONGEST_RUN).map(bit).sum::<u64>();
        }
        let mut spaced = vec![0; 16 * PAIRS + 8];
        for (room, entry) in spaced[8..].as_chunks_mut::<16>().0.iter_mut().zip(table) {
            *room = u128::from(entry & !anywhere).to_le_bytes();
        }
        let mut search = Self {
            table: spaced.try_into().expect("there are so many"),
            skips_pairs: false,
            isa,
        };
        let [all, half] = [false, true].map(|skips_pairs| {
            let mut hits = 0;
            search.skips_pairs = skips_pairs;
            search.find(sample, |_, _| hits += 1);
            hits
        });
        search.skips_pairs = (half - all) * PAIRS_PER_HIT < sample.len() / 2;
        search
    }

    /// Gives `hit` each place in `text` where a run may have its last byte, and the bucket of that run.
    #[inline(always)]
    pub fn find(&self, text: &[u8], mut hit: impl FnMut(usize, usize)) {
        let (mut carried, mut found) = (0, [0; _]);
        for first in (0..text.len()).step_by(STRETCH) {
            let mut groups = match self.skips_pairs {
                true => self.pass::<true>(&text[first..], &mut carried, &mut found),
                false => self.pass::<false>(&text[first..], &mut carried, &mut found),
            };
            while groups != 0 {
                let group = groups.trailing_zeros() as usize;
                groups &= groups - 1;
                let mut bits = !found[group];
                while bits != 0 {
                    let bit = bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    let last = first + 8 * group + bit / RUN_BUCKETS;
                    if last < text.len() {
                        hit(last, bit % RUN_BUCKETS);
                    }
                }
            }
        }
    }

    /// Fills `found` for the next stretch, and returns a bit for each of its groups that has a hit.
    #[inline(never)]
    fn pass<const SKIPS: bool>(&self, text: &[u8], carried: &mut u64, found: &mut Found) -> u64 {
        let mut copy;
        let (length, stretch) = match text.first_chunk() {
            Some(stretch) => (STRETCH, stretch),
            None => {
                copy = [0; STRETCH + 1];
                copy[..text.len()].copy_from_slice(text);
                (text.len(), &copy)
            }
        };
        let pass = Pass::<SKIPS> {
            table: &self.table,
            stretch,
            length,
            carried,
            found,
        };
        if self.isa.abilities().has_vectors {
            return self.isa.run(pass);
        }
        let or = |all: u128, entry: &[u8; 16]| all | u128::from_le_bytes(*entry);
        pass.by(0, or, |all| [all as u64, (all >> u64::BITS) as u64])
    }
}

/// For each group of eight places, a bit for each place and bucket that is clear at a hit.
type Found = [u64; GROUPS];

struct Pass<'a, const SKIPS: bool> {
    table: &'a Table,
    stretch: &'a [u8; STRETCH + 1],
    length: usize,
    /// What earlier pairs say of the first eight places.
    carried: &'a mut u64,
    found: &'a mut Found,
}

impl<const SKIPS: bool> Pass<'_, SKIPS> {
    /// With entries gathered in a `T`, which has two `halves`.
    #[inline(always)]
    fn by<T: Copy>(
        self,
        zero: T,
        or: impl Fn(T, &[u8; 16]) -> T,
        halves: impl Fn(T) -> [u64; 2],
    ) -> u64 {
        // What the pairs of each group say of the places in the next.
        let mut spills = [u64::MAX; GROUPS + 1];
        spills[0] = *self.carried;
        let rounds = self.length.min(STRETCH).div_ceil(8 * ROUND);
        // No branch depends on the text, and hits are then sought in many groups at once.
        for round in 0..rounds {
            for group in ROUND * round..ROUND * (round + 1) {
                let mut all = zero;
                for first in 0..if SKIPS { 1 } else { 2 } {
                    let eight = self.stretch[8 * group + first..].first_chunk();
                    let eight = u64::from_le_bytes(*eight.expect("it has a byte to spare"));
                    for place in [0, 2, 4, 6] {
                        let pair = (eight >> (8 * place)) as usize % PAIRS;
                        let shifted = self.table[16 * pair + 8 - place - first..].first_chunk();
                        all = or(all, shifted.expect("it is padded"));
                    }
                }
                [self.found[group], spills[group + 1]] = halves(all);
            }
        }
        *self.carried = spills[GROUPS];
        let mut with_hits = 0;
        for (group, (bits, spill)) in self.found.iter_mut().zip(spills).enumerate() {
            *bits |= spill;
            with_hits |= u64::from(*bits != u64::MAX) << group;
        }
        with_hits & !(u64::MAX.unbounded_shl((ROUND * rounds) as u32))
    }
}

impl<const SKIPS: bool> Vectorized for Pass<'_, SKIPS> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        self.by(
            simd.splat(0),
            #[inline(always)]
            |all, entry| simd.or(all, simd.splat_part(entry)),
            #[inline(always)]
            |all| {
                let mut words = [0; 8];
                simd.store(all, &mut words);
                [words[0], words[1]]
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_run_is_missed_and_every_instruction_set_has_the_same_hits() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let pool = [(); 5].map(|()| rng.u8(..));
            let runs = Vec::from_iter((0..rng.usize(1..20)).map(|_| {
                let length = rng.usize(1..=LONGEST_RUN);
                let mut set =
                    || ByteSet::from_iter((0..rng.usize(1..4)).map(|_| pool[rng.usize(..5)]));
                (
                    Vec::from_iter((0..length).map(|_| set())),
                    rng.usize(..RUN_BUCKETS),
                )
            }));
            let text = Vec::from_iter((0..rng.usize(..3 * STRETCH)).map(|_| pool[rng.usize(..5)]));
            for skips_pairs in [false, true] {
                let hits_with = |isa| {
                    let search = ShiftOr::new(
                        runs.iter().map(|(run, bucket)| (&run[..], *bucket)),
                        &[],
                        isa,
                    );
                    let mut hits = Vec::new();
                    ShiftOr {
                        skips_pairs,
                        ..search
                    }
                    .find(&text, |at, bucket| hits.push((at, bucket)));
                    hits
                };
                let hits = hits_with(Isa::Portable);
                assert!(
                    Isa::available()
                        .into_iter()
                        .all(|isa| hits_with(isa) == hits)
                );
                for (run, bucket) in &runs {
                    for (bytes, last) in text.windows(run.len()).zip(run.len() - 1..) {
                        let is_there = run.iter().zip(bytes).all(|(set, &byte)| set.contains(byte));
                        assert!(!is_there || hits.binary_search(&(last, *bucket)).is_ok());
                    }
                }
            }
        }
    }
}
