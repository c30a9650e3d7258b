//! The report of a search on standard output.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use super::lines::LineOutput;
use super::output::{Output, say};
use super::renderer::{Renderer, Settings};
use crate::scan::{Line, Matches, Render, Sink};
use crate::search::Report;

pub(crate) struct Printer<'a> {
    pub out: LineOutput<'a>,
    pub renderer: Renderer,
    has_printed: bool,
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
            renderer: Renderer {
                settings,
                has_colour,
                name: Vec::new(),
            },
            has_printed: false,
        }
    }

    /// What other threads may render with. Their bytes do not tell where each line ends, so there is
    /// none if lines are flushed one by one.
    pub fn shared_renderer(&self) -> Option<Renderer> {
        (!self.out.is_line_buffered).then(|| self.renderer.clone())
    }

    /// A message about the input in hand, after the lines so far. It is given even if they fail.
    pub fn say_of_input(&mut self, message: impl Display) -> io::Result<()> {
        let flushed = self.out.flush();
        let name = String::from_utf8_lossy(&self.renderer.name);
        say(format_args!("{name}: {message}"));
        flushed
    }
}

impl Sink for Printer<'_> {
    #[inline]
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        self.renderer.line(line, matches, &mut self.out)
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.out.write_lines(lines)
    }

    fn gap(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.has_printed, true) {
            self.renderer.gap(&mut self.out)?;
        }
        Ok(())
    }
}

impl Report for Printer<'_> {
    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        self.say_of_input(message)
    }
}
