//! Finds where any of thousands of short runs of byte sets may end: Shift-Or over pairs of bytes, as in
//! Hyperscan's FDR.
//!
//! The runs are dealt into eight buckets. For each pair of bytes the table has a bit for each bucket and
//! each distance from the end of a run, which is set if no run of the bucket has that pair there. So the
//! entries of eight pairs, each shifted by a byte more, leave a bit clear only where all eight fit.

use super::ByteSet;

pub(crate) const RUN_BUCKETS: usize = u8::BITS as usize;
pub(crate) const LONGEST_RUN: usize = size_of::<u64>();
/// Of a pair, all of its first byte counts and five bits of the second. They tell letters apart.
const SECOND_BITS: u32 = 5;
const PAIRS: usize = 1 << (u8::BITS + SECOND_BITS);

#[derive(Debug)]
pub(crate) struct ShiftOr {
    table: Box<[u64; PAIRS]>,
}

impl ShiftOr {
    /// Each run comes with its bucket.
    pub fn new<'a>(runs: impl Iterator<Item = (&'a [ByteSet], usize)>) -> Self {
        let (mut table, mut anywhere) = (vec![u64::MAX; PAIRS], 0);
        for (run, bucket) in runs {
            let bit = |distance: usize| 1 << (RUN_BUCKETS * distance + bucket);
            let mut seconds = u32::MAX;
            for (distance, set) in run.iter().rev().enumerate() {
                for second in (0..1 << SECOND_BITS).filter(|second| seconds >> second & 1 == 1) {
                    for first in set.bytes() {
                        table[index([first, second])] &= !bit(distance);
                    }
                }
                seconds = set
                    .bytes()
                    .fold(0, |all, byte| all | 1 << (byte % (1 << SECOND_BITS)));
            }
            anywhere |= (run.len()..LONGEST_RUN).map(bit).sum::<u64>();
        }
        for entry in &mut table {
            *entry &= !anywhere;
        }
        Self {
            table: table.try_into().expect("there are so many"),
        }
    }

    /// Gives `hit` each place in `text` where a run may have its last byte, and the bucket of that run.
    #[inline(always)]
    pub fn find(&self, text: &[u8], mut hit: impl FnMut(usize, usize)) {
        let (mut carried, mut at, mut last) = (0, 0, [0; 9]);
        while at < text.len() {
            let nine = text[at..].first_chunk::<9>().unwrap_or_else(|| {
                last[..text.len() - at].copy_from_slice(&text[at..]);
                &last
            });
            let shifted = |place: usize| {
                u128::from(self.table[index([nine[place], nine[place + 1]])]) << (8 * place)
            };
            let all = (0..8).fold(u128::from(carried), |all, place| all | shifted(place));
            carried = (all >> u64::BITS) as u64;
            let mut hits = !(all as u64);
            while hits != 0 {
                let bit = hits.trailing_zeros() as usize;
                hits &= hits - 1;
                if at + bit / RUN_BUCKETS < text.len() {
                    hit(at + bit / RUN_BUCKETS, bit % RUN_BUCKETS);
                }
            }
            at += 8;
        }
    }
}

#[inline(always)]
fn index(pair: [u8; 2]) -> usize {
    usize::from(u16::from_le_bytes(pair)) % PAIRS
}
