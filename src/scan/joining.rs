//! Records as a joined language wants them: with a plain LF for each CRLF, and without its terminator.

use memchr::{memchr, memchr2, memchr2_iter};

use super::block::Block;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::locate::Text;
use crate::pattern::Joined;
use crate::select::Matcher;

#[derive(Clone, Copy, Debug)]
pub(super) struct Joining {
    terminator: u8,
    stand_in: u8,
    drops_crs: bool,
}

impl Joining {
    pub fn new(joined: &Joined, line_end: LineEnd) -> Self {
        Self {
            terminator: joined.language.line_end.byte(),
            stand_in: joined.stand_in,
            drops_crs: line_end == LineEnd::LfOrCrlf,
        }
    }

    /// Whether a copy of `text` could differ from it.
    fn may_change(self, text: &[u8]) -> bool {
        match self.drops_crs {
            true => memchr2(self.terminator, b'\r', text).is_some(),
            false => memchr(self.terminator, text).is_some(),
        }
    }

    /// Adds a copy of `text` to `copy`, and tells `dropped` where in that each CR was left out.
    fn copy(self, text: &[u8], copy: &mut Vec<u8>, mut dropped: impl FnMut(usize)) {
        let mut copied = 0;
        for at in memchr2_iter(self.terminator, b'\r', text) {
            copy.extend_from_slice(&text[copied..at]);
            copied = at + 1;
            match text[at..] {
                [b'\r', b'\n', ..] if self.drops_crs => dropped(copy.len()),
                [b'\r', ..] => copy.push(b'\r'),
                _ => copy.push(self.stand_in),
            }
        }
        copy.extend_from_slice(&text[copied..]);
    }
}

/// One record at a time, with the way back from the places in its copy.
#[derive(Debug)]
pub(super) struct Joiner {
    joining: Joining,
    /// The lines of the next record that were reported before it paused. Its matches may begin there.
    pub earlier: Vec<u8>,
    copy: Vec<u8>,
    dropped_crs: Vec<usize>,
}

/// What is matched against in place of a record.
pub(super) struct Copied<'a> {
    pub text: Text<'a>,
    /// How much of it stands for earlier lines.
    pub earlier: usize,
    dropped_crs: &'a [usize],
}

impl Copied<'_> {
    /// A match that starts with an LF takes in the CR before it, and one that ends there does not.
    pub fn original_place(&self, at: usize) -> usize {
        at.saturating_sub(self.earlier) + self.dropped_crs.partition_point(|&cr| cr < at)
    }
}

impl Joiner {
    pub fn new(joining: Joining) -> Self {
        Self {
            joining,
            earlier: Vec::new(),
            copy: Vec::new(),
            dropped_crs: Vec::new(),
        }
    }

    /// `None` if the record will do as it is.
    pub fn copy_of(&mut self, record: &[u8]) -> Option<Copied<'_>> {
        if self.earlier.is_empty() && !self.joining.may_change(record) {
            return None;
        }
        self.copy.clear();
        self.dropped_crs.clear();
        self.joining.copy(&self.earlier, &mut self.copy, drop);
        let earlier = self.copy.len();
        (self.joining).copy(record, &mut self.copy, |at| self.dropped_crs.push(at));
        Some(Copied {
            text: Text {
                onwards: &self.copy,
                length: self.copy.len(),
            },
            earlier,
            dropped_crs: &self.dropped_crs,
        })
    }
}

/// A block with a line for each record of another.
pub(super) struct JoinedBlock {
    joining: Joining,
    lines: Lines,
    room: Vec<u8>,
    marks: Bitmap,
}

impl JoinedBlock {
    pub fn new(joining: Joining, isa: Isa) -> Self {
        Self {
            joining,
            lines: Lines::new(LineEnd::Chosen(joining.terminator), isa),
            room: Vec::new(),
            marks: Bitmap::default(),
        }
    }

    pub fn fill(&mut self, block: &Block, ends: &Bitmap) {
        let (text, terminator) = (block.lines.bytes(), self.joining.terminator);
        if !block.lines.may_have_crlf() && memchr(terminator, text).is_none() {
            return self.lines.fill_with_ends(text, ends);
        }
        self.room.clear();
        let mut start = 0;
        for end in ends.ones() {
            let record = block.reading_to(end).line_end.content(&text[start..end]);
            self.joining.copy(record, &mut self.room, drop);
            self.room.push(terminator);
            start = end + 1;
        }
        self.lines.fill(&self.room);
    }

    /// Marks those `ends` of the original's records that `matcher` accepts.
    pub fn select(
        &mut self,
        matcher: &mut Matcher,
        original: &Block,
        ends: &Bitmap,
        out: &mut Bitmap,
    ) {
        if self.lines.len() == original.lines.len() {
            return matcher.select(&self.lines, out);
        }
        matcher.select(&self.lines, &mut self.marks);
        out.reset(original.lines.len());
        self.lines.mark_originals(&self.marks, ends, out);
    }
}
