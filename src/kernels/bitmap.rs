//! A bit for each byte of a block.

use std::ops::Range;

use super::Isa;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bitmap {
    pub words: Vec<u64>,
}

impl Bitmap {
    /// Makes it `length` zeros.
    pub fn reset(&mut self, length: usize) {
        self.words.clear();
        self.words.resize(length.div_ceil(64), 0);
    }

    /// Drops the bits from `length` on.
    pub fn truncate(&mut self, length: usize) {
        self.words.truncate(length.div_ceil(64));
        if let Some(last) = self.words.get_mut(length / 64) {
            *last &= !(u64::MAX << (length % 64));
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, index: usize) {
        self.set_if(index, true);
    }

    #[inline]
    pub fn set_if(&mut self, index: usize, condition: bool) {
        self.words[index / 64] |= u64::from(condition) << (index % 64);
    }

    pub fn unset(&mut self, index: usize) {
        self.words[index / 64] &= !(1 << (index % 64));
    }

    pub fn clear(&mut self, range: Range<usize>) {
        for index in range.start / 64..range.end.div_ceil(64) {
            let from =
                |bit: usize| u64::MAX.unbounded_shl(bit.saturating_sub(64 * index).min(64) as u32);
            self.words[index] &= !from(range.start) | from(range.end);
        }
    }

    pub fn count(&self, isa: Isa) -> usize {
        isa.tuned(|| {
            self.words
                .iter()
                .map(|word| word.count_ones() as usize)
                .sum()
        })
    }

    /// Combines each word with that of `other`.
    pub fn combine(&mut self, other: &Bitmap, isa: Isa, operation: impl Fn(u64, u64) -> u64) {
        isa.tuned(|| {
            for (word, &other) in self.words.iter_mut().zip(&other.words) {
                *word = operation(*word, other);
            }
        });
    }

    /// Sets the bit after each one that is among `movers`.
    pub(super) fn spread_by_one(&mut self, movers: &Bitmap) {
        let mut carry = 0;
        for (word, movers) in self.words.iter_mut().zip(&movers.words) {
            let moving = *word & movers;
            *word |= moving << 1 | carry;
            carry = moving >> 63;
        }
    }

    /// The first set bit at or after `from`.
    #[inline]
    pub fn next(&self, from: usize) -> Option<usize> {
        self.ones_from(from).next()
    }

    /// The index after the last set bit before `before`, or 0: in a bitmap of line ends, the start
    /// of the line that `before` lies in.
    #[inline]
    pub fn start_of(&self, before: usize) -> usize {
        let mut index = before / 64;
        let mut word = self
            .words
            .get(index)
            .map_or(0, |word| word & !(u64::MAX << (before % 64)));
        while word == 0 && index > 0 {
            index -= 1;
            word = self.words[index];
        }
        index * 64 + 64 - word.leading_zeros() as usize
    }

    /// How many bits are set from `from` up to `to`.
    #[inline]
    pub fn count_between(&self, from: usize, to: usize) -> usize {
        let below = |index: usize| {
            self.words
                .get(index / 64)
                .map_or(0, |word| (word & !(u64::MAX << (index % 64))).count_ones())
        };
        let whole: usize = self.words[from / 64..to / 64]
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum();
        whole + below(to) as usize - below(from) as usize
    }

    #[inline]
    pub fn ones(&self) -> Ones<'_> {
        self.ones_from(0)
    }

    #[inline]
    pub fn ones_from(&self, from: usize) -> Ones<'_> {
        let word = self
            .words
            .get(from / 64)
            .map_or(0, |word| word & (u64::MAX << (from % 64)));
        Ones {
            words: &self.words,
            index: from / 64,
            word,
        }
    }

    #[inline]
    pub fn ones_within(&self, range: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let words = &self.words[..self.words.len().min(range.end.div_ceil(64))];
        Ones {
            words,
            ..self.ones_from(range.start)
        }
        .take_while(move |&index| index < range.end)
    }

    /// Moves each bit that is not at one of `ends` to the next of them, and drops the others. An
    /// addition does it: the carry runs through the bytes of a line and stops at its end.
    pub fn carry_to(&mut self, ends: &Bitmap, isa: Isa) {
        let (done, mut carry) = isa.carry(&mut self.words, &ends.words);
        for (words, ends) in self.words[done..]
            .chunks_mut(8)
            .zip(ends.words[done..].chunks(8))
        {
            if !carry && is_zero(words) {
                continue;
            }
            for (word, &ends) in words.iter_mut().zip(ends) {
                let sum;
                (sum, carry) = (*word & !ends).carrying_add(!ends, carry);
                *word = sum & ends;
            }
        }
    }
}

#[inline]
fn is_zero(words: &[u64]) -> bool {
    words
        .first_chunk::<8>()
        .is_some_and(|eight| eight.iter().fold(0, |any, word| any | word) == 0)
}

/// The index of the first word from `index` on that is not zero, or one past the end. Most bitmaps
/// are sparse, so it looks at eight words at once.
#[inline(never)]
fn skip_zeros(words: &[u64], mut index: usize) -> usize {
    while words.get(index..).is_some_and(is_zero) {
        index += 8;
    }
    match words.get(index..).and_then(|rest| rest.first_chunk::<8>()) {
        Some(eight) => {
            index
                + eight
                    .iter()
                    .rfold(0_u32, |set, &word| set << 1 | u32::from(word != 0))
                    .trailing_zeros() as usize
        }
        None => index,
    }
}

pub(crate) struct Ones<'a> {
    words: &'a [u64],
    index: usize,
    word: u64,
}

impl Iterator for Ones<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.index += 1;
            if self.words.get(self.index..self.index + 2) == Some(&[0, 0]) {
                self.index = skip_zeros(self.words, self.index);
            }
            self.word = *self.words.get(self.index)?;
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(self.index * 64 + bit)
    }
}
