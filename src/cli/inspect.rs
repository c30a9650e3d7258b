//! `--lint` on a loaded automaton.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};

use super::advice::advised;
use super::config::Config;
use crate::analysis::{Flaw, Inspection, Remark};
use crate::charset::Universe;
use crate::limits::Budget;
use crate::nfa::StateId;
use crate::pattern::Diagram;
use crate::print::{Output, Status, say};
use crate::show::{caption, json_object};

pub(super) fn run(
    automaton: &Diagram,
    file: &str,
    json: bool,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let (budget, universe) = (
        &Budget::new(config.budget.memory()),
        config.language.universe(),
    );
    let inspection = Inspection::new(automaton, &config.language, budget)?;
    let (remarks, merges) = (inspection.remarks(budget)?, inspection.merges(budget));
    let mut status = Status::Yes;
    for remark in remarks.iter().chain(merges.iter().flatten()) {
        let report = Report::new(remark, automaton, &universe);
        match json {
            true => writeln!(out, "{}", report.json(file))?,
            false => writeln!(out, "{}", report.line(file))?,
        }
        status = Status::No;
    }
    if let Err(limit) = merges {
        say(format_args!(
            "{file}: not decided which states can be merged: {}",
            advised(&limit)
        ));
        status = Status::Trouble;
    }
    Ok(status)
}

/// A remark in words, with the automaton's own names.
struct Report<'a> {
    states: Vec<&'a str>,
    finding: &'static str,
    symbols: Option<String>,
    targets: Vec<&'a str>,
}

impl<'a> Report<'a> {
    fn new((states, flaw): &Remark, automaton: &'a Diagram, universe: &Universe) -> Self {
        let names = |states: &[StateId]| {
            Vec::from_iter(
                states
                    .iter()
                    .map(|&state| &*automaton.nodes[state as usize].name),
            )
        };
        let (finding, symbols, targets): (_, _, &[StateId]) = match flaw {
            Flaw::NotDrawn => ("not an automaton", None, &[]),
            Flaw::NoStart => ("no start state", None, &[]),
            Flaw::SeveralStarts => ("several start states", None, &[]),
            Flaw::EmptyMove(targets) => ("ε-move", None, targets),
            Flaw::StringMove => ("move on a string", None, &[]),
            Flaw::Choice(symbols, targets) => ("choice", Some(symbols), targets),
            Flaw::MissingMove(symbols) => ("missing move", Some(symbols), &[]),
            Flaw::Unreachable => ("unreachable", None, &[]),
            Flaw::Dead => ("dead", None, &[]),
            Flaw::Mergeable => ("can be merged", None, &[]),
        };
        Self {
            states: names(states),
            finding,
            symbols: symbols.map(|symbols| caption(symbols, universe)),
            targets: names(targets),
        }
    }

    fn line(&self, file: &str) -> String {
        let mut line = match &self.states[..] {
            [] => format!("{file}: {}", self.finding),
            states => format!("{file}: {}: {}", states.join(", "), self.finding),
        };
        line.extend(
            self.symbols
                .as_ref()
                .map(|symbols| format!(" on {symbols}")),
        );
        line.extend(
            (!self.targets.is_empty()).then(|| format!(" to {}", self.targets.join(" or "))),
        );
        line
    }

    fn json(&self, file: &str) -> Value {
        json_object(&[
            ("file", json!(file)),
            ("states", json!(self.states)),
            ("finding", json!(self.finding)),
            ("symbols", json!(self.symbols)),
            ("targets", json!(self.targets)),
        ])
    }
}
