//! The sieve for a list of rules. A factor is a run of byte sets that a pattern needs, and one pass finds
//! the factors of them all.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::outline::spell;
use super::shares::Shares;
use crate::kernels::{ByteSet, Isa, LONGEST_RUN, RUN_BUCKETS, ShiftOr};
use crate::pattern::{Needle, Patterns, Requirement};
use crate::tuning::Tuning;

/// Factors that fit a greater share of places would cost more to find than they save.
const MAX_SHARE: f64 = 0.01;
/// Wide sets in a run blunt the pass, and give a factor no key. So a run without them is taken unless it fits
/// more than this share of places.
const MAX_NARROW_SHARE: f64 = 0.002;

const LEAST_SHARE_OF_REST: f64 = 0.005;
/// A letter has at most so many, such as `k`, `K` and the Kelvin sign.
const MAX_CASES: usize = 3;
/// A wide run crowds its bucket as much as so many others.
const WIDE_WEIGHT: usize = 100;

/// Such as a letter in both cases.
fn is_narrow(set: &ByteSet) -> bool {
    set.bytes().nth(2).is_none()
}

pub(super) type PatternId = u32;

/// A short or wide run would blunt the search for the others in its bucket, so each kind is kept apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Wide,
    Two,
    Three,
    Short,
    Long,
}

#[derive(Debug)]
struct Factor {
    places: Vec<ByteSet>,
    /// The rarest few of those, which the pass looks for.
    run: Range<usize>,
    /// Of the eight bytes that end with its run: the bits that never vary, and their values.
    mask: u64,
    value: u64,
    patterns: Vec<PatternId>,
}

impl Factor {
    fn new(places: Vec<ByteSet>, patterns: Vec<PatternId>, shares: &Shares) -> Self {
        let each = Vec::from_iter(
            places
                .iter()
                .map(|set| (shares.of_set(set), is_narrow(set))),
        );
        let rarest = |takes_wide: bool| {
            let run_from = |start: usize| {
                let sets = each[start..]
                    .iter()
                    .take(LONGEST_RUN)
                    .take_while(|set| takes_wide || set.1);
                let (length, share) =
                    sets.fold((0, 1.0), |(length, share), set| (length + 1, share * set.0));
                (start..start + length, share)
            };
            (0..each.len())
                .map(run_from)
                .min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let narrow =
            rarest(false).filter(|(run, share)| run.len() > 1 && *share < MAX_NARROW_SHARE);
        let (run, _) = narrow
            .or_else(|| rarest(true))
            .expect("a needle is not empty");
        let (mask, value) = places[run.clone()]
            .iter()
            .fold((0, 0), |(mask, value), set| {
                let (own_mask, own_value) = set.fixed_bits();
                (
                    mask >> 8 | u64::from(own_mask) << 56,
                    value >> 8 | u64::from(own_value) << 56,
                )
            });
        Self {
            places,
            run,
            mask,
            value,
            patterns,
        }
    }

    fn run(&self) -> &[ByteSet] {
        &self.places[self.run.clone()]
    }

    fn kind(&self) -> Kind {
        match self.run.len() {
            _ if !self.run().iter().all(is_narrow) => Kind::Wide,
            ..3 => Kind::Two,
            3 => Kind::Three,
            4 | 5 => Kind::Short,
            _ => Kind::Long,
        }
    }

    /// Whether it is in `text`, with its run just before `end`. Where a wide run is common, the far end tells most.
    #[inline(always)]
    fn is_at(&self, text: &[u8], end: usize) -> bool {
        let bytes = end
            .checked_sub(self.run.end)
            .and_then(|start| text[start..].get(..self.places.len()));
        bytes.is_some_and(|bytes| {
            self.places
                .iter()
                .zip(bytes)
                .rev()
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
    pub fn new(patterns: &Patterns, sample: &[u8], isa: Isa, tuning: &Tuning) -> Self {
        let shares = &Shares::of(sample);
        // Here a long needle costs nothing, and forty hexadecimal digits are far rarer than eight.
        let tuning = Tuning {
            max_needle_copies: tuning.max_needle as u32,
            ..*tuning
        };
        let of_needle = |needle: &Needle| share_of(needle, shares);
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
            search: ShiftOr::new(runs, sample, isa),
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
                    if eight & factor.mask == factor.value && factor.is_at(text, last + 1) {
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
                .fold(u64::MAX, |mask, factor| mask & factor.mask),
            ..Self::default()
        };
        for factor in factors {
            bucket
                .factors
                .entry(factor.value & bucket.mask)
                .or_default()
                .push(factor);
        }
        bucket
    }
}

/// About how often it would be found. What the pass does best is a word, so the rest counts for little.
fn share_of(needle: &Needle, shares: &Shares) -> f64 {
    let last_byte = |symbol: char| symbol.encode_utf8(&mut [0; 4]).bytes().last().unwrap_or(0);
    let (mut all, mut word, mut rarest_word) = (1.0, 1.0, 1.0_f64);
    for set in needle {
        let share: f64 = set
            .symbols()
            .map(|symbol| shares.of_byte(last_byte(symbol)))
            .sum();
        all *= share;
        word = if set.len() <= MAX_CASES {
            word * share
        } else {
            1.0
        };
        rarest_word = rarest_word.min(word);
    }
    f64::max(all, rarest_word * LEAST_SHARE_OF_REST)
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
    factors.sort_by(|a, b| (a.run.len(), a.run()).cmp(&(b.run.len(), b.run())));
    let mut by_kind = BTreeMap::<Kind, Vec<Factor>>::new();
    for factor in factors {
        by_kind.entry(factor.kind()).or_default().push(factor);
    }
    let mut kinds = Vec::from_iter(by_kind.into_values().map(|factors| (factors, 1)));
    let weight = |factor: &Factor| {
        if factor.kind() == Kind::Wide {
            WIDE_WEIGHT
        } else {
            1
        }
    };
    for _ in kinds.len()..RUN_BUCKETS {
        if let Some((_, buckets)) = kinds
            .iter_mut()
            .max_by_key(|(factors, buckets)| factors.iter().map(weight).sum::<usize>() / buckets)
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
