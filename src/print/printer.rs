//! The report of a search on standard output.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::time::Instant;

use super::json::{self, Totals};
use super::lines::LineOutput;
use super::output::{Output, say};
use super::renderer::{Form, Renderer};
use super::style::{Settings, Style};
use crate::scan::{Line, LineWrite, Matches, Page, Sink, Tally};
use crate::search::Outcome;

pub(crate) struct Printer<'a> {
    pub out: LineOutput<'a>,
    pub style: Style,
    pub form: Arc<Form>,
    /// If there is one, what would be printed goes to it.
    pub tally: Option<Tally>,
    /// The line between two groups of context.
    pub separator: Option<Vec<u8>>,
    /// Whether the header of the input in hand is printed. That of no later one is, once one has been.
    pub shows_header: bool,
    has_shown_header: bool,
    has_printed: bool,
    input: Progress,
    began: Instant,
    totals: Totals,
}

/// Of the input in hand.
#[derive(Default)]
struct Progress {
    /// How much had been printed before its first line, if it has had one.
    printed_before: Option<u64>,
    matches: u64,
}

impl<'a> Printer<'a> {
    pub fn new(out: &'a mut Output, settings: Settings) -> Self {
        let has_colour = settings.colour.unwrap_or_else(|| {
            out.file.is_terminal()
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && env::var_os("TERM").is_none_or(|term| term != "dumb")
        });
        Self {
            out: LineOutput::new(out, settings.line_buffered),
            style: Style {
                settings,
                has_colour,
                name: Vec::new(),
            },
            form: Arc::default(),
            tally: None,
            separator: None,
            shows_header: false,
            has_shown_header: false,
            has_printed: false,
            input: Progress::default(),
            began: Instant::now(),
            totals: Totals::default(),
        }
    }

    /// What other threads may render with.
    pub fn renderer(&self) -> Renderer {
        Renderer {
            style: self.style.clone(),
            form: self.form.clone(),
        }
    }

    /// Their bytes do not tell where each line ends, which matters if lines are flushed one by one.
    pub fn takes_pages(&self) -> bool {
        !self.out.is_line_buffered || self.tally.is_some()
    }

    /// A message about the input in hand, after the lines so far. It is given even if they fail.
    pub fn say_of_input(&mut self, message: impl Display) -> io::Result<()> {
        let flushed = self.out.flush();
        let name = String::from_utf8_lossy(&self.style.name);
        say(format_args!("{name}: {message}"));
        flushed
    }

    fn is_json(&self) -> bool {
        matches!(*self.form, Form::Messages(_))
    }

    /// Something of the input in hand is about to be printed.
    #[inline]
    fn open_input(&mut self) -> io::Result<()> {
        if self.input.printed_before.is_none() {
            self.input.printed_before = Some(self.out.output.length());
            if self.is_json() {
                json::write_begin(&self.style.name, &mut self.out)?;
            }
        }
        Ok(())
    }

    pub fn close_input(&mut self, outcome: &Outcome) -> io::Result<()> {
        self.shows_header &= !self.has_shown_header;
        let Progress {
            printed_before,
            matches,
        } = std::mem::take(&mut self.input);
        let totals = Totals {
            elapsed: outcome.elapsed,
            searches: 1,
            searches_with_match: (outcome.selected > 0).into(),
            bytes_searched: outcome.bytes,
            bytes_printed: printed_before.map_or(0, |before| self.out.output.length() - before),
            matched_lines: outcome.selected,
            matches,
        };
        self.totals.add(&totals);
        if self.is_json() && printed_before.is_some() {
            json::write_end(&self.style.name, &totals, &mut self.out)?;
        }
        Ok(())
    }

    /// What comes before all inputs.
    pub fn open(&mut self) -> io::Result<()> {
        match &*self.form {
            Form::Rows(rows) if self.tally.is_none() => {
                self.out.write_lines(rows.heading().as_bytes())
            }
            _ => Ok(()),
        }
    }

    /// What comes after them.
    pub fn close(&mut self, terminator: u8) -> io::Result<()> {
        if self.is_json() {
            json::write_summary(self.began.elapsed(), &self.totals, &mut self.out)?;
        }
        if let Some(tally) = &mut self.tally {
            if let Form::Rules(names) = &*self.form
                && !self.style.settings.has_prefix()
            {
                names
                    .all()
                    .try_for_each(|name| tally.add(&[name, &[terminator]].concat(), 0))?;
            }
            for (thing, count) in tally.sorted() {
                for piece in [itoa::Buffer::new().format(count).as_bytes(), b"\t", thing] {
                    self.out.write_all(piece)?;
                }
                self.out.end_line()?;
            }
        }
        self.out.flush()
    }
}

impl Sink for Printer<'_> {
    #[inline]
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        self.open_input()?;
        let count = matches.count;
        match &mut self.tally {
            Some(tally) => self.form.line(&self.style, line, matches, tally),
            None => self.form.line(&self.style, line, matches, &mut self.out),
        }?;
        self.input.matches += matches.count - count;
        Ok(())
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.out.write_lines(lines)
    }

    fn page(&mut self, page: &Page) -> io::Result<()> {
        self.open_input()?;
        self.input.matches += page.match_count;
        match self.tally.as_mut().zip(page.tally.as_ref()) {
            Some((tally, more)) => tally.merge(more),
            None => self.output(page.bytes()),
        }
    }

    fn header(&mut self, lines: &[u8]) -> io::Result<()> {
        self.has_shown_header = true;
        self.output(if self.shows_header { lines } else { &[] })
    }

    fn gap(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.has_printed, true)
            && !self.is_json()
            && let Some(separator) = &self.separator
        {
            self.style.gap(separator, &mut self.out)?;
        }
        Ok(())
    }
}
