//! A look for a match just around a needle, which spares a long line most of its walk.

use std::ops::{Range, RangeInclusive};

use super::byte_dfa::ByteDfa;
use super::marks::Marks;
use crate::charset::utf8;
use crate::kernels::Lines;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    behind: usize,
    ahead: usize,
    /// A line gets one look, and one more for each so many of its bytes.
    bytes_per_look: usize,
}

impl Look {
    /// For matches of these `lengths`, in symbols, unless none is short enough to be seen.
    pub fn new(lengths: &RangeInclusive<usize>, tuning: &Tuning) -> Option<Self> {
        let longest = lengths.end().saturating_mul(char::MAX_LEN_UTF8);
        (*lengths.start() <= tuning.look_behind + tuning.look_ahead).then_some(Self {
            behind: tuning.look_behind.min(longest),
            ahead: tuning.look_ahead.min(longest),
            bytes_per_look: tuning.bytes_per_look,
        })
    }

    /// The whole symbols of a line that are near `hit`.
    pub fn around(self, content: &[u8], hit: usize) -> &[u8] {
        let hit = hit.min(content.len());
        let starts_symbol =
            |&at: &usize| content.get(at).is_none_or(|&it| !utf8::is_continuation(it));
        let from = (hit.saturating_sub(self.behind)..hit)
            .find(starts_symbol)
            .unwrap_or(hit);
        let to = (from..=content.len().min(hit + self.ahead)).rfind(starts_symbol);
        &content[from..to.unwrap_or(from)]
    }

    pub fn with(self, dfa: &mut ByteDfa) -> Looking<'_> {
        Looking {
            look: self,
            dfa,
            line: 0..0,
            looks_left: 0,
        }
    }
}

/// The looks at one block.
pub(super) struct Looking<'a> {
    look: Look,
    dfa: &'a mut ByteDfa,
    line: Range<usize>,
    looks_left: usize,
}

impl Looking<'_> {
    /// Marks the line that has a needle at `hit`. Returns whether its other needles can be passed over.
    pub fn look(&mut self, lines: &Lines, hit: usize, end: usize, marks: &mut Marks) -> bool {
        if self.line.end != end {
            self.line = lines.range_to(end);
            self.looks_left = 1 + self.line.len() / self.look.bytes_per_look;
        }
        let content = lines.content(self.line.clone());
        let around = self.look.around(content, hit - self.line.start);
        marks.cycles += lines.isa.abilities().walk_byte * around.len() as f64;
        if self.dfa.accepts(around, f64::INFINITY) == Some(true) {
            marks.accept(end);
            return true;
        }
        marks.suspect(lines, end);
        // A line with many needles that fail is better walked whole.
        self.looks_left = self.looks_left.saturating_sub(1);
        self.looks_left == 0
    }
}
