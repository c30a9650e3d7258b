//! The sieve for a list of rules. A factor is a run of byte sets that a pattern needs, and one pass finds
//! the factors of them all.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::outline::spell;
use super::shares::Shares;
use crate::charset::CharSet;
use crate::kernels::{ByteSet, LONGEST_RUN, RUN_BUCKETS, ShiftOr};
use crate::pattern::{Needle, Patterns, Requirement};
use crate::tuning::Tuning;

/// Factors that fit a greater share of places would cost more to find than they save.
const MAX_SHARE: f64 = 0.01;
/// No more bytes than this stand for one symbol of a word, in any case.
const NARROW_SET: usize = 2;

pub(super) type PatternId = u32;

#[derive(Debug)]
struct Factor {
    places: Vec<ByteSet>,
    /// The rarest few of those, which the pass looks for.
    run: Range<usize>,
    patterns: Vec<PatternId>,
}

impl Factor {
    fn new(places: Vec<ByteSet>, patterns: Vec<PatternId>, shares: &Shares) -> Self {
        let each = Vec::from_iter(places.iter().map(|set| shares.of_set(set)));
        let length = places.len().min(LONGEST_RUN);
        let products = each.windows(length).map(|run| run.iter().product::<f64>());
        let start = products
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |best| best.0);
        Self {
            places,
            run: start..start + length,
            patterns,
        }
    }

    fn run(&self) -> &[ByteSet] {
        &self.places[self.run.clone()]
    }

    /// A short or wide run would blunt the search for the others in its bucket, so each kind is kept apart.
    fn kind(&self) -> usize {
        let is_wide = self
            .run()
            .iter()
            .any(|set| set.bytes().count() > NARROW_SET);
        match self.run.len() {
            _ if is_wide => 0,
            length @ ..4 => length.max(2),
            length => length & !1,
        }
    }

    /// Of the eight bytes that end with its run: the bits that never vary, and their values.
    fn fixed_bits(&self) -> (u64, u64) {
        self.run().iter().fold((0, 0), |(mask, value), set| {
            let (any, all) = set
                .bytes()
                .fold((0, u8::MAX), |(any, all), byte| (any | byte, all & byte));
            (
                mask >> 8 | u64::from(!(any ^ all)) << 56,
                value >> 8 | u64::from(all) << 56,
            )
        })
    }

    /// Whether it is in `text`, with its run just before `end`.
    #[inline(always)]
    fn is_at(&self, text: &[u8], end: usize) -> bool {
        let bytes = end
            .checked_sub(self.run.end)
            .and_then(|start| text[start..].get(..self.places.len()));
        bytes.is_some_and(|bytes| {
            self.places
                .iter()
                .zip(bytes)
                .all(|(set, &byte)| set.contains(byte))
        })
    }
}

#[derive(Debug, Default)]
struct Bucket {
    /// The bits that are fixed in all its runs, and its factors by their values.
    mask: u64,
    factors: FxHashMap<u64, Vec<Factor>>,
}

#[derive(Debug)]
pub(super) struct Factors {
    /// The patterns that any line may match.
    pub unsieved: Vec<PatternId>,
    search: ShiftOr,
    buckets: Vec<Bucket>,
}

