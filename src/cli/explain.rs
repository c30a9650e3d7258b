//! `--explain`: the filter finds the rejected lines, and each is then walked again to say why.

use std::io;
use std::ops::ControlFlow;

use anyhow::Result;

use super::config::Config;
use super::diagnosis::Diagnosis;
use super::inputs::{InputOptions, Inputs};
use super::naming::Namer;
use super::reporting::Presenter;
use crate::analysis::{Cause, Explainer, Explanation};
use crate::charset::utf8;
use crate::locate::Which;
use crate::pattern::Language;
use crate::print::{Output, Printer, Settings, Status};
use crate::scan::{self, Detail, Line, Tally};
use crate::search::{Hinting, Outcome};

pub(super) struct Explain {
    pub input: InputOptions,
    pub print: Settings,
    pub wording: Wording,
    pub names_rule: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wording {
    Text,
    Json,
    Tally,
}

struct Diagnoser<'a> {
    explainer: Explainer,
    language: &'a Language,
    wording: Wording,
    namer: Option<Namer>,
}

pub(super) fn run(mode: &Explain, config: &Config, out: &mut Output) -> Result<Status> {
    let input = &mode.input;
    let (language, memory) = (&config.language, config.budget.memory());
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
        explainer: Explainer::new(language.clone(), memory),
        language,
        wording: mode.wording,
        namer: (mode
            .names_rule
            .then(|| Namer::new(language, Which::First, memory)))
        .transpose()?,
    };
    let mut is_clean = true;
    let conclude = |outcome: &Outcome, printer: &mut Printer| {
        let is_empty = outcome.lines <= input.skip && outcome.error.is_none();
        if is_empty && !input.quiet {
            let cause = match outcome.lines {
                0 => "the input is empty",
                _ => "--skip passes over every line of the input",
            };
            printer.say_of_input(format_args!("{cause}, so no line was checked"))?;
        }
        is_clean &= outcome.selected == 0 && !is_empty;
        Ok(ControlFlow::Continue(()))
    };
    let mut printer = Printer::new(out, mode.print);
    printer.tally = (mode.wording == Wording::Tally).then(|| Tally::new(memory));
    inputs.for_each(&mut printer, Some(&mut diagnoser), conclude)?;
    inputs.unless_hiding_error(printer.close(b'\n'))?;
    Ok(inputs.finish(is_clean))
}

impl Presenter for Diagnoser<'_> {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()> {
        let span = line.content();
        let content = &line.bytes[span.clone()];
        let explanation = match self.namer {
            Some(_) => self.explainer.explain_by_rule(content),
            None => self.explainer.explain(content),
        };
        let explanation = &explanation.map_err(io::Error::other)?;
        let rule = self.namer.as_mut().and_then(|namer| match explanation {
            Explanation {
                culprit: Some((rule, _)),
                ..
            } => Some(namer.name(self.language.main.place_of(*rule))),
            Explanation {
                operand: Language::MAIN,
                cause: Cause::Match,
                ..
            } => namer.matching(content)?.pop(),
            _ => None,
        });
        let diagnosis = Diagnosis {
            explanation,
            language: self.language,
            text: &line.bytes[..span.end],
            offset: span.start + explanation.offset,
            found: utf8::symbols(&content[explanation.offset..]).next(),
            rule,
        };
        match self.wording {
            Wording::Text => diagnosis.write_text(printer, line.number),
            Wording::Json => diagnosis.write_json(printer, line.number),
            Wording::Tally => diagnosis.count(printer),
        }
    }
}
