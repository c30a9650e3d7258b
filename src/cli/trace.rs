//! `--trace`: the configurations that an automaton goes through on each line.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::automaton::{Stage, Step, checked_stage};
use super::config::Config;
use super::inputs::{InputOptions, Inputs};
use super::reporting::Presenter;
use crate::charset::{Alphabet, utf8};
use crate::dfa::{Dfa, LazyDfa, LazyState, Method, Naming, View};
use crate::print::{Output, Printer, Settings, Status, visible};
use crate::scan::{Detail, Line};
use crate::search::Outcome;
use crate::tuning::Tuning;

/// The unread symbols that a configuration shows.
const SHOWN_SYMBOLS: usize = 20;

pub(super) struct Trace {
    pub input: InputOptions,
    pub print: Settings,
    pub step: Step,
}

/// States have the names that `-a` gives them. Only numbers take the whole DFA to know.
enum Tracer {
    Lazy(Box<LazyDfa>, Naming),
    Whole(View),
    Minimal(Dfa, Alphabet),
}

pub(super) fn run(mode: &Trace, config: &Config, out: &mut Output) -> Result<Status> {
    let mut tracer = Tracer::new(mode.step, config)?;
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
    fn new(step: Step, config: &Config) -> Result<Self> {
        let Config {
            language, budget, ..
        } = config;
        let (query, naming) = match checked_stage(step, language)? {
            (Stage::Ast | Stage::Followpos, _) => {
                bail!("--trace runs an automaton; its stages are nfa, subsets, dfa and min")
            }
            (Stage::Min, method) => {
                let view = View::of(language, method, budget)?;
                return Ok(Self::Minimal(
                    view.dfa().minimize().0,
                    view.alphabet().clone(),
                ));
            }
            (Stage::Dfa, Method::Followpos) => {
                return Ok(Self::Whole(View::of(language, Method::Followpos, budget)?));
            }
            (Stage::Dfa, Method::Thompson) => Naming::for_dfa(language, budget)?,
            (Stage::Nfa | Stage::Subsets, _) => Naming::for_closures(language, budget)?,
        };
        Ok(if naming == Naming::Numbers {
            Self::Whole(View::of_query((query, naming), budget)?)
        } else {
            Self::Lazy(
                Box::new(LazyDfa::new(Arc::new(query), &Tuning::default())),
                naming,
            )
        })
    }

    fn trace(&mut self, line: &[u8], out: &mut impl Write) -> io::Result<()> {
        let (dfa, alphabet, view) = match self {
            Self::Lazy(dfa, naming) => {
                let alive = |state: LazyState| (!state.is_dead()).then_some(state);
                let start = alive(dfa.start());
                let name = |dfa: &LazyDfa, state| {
                    naming
                        .name(&dfa.query().nfa, dfa.subset(state))
                        .unwrap_or_default()
                };
                return write_run(
                    &mut **dfa,
                    start,
                    |dfa, state, symbol| alive(dfa.step(state, symbol)),
                    name,
                    line,
                    out,
                );
            }
            Self::Whole(view) => (view.dfa(), view.alphabet(), Some(&*view)),
            Self::Minimal(dfa, alphabet) => (&*dfa, &*alphabet, None),
        };
        let name = |_: &(), state: u32| {
            view.map_or_else(|| (state + 1).to_string(), |view| view.name(state))
        };
        write_run(
            &mut (),
            dfa.states().next(),
            |_, state, symbol| dfa.next(state, alphabet.class_of(symbol)),
            name,
            line,
            out,
        )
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
    let mut rest = utf8::symbols(line);
    loop {
        let mut ahead = rest.clone();
        let shown: String = ahead.by_ref().take(SHOWN_SYMBOLS).map(visible).collect();
        let ending = if shown.is_empty() {
            "ε"
        } else {
            ahead.next().map_or("", |_| "…")
        };
        write!(
            out,
            "({}, {shown}{ending})",
            state.map_or("∅".into(), |state| name(machine, state))
        )?;
        let Some((from, symbol)) = state.zip(rest.next()) else {
            return Ok(());
        };
        state = step(machine, from, symbol);
        write!(out, " ⊢ ")?;
    }
}

impl Presenter for Tracer {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()> {
        printer
            .style
            .prefix(line, 0, None, b':', &mut printer.out)?;
        self.trace(&line.bytes[line.content()], &mut printer.out)?;
        writeln!(
            printer.out,
            " {}",
            if line.is_selected {
                "accepted"
            } else {
                "rejected"
            }
        )
    }
}
