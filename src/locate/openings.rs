//! How the words of a hashed list begin. It rules most places of a line out at once, where each tier of the
//! list would have to be asked.

use std::ops::Range;

use crate::kernels::{Bloom, gram};

/// A word of so many bytes or more is known by those first ones.
const OPENING: usize = 4;

#[derive(Debug)]
pub(super) struct Openings {
    /// For shorter words, by their first two bytes: a bit for the third, modulo 8.
    short: Box<[[u8; 256]; 256]>,
    long: Bloom,
}

impl Openings {
    pub fn of<'a>(words: impl Iterator<Item = &'a [u8]>) -> Self {
        let (mut short, mut long) = (Box::new([[0; 256]; 256]), Vec::new());
        for word in words {
            match *word {
                [] => short.fill([u8::MAX; 256]),
                [a] => short
                    .iter_mut()
                    .for_each(|row| row[usize::from(a)] = u8::MAX),
                [a, b] => short[usize::from(b)][usize::from(a)] = u8::MAX,
                [a, b, c] => short[usize::from(b)][usize::from(a)] |= 1 << (c % 8),
                [a, b, c, d, ..] => long.push(gram(&[a, b, c, d, 0, 0, 0, 0], OPENING)),
            }
        }
        Self {
            short,
            long: Bloom::new(long.into_iter()),
        }
    }

    /// The first of the `places` in a padded line where a word may start, or else their end.
    #[inline(always)]
    pub fn find(&self, padded: &[u8], mut places: Range<usize>) -> usize {
        let may_start = |&at: &usize| {
            let opening = gram(&padded[at..], OPENING);
            self.may_be_short(opening) | self.long.may_hold(opening)
        };
        places.find(may_start).unwrap_or(places.end)
    }

    /// No word at the start of `padded` has fewer bytes.
    #[inline(always)]
    pub fn least_length(&self, padded: &[u8]) -> usize {
        if self.may_be_short(gram(padded, OPENING)) {
            0
        } else {
            OPENING
        }
    }

    #[inline(always)]
    fn may_be_short(&self, opening: u64) -> bool {
        let [a, b, c, ..] = opening.to_le_bytes();
        self.short[usize::from(b)][usize::from(a)] >> (c % 8) & 1 == 1
    }
}
