//! `--trace`: the configurations that an automaton goes through on each line.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::automaton::Choice;
use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use super::reporting::Presenter;
use crate::analysis::shortest_path;
use crate::charset::utf8;
use crate::dfa::{EMPTY_SET, LazyDfa, LazyState, Method, Naming, View};
use crate::limits::Size;
use crate::pattern::letters;
use crate::print::{Output, Printer, Settings, Status, beginning};
use crate::scan::{Detail, Line};
use crate::search::Outcome;
use crate::show::{Stage, Staging};
use crate::tuning::Tuning;

/// The unread symbols that a configuration shows.
const SHOWN_SYMBOLS: usize = 20;

pub(super) struct Trace {
    pub input: InputOptions,
    pub print: Settings,
    pub choice: Choice,
}

/// States have the names that `-a` gives them. Only numbers and letters take the whole DFA to know.
enum Tracer {
    Lazy(Box<LazyDfa>, Naming),
    /// The same, but an accepted line gets one path through the NFA, found within so much memory.
    Paths(Box<LazyDfa>, Naming, Size),
    Whole(Box<View>),
}

pub(super) fn run(mode: &Trace, config: &Config, out: &mut Output) -> Result<Status> {
    let mut tracer = Tracer::new(mode.choice, config)?;
    let mut printer = Printer::new(out, mode.print);
    let mut inputs = Inputs::new(
        &mode.input,
        &config.language,
        None,
        mode.input.scan_options(config, Detail::AllLines),
        mode.input.search_options(config),
    )?;
    let mut has_selected = false;
    let conclude = |outcome: &Outcome, _: &mut Printer| {
        has_selected |= outcome.selected > 0;
        Ok(ControlFlow::Continue(()))
    };
    inputs.for_each(&mut printer, Some(&mut tracer), conclude)?;
    inputs.hint_at_near_miss(has_selected);
    Ok(inputs.finish(has_selected))
}

impl Tracer {
    fn new(mut choice: Choice, config: &Config) -> Result<Self> {
        let Config {
            language, budget, ..
        } = config;
        if choice.steps && *choice.stage.get_or_insert(Stage::Nfa) != Stage::Nfa {
            bail!(
                "--trace --steps finds a path through the NFA; a DFA has just the one that --trace shows"
            );
        }
        let (stage, staging) = choice.checked(language)?;
        let whole = || {
            Ok(Self::Whole(Box::new(
                staging.view(stage, language, budget)?,
            )))
        };
        let Staging {
            method, complete, ..
        } = staging;
        let (query, mut naming) = match stage {
            Stage::Ast | Stage::Followpos => {
                bail!("--trace runs an automaton; its stages are nfa, subsets, dfa and min")
            }
            Stage::Nfa => Naming::for_closures(language, budget)?,
            Stage::Min => return whole(),
            _ if method == Method::Followpos || staging.letters => return whole(),
            Stage::Subsets if complete => return whole(),
            Stage::Subsets => Naming::for_closures(language, budget)?,
            Stage::Dfa => match Naming::for_dfa(language, budget)? {
                // The author of an NFA knows its states, and not the numbers that we would give their sets.
                (_, naming) if naming.numbers_loaded_sets() => {
                    choice.stage = Some(Stage::Subsets);
                    return Self::new(choice, config);
                }
                _ if complete => return whole(),
                built @ (_, Naming::Numbers(_)) => {
                    return Ok(Self::Whole(Box::new(View::of_query(built, budget)?)));
                }
                built => built,
            },
        };
        if staging.letters {
            naming = Naming::Closures((0..query.nfa.len()).map(letters).collect());
        }
        let dfa = Box::new(LazyDfa::new(Arc::new(query), &Tuning::default()));
        Ok(match staging.steps {
            true => Self::Paths(dfa, naming, budget.memory()),
            false => Self::Lazy(dfa, naming),
        })
    }

    fn trace(&mut self, line: &[u8], is_accepted: bool, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Paths(dfa, naming, memory) if is_accepted => {
                let query = dfa.query();
                let word = Vec::from_iter(
                    utf8::symbols(line).map(|symbol| query.alphabet.class_of(symbol)),
                );
                let path = shortest_path(query, &word, *memory).map_err(io::Error::other)?;
                let (mut rest, mut passed) = (utf8::symbols(line), 0);
                for (index, (state, read)) in path.into_iter().flatten().enumerate() {
                    if read > passed {
                        rest.next();
                    }
                    passed = read;
                    write_configuration(index == 0, &naming.state_name(state), rest.clone(), out)?;
                }
                Ok(())
            }
            Self::Lazy(dfa, naming) | Self::Paths(dfa, naming, _) => {
                let alive = |state: LazyState| (!state.is_dead()).then_some(state);
                let start = alive(dfa.start());
                let step = |dfa: &mut LazyDfa, state, symbol| alive(dfa.step(state, symbol));
                let name = |dfa: &LazyDfa, state| {
                    naming
                        .name(&dfa.query().nfa, dfa.subset(state))
                        .unwrap_or_default()
                };
                write_run(&mut **dfa, start, step, name, line, out)
            }
            Self::Whole(view) => {
                let start = view.dfa().states().next();
                let step = |view: &mut View, state, symbol| {
                    view.dfa().next(state, view.alphabet().class_of(symbol))
                };
                write_run(&mut **view, start, step, View::name, line, out)
            }
        }
    }
}

/// A state of `None` is the empty set.
fn write_run<M, S: Copy>(
    machine: &mut M,
    mut state: Option<S>,
    step: impl Fn(&mut M, S, char) -> Option<S>,
    name: impl Fn(&M, S) -> String,
    line: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut rest, mut is_first) = (utf8::symbols(line), true);
    loop {
        let name = state.map_or(EMPTY_SET.into(), |state| name(machine, state));
        write_configuration(is_first, &name, rest.clone(), out)?;
        let Some((from, symbol)) = state.zip(rest.next()) else {
            return Ok(());
        };
        (state, is_first) = (step(machine, from, symbol), false);
    }
}

fn write_configuration(
    is_first: bool,
    state: &str,
    rest: impl Iterator<Item = char>,
    out: &mut impl Write,
) -> io::Result<()> {
    let shown = beginning(rest, SHOWN_SYMBOLS);
    let rest = if shown.is_empty() { "ε" } else { &shown };
    let turnstile = if is_first { "" } else { " ⊢ " };
    write!(out, "{turnstile}({state}, {rest})")
}

impl Presenter for Tracer {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()> {
        printer
            .style
            .prefix(line, 0, None, b':', &mut printer.out)?;
        self.trace(
            &line.bytes[line.content()],
            line.is_selected,
            &mut printer.out,
        )?;
        let verdict = if line.is_selected {
            "accepted"
        } else {
            "rejected"
        };
        writeln!(printer.out, " {verdict}")
    }
}
