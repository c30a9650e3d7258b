//! Lines as grep prints them: prefixes, separators and colours.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use super::output::{Output, say};
use crate::search::{Line, Report};

/// GNU grep's colours.
const MATCH: &str = "01;31";
const NAME: &str = "35";
const NUMBER: &str = "32";
const SEPARATOR: &str = "36";

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub shows_name: bool,
    pub null_after_name: bool,
    pub line_number: bool,
    pub byte_offset: bool,
    pub only_matching: bool,
    /// The selected lines are those without a match.
    pub invert: bool,
    /// `None` leaves it to the terminal and the environment.
    pub colour: Option<bool>,
    pub line_buffered: bool,
}

pub(crate) struct Printer<'a> {
    pub out: &'a mut Output,
    settings: Settings,
    /// That of the input in hand.
    pub name: Vec<u8>,
    pub shows_name: bool,
    pub has_colour: bool,
    flushes_lines: bool,
    has_printed: bool,
}

impl<'a> Printer<'a> {
    pub fn new(out: &'a mut Output, settings: Settings) -> Self {
        let is_terminal = out.file.is_terminal();
        let has_colour = settings.colour.unwrap_or_else(|| {
            is_terminal
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && env::var_os("TERM").is_none_or(|term| term != "dumb")
        });
        Self {
            out,
            settings,
            name: Vec::new(),
            shows_name: settings.shows_name,
            has_colour,
            flushes_lines: settings.line_buffered || is_terminal,
            has_printed: false,
        }
    }

    #[inline(always)]
    fn painted(&mut self, colour: &str, text: &[u8]) {
        if self.has_colour {
            [
                b"\x1B[",
                colour.as_bytes(),
                b"m\x1B[K",
                text,
                b"\x1B[m\x1B[K",
            ]
            .iter()
            .for_each(|part| self.out.buffer.extend_from_slice(part));
        } else if let [byte] = text {
            self.out.buffer.push(*byte);
        } else {
            self.out.buffer.extend_from_slice(text);
        }
    }

    /// The name of the input and `ending`, or under `-Z` a NUL.
    #[inline]
    pub fn name_then(&mut self, ending: u8) {
        let name = std::mem::take(&mut self.name);
        self.painted(NAME, &name);
        self.name = name;
        match ending {
            _ if self.settings.null_after_name => self.out.buffer.push(0),
            b'\n' => self.out.buffer.push(ending),
            _ => self.painted(SEPARATOR, &[ending]),
        }
    }

    #[inline]
    pub fn number_then(&mut self, number: u64, separator: u8) {
        self.painted(NUMBER, itoa::Buffer::new().format(number).as_bytes());
        self.painted(SEPARATOR, &[separator]);
    }

    /// All that goes before a line, or before a match `within` bytes into it.
    #[inline]
    pub fn prefix(&mut self, line: &Line, within: usize, separator: u8) {
        if self.shows_name {
            self.name_then(separator);
        }
        if self.settings.line_number {
            self.number_then(line.number, separator);
        }
        if self.settings.byte_offset {
            self.number_then(line.offset + within as u64, separator);
        }
    }

    #[inline]
    pub fn end_line(&mut self) -> io::Result<()> {
        if self.flushes_lines {
            self.out.flush()
        } else {
            self.out.spill()
        }
    }

    /// A message about the input in hand, in its place among the lines.
    pub fn say_of_input(&mut self, message: impl std::fmt::Display) -> io::Result<()> {
        self.out.flush()?;
        say(format_args!(
            "{}: {message}",
            String::from_utf8_lossy(&self.name)
        ));
        Ok(())
    }
}

impl Report for Printer<'_> {
    #[inline]
    fn line(&mut self, line: &Line, matches: impl Iterator<Item = Range<usize>>) -> io::Result<()> {
        let separator = if line.is_selected { b':' } else { b'-' };
        // Past -m, a line of context may hold matches that grep does not show.
        let shows_matches = line.is_selected != self.settings.invert;
        let matches = matches.take_while(|_| shows_matches);
        if self.settings.only_matching {
            for found in matches {
                self.prefix(line, found.start, separator);
                self.painted(MATCH, &line.bytes[found]);
                self.out.buffer.push(line.bytes[line.bytes.len() - 1]);
                self.out.spill()?;
            }
        } else {
            self.prefix(line, 0, separator);
            let mut printed = 0;
            for found in matches {
                self.out.write_all(
                    &line.bytes[std::mem::replace(&mut printed, found.end)..found.start],
                )?;
                self.painted(MATCH, &line.bytes[found]);
            }
            self.out.write_all(&line.bytes[printed..])?;
        }
        self.end_line()
    }

    fn bytes(&mut self, lines: &[u8]) -> io::Result<()> {
        self.out.write_all(lines)?;
        self.end_line()
    }

    fn gap(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.has_printed, true) {
            self.painted(SEPARATOR, b"--");
            self.out.buffer.push(b'\n');
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        self.say_of_input(message)
    }
}
