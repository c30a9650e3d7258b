//! The main job: copying the selected lines, or counting them, or naming their inputs.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;

use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use crate::locate::Preference;
use crate::print::{Output, Printer, Settings, Status};
use crate::search::{Context, Detail, Options, Outcome};

pub(super) struct Filter {
    pub input: InputOptions,
    pub print: Settings,
    pub summary: Option<Summary>,
    /// The lines of context.
    pub before: Option<u64>,
    pub after: Option<u64>,
    pub preference: Preference,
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
    let settings = Settings {
        invert: config.language.invert,
        ..mode.print
    };
    let mut printer = Printer::new(out, settings);
    let mut inputs = Inputs::new(input, &config.language, options(mode, config, &printer))?;
    if input.max_count == Some(0) && mode.summary != Some(Summary::NameIfNone) {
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
        match (mode.summary, outcome.selected) {
            (Some(Summary::NameIfAny), 1..) | (Some(Summary::NameIfNone), 0) => {
                printer.name_then(b'\n');
            }
            (Some(Summary::Count), selected) => {
                if printer.shows_name {
                    printer.name_then(b':');
                }
                writeln!(printer.out, "{selected}")?;
            }
            _ => {}
        }
        printer.end_line().map(ControlFlow::Continue)
    };
    inputs.for_each(
        &mut printer,
        |searcher, name, file, printer| searcher.search(name, file, printer),
        conclude,
    )?;
    if input.max_count != Some(0) {
        inputs.hint_at_near_miss();
    }
    let status = inputs.finish(has_selected);
    Ok(if input.quiet && has_selected {
        Status::Yes
    } else {
        status
    })
}

fn options(mode: &Filter, config: &Config, printer: &Printer) -> Options {
    let Filter {
        input,
        print,
        before,
        after,
        ..
    } = mode;
    if input.quiet || matches!(mode.summary, Some(Summary::NameIfAny | Summary::NameIfNone)) {
        return Options {
            max_count: Some(input.max_count.unwrap_or(1).min(1)),
            ..input.search_options(config, Detail::Count)
        };
    } else if mode.summary == Some(Summary::Count) {
        return input.search_options(config, Detail::Count);
    }
    let lines = |count: Option<u64>| count.unwrap_or(0).try_into().unwrap_or(usize::MAX);
    let context = before.or(*after).map(|_| Context {
        before: lines(*before),
        after: lines(*after),
    });
    let detail = if print.only_matching || printer.has_colour {
        Detail::Matches(mode.preference)
    } else if context.is_some() || printer.shows_name || print.line_number || print.byte_offset {
        Detail::Lines
    } else {
        Detail::Bytes
    };
    Options {
        context,
        ..input.search_options(config, detail)
    }
}
