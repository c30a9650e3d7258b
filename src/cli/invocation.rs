//! The command line, parsed.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command, FromArgMatches, Id};

use super::args::Args;
use super::{help, words};

/// What the parser knows beyond the values: which flags were typed, and where.
pub(super) struct Invocation {
    command: Command,
    matches: ArgMatches,
}

impl Invocation {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<(Args, Self), clap::Error> {
        let mut command = help::command();
        let words = words::rewritten(words, &command);
        let matches = command.try_get_matches_from_mut(words)?;
        Ok((Args::from_arg_matches(&matches)?, Self { command, matches }))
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
        Some(match flag.get_short() {
            Some(short) => format!("-{short}"),
            None => format!("--{}", flag.get_long().unwrap_or_default()),
        })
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

    /// Where on the command line each value of a flag stood.
    pub fn places(&self, id: &str) -> impl Iterator<Item = usize> {
        self.matches.indices_of(id).into_iter().flatten()
    }
}
