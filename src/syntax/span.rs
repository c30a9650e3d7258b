//! Where in its text a part of an expression stands.

use std::ops::Range;

use crate::charset::utf8;

/// A range of bytes in the text of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    /// From the start of this to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }

    /// Counted in symbols, from 1.
    pub fn column(self, text: &[u8]) -> usize {
        1 + utf8::symbols(&text[..self.start as usize]).count()
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
