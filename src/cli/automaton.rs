//! `-a`: a stage of the construction, in a format.

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::config::Config;
use crate::dfa::{Followpos, Method, Naming, View, minimal_diagram};
use crate::nfa::hold_expanded;
use crate::pattern::Language;
use crate::print::{Output, Status};
use crate::show::{FileFormat, Subject, Tree, WriteError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Stage {
    Ast,
    Nfa,
    Subsets,
    Followpos,
    #[default]
    Dfa,
    Min,
}

/// Which step of which construction is wanted.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub stage: Stage,
    pub method: Option<Method>,
}

pub(super) struct Automaton {
    pub step: Step,
    pub letters: bool,
    pub format: FileFormat,
}

pub(super) fn run(mode: &Automaton, config: &Config, out: &mut Output) -> Result<Status> {
    let Config {
        language, budget, ..
    } = config;
    let (stage, method) = checked_stage(mode.step, language)?;
    let universe = &language.universe();
    let mut subject = match stage {
        Stage::Ast | Stage::Followpos => {
            hold_expanded(&language.main.expressions, budget)?;
            let tree = language.tree();
            Subject::Tree(match stage {
                Stage::Ast => Tree::of_ast(&tree, universe),
                _ => Tree::of_followpos(Followpos::of(&tree, universe, true, budget)?),
            })
        }
        Stage::Nfa => {
            let (query, naming) = Naming::for_closures(language, budget)?;
            // A node of the diagram with its two arrows, beside the NFA itself.
            const BYTES_PER_STATE: usize = 200;
            budget.hold(BYTES_PER_STATE * query.nfa.len(), "the NFA")?;
            Subject::Automaton(query.nfa.diagram(|state| naming.state_name(state)))
        }
        Stage::Subsets => Subject::Automaton(
            View::of_query(Naming::for_closures(language, budget)?, budget)?.diagram(budget)?,
        ),
        Stage::Dfa => Subject::Automaton(View::of(language, method, budget)?.diagram(budget)?),
        Stage::Min if mode.format == FileFormat::Json || method == Method::Followpos => {
            Subject::Automaton(View::of(language, method, budget)?.merged_diagram(budget)?)
        }
        Stage::Min => Subject::Automaton(minimal_diagram(language, budget)?),
    };
    match &mut subject {
        Subject::Automaton(diagram) if mode.letters => diagram.name_by_letters(),
        Subject::Tree(_) if mode.letters => {
            bail!("--names is for states, and this --stage is a tree")
        }
        _ => {}
    }
    match subject.write(mode.format, universe, out) {
        Ok(()) => Ok(Status::Yes),
        Err(WriteError::Io(error)) => Err(error.into()),
        Err(error) => Err(error.into()),
    }
}

/// The stage and the method, if this language has them.
pub(super) fn checked_stage(
    Step { stage, method }: Step,
    language: &Language,
) -> Result<(Stage, Method)> {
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
        _ => Ok((stage, method.unwrap_or_default())),
    }
}
