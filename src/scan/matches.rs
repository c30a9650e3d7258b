//! Matches as flat records.
//!
//! A line can hold a match at every byte, so a list stores each field as a LEB128 number, and each
//! position as the distance from the one before. The matches 3..5 and 6..206 are `3 2`, `1 200`: five
//! bytes. A further field of `Match` is one more number in `push` and in `Reader::decode`.

use std::ops::Range;

/// Where a match lies in its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Match {
    pub start: usize,
    pub end: usize,
}

/// Set in every byte of a number but the last.
const MORE: u8 = 0x80;
const BITS_PER_BYTE: u32 = 7;

/// The matches in consecutive lines, from left to right.
#[derive(Debug, Default)]
pub(super) struct MatchList {
    bytes: Vec<u8>,
    last_end: usize,
}

impl MatchList {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.last_end = 0;
    }

    /// Adds a match in the line that starts at `line_start`.
    #[inline]
    pub fn push(&mut self, line_start: usize, found: Match) {
        self.push_number(line_start + found.start - self.last_end);
        self.push_number(found.end - found.start);
        self.last_end = line_start + found.end;
    }

    #[inline]
    fn push_number(&mut self, mut number: usize) {
        while number >= usize::from(MORE) {
            self.bytes.push(number as u8 | MORE);
            number >>= BITS_PER_BYTE;
        }
        self.bytes.push(number as u8);
    }

    pub fn byte_count(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes taken by the matches that start before `bound`.
    pub fn byte_count_before(&self, bound: usize) -> usize {
        let mut reader = self.reader();
        let counts = std::iter::from_fn(|| {
            // The reader has already decoded the match that it gives next.
            let count = self.bytes.len() - reader.bytes.len();
            reader.next_before(bound).map(|_| count)
        });
        counts.last().unwrap_or(0)
    }

    pub fn reader(&self) -> Reader<'_> {
        let mut reader = Reader {
            bytes: &self.bytes,
            next: None,
        };
        reader.next = reader.decode(0);
        reader
    }
}

pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    /// Counted from the start of the first line.
    next: Option<Match>,
}

impl Reader<'_> {
    /// The matches in `line`, which must not lie before a line that was asked for earlier.
    #[inline(always)]
    pub fn within(&mut self, line: Range<usize>) -> impl Iterator<Item = Match> {
        while self.next_before(line.start).is_some() {}
        std::iter::from_fn(move || {
            let found = self.next_before(line.end)?;
            Some(Match {
                start: found.start - line.start,
                end: found.end - line.start,
            })
        })
    }

    #[inline(always)]
    fn next_before(&mut self, bound: usize) -> Option<Match> {
        let found = self.next.filter(|found| found.start < bound)?;
        self.next = self.decode(found.end);
        Some(found)
    }

    #[inline(always)]
    fn decode(&mut self, last_end: usize) -> Option<Match> {
        let start = last_end + self.number()?;
        let end = start + self.number()?;
        Some(Match { start, end })
    }

    #[inline(always)]
    fn number(&mut self) -> Option<usize> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.bytes.split_off_first()?;
            number |= usize::from(byte & !MORE) << shift;
            if byte < MORE {
                return Some(number);
            }
            shift += BITS_PER_BYTE;
        }
    }
}
