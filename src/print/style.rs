//! What goes before a line, and its colours, as in grep.

use std::io::{self, Write};

use crate::scan::{Line, LineWrite};

/// GNU grep's colours.
pub(super) const MATCH: &str = "01;31";
const NAME: &str = "35";
const NUMBER: &str = "32";
const SEPARATOR: &str = "36";

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub shows_name: bool,
    pub null_after_name: bool,
    pub line_number: bool,
    pub column: bool,
    pub byte_offset: bool,
    /// `None` leaves it to the terminal and the environment.
    pub colour: Option<bool>,
    pub line_buffered: bool,
}

impl Settings {
    pub fn has_prefix(self) -> bool {
        self.shows_name || self.line_number || self.byte_offset
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Style {
    pub settings: Settings,
    pub has_colour: bool,
    /// That of the input in hand.
    pub name: Vec<u8>,
}

impl Style {
    #[inline(always)]
    pub(super) fn painted<W: Write>(
        &self,
        colour: &str,
        out: &mut W,
        write: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.has_colour {
            out.write_all(b"\x1B[")?;
            out.write_all(colour.as_bytes())?;
            out.write_all(b"m\x1B[K")?;
        }
        write(out)?;
        if self.has_colour {
            out.write_all(b"\x1B[m\x1B[K")?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn paint(&self, colour: &str, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.painted(
            colour,
            out,
            #[inline(always)]
            |out| out.write_all(text),
        )
    }

    /// The name of the input and `ending`, or under `-Z` a NUL.
    #[inline]
    pub fn name_then(&self, ending: u8, out: &mut impl Write) -> io::Result<()> {
        self.paint(NAME, &self.name, out)?;
        match ending {
            _ if self.settings.null_after_name => out.write_all(&[0]),
            b'\n' => out.write_all(&[ending]),
            _ => self.paint(SEPARATOR, &[ending], out),
        }
    }

    #[inline]
    pub fn number_then(&self, number: u64, separator: u8, out: &mut impl Write) -> io::Result<()> {
        self.paint(NUMBER, itoa::Buffer::new().format(number).as_bytes(), out)?;
        self.paint(SEPARATOR, &[separator], out)
    }

    /// All that goes before a line, or before what lies `within` bytes into it. `first_match` is counted
    /// from the start of the line too.
    #[inline(always)]
    pub fn prefix(
        &self,
        line: &Line,
        within: usize,
        first_match: Option<usize>,
        separator: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let offset = line.offset + within as u64;
        self.prefix_at(line.number, offset, first_match, separator, out)
    }

    #[inline(always)]
    pub(super) fn prefix_at(
        &self,
        number: u64,
        offset: u64,
        first_match: Option<usize>,
        separator: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.settings.shows_name {
            self.name_then(separator, out)?;
        }
        if self.settings.line_number {
            self.number_then(number, separator, out)?;
        }
        if self.settings.column
            && let Some(start) = first_match
        {
            self.number_then(start as u64 + 1, separator, out)?;
        }
        if self.settings.byte_offset {
            self.number_then(offset, separator, out)?;
        }
        Ok(())
    }

    /// What stands between two groups of context.
    pub(super) fn gap(&self, separator: &[u8], out: &mut impl LineWrite) -> io::Result<()> {
        self.paint(SEPARATOR, separator, out)?;
        out.write_all(b"\n")?;
        out.end_line()
    }
}
