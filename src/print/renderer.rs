//! Lines as grep prints them: prefixes, separators and colours.

use std::io::{self, Write};

use crate::scan::{Line, LineWrite, Matches, Render};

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
    /// `None` leaves it to the terminal and the environment.
    pub colour: Option<bool>,
    pub line_buffered: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Renderer {
    pub settings: Settings,
    pub has_colour: bool,
    /// That of the input in hand.
    pub name: Vec<u8>,
}

impl Renderer {
    #[inline(always)]
    fn painted(&self, colour: &str, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        if !self.has_colour {
            return out.write_all(text);
        }
        out.write_all(b"\x1B[")?;
        out.write_all(colour.as_bytes())?;
        out.write_all(b"m\x1B[K")?;
        out.write_all(text)?;
        out.write_all(b"\x1B[m\x1B[K")
    }

    /// The name of the input and `ending`, or under `-Z` a NUL.
    #[inline]
    pub fn name_then(&self, ending: u8, out: &mut impl Write) -> io::Result<()> {
        self.painted(NAME, &self.name, out)?;
        match ending {
            _ if self.settings.null_after_name => out.write_all(&[0]),
            b'\n' => out.write_all(&[ending]),
            _ => self.painted(SEPARATOR, &[ending], out),
        }
    }

    #[inline]
    pub fn number_then(&self, number: u64, separator: u8, out: &mut impl Write) -> io::Result<()> {
        self.painted(NUMBER, itoa::Buffer::new().format(number).as_bytes(), out)?;
        self.painted(SEPARATOR, &[separator], out)
    }

    /// All that goes before a line, or before a match `within` bytes into it.
    #[inline(always)]
    pub fn prefix(
        &self,
        line: &Line,
        within: usize,
        separator: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.settings.shows_name {
            self.name_then(separator, out)?;
        }
        if self.settings.line_number {
            self.number_then(line.number, separator, out)?;
        }
        if self.settings.byte_offset {
            self.number_then(line.offset + within as u64, separator, out)?;
        }
        Ok(())
    }

    /// What stands between two groups of context.
    pub fn gap(&self, out: &mut impl LineWrite) -> io::Result<()> {
        self.painted(SEPARATOR, b"--", out)?;
        out.write_all(b"\n")?;
        out.end_line()
    }
}

impl Render for Renderer {
    #[inline(always)]
    fn line(&self, line: &Line, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        let separator = if line.is_selected { b':' } else { b'-' };
        let first = line.content().start;
        if self.settings.only_matching {
            let terminator = line.bytes[line.bytes.len() - 1];
            return matches.each(line, |found| {
                self.prefix(line, first + found.start, separator, out)?;
                self.painted(MATCH, found.bytes(), out)?;
                out.write_all(&[terminator])?;
                out.end_line().map(|()| true)
            });
        }
        self.prefix(line, 0, separator, out)?;
        let mut printed = 0;
        matches.each(line, |found| {
            out.write_all(&line.bytes[printed..first + found.start])?;
            printed = first + found.end;
            self.painted(MATCH, found.bytes(), out).map(|()| true)
        })?;
        out.write_all(&line.bytes[printed..])?;
        out.end_line()
    }
}
