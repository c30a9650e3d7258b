//! Sets of bytes, which vectors test 64 bytes at a time.

use super::Isa;
use super::byte_class::is_in_rows;
use super::simd::{Simd, Vectorized};

/// For ASCII and for the rest: at each low half of a byte, a bit for each high half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    pub const ALL: Self = Self([[u8::MAX; 16]; 2]);
    pub const BEYOND_ASCII: Self = Self([[0; 16], [u8::MAX; 16]]);

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 == 1
    }

    pub fn add(&mut self, other: &Self) {
        for (row, other) in (self.0.as_flattened_mut().iter_mut()).zip(other.0.as_flattened()) {
            *row |= other;
        }
    }

    /// In no particular order.
    pub fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        let [mut ascii, mut others] = self.0.map(u128::from_le_bytes);
        std::iter::from_fn(move || {
            let (bits, top) = match ascii {
                0 => (&mut others, 0x80),
                _ => (&mut ascii, 0),
            };
            let bit = (*bits != 0).then(|| bits.trailing_zeros() as u8)?;
            *bits &= *bits - 1;
            Some(top | (bit % 8) << 4 | (bit / 8))
        })
    }

    /// The bits in which all its bytes agree, and their values.
    pub fn fixed_bits(&self) -> (u8, u8) {
        let (any, all) =
            (self.bytes()).fold((0, u8::MAX), |(any, all), byte| (any | byte, all & byte));
        (!(any ^ all), all)
    }

    /// Where the run of members that starts at `from` ends, but at most `limit`.
    #[inline(always)]
    pub fn run_end(&self, isa: Isa, text: &[u8], mut from: usize, limit: usize) -> usize {
        while let Some(chunk) = chunk_at(isa, text, from) {
            let length = isa.run(Members(self, chunk)).trailing_ones() as usize;
            from += length;
            if length < chunk.len() || from >= limit {
                return from.min(limit);
            }
        }
        (from..limit)
            .find(|&at| !self.contains(text[at]))
            .unwrap_or(limit)
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.insert(byte);
        }
        set
    }
}

/// The bytes from `at` on, if there are enough of them, and vectors to load them.
#[inline(always)]
pub(super) fn chunk_at<const N: usize>(isa: Isa, text: &[u8], at: usize) -> Option<&[u8; N]> {
    text[at..].first_chunk().filter(|_| isa != Isa::Portable)
}

/// A bit for each byte of the chunk that is in the set.
pub(super) struct Members<'a>(pub &'a ByteSet, pub &'a [u8; 64]);

impl Vectorized for Members<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let Self(ByteSet([low, high]), chunk) = self;
        let rows = [simd.splat_part(low), simd.splat_part(high)];
        simd.top_bits(
            #[inline(always)]
            |at| is_in_rows(simd, rows, simd.load_from(chunk, at)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_find_what_a_byte_at_a_time_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let pool = Vec::from_iter((0..rng.usize(1..40)).map(|_| rng.u8(..)));
            let text = Vec::from_iter((0..200).map(|_| pool[rng.usize(..pool.len())]));
            let members = &pool[rng.usize(..pool.len().min(3))..];
            let set = ByteSet::from_iter(members.iter().copied());
            assert_eq!(ByteSet::from_iter(set.bytes()), set);
            let limit = rng.usize(..=text.len());
            let from = rng.usize(..=limit);
            let end = (from..limit).find(|&at| !members.contains(&text[at]));
            for isa in Isa::available() {
                assert_eq!(set.run_end(isa, &text, from, limit), end.unwrap_or(limit));
            }
        }
    }
}
