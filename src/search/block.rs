//! A block of input on its way from the feed, through a worker, to the selector.

use std::ops::Range;

use super::InputError;
use crate::charset::{LineEnd, utf8};
use crate::kernels::{Bitmap, Isa, Lines};

pub(super) struct Block {
    pub lines: Lines,
    /// Whether the last terminator is not from the input, which ended without one.
    pub is_unterminated: bool,
    /// Set on the last block of an input.
    pub ending: Option<Result<(), InputError>>,
    pub line_count: usize,
    pub selected: Bitmap,
    pub selected_count: usize,
    /// The selected lines are the first `packed_length` bytes, if they were packed.
    pub packed: Vec<u8>,
    pub packed_length: Option<usize>,
    /// The first and the last byte of each match, if they were looked for.
    pub match_firsts: Bitmap,
    pub match_lasts: Bitmap,
}

impl Block {
    pub fn new(line_end: LineEnd, isa: Isa) -> Self {
        Self {
            lines: Lines::new(line_end, isa),
            is_unterminated: false,
            ending: None,
            line_count: 0,
            selected: Bitmap::default(),
            selected_count: 0,
            packed: Vec::new(),
            packed_length: None,
            match_firsts: Bitmap::default(),
            match_lasts: Bitmap::default(),
        }
    }

    /// The part of a line that is matched. A CR before a terminator that we added is a symbol.
    #[inline]
    pub fn content(&self, line: Range<usize>, trim: bool) -> Range<usize> {
        let bytes = &self.lines.bytes()[line.clone()];
        let within = if trim {
            utf8::trimmed(bytes)
        } else if self.is_unterminated && line.end + 1 == self.lines.len() {
            0..bytes.len()
        } else {
            0..self.lines.line_end.content(bytes).len()
        };
        line.start + within.start..line.start + within.end
    }

    /// The matches in a line, counted from its start.
    #[inline]
    pub fn matches(&self, line: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
        let matches = self
            .match_firsts
            .ones_within(line.clone())
            .zip(self.match_lasts.ones_from(line.start));
        matches.map(move |(first, last)| first - line.start..last + 1 - line.start)
    }
}
