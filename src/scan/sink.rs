//! Where the results of a scan go.

use std::io::{self, Write};
use std::ops::Range;

use super::matches::Matches;
use crate::charset::{LineEnd, utf8};
use crate::locate::Text;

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
}

impl<'a> Line<'a> {
    /// The part of `bytes` that was matched against.
    #[inline(always)]
    pub fn content(&self) -> Range<usize> {
        self.reading.content(&self.bytes[..self.bytes.len() - 1])
    }

    #[inline(always)]
    pub(super) fn text(&self) -> Text<'a> {
        let content = self.content();
        Text {
            onwards: &self.onwards[content.start..],
            length: content.len(),
        }
    }
}

/// Which part of a line is matched against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub line_end: LineEnd,
    pub trim: bool,
}

impl Reading {
    /// `line` comes without its terminator.
    #[inline]
    pub fn content(self, line: &[u8]) -> Range<usize> {
        if self.trim {
            utf8::trimmed(line)
        } else {
            0..self.line_end.content(line).len()
        }
    }
}

/// Takes the results in order.
pub(crate) trait Sink {
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()>;
    /// Whole lines of output: those selected under `Detail::Bytes`, or what a `Render` made of them.
    fn output(&mut self, lines: &[u8]) -> io::Result<()>;
    /// With context: the next line does not follow the last one.
    fn gap(&mut self) -> io::Result<()>;
}

/// Makes output of a line and nothing else, so that any thread can do it ahead of the sink.
pub(crate) trait Render: Sync {
    fn line(&self, line: &Line, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()>;
}

/// A writer that is told where its lines end, since a name may hold a terminator too.
pub(crate) trait LineWrite: Write {
    fn end_line(&mut self) -> io::Result<()> {
        Ok(())
    }
}
