//! What `--explain` says of one line: as text with carets, as JSON, or as a cause to count.

use std::io::{self, Write};
use std::ops::Range;

use serde_json::json;

use crate::analysis::{Cause, Expectation, Explanation};
use crate::charset::{unicode, utf8};
use crate::pattern::{Language, Operand};
use crate::print::{Printer, beginning, excerpt, quoted};
use crate::scan::LineWrite;
use crate::show::JSON_VERSION;

/// The symbols of an expression that are enough to name it by.
const NAMED_SYMBOLS: usize = 40;

pub(super) struct Diagnosis<'a> {
    pub explanation: &'a Explanation,
    pub language: &'a Language,
    /// The line without its ending, and where in it the deciding symbol stands.
    pub text: &'a [u8],
    pub offset: usize,
    pub found: Option<char>,
    /// The name of the rule, if that was asked for and there is one.
    pub rule: Option<String>,
}

impl Diagnosis<'_> {
    fn operand(&self) -> &Operand {
        let of_language = || self.language.operands().nth(self.explanation.operand);
        let culprit = self.explanation.culprit.as_ref().map(|(_, rule)| rule);
        culprit.or_else(of_language).unwrap_or(&self.language.main)
    }

    /// The flag that brought the operand in, if there are several.
    fn role(&self) -> Option<&'static str> {
        let role = match self.explanation.operand {
            Language::MAIN => "the expression",
            operand if self.language.formula().wants(operand) => "--and",
            _ => "--not",
        };
        self.language.has_formula().then_some(role)
    }

    fn expectation(&self) -> Option<&Expectation> {
        match &self.explanation.cause {
            Cause::Mismatch(expectation) => Some(expectation),
            _ => None,
        }
    }

    fn column(&self) -> usize {
        1 + utf8::symbols(&self.text[..self.offset]).count()
    }

    /// The expression to point into, and the parts of it that were waiting.
    fn waiting(&self) -> Option<(&str, Vec<Range<usize>>)> {
        let (list, expectation) = (&self.operand().expressions, self.expectation()?);
        match &expectation.waiting {
            Some((index, spans)) => Some((
                list.text(*index),
                spans.iter().map(|span| span.range()).collect(),
            )),
            None => self
                .only_expression()
                .filter(|_| expectation.allows_end)
                .map(|text| (text, Vec::from_iter(Some(text.len()..text.len())))),
        }
    }

    fn only_expression(&self) -> Option<&str> {
        let list = &self.operand().expressions;
        (list.len() == 1 && self.operand().automata.is_empty()).then(|| list.text(0))
    }

    fn operand_name(&self) -> String {
        let start = (self.only_expression())
            .map(|text| format!(" '{}'", beginning(text.chars(), NAMED_SYMBOLS)));
        format!(
            "{}{}",
            self.role().unwrap_or_default(),
            start.unwrap_or_default()
        )
    }

    fn quoted_find(&self) -> Option<String> {
        (self.found).map(|symbol| quoted(symbol.encode_utf8(&mut [0; 4])))
    }

    fn cause(&self) -> String {
        let found = self.quoted_find().unwrap_or("end of line".into());
        let cause = match &self.explanation.cause {
            Cause::Stray => return format!("{found} is not in the alphabet"),
            Cause::Match => format!("matches {}", self.operand_name()),
            Cause::Mismatch(expectation) => {
                let expected = match (&expectation.label, expectation.allows_end) {
                    (Some(label), true) => &format!("{label} or end of line"),
                    (Some(label), false) => label,
                    (None, true) => "end of line",
                    (None, false) => "nothing (no line matches)",
                };
                let place = self.role().map(|_| format!(", in {}", self.operand_name()));
                format!(
                    "expected {expected}, found {found}{}",
                    place.unwrap_or_default()
                )
            }
        };
        match self.language.invert {
            true => cause + ", so -v rejects it",
            false => cause,
        }
    }

    /// The symbol found, if it may only look right: a no-break space, or a Cyrillic `Е` among Latin letters.
    fn impostor(&self) -> Option<char> {
        let wants_ascii = match &self.explanation.cause {
            Cause::Mismatch(expectation) => expectation.is_ascii,
            Cause::Stray => self.language.alphabet?.is_subset(&unicode::ascii()),
            Cause::Match => return None,
        };
        (self.found)
            .filter(|&it| !it.is_ascii() && (wants_ascii || !unicode::printable().contains(it)))
    }

    pub fn write_text(&self, printer: &mut Printer, number: u64) -> io::Result<()> {
        let Printer { style, out, .. } = printer;
        if style.settings.shows_name {
            style.name_then(b':', out)?;
        }
        style.number_then(number, b':', out)?;
        style.number_then(self.column() as u64, b':', out)?;
        if let Some(rule) = &self.rule {
            write!(out, " {rule}:")?;
        }
        writeln!(out, " {}", self.cause())?;
        let here = self.offset..self.offset;
        write!(out, "{}", excerpt(self.text, std::slice::from_ref(&here)))?;
        match self.impostor() {
            Some(symbol) => writeln!(out, " U+{:04X}", symbol as u32),
            None => writeln!(out),
        }?;
        self.waiting().map_or(Ok(()), |(expression, parts)| {
            writeln!(out, "{}", excerpt(expression.as_bytes(), &parts))
        })
    }

    /// Adds the cause to the printer's tally, without what differs from line to line.
    pub fn count(&self, printer: &mut Printer) -> io::Result<()> {
        let Printer { style, tally, .. } = printer;
        let tally = tally.as_mut().expect("it was given one");
        if style.settings.shows_name {
            style.name_then(b':', tally)?;
        }
        let group = self.expectation().and_then(|it| it.group.as_deref());
        for name in self.rule.as_deref().into_iter().chain(group) {
            write!(tally, "{name}: ")?;
        }
        writeln!(tally, "{}", self.cause())?;
        tally.end_line()
    }

    pub fn write_json(&self, printer: &mut Printer, number: u64) -> io::Result<()> {
        let expectation = self.expectation();
        let (expression, parts) = self
            .waiting()
            .map_or((self.only_expression(), Vec::new()), |(text, parts)| {
                (Some(text), parts)
            });
        let columns: Vec<usize> = parts
            .iter()
            .map(|part| 1 + expression.unwrap_or_default()[..part.start].chars().count())
            .collect();
        let mut record = json!({
            "version": JSON_VERSION,
            "file": String::from_utf8_lossy(&printer.style.name),
            "line": number,
            "column": self.column(),
            "cause": match self.explanation.cause {
                Cause::Mismatch(_) => "mismatch",
                Cause::Match => "match",
                Cause::Stray => "alphabet",
            },
            "expected": expectation.and_then(|expectation| expectation.label.as_ref()),
            "expected_end": expectation.is_some_and(|expectation| expectation.allows_end),
            "found": self.found,
            "operand": self.role().and_then(|role| role.strip_prefix("--")).unwrap_or("main"),
            "expression": expression,
            "waiting": columns,
            "text": String::from_utf8_lossy(self.text),
        });
        if let Some(group) = expectation.and_then(|it| it.group.as_ref()) {
            record["group"] = json!(group);
        }
        if let Some(rule) = &self.rule {
            record["rule"] = json!(rule);
        }
        // A `Value` cannot say how it is escaped. No string in the record looks like this member, since its quotes would be escaped.
        let member = |value: &str| format!("\"found\":{value}");
        let (plain, escaped) = (record["found"].to_string(), self.quoted_find());
        let escaped = member(escaped.as_ref().unwrap_or(&plain));
        let record = record.to_string().replacen(&member(&plain), &escaped, 1);
        writeln!(printer.out, "{record}")
    }
}
