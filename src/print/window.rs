//! The part of a long line that `-M` shows.

use std::io::{self, Write};
use std::ops::Range;

use super::style::{MATCH, Style};
use crate::charset::utf8;

const ELLIPSIS: &[u8] = "…".as_bytes();

/// A text that is being written, as far as it is shown.
pub(super) struct Excerpt<'a> {
    text: &'a [u8],
    unwritten: Range<usize>,
}

impl<'a> Excerpt<'a> {
    /// Without a `width`, all is shown.
    pub fn open(
        text: &'a [u8],
        focus: Range<usize>,
        width: Option<usize>,
        out: &mut impl Write,
    ) -> io::Result<Self> {
        let unwritten = width.map_or(0..text.len(), |width| window(text, focus, width));
        if unwritten.start > 0 {
            out.write_all(ELLIPSIS)?;
        }
        Ok(Self { text, unwritten })
    }

    /// Writes on through `span`, with that in colour. Returns whether there is more to show.
    pub fn paint(
        &mut self,
        style: &Style,
        span: Range<usize>,
        out: &mut impl Write,
    ) -> io::Result<bool> {
        let shown = span.start.max(self.unwritten.start)..span.end.min(self.unwritten.end);
        if !shown.is_empty() {
            out.write_all(&self.text[self.unwritten.start..shown.start])?;
            self.unwritten.start = shown.end;
            style.paint(MATCH, &self.text[shown], out)?;
        }
        Ok(span.end < self.unwritten.end)
    }

    pub fn close(self, out: &mut impl Write) -> io::Result<()> {
        let is_cut = self.unwritten.end < self.text.len();
        out.write_all(&self.text[self.unwritten])?;
        out.write_all(if is_cut { ELLIPSIS } else { b"" })
    }
}

/// So many symbols of `text`, or all of it: `focus` from its start, and as evenly as can be on both sides.
fn window(text: &[u8], focus: Range<usize>, symbols: usize) -> Range<usize> {
    let (mut shown, mut left) = (focus.start..focus.start, symbols);
    left -= widen_right(&text[..focus.end], &mut shown, left);
    left -= widen_left(text, &mut shown, left / 2);
    left -= widen_right(text, &mut shown, left);
    widen_left(text, &mut shown, left);
    shown
}

/// No window reaches this far beyond the start of its focus, so a text may be cut there.
pub(super) fn out_of_sight(symbols: usize) -> usize {
    symbols.saturating_add(1).saturating_mul(char::MAX_LEN_UTF8)
}

/// These two return by how many symbols.
fn widen_right(text: &[u8], shown: &mut Range<usize>, most: usize) -> usize {
    let mut count = 0;
    while count < most && shown.end < text.len() {
        shown.end += utf8::first_symbol(&text[shown.end..]).1;
        count += 1;
    }
    count
}

fn widen_left(text: &[u8], shown: &mut Range<usize>, most: usize) -> usize {
    let mut count = 0;
    while count < most && shown.start > 0 {
        shown.start -= utf8::last_symbol(&text[..shown.start]).1;
        count += 1;
    }
    count
}
