//! A line of input as a sink sees it, and a writer of lines of output.

use std::io::{self, Write};
use std::ops::Range;

use memchr::memchr;

use crate::charset::{LineEnd, utf8};
use crate::locate::Text;
use crate::pattern::RuleId;

#[derive(Clone, Debug)]
pub(crate) struct Line<'a> {
    pub number: u64,
    pub offset: u64,
    /// With its ending.
    pub bytes: &'a [u8],
    pub is_selected: bool,
    /// Whether it is selected, or under `-v` is not. Past `-m` a line of context may be neither.
    pub has_match: bool,
    /// `bytes`, and what follows them in memory.
    pub(super) onwards: &'a [u8],
    pub(super) reading: Reading,
    /// Whether its terminator is not from the input.
    pub(super) is_unterminated: bool,
    /// Those that match it, if they are known already.
    pub(super) rules: Option<&'a [RuleId]>,
}

impl<'a> Line<'a> {
    /// The part of `bytes` that was matched against.
    #[inline(always)]
    pub fn content(&self) -> Range<usize> {
        self.reading.content(&self.bytes[..self.bytes.len() - 1])
    }

    #[inline(always)]
    pub fn terminator(&self) -> u8 {
        self.reading.line_end.byte()
    }

    /// Whether it is a record of several lines. Its number is then that of the first.
    #[inline(always)]
    pub fn holds_lines(&self) -> bool {
        self.reading.is_of_records && memchr(b'\n', &self.bytes[..self.bytes.len() - 1]).is_some()
    }

    /// Before the terminator, or before the CR of a CRLF.
    pub fn split_ending(&self) -> (&'a [u8], &'a [u8]) {
        let text = self
            .reading
            .line_end
            .content(&self.bytes[..self.bytes.len() - 1]);
        self.bytes.split_at(text.len())
    }

    /// With its ending only if it had one.
    pub fn as_read(&self) -> &'a [u8] {
        &self.bytes[..self.bytes.len() - usize::from(self.is_unterminated)]
    }

    #[inline(always)]
    pub(super) fn text(&self) -> Text<'a> {
        self.reading.text(self.onwards, self.bytes.len() - 1)
    }
}

/// Which part of a line is matched against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub line_end: LineEnd,
    pub trim: bool,
    pub is_of_records: bool,
}

impl Reading {
    /// Of the line that takes the first `length` bytes of `onwards`, without its terminator.
    #[inline(always)]
    pub fn text(self, onwards: &[u8], length: usize) -> Text<'_> {
        let content = self.content(&onwards[..length]);
        Text {
            onwards: &onwards[content.start..],
            length: content.len(),
        }
    }

    /// `line` comes without its terminator.
    #[inline(always)]
    pub fn content(self, line: &[u8]) -> Range<usize> {
        let line = self.line_end.content(line);
        if self.trim {
            utf8::trimmed(line)
        } else {
            0..line.len()
        }
    }
}

/// A writer that is told where its lines end, since a name may hold a terminator too.
pub(crate) trait LineWrite: Write {
    fn end_line(&mut self) -> io::Result<()> {
        Ok(())
    }
}
