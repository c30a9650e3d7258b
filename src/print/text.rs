//! Lines and matches as text: as they stand or replaced, whole or cut.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use super::names::Names;
use super::style::{MATCH, Style};
use super::template::Template;
use super::window::{ELLIPSIS, out_of_sight, window};
use crate::locate::Match;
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

/// A line without its ending, and with its matches replaced: where those lie in it, and their rules.
struct Marked<'a> {
    text: Cow<'a, [u8]>,
    spans: Vec<(Range<usize>, RuleId)>,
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
        let passes = self.passes_through && !line.is_selected;
        match self.unit {
            Unit::Match if !passes => self.each_match(style, line, matches, out),
            _ if passes || !line.has_match => self.unchanged(style, line, out),
            Unit::Line if self.width.is_none() && !style.settings.column => {
                self.whole(style, line, matches, out)
            }
            _ => self.looked_over(style, line, matches, out),
        }
    }

    #[inline(always)]
    fn unchanged(&self, style: &Style, line: &Line, out: &mut impl LineWrite) -> io::Result<()> {
        style.prefix(line, 0, None, separator(line), out)?;
        if self.width.is_some() {
            let (text, ending) = line.split_ending();
            self.show(style, text, 0..0, &[], out)?;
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
                    self.show(style, &text, 0..0, &[(0..text.len(), found.rule)], out)?;
                } else {
                    style.painted(
                        MATCH,
                        out,
                        #[inline(always)]
                        |out| self.replace(&found, out),
                    )?;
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
        style.prefix(line, 0, None, separator(line), out)?;
        if self.names.is_some() {
            self.name(matches.rules(line), out)?;
        }
        let (first, mut printed) = (line.content().start, 0);
        matches.each(
            line,
            #[inline(always)]
            |found| {
                out.write_all(&line.bytes[printed..first + found.start])?;
                printed = first + found.end;
                style.painted(
                    MATCH,
                    out,
                    #[inline(always)]
                    |out| self.replace(&found, out),
                )?;
                Ok(true)
            },
        )?;
        out.write_all(&line.bytes[printed..])?;
        out.end_line()
    }

    /// Writes the line once the matches are known on which its prefix and its cut depend.
    #[inline(never)]
    fn looked_over(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let Marked { text, spans } = self.marked(line, matches)?;
        let mut write = |within, focus: &Range<usize>, rules: &[RuleId], spans| {
            style.prefix(line, within, Some(focus.start), separator(line), out)?;
            self.name(rules, out)?;
            self.show(style, &text, focus.clone(), spans, out)?;
            out.write_all(line.split_ending().1)?;
            out.end_line()
        };
        if self.unit == Unit::LinePerMatch {
            return (spans.iter()).try_for_each(|own @ (span, rule)| {
                write(span.start, span, &[*rule], std::slice::from_ref(own))
            });
        }
        write(
            0,
            &spans.first().map_or(0..0, |first| first.0.clone()),
            matches.rules(line),
            &spans,
        )
    }

    /// As far as anything of it will be shown.
    fn marked<'a>(&self, line: &Line<'a>, matches: &mut Matches) -> io::Result<Marked<'a>> {
        let (first, (whole, _)) = (line.content().start, line.split_ending());
        let sight =
            (self.width.filter(|_| self.unit == Unit::Line)).map_or(usize::MAX, out_of_sight);
        let (mut replaced, mut copied, mut spans) =
            (Vec::new(), 0, Vec::<(Range<usize>, _)>::new());
        matches.each(line, |found| {
            let mut span = first + found.start..first + found.end;
            if let Some(template) = &self.template {
                replaced.extend(&whole[std::mem::replace(&mut copied, span.end)..span.start]);
                span.start = replaced.len();
                template.write(&found, &mut replaced)?;
                span.end = replaced.len();
            }
            let is_in_sight = spans
                .first()
                .is_none_or(|first| span.start - first.0.start < sight);
            spans.push((span, found.rule));
            Ok(is_in_sight)
        })?;
        let text = match self.template {
            Some(_) => {
                replaced.extend(&whole[copied..]);
                replaced.into()
            }
            None => whole.into(),
        };
        Ok(Marked { text, spans })
    }

    /// Writes `text` with its `spans` in colour, and cut around `focus`.
    fn show(
        &self,
        style: &Style,
        text: &[u8],
        focus: Range<usize>,
        spans: &[(Range<usize>, RuleId)],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let shown = self
            .width
            .map_or(0..text.len(), |width| window(text, focus, width));
        if shown.start > 0 {
            out.write_all(ELLIPSIS)?;
        }
        let mut printed = shown.start;
        for (span, _) in spans {
            let span = span.start.max(printed)..span.end.min(shown.end);
            if !span.is_empty() {
                out.write_all(&text[printed..span.start])?;
                printed = span.end;
                style.paint(MATCH, &text[span], out)?;
            }
        }
        out.write_all(&text[printed..shown.end])?;
        if shown.end < text.len() {
            out.write_all(ELLIPSIS)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn replace(&self, found: &Match, out: &mut impl Write) -> io::Result<()> {
        match &self.template {
            Some(template) => template.write(found, out),
            None => out.write_all(found.bytes()),
        }
    }

    #[inline(always)]
    fn name(&self, rules: &[RuleId], out: &mut impl Write) -> io::Result<()> {
        let Some(names) = &self.names else {
            return Ok(());
        };
        names.write(rules, out)?;
        out.write_all(b"\t")
    }
}

#[inline(always)]
fn separator(line: &Line) -> u8 {
    if line.is_selected { b':' } else { b'-' }
}
