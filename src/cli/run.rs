//! From the command line to the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, bail};

use super::config::Config;
use super::invocation::Invocation;
use super::mode::Mode;
use super::{automaton, explain, filter, help, questions, trace};
use crate::limits::LimitError;
use crate::print::{Output, Status, say};
use crate::system;

/// Runs the `regex` command.
pub fn main() -> ExitCode {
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
            Some(error)
                if !error
                    .get_ref()
                    .is_some_and(|inner| inner.is::<LimitError>()) =>
            {
                say(format_args!("write error: {}", system::describe(error)))
            }
            _ => say(error),
        }
        Status::Trouble
    }) as u8)
}

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

fn run(out: &mut Output) -> Result<Status> {
    let invocation = match Invocation::parse(std::env::args_os()) {
        Ok(invocation) => invocation,
        Err(error) if error.use_stderr() => bail!(
            "{}",
            error.to_string().trim_start_matches("error: ").trim_end()
        ),
        Err(help) => return Ok(write!(out, "{help}").map(|()| Status::Yes)?),
    };
    let args = &invocation.args;
    if args.no_filename && !args.has_expression() {
        return Ok(out
            .write_all(help::SHORT.as_bytes())
            .map(|()| Status::Yes)?);
    }
    let mode = Mode::of(&invocation)?;
    match (args.generate, args.has_expression()) {
        (Some(what), false) => return Ok(help::generate(what, out).map(|()| Status::Yes)?),
        (Some(_), true) => bail!("--generate takes no expression"),
        (None, false) => bail!(
            "no expression was given\nUsage: regex [OPTIONS] EXPR [FILE...]\nTry 'regex -h' for a summary."
        ),
        (None, true) => {}
    }
    let config = Config::resolve(&invocation, mode)?;
    let run_mode = match mode {
        Mode::Filter | Mode::Generate => filter::run,
        Mode::Automaton => automaton::run,
        Mode::Trace => trace::run,
        Mode::Explain => explain::run,
        Mode::Compare => questions::compare,
        Mode::Examples => questions::examples,
        Mode::Info => questions::info,
        Mode::Simplify => questions::simplify,
        Mode::Lint => questions::lint,
    };
    match run_mode(&config, out) {
        // The reader has seen enough. What a check was printing was a failure.
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => Ok(Status::of(
            !matches!(mode, Mode::Explain | Mode::Lint | Mode::Compare),
        )),
        result => result,
    }
}
