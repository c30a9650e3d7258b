//! A bit for each byte of a block.

use std::ops::Range;

use super::Isa;
use super::simd::Simd;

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
        Ones::of(&self.words)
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

    /// Moves each bit that is not at one of `ends` to the next of them, and drops the others.
    pub fn carry_to(&mut self, ends: &Bitmap) {
        self.carry_on::<false>(ends);
    }

    /// The same, but the others stay.
    pub fn gather_at(&mut self, ends: &Bitmap, isa: Isa) {
        isa.tuned(
            #[inline(always)]
            || self.carry_on::<true>(ends),
        );
    }

    /// An addition does it: the carry runs through the bytes of a line and stops at its end.
    #[inline(always)]
    fn carry_on<const KEEPS_OTHERS: bool>(&mut self, ends: &Bitmap) {
        let mut carry = false;
        for (words, ends) in self.words.chunks_mut(8).zip(ends.words.chunks(8)) {
            if !carry && is_zero(words) {
                continue;
            }
            for (word, &ends) in words.iter_mut().zip(ends) {
                let sum;
                (sum, carry) = (*word & !ends).carrying_add(!ends, carry);
                *word = (sum | if KEEPS_OTHERS { *word } else { 0 }) & ends;
            }
        }
    }

    /// Moves each bit, which must be at one of `ends`, to the end before that. That of the first is dropped.
    pub fn move_back(&mut self, ends: &Bitmap, isa: Isa) {
        isa.tuned(
            #[inline(always)]
            || {
                let mut is_next_marked = false;
                for (words, ends) in self.words.chunks_mut(64).zip(ends.words.chunks(64)).rev() {
                    let mut lasts = [0; 64];
                    for ((last, &word), &ends) in lasts.iter_mut().zip(&*words).zip(ends).rev() {
                        *last = u64::from(is_next_marked) << 63;
                        let is_first_marked = word & !ends.wrapping_sub(1) != 0;
                        is_next_marked = is_first_marked | (is_next_marked & (ends == 0));
                    }
                    // A carry runs only upwards. So each bit spreads down by doubling steps, as far as an end.
                    for ((word, last), &ends) in words.iter_mut().zip(lasts).zip(ends) {
                        let (mut reached, mut open) = (*word >> 1 | last, !ends);
                        for step in [1, 2, 4, 8, 16, 32] {
                            reached |= (reached & open) >> step;
                            open &= open << step;
                        }
                        *word = reached & ends;
                    }
                }
            },
        );
    }
}

/// Writes the `markers`, and all the bits that they reach by passing over members of `class`. Adding
/// a marker to its run of members clears the rest of that run and sets the bit after it, so the sum
/// differs from the class in just those bits. Takes and returns a carry.
#[inline(always)]
pub(super) fn star<S: Simd>(
    simd: S,
    markers: &[u64],
    class: &[u64],
    mut carry: bool,
    out: &mut [u64],
) -> bool {
    for ((out, markers), class) in out.iter_mut().zip(markers).zip(class) {
        *out = markers & class;
    }
    let ((rows, rest), (class_rows, class_rest)) = (out.as_chunks_mut(), class.as_chunks());
    for (sums, class) in rows.iter_mut().zip(class_rows) {
        carry = simd.add_words(sums, class, carry);
    }
    for (sum, &class) in rest.iter_mut().zip(class_rest) {
        (*sum, carry) = sum.carrying_add(class, carry);
    }
    for ((out, markers), class) in out.iter_mut().zip(markers).zip(class) {
        *out = (*out ^ class) | markers;
    }
    carry
}

/// The words whose bits are listed at a time.
pub(crate) const BATCH_WORDS: usize = 64;
/// Room for the numbers of those bits.
pub(crate) type Batch = [u16; 64 * (BATCH_WORDS + 1)];

/// The numbers of the bits that are set in `words`. It writes `USUAL` of them for each word whether
/// it has them or not, since a loop that stops at the last one would mostly be mispredicted.
#[inline(always)]
pub(crate) fn list_ones<'a, const USUAL: usize>(
    words: &[u64],
    batch: &'a mut Batch,
) -> &'a mut [u16] {
    let mut length = 0;
    for (mut word, first) in words.iter().copied().zip((0_u16..).step_by(64)) {
        let end = length + word.count_ones() as usize;
        loop {
            for number in &mut batch[length..length + USUAL] {
                *number = first + word.trailing_zeros() as u16;
                word &= word.wrapping_sub(1);
            }
            length += USUAL;
            if length >= end {
                break;
            }
        }
        length = end;
    }
    &mut batch[..length]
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

impl<'a> Ones<'a> {
    #[inline]
    pub(super) fn of(words: &'a [u64]) -> Self {
        Self {
            words,
            index: 0,
            word: words.first().copied().unwrap_or(0),
        }
    }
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
