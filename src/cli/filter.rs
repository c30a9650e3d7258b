//! The main job: copying the selected lines, or counting them, or naming their inputs.

use std::ffi::OsString;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::Result;

use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use super::layout::{Layout, Plan};
use crate::print::{Output, Printer, Settings, Status};
use crate::scan::{Context, Detail, LineWrite, Options, Tally};
use crate::search::Outcome;

pub(super) struct Filter {
    pub input: InputOptions,
    pub print: Settings,
    pub summary: Option<Summary>,
    /// The lines of context.
    pub before: Option<u64>,
    pub after: Option<u64>,
    /// The line between two groups of them.
    pub separator: Option<OsString>,
    /// The lines at the start of each input that are not matched.
    pub header: u64,
    pub layout: Layout,
}

/// What is printed of each input in place of its lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Summary {
    Count,
    NameIfAny,
    NameIfNone,
}

pub(super) fn run(mode: &Filter, config: &Config, out: &mut Output) -> Result<Status> {
    let input = &mode.input;
    let settings = mode.print;
    let mut printer = Printer::new(out, settings);
    let (layout, prints_lines) = (&mode.layout, !input.quiet && mode.summary.is_none());
    printer.style.has_colour &= layout.takes_colour();
    let prepare = |has_colour| -> Result<_> {
        let plan = layout.plan(&config.language, settings, has_colour)?;
        let mut wanted = wanted(mode, config, &plan);
        wanted.skip = wanted.skip.max(mode.header);
        let inputs = Inputs::new(
            input,
            &config.language,
            config.record_start.as_ref(),
            wanted,
            input.search_options(config),
        )?;
        Ok((plan, inputs))
    };
    let mut prepared = prepare(printer.style.has_colour);
    // To colour matches can take a far larger NFA. What works in a pipe must work on a terminal.
    if prepared.is_err() && printer.style.has_colour && settings.colour.is_none() {
        printer.style.has_colour = false;
        prepared = prepare(false);
    }
    let (plan, mut inputs) = prepared?;
    if prints_lines {
        printer.form = Arc::new(plan.form);
        printer.tally = layout.tally.then(|| Tally::new(config.budget.memory()));
        printer.separator = mode.separator.clone().map(OsString::into_encoded_bytes);
        printer.shows_header = !layout.is_structured();
    }
    let prints_others = prints_lines
        && (layout.passthru || layout.is_structured() || layout.tally || mode.header > 0);
    let prints_names = !input.quiet && mode.summary == Some(Summary::NameIfNone);
    if input.max_count == Some(0) && !prints_names && !prints_others {
        return Ok(Status::No);
    }
    let mut has_selected = false;
    let conclude = |outcome: &Outcome, printer: &mut Printer| {
        has_selected |= outcome.selected > 0;
        if input.quiet {
            return Ok(if has_selected {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            });
        }
        printer.close_input(outcome)?;
        let Printer { style, out, .. } = printer;
        match (mode.summary, outcome.selected) {
            (Some(Summary::NameIfAny), 1..) | (Some(Summary::NameIfNone), 0) => {
                style.name_then(b'\n', out)?;
            }
            (Some(Summary::Count), selected) => {
                if settings.shows_name {
                    style.name_then(b':', out)?;
                }
                writeln!(out, "{selected}")?;
            }
            _ => {}
        }
        out.end_line().map(ControlFlow::Continue)
    };
    printer.open()?;
    inputs.for_each(&mut printer, None, conclude)?;
    let closed = printer.close(config.language.line_end.byte());
    inputs.unless_hiding_error(closed)?;
    if input.max_count != Some(0) {
        inputs.hint_at_near_miss(has_selected);
    }
    let status = inputs.finish(has_selected);
    Ok(if input.quiet && has_selected {
        Status::Yes
    } else {
        status
    })
}

fn wanted(mode: &Filter, config: &Config, plan: &Plan) -> Options {
    let Filter {
        input,
        print,
        before,
        after,
        layout,
        ..
    } = mode;
    if input.quiet || matches!(mode.summary, Some(Summary::NameIfAny | Summary::NameIfNone)) {
        return Options {
            max_count: Some(input.max_count.unwrap_or(1).min(1)),
            ..input.scan_options(config, Detail::Count)
        };
    } else if mode.summary == Some(Summary::Count) {
        return input.scan_options(config, Detail::Count);
    }
    let lines = |count: Option<u64>| count.unwrap_or(0).try_into().unwrap_or(usize::MAX);
    let context = before
        .or(*after)
        .filter(|_| !layout.passthru)
        .map(|_| Context {
            before: lines(*before),
            after: lines(*after),
        });
    let Plan {
        locating, which, ..
    } = *plan;
    let is_plain = locating.is_none() && which.is_none() && !layout.tally;
    let detail = if layout.passthru {
        Detail::WholeInput
    } else if context.is_some() || print.line_number || print.byte_offset || layout.json {
        Detail::Lines
    } else if !is_plain || print.shows_name {
        Detail::Texts
    } else {
        Detail::Bytes
    };
    Options {
        context,
        locating,
        which,
        tallies: layout.tally,
        header: mode.header,
        ..input.scan_options(config, detail)
    }
}
