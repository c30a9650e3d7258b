//! What a run does, and which flags bear on that. Any other flag is an error.

use anyhow::{Result, bail};
use clap::Arg;

use super::args::{Args, INPUT, LANGUAGE, OUTPUT};
use super::invocation::Invocation;
use crate::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Filter,
    Automaton,
    Trace,
    Explain,
    Compare,
    Examples,
    Info,
    Simplify,
    Lint,
    Generate,
}

fn spelled(flag: &Arg) -> String {
    flag.get_short().map_or_else(
        || format!("--{}", flag.get_long().unwrap_or_default()),
        |short| format!("-{short}"),
    )
}

impl Mode {
    pub fn of(invocation: &Invocation) -> Result<Self> {
        let args = &invocation.args;
        let flags: Vec<&Arg> = invocation.flags().collect();
        let mut choices = flags
            .iter()
            .filter_map(|flag| Some((Self::chosen_by(flag)?, spelled(flag))));
        let (mode, name) = match (choices.next(), choices.next()) {
            (Some((_, first)), Some((_, second))) => {
                bail!("{first} and {second} are two modes; give one")
            }
            (Some(choice), None) => choice,
            _ if args.stage.is_some() || args.format.is_some() => (Self::Automaton, "-a".into()),
            _ => (Self::Filter, "filtering".into()),
        };
        if let Some(flag) = flags
            .iter()
            .find(|flag| Self::chosen_by(flag).is_none() && !mode.heeds(flag, args))
        {
            bail!("{} has no effect with {name}", spelled(flag));
        }
        if mode != Self::Automaton
            && !matches!(args.format, None | Some(Format::Text | Format::Json))
        {
            bail!("{name} has no picture; its formats are text and json");
        }
        Ok(mode)
    }

    fn chosen_by(flag: &Arg) -> Option<Self> {
        Some(match flag.get_id().as_str() {
            "automaton" => Self::Automaton,
            "trace" => Self::Trace,
            "explain" => Self::Explain,
            "compare" | "compare_file" | "compare_load" => Self::Compare,
            "examples" => Self::Examples,
            "info" => Self::Info,
            "simplify" => Self::Simplify,
            "lint" => Self::Lint,
            "generate" => Self::Generate,
            _ => return None,
        })
    }

    pub fn reads_input(self) -> bool {
        matches!(self, Self::Filter | Self::Trace | Self::Explain)
    }

    fn heeds(self, flag: &Arg, args: &Args) -> bool {
        match (self, flag.get_id().as_str(), flag.get_help_heading()) {
            (Self::Generate, ..) | (Self::Lint, "load", _) => false,
            (_, "max_memory", _) | (_, _, Some(LANGUAGE)) | (Self::Filter, _, Some(OUTPUT)) => true,
            (_, "keep_cr", _) if !args.file.is_empty() || args.compare_file.is_some() => true,
            (_, _, Some(INPUT)) => self.reads_input(),
            (Self::Automaton | Self::Trace, "stage" | "method", _)
            | (Self::Simplify, "prefer", _) => true,
            (
                Self::Automaton | Self::Explain | Self::Compare | Self::Info | Self::Lint,
                "format",
                _,
            ) => true,
            (Self::Trace, "line_number" | "byte_offset", _) | (Self::Explain, "quiet", _) => true,
            (
                Self::Trace | Self::Explain,
                "with_filename" | "no_filename" | "null" | "color",
                _,
            ) => true,
            _ => false,
        }
    }
}
