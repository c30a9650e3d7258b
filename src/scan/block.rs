//! Whole lines on their way through a scanner to the sequencer, with all that is learned of them.

use std::ops::{Add, Range};

use super::line::{Line, Reading};
use super::page::Page;
use super::verdicts::Verdicts;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::select::Matcher;

/// A place in an input, as what comes before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub lines: u64,
    pub bytes: u64,
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lines: self.lines + other.lines,
            bytes: self.bytes + other.bytes,
        }
    }
}

/// Bytes that were not kept, since they could not matter: a part of one line, or whole lines where no
/// offset within the block is needed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    /// Where that line starts.
    pub at: usize,
    pub length: usize,
}

impl Gap {
    /// How many of them came within the first `end` bytes that were kept.
    pub fn before(self, end: usize) -> usize {
        if end > self.at { self.length } else { 0 }
    }
}

/// How a block is tied to its neighbours when a record is reported before its end has come.
#[derive(Clone, Debug, Default)]
pub(crate) struct Live {
    /// If there are any, the block is a sequel: just more lines, or none, of the record that had these.
    pub earlier: Vec<u8>,
    /// Whether the next block is one.
    pub is_open: bool,
}

pub(crate) struct Block {
    /// Once it has been scanned, each record is one of them.
    pub lines: Lines,
    /// The ends of the lines within those records.
    pub(super) line_ends: Option<Bitmap>,
    pub live: Live,
    /// Whether the last terminator is not from the input, which ended without one.
    pub is_unterminated: bool,
    pub gap: Gap,
    /// If the gap took the start of a line, the first part that it took.
    pub lost_start: Vec<u8>,
    pub(super) reading: Reading,
    /// Before any are joined. Zero if nobody needs it.
    pub(super) line_count: usize,
    /// The terminators of the selected lines.
    pub(super) selected: Bitmap,
    pub(super) selected_count: usize,
    pub(super) invert: bool,
    /// Whether its lines are told their numbers and offsets.
    is_numbered: bool,
    /// The selected lines as they were before `-m` cut them, if it has.
    pub(super) uncut: Option<Bitmap>,
    pub(super) verdicts: Verdicts,
    pub(super) page: Page,
}

impl Block {
    pub(super) fn new(reading: Reading, invert: bool, is_numbered: bool, isa: Isa) -> Self {
        Self {
            lines: Lines::new(reading.line_end, isa),
            line_ends: None,
            live: Live::default(),
            is_unterminated: false,
            gap: Gap::default(),
            lost_start: Vec::new(),
            reading,
            line_count: 0,
            selected: Bitmap::default(),
            selected_count: 0,
            invert,
            is_numbered,
            uncut: None,
            verdicts: Verdicts::default(),
            page: Page::default(),
        }
    }

    /// The bytes that came from the input.
    pub fn text(&self) -> &[u8] {
        &self.lines.bytes()[..self.lines.len() - usize::from(self.is_unterminated)]
    }

    pub fn is_sequel(&self) -> bool {
        !self.live.earlier.is_empty()
    }

    /// Its lines are some of those in a text of this length. No offset within it is then of use.
    pub fn note_dropped_lines(&mut self, whole_length: usize) {
        self.gap = Gap {
            at: 0,
            length: whole_length - self.lines.len(),
        };
        self.is_unterminated = false;
        self.lost_start.clear();
    }

    /// Two parts that make up the start of the text, as it was before a line was shortened.
    pub fn opening(&self) -> [&[u8]; 2] {
        match self.gap.length == 0 || self.lost_start.is_empty() {
            true => [self.text(), &[]],
            false => [&self.text()[..self.gap.at], &self.lost_start],
        }
    }

    /// Marks in `selected` the ends of the lines that `matcher` accepts.
    pub fn select(&self, matcher: &mut Matcher, selected: &mut Bitmap) {
        let lines = &self.lines;
        if self.reading.trim {
            return matcher.select_trimmed(lines, selected);
        }
        matcher.select(lines, selected);
        // The kernels took the last CR for part of the terminator that we added.
        if self.is_unterminated
            && lines.line_end == LineEnd::LfOrCrlf
            && lines.bytes().ends_with(b"\r\n")
        {
            let last = lines.range_to(lines.len() - 1);
            selected.unset(last.end);
            selected.set_if(last.end, matcher.is_match(&lines.bytes()[last]));
        }
    }

    /// Whether any of these `lines` matched, `-v` aside. They must hold all that are selected.
    pub fn has_match(&self, lines: Range<usize>) -> bool {
        match self.invert {
            true => self.lines.ends().count_between(lines.start, lines.end) > self.selected_count,
            false => self.selected_count > 0,
        }
    }

    /// Whether that is known to be so.
    pub(super) fn is_all_selected(&self) -> bool {
        self.lines.known_count() == Some(self.selected_count)
    }

    /// How far it moves the place.
    pub(super) fn extent(&self) -> Place {
        Place {
            lines: self.line_count as u64,
            bytes: (self.text().len() + self.gap.length) as u64,
        }
    }

    /// That of the line that ends at `end`. A CR before a terminator that we added is a symbol.
    #[inline]
    pub(super) fn reading_to(&self, end: usize) -> Reading {
        let mut reading = self.reading;
        if self.is_unterminated
            && end + 1 == self.lines.len()
            && reading.line_end == LineEnd::LfOrCrlf
        {
            reading.line_end = LineEnd::Lf;
        }
        reading
    }

    /// A walk through the block, which starts at `place`.
    pub(super) fn walk(&self, place: Place) -> Walk<'_> {
        Walk {
            block: self,
            line_ends: self.line_ends.as_ref().unwrap_or(self.lines.ends()),
            offset: place.bytes,
            number: place.lines + 1,
            counted_to: 0,
            verdict: 0,
        }
    }
}

/// Gives lines their numbers and offsets, in one pass over a block.
pub(super) struct Walk<'a> {
    block: &'a Block,
    line_ends: &'a Bitmap,
    offset: u64,
    /// That of the line that starts at `counted_to`.
    number: u64,
    counted_to: usize,
    verdict: usize,
}

impl<'a> Walk<'a> {
    /// The line whose terminator is at `end`, which must lie beyond the last one.
    #[inline(always)]
    pub fn line_to(&mut self, end: usize) -> Line<'a> {
        let (block, ends) = (self.block, self.block.lines.ends());
        let start = ends.start_of(end);
        let (number, offset) = if block.is_numbered {
            self.number += self.line_ends.count_between(self.counted_to, start) as u64;
            self.counted_to = start;
            (self.number, self.offset + start as u64)
        } else {
            (0, 0)
        };
        let is_selected = block.selected.get(end);
        let was_selected = block
            .uncut
            .as_ref()
            .map_or(is_selected, |uncut| uncut.get(end));
        Line {
            number,
            offset,
            bytes: &block.lines.bytes()[start..=end],
            is_selected,
            has_match: if block.invert {
                !was_selected
            } else {
                is_selected
            },
            onwards: &block.lines.padded()[start..],
            reading: block.reading_to(end),
            is_unterminated: end == block.text().len(),
            rules: block.verdicts.get(end, &mut self.verdict),
        }
    }
}
