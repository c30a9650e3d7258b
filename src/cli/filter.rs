//! The main job: copying the selected lines, or counting them, or naming their inputs.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;

use super::config::Config;
use super::inputs::Inputs;
use crate::locate::Preference;
use crate::print::{Output, Printer, Status};
use crate::search::{Context, Detail, Options, Outcome};

pub(super) fn run(config: &Config, out: &mut Output) -> Result<Status> {
    let args = config.args;
    let mut printer = Printer::new(out, args.print_settings(config.inputs.len() > 1));
    let mut inputs = Inputs::new(config, &config.language, options(config, &printer))?;
    if args.max_count == Some(0) && !args.files_without_match {
        return Ok(Status::No);
    }
    let mut has_selected = false;
    let conclude = |outcome: &Outcome, printer: &mut Printer| {
        has_selected |= outcome.selected > 0;
        if args.quiet {
            return Ok(if has_selected {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            });
        } else if args.files_with_matches || args.files_without_match {
            if args.files_with_matches == (outcome.selected > 0) {
                printer.name_then(b'\n');
            }
        } else if args.count {
            if printer.shows_name {
                printer.name_then(b':');
            }
            writeln!(printer.out, "{}", outcome.selected)?;
        }
        printer.end_line().map(ControlFlow::Continue)
    };
    inputs.for_each(
        &mut printer,
        |searcher, name, file, printer| searcher.search(name, file, printer),
        conclude,
    )?;
    if args.max_count != Some(0) {
        inputs.hint_at_near_miss();
    }
    let status = inputs.finish(has_selected);
    Ok(if args.quiet && has_selected {
        Status::Yes
    } else {
        status
    })
}

fn options(config: &Config, printer: &Printer) -> Options {
    let args = config.args;
    if args.quiet || args.files_with_matches || args.files_without_match {
        return Options {
            max_count: Some(args.max_count.unwrap_or(1).min(1)),
            ..config.search_options(Detail::Count)
        };
    } else if args.count {
        return config.search_options(Detail::Count);
    }
    let [before, after] =
        [args.before_context, args.after_context].map(|side| side.or(args.context));
    let lines = |count: Option<u64>| count.unwrap_or(0).try_into().unwrap_or(usize::MAX);
    let context = before.or(after).map(|_| Context {
        before: lines(before),
        after: lines(after),
    });
    let detail = if args.only_matching || printer.has_colour {
        Detail::Matches(if args.shortest {
            Preference::Shortest
        } else {
            Preference::Longest
        })
    } else if context.is_some() || printer.shows_name || args.line_number || args.byte_offset {
        Detail::Lines
    } else {
        Detail::Bytes
    };
    Options {
        context,
        ..config.search_options(detail)
    }
}
