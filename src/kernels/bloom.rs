//! A Bloom filter with one hash: a set of numbers that now and then claims one that it lacks.

/// A filter is very sparse for as long as it fits half the first cache, and beyond that just sparse enough.
const SPARSE_WORDS_PER_KEY: usize = 16;
const FIRST_CACHE_WORDS: usize = (16 << 10) / size_of::<u64>();
const LEAST_WORDS_PER_KEY: usize = 1;
/// 2⁶⁴ over the golden ratio, which spreads a key over the top bits of the product.
pub(super) const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Debug)]
pub(crate) struct Bloom {
    /// A power of two of them.
    words: Vec<u64>,
    /// Leaves of a hash just the number of a bit.
    shift: u32,
}

/// The first `count` of the eight bytes at the start of `bytes`.
#[inline(always)]
pub(crate) fn gram(bytes: &[u8], count: usize) -> u64 {
    let eight = bytes.first_chunk().expect("texts are padded");
    u64::from_le_bytes(*eight) & gram_mask(count)
}

#[inline(always)]
fn gram_mask(count: usize) -> u64 {
    // The lengths of lines vary too much for a branch.
    const MASKS: [u64; 9] = {
        let (mut masks, mut count) = ([0; 9], 1);
        while count < masks.len() {
            masks[count] = masks[count - 1] << 8 | 0xFF;
            count += 1;
        }
        masks
    };
    MASKS[count.min(8)]
}

/// A power of two.
pub(super) fn table_words(keys: usize) -> usize {
    let sparse = (SPARSE_WORDS_PER_KEY * keys).min(FIRST_CACHE_WORDS);
    sparse.max(LEAST_WORDS_PER_KEY * keys).next_power_of_two()
}

impl Bloom {
    pub fn new(keys: impl ExactSizeIterator<Item = u64>) -> Self {
        let words = table_words(keys.len());
        let mut bloom = Self {
            words: vec![0; words],
            shift: 64 - (64 * words).ilog2(),
        };
        for key in keys {
            let bit = bloom.bit_of(key);
            bloom.words[bit / 64] |= 1 << (bit % 64);
        }
        bloom
    }

    #[inline(always)]
    fn bit_of(&self, key: u64) -> usize {
        (key.wrapping_mul(MULTIPLIER) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn may_hold(&self, key: u64) -> bool {
        let bit = self.bit_of(key);
        debug_assert!(bit / 64 < self.words.len());
        // SAFETY: `shift` leaves a number below that of the bits in `words`.
        unsafe { self.words.get_unchecked(bit / 64) >> (bit % 64) & 1 == 1 }
    }
}
