//! `-a`: a stage of the construction in a format, or the working that leads to it.

use anyhow::{Result, bail};

use super::args::FormatName;
use super::config::Config;
use crate::dfa::Method;
use crate::pattern::Language;
use crate::print::{Output, Status};
use crate::show::{FileFormat, Stage, Staging, WriteError, write_working};

/// Which stage is wanted and how, as the flags say.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub stage: Option<Stage>,
    pub method: Option<Method>,
    pub complete: bool,
    pub letters: bool,
    pub steps: bool,
}

pub(super) struct Automaton {
    pub choice: Choice,
    pub format: FileFormat,
}

pub(super) fn run(mode: &Automaton, config: &Config, out: &mut Output) -> Result<Status> {
    let Config {
        language, budget, ..
    } = config;
    let (stage, mut staging) = mode.choice.checked(language)?;
    if staging.steps && matches!(stage, Stage::Ast | Stage::Nfa) {
        bail!("this --stage has no working; --steps goes with followpos, subsets, dfa and min");
    } else if staging.steps && !matches!(mode.format, FileFormat::Text | FileFormat::Table) {
        let flag = FormatName::from(mode.format).flag();
        bail!(
            "--steps cannot go with {flag}: it prints Markdown tables; for the working beside pictures use --format html"
        );
    }
    let format = mode.format;
    staging.merges = matches!(format, FileFormat::Json | FileFormat::Table);
    let exhibit = staging.exhibit(stage, language, budget)?;
    if staging.steps {
        write_working(
            &exhibit.concluded(stage, &language.universe(), budget)?,
            out,
        )?;
        return Ok(Status::Yes);
    }
    match exhibit.subject.write(format, &language.universe(), out) {
        Ok(()) => Ok(Status::Yes),
        Err(WriteError::Io(error)) => Err(error.into()),
        Err(error) => Err(error.into()),
    }
}

impl Choice {
    /// The stage and how to show it, if this language has them.
    pub fn checked(self, language: &Language) -> Result<(Stage, Staging)> {
        let Self {
            stage,
            method,
            complete,
            letters,
            steps,
        } = self;
        let stage = stage.unwrap_or_default();
        let has_tree = Language {
            reverse: false,
            ..language.clone()
        }
        .is_plain()
            && language.main.automata.is_empty();
        match (stage, method) {
            (Stage::Ast, Some(_))
            | (Stage::Nfa | Stage::Subsets, Some(Method::Followpos))
            | (Stage::Followpos, Some(Method::Thompson)) => {
                bail!(
                    "this --method has no effect on this --stage; it chooses how the stages dfa and min are built"
                )
            }
            (Stage::Ast, _) if !has_tree => bail!(
                "--stage ast shows expressions as written, so -S, -w, -v, --and, --not and --load have no place in it"
            ),
            (Stage::Followpos, _) | (_, Some(Method::Followpos)) if !language.has_positions() => {
                bail!(
                    "followpos works on the positions of an expression, which cannot show word assertions, lookaround, atomic groups, -S, -w, -v, --and, --not, --reverse or --load"
                )
            }
            (Stage::Nfa | Stage::Subsets, _) if language.has_formula() => bail!(
                "-v, --and and --not have no single NFA; their automaton is at --stage dfa or min"
            ),
            (Stage::Ast | Stage::Followpos, _) if letters => {
                bail!("--names is for states, and this --stage is a tree")
            }
            (Stage::Ast | Stage::Followpos | Stage::Nfa, _) if complete => {
                bail!("--complete is for a DFA; its stages are subsets, dfa and min")
            }
            _ => Ok((
                stage,
                Staging {
                    method: method.unwrap_or_default(),
                    complete,
                    letters,
                    steps,
                    merges: false,
                },
            )),
        }
    }
}
