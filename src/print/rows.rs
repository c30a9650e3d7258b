//! The groups of a match as a row of a table, for `--fields`.

use std::io::{self, Write};

use memchr::memchr3;

use super::json::write_string;
use super::names::Names;
use super::pen::Cursor;
use super::style::Style;
use crate::locate::{Match, Reference};
use crate::scan::{Line, LineWrite, Matches};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowFormat {
    #[default]
    Tsv,
    Csv,
    Json,
}

#[derive(Clone, Debug)]
pub(crate) enum Column {
    File,
    Line,
    Offset,
    Rule(Names),
    Group(Reference),
}

#[derive(Clone, Debug)]
pub(crate) struct Rows {
    format: RowFormat,
    /// Whether there is a row for each match, and not just for the first of a line.
    of_each_match: bool,
    /// Each with what is written before its value.
    columns: Vec<(Vec<u8>, Column)>,
    heading: String,
}

impl Rows {
    /// The titles are words, which need no quotes or escapes.
    pub fn new(columns: Vec<(String, Column)>, format: RowFormat, of_each_match: bool) -> Self {
        let titles = Vec::from_iter(columns.iter().map(|(title, _)| title.as_str()));
        let heading = titles.join(",") + "\r\n";
        let lead = |index: usize, title: String| match (format, index) {
            (RowFormat::Json, 0) => format!("{{\"{title}\":"),
            (RowFormat::Json, _) => format!(",\"{title}\":"),
            (_, 0) => String::new(),
            (RowFormat::Csv, _) => ",".into(),
            (RowFormat::Tsv, _) => "\t".into(),
        };
        let columns = columns.into_iter().enumerate();
        Self {
            format,
            of_each_match,
            columns: Vec::from_iter(
                columns.map(|(index, (title, column))| (lead(index, title).into(), column)),
            ),
            heading,
        }
    }

    /// What comes before the first row.
    pub fn heading(&self) -> &str {
        if self.format == RowFormat::Csv {
            &self.heading
        } else {
            ""
        }
    }

    #[inline(always)]
    pub fn line(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        let mut rules = Vec::new();
        for (_, column) in self.columns.iter().filter(|_| !self.of_each_match) {
            if let Column::Rule(names) = column {
                names.write(matches.rules(line), &mut rules)?;
            }
        }
        let first = line.content().start;
        let mut in_record =
            (self.of_each_match && style.settings.line_number && line.holds_lines())
                .then(|| Cursor::new(line.bytes, line.number));
        matches.each(
            line,
            #[inline(always)]
            |found| {
                let within = if self.of_each_match {
                    first + found.start
                } else {
                    0
                };
                let number = in_record.as_mut().map_or(line.number, |place| {
                    place.seek(within);
                    place.number
                });
                self.row(style, line, &found, (number, within), &rules, out)?;
                Ok(self.of_each_match)
            },
        )
    }

    /// It has this `number`, and its offset is `within` bytes into the line. `rules` are the names of those that match the line.
    #[inline(always)]
    fn row(
        &self,
        style: &Style,
        line: &Line,
        found: &Match,
        (number, within): (u64, usize),
        rules: &[u8],
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        // One look at the match then does for all its groups.
        let is_plain = self.format == RowFormat::Tsv && next_tsv_escape(found.bytes()).is_none();
        let mut digits = itoa::Buffer::new();
        for (lead, column) in &self.columns {
            match lead[..] {
                [byte] => out.write_all(&[byte])?,
                _ => out.write_all(lead)?,
            }
            match column {
                Column::Group(group) if is_plain => {
                    out.write_all(group.of(found).unwrap_or_default())
                }
                Column::Group(group) => self.value(group.of(found), out),
                Column::File => self.value(Some(&style.name), out),
                Column::Line => out.write_all(digits.format(number).as_bytes()),
                Column::Offset => {
                    out.write_all(digits.format(line.offset + within as u64).as_bytes())
                }
                Column::Rule(names) if self.of_each_match => {
                    self.value(Some(names.get(found.rule)), out)
                }
                Column::Rule(_) => self.value(Some(rules), out),
            }?;
        }
        match self.format {
            RowFormat::Tsv => out.write_all(&[line.terminator()]),
            RowFormat::Csv => out.write_all(b"\r\n"),
            RowFormat::Json => out.write_all(b"}\n"),
        }?;
        out.end_line()
    }

    #[inline(never)]
    fn value(&self, value: Option<&[u8]>, out: &mut impl Write) -> io::Result<()> {
        match (self.format, value, value.unwrap_or_default()) {
            (RowFormat::Json, None, _) => out.write_all(b"null"),
            (RowFormat::Json, _, text) => write_string(text, out),
            (RowFormat::Tsv, _, text) => write_tsv(text, out),
            // An empty line would be read as no row.
            (RowFormat::Csv, _, []) if self.columns.len() == 1 => out.write_all(b"\"\""),
            (RowFormat::Csv, _, text) => write_csv(text, out),
        }
    }
}

#[inline(always)]
fn next_tsv_escape(text: &[u8]) -> Option<usize> {
    memchr3(b'\t', b'\r', b'\n', text)
}

fn write_tsv(mut text: &[u8], out: &mut impl Write) -> io::Result<()> {
    while let Some(at) = next_tsv_escape(text) {
        out.write_all(&text[..at])?;
        write!(out, "{}", text[at].escape_ascii())?;
        text = &text[at + 1..];
    }
    out.write_all(text)
}

fn write_csv(text: &[u8], out: &mut impl Write) -> io::Result<()> {
    // A spreadsheet would run it as a formula.
    let is_formula =
        matches!(text, [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..]) && !is_number(text);
    let guard: &[u8] = if is_formula { b"'" } else { b"" };
    let needs_quotes = |byte: &u8| matches!(byte, b',' | b'"' | b'\r' | b'\n');
    if !text
        .iter()
        .fold(false, |any, byte| any | needs_quotes(byte))
    {
        out.write_all(guard)?;
        return out.write_all(text);
    }
    out.write_all(b"\"")?;
    out.write_all(guard)?;
    for piece in text.split_inclusive(|&byte| byte == b'"') {
        out.write_all(piece)?;
        if piece.ends_with(b"\"") {
            out.write_all(b"\"")?;
        }
    }
    out.write_all(b"\"")
}

/// Such as `-4.5` or `+1e6`, but not `-inf`.
fn is_number(text: &[u8]) -> bool {
    text.iter().all(|byte| b"0123456789+-.eE".contains(byte))
        && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
}
