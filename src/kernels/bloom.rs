//! A Bloom filter: a set of numbers that now and then claims one that it lacks. A key has two bits,
//! both in one word.

/// A filter is very sparse for as long as it fits the first cache, and beyond that just sparse
/// enough to be wrong once in a hundred times.
const SPARSE_BITS_PER_KEY: usize = 1 << 10;
const FIRST_CACHE_BITS: usize = 8 * (32 << 10);
const LEAST_BITS_PER_KEY: usize = 24;
/// 2⁶⁴ over the golden ratio, which spreads a key over the top bits of the product.
pub(super) const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Debug)]
pub(crate) struct Bloom {
    /// A power of two of them.
    words: Vec<u64>,
    /// Leaves of a hash an index of those, and six bits for each of its two bits.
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
    let short = !(u64::MAX << (8 * (count % 8)));
    short | u64::from(count >= 8).wrapping_neg()
}

/// A power of two.
pub(super) fn table_words(keys: usize, least_bits_per_key: usize) -> usize {
    let sparse = SPARSE_BITS_PER_KEY
        .saturating_mul(keys)
        .min(FIRST_CACHE_BITS);
    sparse
        .max(least_bits_per_key * keys)
        .div_ceil(64)
        .next_power_of_two()
}

impl Bloom {
    pub fn new(keys: impl ExactSizeIterator<Item = u64>) -> Self {
        let words = table_words(keys.len(), LEAST_BITS_PER_KEY);
        let mut bloom = Self {
            words: vec![0; words],
            shift: 64 - 12 - words.ilog2(),
        };
        for key in keys {
            let (index, bits) = bloom.place(key);
            bloom.words[index] |= 1 << bits[0] | 1 << bits[1];
        }
        bloom
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, [u64; 2]) {
        let hash = key.wrapping_mul(MULTIPLIER) >> self.shift;
        ((hash >> 12) as usize, [hash % 64, hash / 64 % 64])
    }

    #[inline(always)]
    pub fn may_hold(&self, key: u64) -> bool {
        let (index, bits) = self.place(key);
        debug_assert!(index < self.words.len());
        // SAFETY: `shift` leaves an index of `words`.
        let word = unsafe { self.words.get_unchecked(index) };
        word >> bits[0] & word >> bits[1] & 1 == 1
    }
}
