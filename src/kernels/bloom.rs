//! A Bloom filter with one hash: a set of numbers that now and then claims one that it lacks.

/// A filter is very sparse for as long as it fits the first cache, and beyond that just sparse enough.
const SPARSE_WORDS_PER_KEY: usize = 16;
const FIRST_CACHE_WORDS: usize = (32 << 10) / size_of::<u32>();
const LEAST_WORDS_PER_KEY: usize = 2;
/// A hash of 32 bits must pick a word and a bit in it, and a gather takes signed indexes.
const MAX_WORDS: usize = 1 << 26;

#[derive(Debug)]
pub(crate) struct Bloom {
    /// A power of two of them, and at least two.
    words: Vec<u32>,
}

/// The first `count` of the eight bytes at the start of `bytes`.
#[inline(always)]
pub(crate) fn gram(bytes: &[u8], count: usize) -> u64 {
    let eight = bytes.first_chunk().expect("texts are padded");
    u64::from_le_bytes(*eight) & gram_mask(count)
}

#[inline(always)]
pub(super) fn gram_mask(count: usize) -> u64 {
    // The lengths of lines vary too much for a branch.
    let short = !(u64::MAX << (8 * (count % 8)));
    short | u64::from(count >= 8).wrapping_neg()
}

impl Bloom {
    pub(super) const MULTIPLIERS: [u32; 2] = [0x9E37_79B1, 0x85EB_CA77];

    pub fn new(keys: impl ExactSizeIterator<Item = u64>) -> Self {
        let words = (SPARSE_WORDS_PER_KEY * keys.len())
            .min(FIRST_CACHE_WORDS)
            .max(LEAST_WORDS_PER_KEY * keys.len())
            .clamp(2, MAX_WORDS)
            .next_power_of_two();
        let mut bloom = Self {
            words: vec![0; words],
        };
        for key in keys {
            let (index, bit) = bloom.place(key);
            bloom.words[index] |= bit;
        }
        bloom
    }

    pub(super) fn words(&self) -> &[u32] {
        &self.words
    }

    /// The top bits of a hash pick a word, and the five below them a bit.
    #[inline(always)]
    pub(super) fn shift(&self) -> u32 {
        debug_assert!(
            self.words.len().is_power_of_two(),
            "gathers index by a shifted hash"
        );
        32 - self.words.len().trailing_zeros()
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u32) {
        let hash = (key as u32)
            .wrapping_mul(Self::MULTIPLIERS[0])
            .wrapping_add(((key >> 32) as u32).wrapping_mul(Self::MULTIPLIERS[1]));
        let bit = hash >> (self.shift() - 5);
        (bit as usize / 32, 1 << (bit % 32))
    }

    #[inline(always)]
    pub fn may_hold(&self, key: u64) -> bool {
        let (index, bit) = self.place(key);
        self.words[index] & bit != 0
    }
}
