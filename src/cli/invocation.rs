//! The command line, parsed.

use std::ffi::OsString;

use anyhow::anyhow;
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, FromArgMatches, Id};

use super::args::Args;
use super::spelling::{Spellings, usual_name};
use super::{help, words};

/// What the parser knows beyond the values: which flags were typed, and where.
pub(super) struct Invocation {
    command: Command,
    matches: ArgMatches,
    spellings: Spellings,
}

impl Invocation {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<(Args, Self), clap::Error> {
        let mut command = help::command();
        let (words, spellings) = words::rewritten(words, &command);
        let matches = command.try_get_matches_from_mut(words)?;
        let args = Args::from_arg_matches(&matches)?;
        Ok((
            args,
            Self {
                command,
                matches,
                spellings,
            },
        ))
    }

    /// A flag that was typed and has not been taken out of `rest`.
    pub fn left_over(&self, rest: &Args) -> Option<String> {
        if *rest == Args::default() {
            return None;
        }
        let flag = self.command.get_arguments().find(|arg| {
            let id = arg.get_id();
            !arg.is_positional()
                && self.matches.value_source(id.as_str()) == Some(ValueSource::CommandLine)
                && self.still_holds(rest, id)
        })?;
        Some(usual_name(flag))
    }

    /// A flag is still in `rest` if putting it back changes nothing.
    fn still_holds(&self, rest: &Args, flag: &Id) -> bool {
        let mut only_flag = self.matches.clone();
        for other in self.matches.ids().filter(|&id| id != flag) {
            let _ = only_flag.try_clear_id(other.as_str());
        }
        let mut restored = rest.clone();
        restored.update_from_arg_matches(&only_flag).is_err() || restored == *rest
    }

    /// `error` with its flags as they were typed. Only a bare message of the command can name one.
    pub fn respelled(&self, error: anyhow::Error) -> anyhow::Error {
        match error.is::<String>() || error.is::<&str>() {
            true => anyhow!(self.spellings.applied_to(&error.to_string())),
            false => error,
        }
    }

    /// Where on the command line each value of a flag stood.
    pub fn places(&self, id: &str) -> impl Iterator<Item = usize> {
        self.matches.indices_of(id).into_iter().flatten()
    }
}
