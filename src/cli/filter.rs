//! The main job: copying the selected lines, or counting them, or naming their inputs.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;

use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use crate::locate::{Locating, Preference};
use crate::print::{Output, Printer, Settings, Status};
use crate::scan::{Context, Detail, LineWrite, Options};
use crate::search::Outcome;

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
    let settings = mode.print;
    let mut printer = Printer::new(out, settings);
    let wanted = wanted(mode, config, printer.renderer.has_colour);
    let mut inputs = Inputs::new(
        input,
        &config.language,
        wanted,
        input.search_options(config),
    )?;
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
        let Printer { renderer, out, .. } = printer;
        match (mode.summary, outcome.selected) {
            (Some(Summary::NameIfAny), 1..) | (Some(Summary::NameIfNone), 0) => {
                renderer.name_then(b'\n', out)?;
            }
            (Some(Summary::Count), selected) => {
                if settings.shows_name {
                    renderer.name_then(b':', out)?;
                }
                writeln!(out, "{selected}")?;
            }
            _ => {}
        }
        out.end_line().map(ControlFlow::Continue)
    };
    inputs.for_each(&mut printer, None, conclude)?;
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

fn wanted(mode: &Filter, config: &Config, has_colour: bool) -> Options {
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
            ..input.scan_options(config, Detail::Count)
        };
    } else if mode.summary == Some(Summary::Count) {
        return input.scan_options(config, Detail::Count);
    }
    let lines = |count: Option<u64>| count.unwrap_or(0).try_into().unwrap_or(usize::MAX);
    let context = before.or(*after).map(|_| Context {
        before: lines(*before),
        after: lines(*after),
    });
    let locating = (print.only_matching || has_colour).then(|| Locating {
        preference: mode.preference,
        ..Locating::default()
    });
    let has_prefix = print.shows_name || print.line_number || print.byte_offset;
    let detail = if locating.is_some() || context.is_some() || has_prefix {
        Detail::Lines
    } else {
        Detail::Bytes
    };
    Options {
        context,
        locating,
        ..input.scan_options(config, detail)
    }
}
