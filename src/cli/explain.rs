//! `--explain`: the filter finds the rejected lines, and each is then walked again to say why.

use std::io::{self, Write};
use std::ops::{ControlFlow, Range};

use anyhow::Result;
use serde_json::json;

use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use super::reporting::Presenter;
use crate::analysis::{Cause, Explainer, Explanation};
use crate::charset::utf8;
use crate::pattern::{Language, Operand};
use crate::print::{Output, Printer, Settings, Status, excerpt, visible};
use crate::scan::{self, Detail, Line};
use crate::search::{Hinting, Outcome};
use crate::show::JSON_VERSION;

/// The symbols of an expression that are enough to name it by.
const NAMED_SYMBOLS: usize = 40;

pub(super) struct Explain {
    pub input: InputOptions,
    pub print: Settings,
    pub json: bool,
}

struct Diagnoser<'a> {
    explainer: Explainer,
    language: &'a Language,
    wants_json: bool,
}

pub(super) fn run(mode: &Explain, config: &Config, out: &mut Output) -> Result<Status> {
    let input = &mode.input;
    let language = &config.language;
    let mut wanted = match input.quiet {
        true => scan::Options {
            max_count: Some(1),
            ..input.scan_options(config, Detail::Count)
        },
        false => input.scan_options(config, Detail::Lines),
    };
    wanted.wants_line_total = true;
    let mut options = input.search_options(config);
    options.hinting = options.hinting.min(Hinting::Input);
    let mut inputs = Inputs::new(input, &language.rejected(), None, wanted, options)?;
    let mut diagnoser = Diagnoser {
        explainer: Explainer::new(language.clone(), config.budget.memory()),
        language,
        wants_json: mode.json,
    };
    let mut is_clean = true;
    let conclude = |outcome: &Outcome, printer: &mut Printer| {
        let is_empty = outcome.lines <= input.skip && outcome.error.is_none();
        if is_empty && !input.quiet {
            printer.say_of_input("the input is empty, so no line was checked")?;
        }
        is_clean &= outcome.selected == 0 && !is_empty;
        Ok(ControlFlow::Continue(()))
    };
    let mut printer = Printer::new(out, mode.print);
    inputs.for_each(&mut printer, Some(&mut diagnoser), conclude)?;
    Ok(inputs.finish(is_clean))
}

/// The facts of one rejected line.
struct Diagnosis<'a> {
    explanation: Explanation,
    /// The line without its ending, and where in it the deciding symbol stands.
    text: &'a [u8],
    offset: usize,
    found: Option<char>,
    operand: &'a Operand,
    /// The flag that brought the operand in, if there are several.
    role: Option<&'static str>,
}

impl Presenter for Diagnoser<'_> {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()> {
        let span = line.content();
        let content = &line.bytes[span.clone()];
        let explanation = self.explainer.explain(content).map_err(io::Error::other)?;
        let language = self.language;
        let role = match explanation.operand {
            Language::MAIN => "the expression",
            operand if language.formula().wants(operand) => "--and",
            _ => "--not",
        };
        let diagnosis = Diagnosis {
            text: &line.bytes[..span.end],
            offset: span.start + explanation.offset,
            found: utf8::symbols(&content[explanation.offset..]).next(),
            operand: language
                .operands()
                .nth(explanation.operand)
                .unwrap_or(&language.main),
            role: language.has_formula().then_some(role),
            explanation,
        };
        if self.wants_json {
            diagnosis.write_json(printer, line.number)
        } else {
            diagnosis.write_text(printer, line.number, language.invert)
        }
    }
}

impl Diagnosis<'_> {
    fn column(&self) -> usize {
        1 + utf8::symbols(&self.text[..self.offset]).count()
    }

    /// The expression to point into, and the parts of it that were waiting.
    fn waiting(&self) -> Option<(&str, Vec<Range<usize>>)> {
        let list = &self.operand.expressions;
        let Cause::Mismatch(expectation) = &self.explanation.cause else {
            return None;
        };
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
        let list = &self.operand.expressions;
        (list.len() == 1 && self.operand.automata.is_empty()).then(|| list.text(0))
    }

    fn operand_name(&self) -> String {
        let quoted = self.only_expression().map(|text| {
            let more = if text.chars().nth(NAMED_SYMBOLS).is_some() {
                "…"
            } else {
                ""
            };
            format!(
                " '{}{more}'",
                text.chars()
                    .take(NAMED_SYMBOLS)
                    .map(visible)
                    .collect::<String>()
            )
        });
        format!(
            "{}{}",
            self.role.unwrap_or_default(),
            quoted.unwrap_or_default()
        )
    }

    fn write_text(&self, printer: &mut Printer, number: u64, is_inverted: bool) -> io::Result<()> {
        let Printer { style, out, .. } = printer;
        if style.settings.shows_name {
            style.name_then(b':', out)?;
        }
        style.number_then(number, b':', out)?;
        style.number_then(self.column() as u64, b':', out)?;
        match &self.explanation.cause {
            Cause::Stray => write!(out, " {} is not in the alphabet", json!(self.found))?,
            Cause::Match => write!(out, " matches {}", self.operand_name())?,
            Cause::Mismatch(expectation) => {
                let choices: Vec<&str> = expectation
                    .label
                    .as_deref()
                    .into_iter()
                    .chain(expectation.allows_end.then_some("end of line"))
                    .collect();
                let expected = if choices.is_empty() {
                    "nothing (no line matches)".into()
                } else {
                    choices.join(" or ")
                };
                write!(
                    out,
                    " expected {expected}, found {}",
                    self.found
                        .map_or("end of line".into(), |symbol| json!(symbol).to_string())
                )?;
                if self.role.is_some() {
                    write!(out, ", in {}", self.operand_name())?;
                }
            }
        }
        writeln!(
            out,
            "{}",
            if is_inverted && !matches!(self.explanation.cause, Cause::Stray) {
                ", so -v rejects it"
            } else {
                ""
            }
        )?;
        writeln!(
            out,
            "{}",
            excerpt(self.text, std::slice::from_ref(&(self.offset..self.offset)))
        )?;
        self.waiting().map_or(Ok(()), |(expression, parts)| {
            writeln!(out, "{}", excerpt(expression.as_bytes(), &parts))
        })
    }

    fn write_json(&self, printer: &mut Printer, number: u64) -> io::Result<()> {
        let expectation = if let Cause::Mismatch(expectation) = &self.explanation.cause {
            Some(expectation)
        } else {
            None
        };
        let (expression, parts) = self
            .waiting()
            .map_or((self.only_expression(), Vec::new()), |(text, parts)| {
                (Some(text), parts)
            });
        let columns: Vec<usize> = parts
            .iter()
            .map(|part| 1 + expression.unwrap_or_default()[..part.start].chars().count())
            .collect();
        let record = json!({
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
            "operand": self.role.and_then(|role| role.strip_prefix("--")).unwrap_or("main"),
            "expression": expression,
            "waiting": columns,
            "text": String::from_utf8_lossy(self.text),
        });
        writeln!(printer.out, "{record}")
    }
}
