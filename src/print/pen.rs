//! A text of several lines, written so that each has its own prefix, colours and window.

use std::io::{self, Write};
use std::ops::Range;

use memchr::memchr;

use super::style::Style;
use super::window::Excerpt;

/// One of the lines of a text, which only moves on.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a [u8],
    pub start: usize,
    /// At its LF, or at the end of the text.
    end: usize,
    pub number: u64,
}

impl<'a> Cursor<'a> {
    /// At the first, which has this number.
    pub fn new(text: &'a [u8], number: u64) -> Self {
        Self {
            text,
            start: 0,
            end: memchr(b'\n', text).unwrap_or(text.len()),
            number,
        }
    }

    /// To the line that holds this place.
    pub fn seek(&mut self, at: usize) {
        while at > self.end {
            self.start = self.end + 1;
            let rest = &self.text[self.start..];
            self.end = self.start + memchr(b'\n', rest).unwrap_or(rest.len());
            self.number += 1;
        }
    }

    /// The line, and its ending. The last has none.
    fn split(&self) -> (&'a [u8], &'a [u8]) {
        let line = &self.text[self.start..self.text.len().min(self.end + 1)];
        let bare = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
        line.split_at(bare.unwrap_or(line).len())
    }
}

pub(super) struct Pen<'a> {
    pub style: &'a Style,
    pub width: Option<usize>,
    pub separator: u8,
    /// Whether the lines have columns, and in that case how far into its line the text starts.
    pub indent: Option<usize>,
    /// That of the text.
    pub offset: u64,
    /// What follows each prefix.
    pub label: &'a [u8],
    pub line: Cursor<'a>,
    /// What is left of the line, once its prefix has been written.
    pub excerpt: Option<Excerpt<'a>>,
}

impl<'a> Pen<'a> {
    /// Writes on through `span`, with that in colour.
    pub fn paint(&mut self, span: Range<usize>, out: &mut impl Write) -> io::Result<()> {
        while span.start > self.line.end {
            self.next_line(out)?;
        }
        loop {
            self.paint_in_line(span.clone(), out)?;
            if span.end <= self.line.end + 1 {
                return Ok(());
            }
            self.next_line(out)?;
        }
    }

    /// The same, as far as the line in hand goes.
    pub fn paint_in_line(&mut self, span: Range<usize>, out: &mut impl Write) -> io::Result<()> {
        let (style, start, length) = (self.style, self.line.start, self.line.split().0.len());
        let [start, end] = [span.start, span.end].map(|at| at.saturating_sub(start).min(length));
        (self.open(start..end, out)?).paint(style, start..end, out)?;
        Ok(())
    }

    /// Writes the rest of the line in hand. If it is the last, it gets this `ending`.
    pub fn end_line(&mut self, ending: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.open(0..0, out)?;
        self.excerpt.take().map_or(Ok(()), |it| it.close(out))?;
        match self.line.split().1 {
            [] => out.write_all(ending),
            own => out.write_all(own),
        }
    }

    /// Writes the rest of the text, and then `ending`.
    pub fn finish(mut self, ending: &[u8], out: &mut impl Write) -> io::Result<()> {
        while self.line.end < self.line.text.len() {
            self.next_line(out)?;
        }
        self.end_line(ending, out)
    }

    fn next_line(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.end_line(&[], out)?;
        self.line.seek(self.line.end + 1);
        self.indent = self.indent.map(|_| 0);
        Ok(())
    }

    /// The first `focus` that a line is given is its column, and the middle of its window.
    fn open(&mut self, focus: Range<usize>, out: &mut impl Write) -> io::Result<&mut Excerpt<'a>> {
        if self.excerpt.is_none() {
            let Cursor { start, number, .. } = self.line;
            let column = self.indent.map(|indent| indent + focus.start);
            let offset = self.offset + start as u64;
            (self.style).prefix_at(number, offset, column, self.separator, out)?;
            out.write_all(self.label)?;
            self.excerpt = Some(Excerpt::open(self.line.split().0, focus, self.width, out)?);
        }
        Ok(self.excerpt.as_mut().expect("it has just been opened"))
    }
}
