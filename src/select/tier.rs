//! The words of a list that lie within a range of lengths. A gram can be no longer than the shortest
//! word, so short words are kept apart, lest they blunt the search for the others.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::kernels::{Bloom, Grams, gram};
use crate::pattern::RuleId;
use crate::tuning::Tuning;

/// The bytes of a gram. Words of half as many are middling, and of as many, long.
pub(super) const GRAM: usize = size_of::<u64>();
/// From this length on, a word is still rare by the gram at its second byte.
const STRIDED_LENGTH: usize = 6;
pub(super) const RANKS: usize = u16::BITS as usize;
/// With so many, few starts share a slot.
const SLOTS_PER_START: usize = 4;

/// A word of a list, which keeps the bytes of them all in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub start: u32,
    pub length: u32,
    pub rule: RuleId,
}

impl Word {
    /// Its bytes and all after them, so that a gram can be read.
    #[inline]
    pub fn onwards(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..]
    }

    #[inline]
    pub fn bytes(self, text: &[u8]) -> &[u8] {
        &self.onwards(text)[..self.length as usize]
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Length {
    Short,
    Middling,
    Long,
}

#[derive(Debug)]
pub(super) struct Tier {
    shortest: usize,
    /// Long words are sure to cover every second place, so only those need be tried.
    pub stride: usize,
    pub grams: Grams,
    /// The first `shortest` bytes of each word.
    starts: Bloom,
    pub lengths: Vec<usize>,
    /// By a hash of such a start: bit `n` if a word has the `n`th of `lengths`, modulo `RANKS`.
    ranks: Vec<u16>,
}

impl Tier {
    pub fn all_of(text: &[u8], words: &mut [Word], tuning: &Tuning) -> Vec<Self> {
        let is_long = |word: &&Word| word.length as usize >= GRAM;
        let has_long_tier = words.iter().filter(is_long).count() >= tuning.min_long_words;
        let tier_of = |word: &Word| match word.length as usize {
            GRAM.. if has_long_tier => Length::Long,
            length if length >= GRAM / 2 => Length::Middling,
            _ => Length::Short,
        };
        words.sort_unstable_by_key(tier_of);
        let alike = words.chunk_by(|a, b| tier_of(a) == tier_of(b));
        Vec::from_iter(alike.map(|words| Self::new(text, words)))
    }

    fn new(text: &[u8], words: &[Word]) -> Self {
        let lengths = FxHashSet::from_iter(words.iter().map(|word| word.length as usize));
        let mut lengths = Vec::from_iter(lengths);
        lengths.sort_unstable();
        let shortest = lengths[0];
        let stride = if shortest >= STRIDED_LENGTH { 2 } else { 1 };
        let start_of = |word: &Word| gram(word.onwards(text), shortest);
        let starts = FxHashSet::from_iter(words.iter().map(start_of));
        let mut ranks = vec![0; (SLOTS_PER_START * starts.len()).next_power_of_two()];
        for word in words {
            let rank = lengths.partition_point(|&shorter| shorter < word.length as usize);
            let slot = slot_of(start_of(word), &ranks);
            ranks[slot] |= 1 << (rank % RANKS);
        }
        let grams = (0..words.len() * stride)
            .map(|index| &words[index / stride].onwards(text)[index % stride..]);
        Self {
            shortest,
            stride,
            grams: Grams::new(grams, shortest + 1 - stride, stride),
            starts: Bloom::new(starts.into_iter()),
            lengths,
            ranks,
        }
    }

    /// Where a word may start if a gram of it is at `hit`: with a stride of 2, also a byte before.
    #[inline(always)]
    pub fn starts_at(&self, hit: usize) -> [usize; 2] {
        [hit, (hit + 1).saturating_sub(self.stride)]
    }

    /// False only if no word starts as `text` does.
    #[inline(always)]
    pub fn may_start(&self, text: &[u8]) -> bool {
        self.starts.may_hold(gram(text, self.shortest))
    }

    /// The `ranks` of the words that start as `text` does, and perhaps some more.
    #[inline]
    pub fn ranks_at(&self, text: &[u8]) -> u64 {
        self.ranks[slot_of(gram(text, self.shortest), &self.ranks)].into()
    }
}

#[inline]
fn slot_of(start: u64, ranks: &[u16]) -> usize {
    FxBuildHasher.hash_one(start) as usize & (ranks.len() - 1)
}
