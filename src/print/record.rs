//! The text of a record of several lines, in each of the forms that one line can take.

use std::io;

use super::pen::{Cursor, Pen};
use super::style::Style;
use super::text::{TextForm, Unit, separator};
use crate::scan::{Line, LineWrite, Matches};

pub(super) struct Record<'a> {
    pub form: &'a TextForm,
    pub style: &'a Style,
    pub line: &'a Line<'a>,
}

impl<'a> Record<'a> {
    /// To a tally, all the lines of a record or of a match are one thing.
    #[inline(never)]
    pub fn write(&self, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        let Self { form, line, .. } = self;
        match form.unit_of(line) {
            None => {
                let (text, ending) = line.split_ending();
                let mut pen = self.pen(Cursor::new(text, line.number), &[]);
                pen.indent = None;
                pen.finish(ending, out)?;
                out.end_line()
            }
            Some(Unit::Line) => self.whole(matches, out),
            Some(Unit::Match) => self.each_match(matches, out),
            Some(Unit::LinePerMatch) => self.line_of_each_match(matches, out),
        }
    }

    fn whole(&self, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        let Self { form, style, line } = self;
        let (text, mut label) = (form.replaced(line, matches, usize::MAX)?, Vec::new());
        form.name(matches.rules(line), &mut label)?;
        let mut pen = self.pen(Cursor::new(&text, line.number), &label);
        if style.has_colour || style.settings.column || form.width.is_some() {
            form.each_span(line, matches, |span, _| pen.paint(span, out).map(|()| true))?;
        }
        pen.finish(line.split_ending().1, out)?;
        out.end_line()
    }

    fn each_match(&self, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        let Self { form, line, .. } = self;
        let mut place = Cursor::new(line.bytes, line.number);
        let (mut text, mut label) = (Vec::new(), Vec::new());
        matches.each(line, |found| {
            place.seek(found.start);
            text.clear();
            label.clear();
            form.replace(&found, &mut text)?;
            // No line starts after an LF that ends the match, but one in a template is printed.
            text.pop_if(|last| *last == b'\n' && form.template.is_none());
            form.name(&[found.rule], &mut label)?;
            let mut pen = self.pen(Cursor::new(&text, place.number), &label);
            pen.indent = Some(found.start - place.start);
            pen.offset += found.start as u64;
            pen.paint(0..text.len(), out)?;
            pen.finish(b"\n", out)?;
            out.end_line().map(|()| true)
        })
    }

    /// Of a match that spans lines, the first.
    fn line_of_each_match(
        &self,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let Self { form, line, .. } = self;
        let text = form.replaced(line, matches, usize::MAX)?;
        let (mut place, mut label) = (Cursor::new(&text, line.number), Vec::new());
        form.each_span(line, matches, |span, rule| {
            place.seek(span.start);
            label.clear();
            form.name(&[rule], &mut label)?;
            let mut pen = self.pen(place, &label);
            pen.offset += (span.start - place.start) as u64;
            pen.paint_in_line(span, out)?;
            pen.end_line(line.split_ending().1, out)?;
            out.end_line().map(|()| true)
        })
    }

    fn pen<'b>(&self, line: Cursor<'b>, label: &'b [u8]) -> Pen<'b>
    where
        'a: 'b,
    {
        Pen {
            style: self.style,
            width: self.form.width,
            separator: separator(self.line),
            indent: Some(0),
            offset: self.line.offset,
            label,
            line,
            excerpt: None,
        }
    }
}
