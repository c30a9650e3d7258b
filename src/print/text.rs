//! Lines and matches as text: as they stand or replaced, whole or cut.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use super::names::Names;
use super::style::{MATCH, Style};
use super::window::{Excerpt, out_of_sight};
use crate::locate::{Match, Template};
use crate::pattern::RuleId;
use crate::scan::{Line, LineWrite, Matches};

/// What each line of output is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    #[default]
    Line,
    Match,
    /// The line, once for each of its matches.
    LinePerMatch,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TextForm {
    pub unit: Unit,
    pub template: Option<Template>,
    /// `None` if rules are not named.
    pub names: Option<Names>,
    /// The most symbols to show.
    pub width: Option<usize>,
    /// Whether the lines that are not selected are printed unchanged.
    pub passes_through: bool,
}

impl TextForm {
    #[inline(always)]
    pub fn line(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        match self.unit_of(line) {
            None => self.unchanged(style, line, out),
            Some(Unit::Match) => self.each_match(style, line, matches, out),
            Some(Unit::Line) if self.width.is_none() => self.whole(style, line, matches, out),
            Some(Unit::Line) => self.cut(style, line, matches, out),
            Some(Unit::LinePerMatch) => self.once_for_each_match(style, line, matches, out),
        }
    }

    /// `None` if the line is printed unchanged.
    #[inline(always)]
    pub(super) fn unit_of(&self, line: &Line) -> Option<Unit> {
        let passes = self.passes_through && !line.is_selected;
        (!passes && (line.has_match || self.unit == Unit::Match)).then_some(self.unit)
    }

    #[inline(always)]
    fn unchanged(&self, style: &Style, line: &Line, out: &mut impl LineWrite) -> io::Result<()> {
        style.prefix(line, 0, None, separator(line), out)?;
        if self.width.is_some() {
            let (text, ending) = line.split_ending();
            Excerpt::open(text, 0..0, self.width, out)?.close(out)?;
            out.write_all(ending)?;
        } else {
            out.write_all(line.bytes)?;
        }
        out.end_line()
    }

    #[inline(always)]
    fn each_match(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let first = line.content().start;
        matches.each(
            line,
            #[inline(always)]
            |found| {
                let start = first + found.start;
                style.prefix(line, start, Some(start), separator(line), out)?;
                self.name(&[found.rule], out)?;
                if self.width.is_some() {
                    let mut text = Vec::new();
                    self.replace(&found, &mut text)?;
                    self.show_one(style, &text, 0..text.len(), out)?;
                } else {
                    self.paint(style, &found, out)?;
                }
                out.write_all(&[line.terminator()])?;
                out.end_line().map(|()| true)
            },
        )
    }

    /// Writes the line as its matches are found.
    #[inline(always)]
    fn whole(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let column = match style.settings.column {
            true => Some(self.first_span(line, matches)?.start),
            false => None,
        };
        style.prefix(line, 0, column, separator(line), out)?;
        if self.names.is_some() {
            self.name(matches.rules(line), out)?;
        }
        let (first, mut printed) = (line.content().start, 0);
        if style.has_colour || self.template.is_some() {
            matches.each(
                line,
                #[inline(always)]
                |found| {
                    out.write_all(&line.bytes[printed..first + found.start])?;
                    printed = first + found.end;
                    self.paint(style, &found, out)?;
                    Ok(true)
                },
            )?;
        }
        out.write_all(&line.bytes[printed..])?;
        out.end_line()
    }

    /// Writes the part of the line around its first match.
    #[inline(never)]
    fn cut(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let focus = self.first_span(line, matches)?;
        let sight = self.width.map_or(usize::MAX, out_of_sight);
        let text = self.replaced(line, matches, focus.start.saturating_add(sight))?;
        style.prefix(line, 0, Some(focus.start), separator(line), out)?;
        self.name(matches.rules(line), out)?;
        let mut excerpt = Excerpt::open(&text, focus, self.width, out)?;
        if style.has_colour {
            self.each_span(line, matches, |span, _| excerpt.paint(style, span, out))?;
        }
        excerpt.close(out)?;
        out.write_all(line.split_ending().1)?;
        out.end_line()
    }