impl Factors {
    pub fn new(patterns: &Patterns, shares: &Shares, tuning: &Tuning) -> Self {
        // Here a long needle costs nothing, and forty hexadecimal digits are far rarer than eight.
        let tuning = Tuning {
            max_needle_copies: tuning.max_needle as u32,
            ..*tuning
        };
        let last_byte = |symbol: char| symbol.encode_utf8(&mut [0; 4]).bytes().last().unwrap_or(0);
        let of_set = |set: &CharSet| {
            set.symbols()
                .map(|symbol| shares.of_byte(last_byte(symbol)))
                .sum::<f64>()
        };
        let of_needle = |needle: &Needle| needle.iter().map(of_set).product();
        let (mut spelled, mut unsieved) =
            (BTreeMap::<Vec<ByteSet>, Vec<PatternId>>::new(), Vec::new());
        for (id, pattern) in (0..).zip(patterns.iter()) {
            match Requirement::of(pattern, &tuning).cheapest(&of_needle) {
                Some((share, needles))
                    if share * tuning.sieve_bias.recip().min(1.0) <= MAX_SHARE =>
                {
                    for places in needles.into_iter().flat_map(spellings) {
                        let ids = spelled.entry(places).or_default();
                        ids.extend((ids.last() != Some(&id)).then_some(id));
                    }
                }
                _ => unsieved.push(id),
            }
        }
        let factors = spelled
            .into_iter()
            .map(|(places, ids)| Factor::new(places, ids, shares));
        let dealt = deal(factors.collect());
        let runs = (dealt.iter().enumerate())
            .flat_map(|(bucket, factors)| factors.iter().map(move |it| (it.run(), bucket)));
        Self {
            unsieved,
            search: ShiftOr::new(runs),
            buckets: dealt.into_iter().map(Bucket::of).collect(),
        }
    }

    /// Gives `found` a place within each factor in `text`, in order, and the patterns that need it.
    #[inline(always)]
    pub fn find(&self, text: &[u8], mut found: impl FnMut(usize, &[PatternId])) {
        self.search.find(
            text,
            #[inline(always)]
            |last, bucket| {
                let Bucket { mask, factors } = &self.buckets[bucket];
                let eight = match text[..=last].last_chunk() {
                    Some(eight) => u64::from_le_bytes(*eight),
                    None => text[..=last]
                        .iter()
                        .fold(0, |eight, &byte| eight >> 8 | u64::from(byte) << 56),
                };
                for factor in factors.get(&(eight & mask)).into_iter().flatten() {
                    if factor.is_at(text, last + 1) {
                        found(last, &factor.patterns);
                    }
                }
            },
        );
    }
}

impl Bucket {
    fn of(factors: Vec<Factor>) -> Self {
        let mut bucket = Self {
            mask: factors
                .iter()
                .fold(u64::MAX, |mask, factor| mask & factor.fixed_bits().0),
            ..Self::default()
        };
        for factor in factors {
            bucket
                .factors
                .entry(factor.fixed_bits().1 & bucket.mask)
                .or_default()
                .push(factor);
        }
        bucket
    }
}

/// A needle in its shortest symbols. Each longer one, such as the Kelvin sign among `k`s, would shift all
/// later places, and is a factor of its own.
fn spellings(needle: &Needle) -> Vec<Vec<ByteSet>> {
    let mut spellings = vec![Vec::new()];
    for set in needle {
        let shortest = set.first().map_or(1, char::len_utf8);
        spellings[0].extend(spell(set, shortest).into_iter().flatten());
        spellings
            .extend((shortest + 1..=char::MAX_LEN_UTF8).filter_map(|length| spell(set, length)));
    }
    spellings
}

/// Each kind gets a bucket, and the spare ones go to the kinds that are most crowded.
fn deal(mut factors: Vec<Factor>) -> Vec<Vec<Factor>> {
    factors.sort_by(|a, b| a.run().cmp(b.run()));
    let mut by_kind = BTreeMap::<usize, Vec<Factor>>::new();
    for factor in factors {
        by_kind.entry(factor.kind()).or_default().push(factor);
    }
    let mut kinds = Vec::from_iter(by_kind.into_values().map(|factors| (factors, 1)));
    for _ in kinds.len()..RUN_BUCKETS {
        if let Some((_, buckets)) = kinds
            .iter_mut()
            .max_by_key(|(factors, buckets)| factors.len() / buckets)
        {
            *buckets += 1;
        }
    }
    let mut dealt = Vec::new();
    for (mut factors, buckets) in kinds {
        for left in (1..=buckets).rev() {
            dealt.push(factors.split_off(factors.len() - factors.len() / left));
        }
    }
    dealt
}
