//! From the command line to the exit status.

use std::io::{self, Write};
use std::process::ExitCode;
use std::slice;

use anyhow::{Result, bail};

use super::advice::{advised, limit_in};
use super::invocation::Invocation;
use super::mode::{Mode, Request, resolve};
use super::operands::Source;
use super::{
    automaton, backtracking, compare, explain, files, filter, generate, help, lacking, lint, page,
    questions, trace,
};
use crate::input::type_list;
use crate::print::{Output, Status, say};
use crate::syntax::Ast;
use crate::system;

/// Runs the `regex` command.
pub fn main() -> ExitCode {
    system::exit_on_panic();
    system::with_enough_stack(exit_code)
}

fn exit_code() -> ExitCode {
    let status = Output::new().map_err(Into::into).and_then(|mut out| {
        let (answer, flushed) = (run(&mut out), out.flush());
        flushed.or_else(|error| {
            if is_closed_pipe(&error) {
                Ok(())
            } else {
                Err(error)
            }
        })?;
        answer
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        match error.downcast_ref::<io::Error>() {
            // Inputs report their own errors, so this is the output's, or a limit met while printing.
            Some(error) if limit_in(error).is_none() => {
                say(format_args!("write error: {}", system::describe(error)))
            }
            _ => say(advised(&*error)),
        }
        Status::Trouble
    }) as u8)
}

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

fn run(out: &mut Output) -> Result<Status> {
    let (args, invocation) = match Invocation::parse(std::env::args_os()) {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() => {
            let text = error.to_string();
            let own = || text.trim_start_matches("error: ").trim_end().into();
            bail!(lacking::message(&error).unwrap_or_else(own))
        }
        Err(help) => return Ok(write!(out, "{help}").map(|()| Status::Yes)?),
    };
    (resolve(args, &invocation).and_then(|request| serve(request, out)))
        .map_err(|error| invocation.respelled(error))
}

fn serve(request: Request, out: &mut Output) -> Result<Status> {
    let (mode, rules) = match request {
        Request::ShortHelp => return Ok(write!(out, "{}", help::SHORT).map(|()| Status::Yes)?),
        Request::Generate(what) => return Ok(generate::write(what, out).map(|()| Status::Yes)?),
        Request::TypeList => return Ok(write!(out, "{}", type_list()).map(|()| Status::Yes)?),
        Request::List(listing) => return files::list(&listing, out),
        Request::Run(run) => *run,
    };
    let other = match &mode {
        Mode::Compare { other, .. } => slice::from_ref(other),
        _ => &[],
    };
    let Ok((ref config, other)) = rules.read(other) else {
        return Ok(Status::Trouble);
    };
    // A check prints only failures, so it has failed even if the reader leaves early.
    let is_check = matches!(
        mode,
        Mode::Explain(_)
            | Mode::Lint { .. }
            | Mode::Backtracking { .. }
            | Mode::Compare { .. }
            | Mode::Mark(_)
    );
    let may_skip = || {
        !rules.skip_invalid
            && rules.main.iter().any(|it| matches!(it, Source::List(_)))
            && (config.language.main.expressions).has_tree(Ast::has_lookaround)
    };
    let result = match mode {
        Mode::Filter(mode) => filter::run(&mode, config, out),
        Mode::Automaton(mode) => automaton::run(&mode, config, out),
        Mode::Page(mode) => page::run(&mode, config, out),
        Mode::Trace(mode) => trace::run(&mode, config, out),
        Mode::Explain(mode) => explain::run(&mode, config, out),
        Mode::Compare { form, .. } => compare::compare(other, form, config, out),
        Mode::Mark(mode) => compare::mark(&mode, rules.reading, config, out),
        Mode::Examples { count, seed } => questions::examples(count, seed, config, out),
        Mode::Info { json, complete } => questions::info(json, complete, config, out),
        Mode::Simplify(goal, staging) => questions::simplify(goal, staging, config, out),
        Mode::Lint { json } => lint::run(json, config, out),
        Mode::Backtracking { json } => backtracking::run(json, config, out),
    };
    match result {
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => Ok(Status::of(!is_check)),
        Err(error) if limit_in(&*error).is_some() && may_skip() => bail!(
            "{}. If one rule's lookaround is the cause, --skip-invalid names it and goes on",
            advised(&*error)
        ),
        result => result,
    }
}