    #[inline(never)]
    fn once_for_each_match(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let text = self.replaced(line, matches, usize::MAX)?;
        self.each_span(line, matches, |span, rule| {
            style.prefix(line, span.start, Some(span.start), separator(line), out)?;
            self.name(&[rule], out)?;
            self.show_one(style, &text, span, out)?;
            out.write_all(line.split_ending().1)?;
            out.end_line().map(|()| true)
        })
    }

    /// The line without its ending, and with its matches replaced, at least in its first `length` bytes.
    pub(super) fn replaced<'a>(
        &self,
        line: &Line<'a>,
        matches: &mut Matches,
        length: usize,
    ) -> io::Result<Cow<'a, [u8]>> {
        let (first, (whole, _)) = (line.content().start, line.split_ending());
        let Some(template) = &self.template else {
            return Ok(whole.into());
        };
        let (mut text, mut copied) = (Vec::new(), 0);
        matches.each(line, |found| {
            text.extend(&whole[copied..first + found.start]);
            copied = first + found.end;
            template.write(&found, &mut text)?;
            Ok(text.len() < length)
        })?;
        text.extend(&whole[copied..]);
        Ok(text.into())
    }

    /// Tells `take` where each match lies in the `replaced` line, and its rule, while that returns true.
    pub(super) fn each_span(
        &self,
        line: &Line,
        matches: &mut Matches,
        mut take: impl FnMut(Range<usize>, RuleId) -> io::Result<bool>,
    ) -> io::Result<()> {
        // Where the last match ended, and its replacement.
        let (mut old_end, mut new_end) = (0, line.content().start);
        matches.each(line, |found| {
            let start = new_end + found.start - old_end;
            (old_end, new_end) = (found.end, start + self.length(&found));
            take(start..new_end, found.rule)
        })
    }

    fn first_span(&self, line: &Line, matches: &mut Matches) -> io::Result<Range<usize>> {
        let mut first = 0..0;
        self.each_span(line, matches, |span, _| {
            first = span;
            Ok(false)
        })?;
        Ok(first)
    }

    /// Writes `text` with `span` in colour, and cut around that.
    fn show_one(
        &self,
        style: &Style,
        text: &[u8],
        span: Range<usize>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut excerpt = Excerpt::open(text, span.clone(), self.width, out)?;
        excerpt.paint(style, span, out)?;
        excerpt.close(out)
    }

    #[inline(always)]
    fn paint(&self, style: &Style, found: &Match, out: &mut impl Write) -> io::Result<()> {
        if style.has_colour && self.length(found) == 0 {
            return Ok(());
        }
        style.painted(
            MATCH,
            out,
            #[inline(always)]
            |out| self.replace(found, out),
        )
    }

    /// How many bytes `replace` writes.
    #[inline(always)]
    fn length(&self, found: &Match) -> usize {
        (self.template.as_ref()).map_or(found.bytes().len(), |template| template.length(found))
    }

    #[inline(always)]
    pub(super) fn replace(&self, found: &Match, out: &mut impl Write) -> io::Result<()> {
        match &self.template {
            Some(template) => template.write(found, out),
            None => out.write_all(found.bytes()),
        }
    }

    #[inline(always)]
    pub(super) fn name(&self, rules: &[RuleId], out: &mut impl Write) -> io::Result<()> {
        let Some(names) = &self.names else {
            return Ok(());
        };
        names.write(rules, out)?;
        out.write_all(b"\t")
    }
}

#[inline(always)]
pub(super) fn separator(line: &Line) -> u8 {
    if line.is_selected { b':' } else { b'-' }
}
