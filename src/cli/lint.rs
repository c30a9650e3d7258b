//! `--lint`: the findings about a list of expressions, and about each loaded automaton.

use std::io::Write;

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::advice::advised;
use super::collector::file_of;
use super::config::Config;
use super::questions::json_object;
use crate::analysis::{self, Finding, Flaw, Inspection, Remark};
use crate::charset::Universe;
use crate::limits::Budget;
use crate::nfa::StateId;
use crate::pattern::Diagram;
use crate::print::{Output, Status, say};
use crate::show::{JSON_VERSION, caption};
use crate::syntax::Origin;

pub(super) fn run(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
    let main = &config.language.main;
    if !main.automata.is_empty() && !config.language.is_plain() {
        bail!(
            "--lint judges an automaton as it was drawn, so -S, -w, -v, --and, --not and --reverse have no place in it"
        );
    }
    let mut worst = lint_expressions(json, config, out)?;
    for (automaton, loaded) in main.automata.iter().zip(&main.loaded) {
        worst = worst.max(lint_automaton(automaton, &loaded.file, json, config, out)?);
    }
    Ok(worst)
}

fn lint_expressions(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
    let list = &config.language.main.expressions;
    let (mut has_found, mut has_failed) = (false, false);
    for (index, finding) in analysis::lint(&config.language, &config.budget)?
        .into_iter()
        .enumerate()
    {
        let origin = &list.origin(index);
        let (file, line) = (file_of(origin), origin.line);
        let (kind, link, cited) = match finding {
            None => continue,
            Some(Finding::NeverMatches) => ("never matches", "", Vec::new()),
            Some(Finding::Duplicate(other)) => ("duplicate", " of", vec![other]),
            Some(Finding::Covered(cover)) => ("covered", " by", cover),
            Some(Finding::Undecided(limit)) => {
                say(format_args!(
                    "{file}:{line}: not decided: {}",
                    advised(&limit)
                ));
                has_failed = true;
                continue;
            }
        };
        has_found = true;
        let cited: Vec<Origin> = cited.into_iter().map(|other| list.origin(other)).collect();
        if json {
            let cited: Vec<Value> = cited
                .iter()
                .map(|other| json!({ "file": file_of(other), "line": other.line }))
                .collect();
            writeln!(
                out,
                "{}",
                json!({ "version": JSON_VERSION, "file": file, "line": line, "finding": kind, "cited": cited, "expression": list.text(index) })
            )?;
        } else {
            let place = |other: &Origin| {
                if other.file == origin.file {
                    other.line.to_string()
                } else {
                    format!("{}:{}", file_of(other), other.line)
                }
            };
            let noun = ["", " line ", " lines "][cited.len().min(2)];
            writeln!(
                out,
                "{file}:{line}: {kind}{link}{noun}{}",
                cited.iter().map(place).collect::<Vec<_>>().join(", ")
            )?;
        }
    }
    Ok(if has_failed {
        Status::Trouble
    } else {
        Status::of(!has_found)
    })
}

fn lint_automaton(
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
