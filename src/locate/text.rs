//! The part of a line that is matched against.

use crate::charset::utf8;
use crate::pattern::RuleId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    /// It, and whatever follows it in memory. Vectors are used only where there are 64 bytes to load.
    pub onwards: &'a [u8],
    pub length: usize,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.onwards[..self.length]
    }

    /// The place after the symbol at `at`. The end of the line counts as one more symbol.
    #[inline(always)]
    pub(super) fn after(self, at: usize) -> usize {
        match &self.bytes()[at..] {
            [] => at + 1,
            rest => at + utf8::first_symbol(rest).1,
        }
    }

    /// Where the search goes on.
    #[inline(always)]
    pub(super) fn after_match(self, Found { start, end, .. }: Found) -> usize {
        if start == end { self.after(end) } else { end }
    }

    /// The first place from `at` on where a symbol starts, or else that after the end of the line.
    pub(super) fn symbol_from(self, at: usize) -> usize {
        let start = (at..self.length).find(|&at| utf8::starts_symbol(self.bytes(), at));
        start.unwrap_or(self.beyond())
    }

    /// The place after the end of the line.
    #[inline(always)]
    pub(super) fn beyond(self) -> usize {
        self.length + 1
    }
}

/// A match, without its groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub start: usize,
    pub end: usize,
    pub rule: RuleId,
}

impl Found {
    /// By the first rule.
    pub fn all_of(text: Text) -> Self {
        Self {
            start: 0,
            end: text.length,
            rule: 0,
        }
    }
}
