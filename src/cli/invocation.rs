//! The command line, parsed.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, FromArgMatches, Id};

use super::args::Args;
use super::help;

/// What the parser knows beyond the values: which flags were typed, and where.
pub(super) struct Invocation {
    command: Command,
    matches: ArgMatches,
}

impl Invocation {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<(Args, Self), clap::Error> {
        let mut command = help::command();
        let words = with_context_spelled_out(words, &command);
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

/// Rewrites grep's `-NUM`, which clap cannot express, as `--context=NUM`: `-n3` too.
fn with_context_spelled_out(
    mut words: impl Iterator<Item = OsString>,
    command: &Command,
) -> Vec<OsString> {
    let takes_next_word = |is_it: &dyn Fn(&Arg) -> bool| {
        command.get_arguments().any(|arg| {
            is_it(arg) && arg.get_action().takes_values() && !arg.is_require_equals_set()
        })
    };
    let mut rewritten = Vec::from_iter(words.next());
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let (mut wants_value, mut kept) = (false, Some(word.clone()));
        if text == "--" {
            rewritten.extend(kept.take().into_iter().chain(words.by_ref()));
        } else if let Some(long) = text.strip_prefix("--") {
            wants_value = takes_next_word(&|arg| arg.get_long() == Some(long));
        } else if let Some(cluster) = text.strip_prefix('-').filter(|cluster| !cluster.is_empty()) {
            let (flags, valued) = cluster.split_at(
                cluster
                    .find(|short| takes_next_word(&|arg| arg.get_short() == Some(short)))
                    .unwrap_or(cluster.len()),
            );
            let number = flags
                .split(|symbol: char| !symbol.is_ascii_digit())
                .rfind(|digits| !digits.is_empty());
            rewritten.extend(number.map(|number| format!("--context={number}").into()));
            let rest = flags.replace(|symbol: char| symbol.is_ascii_digit(), "") + valued;
            (wants_value, kept) = (
                valued.len() == 1,
                (!rest.is_empty()).then(|| format!("-{rest}").into()),
            );
        }
        rewritten.extend(kept);
        rewritten.extend(wants_value.then(|| words.next()).flatten());
    }
    rewritten
}
