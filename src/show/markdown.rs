//! Markdown with GitHub's tables, aligned so that it reads as well in a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::working::{Part, Working};

/// Columns are as wide as the first rows need, so that a huge table need not be held.
const MEASURED_ROWS: usize = 200;
/// A wider cell sticks out, instead of padding all the others.
const MAX_PADDED_WIDTH: usize = 48;
/// Some readers of Markdown want three dashes under each heading.
const MIN_WIDTH: usize = 3;

pub(crate) fn write_working(working: &Working, out: &mut dyn Write) -> io::Result<()> {
    for (index, part) in working.parts.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match part {
            Part::Heading(text) => writeln!(out, "## {}", prose(text)),
            Part::Sentence(text) => writeln!(out, "{}", prose(text)),
            Part::Table(table) => write_table(table.head.clone(), table.rows.iter().cloned(), out),
            Part::Expression(text) => writeln!(out, "    {text}"),
        }?;
    }
    Ok(())
}

pub(super) fn write_table(
    head: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut widths = vec![MIN_WIDTH; head.len()];
    let escaped = |row: Vec<String>| Vec::from_iter(row.into_iter().map(cell));
    let mut rows = [head].into_iter().chain(rows).map(escaped);
    let mut first = Vec::from_iter(rows.by_ref().take(MEASURED_ROWS));
    for (column, text) in first.iter().flat_map(|row| row.iter().enumerate()) {
        if text.width() <= MAX_PADDED_WIDTH {
            widths[column] = widths[column].max(text.width());
        }
    }
    first.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    for row in first.into_iter().chain(rows) {
        for (text, width) in row.iter().zip(&widths) {
            let padding = width.saturating_sub(text.width());
            write!(out, "| {text}{:padding$} ", "")?;
        }
        writeln!(out, "|")?;
    }
    Ok(())
}

/// A bar ends a cell even inside code.
fn cell(text: String) -> String {
    literal(text).replace('|', r"\|")
}

fn prose(text: &str) -> String {
    Vec::from_iter(text.split(' ').map(|word| literal(word.into()))).join(" ")
}

/// The text, as code if Markdown would act on any of it.
fn literal(text: String) -> String {
    let is_active = text.contains(['\\', '`', '*', '_', '<', '&', '~', '$', ':', '@'])
        || ["](", "]["].iter().any(|link| text.contains(link));
    if !is_active {
        return text;
    }
    let longest_run = text.split(|symbol| symbol != '`').map(str::len).max();
    let fence = "`".repeat(longest_run.unwrap_or(0) + 1);
    // A reader takes one space off each end.
    let gap = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{gap}{text}{gap}{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_stays_text() {
        for (text, expected) in [
            ("{1,2}", "{1,2}"),
            ("[a-z]", "[a-z]"),
            ("a|b", r"a\|b"),
            ("(a|b)*", r"`(a\|b)*`"),
            ("<b>", "`<b>`"),
            ("[a](b)", "`[a](b)`"),
            ("`a``", "``` `a`` ```"),
        ] {
            assert_eq!(cell(text.into()), expected);
        }
    }
}
