//! `--lint`, and its findings about a list of expressions.

use std::io::Write;

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::advice::advised;
use super::collector::{file_of, say_of_rule};
use super::config::Config;
use super::inspect;
use crate::analysis::{self, Finding, Lint};
use crate::print::{Output, Status};
use crate::show::json_object;
use crate::syntax::{Entry, ExpressionList, Origin};

/// A rule that covers so many others is more often a slip than a summary of them.
const SUSPECT_BREADTH: usize = 5;

pub(super) fn run(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
    let main = &config.language.main;
    if !main.automata.is_empty() && !config.language.is_plain() {
        bail!(
            "--lint judges an automaton as it was drawn, so -S, -w, -v, --and, --not and --reverse have no place in it"
        );
    }
    let mut worst = lint_expressions(json, config, out)?;
    for (automaton, loaded) in main.automata.iter().zip(&main.loaded) {
        worst = worst.max(inspect::run(automaton, &loaded.file, json, config, out)?);
    }
    Ok(worst)
}

fn lint_expressions(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
    let list = &config.language.main.expressions;
    let mut worst = Status::Yes;
    let Lint { findings, breadths } = analysis::lint(&config.language, &config.budget)?;
    for (index, finding) in findings.into_iter().enumerate() {
        let origin = &list.origin(index);
        let (file, line) = (file_of(origin), origin.line);
        let (kind, link, cited) = match finding {
            None => continue,
            Some(Finding::NeverMatches) => ("never matches", "", Vec::new()),
            Some(Finding::Duplicate(other)) => ("duplicate", " of", vec![other]),
            Some(Finding::Covered(cover)) => ("covered", " by", cover),
            Some(Finding::Undecided(limit)) => {
                say_of_rule(origin, format_args!("not decided: {}", advised(&limit)));
                worst = Status::Trouble;
                continue;
            }
        };
        worst = worst.max(Status::No);
        let cited: Vec<Origin> = cited.into_iter().map(|other| list.origin(other)).collect();
        if json {
            let cited: Vec<Value> = cited
                .iter()
                .map(|other| json!({ "file": file_of(other), "line": other.line }))
                .collect();
            let fields = [
                ("file", json!(file)),
                ("line", json!(line)),
                ("finding", json!(kind)),
                ("cited", json!(cited)),
                ("expression", json!(list.text(index))),
            ];
            writeln!(out, "{}", json_object(&fields))?;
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
    out.flush()?;
    warn(list, &breadths);
    Ok(worst)
}

/// Of the rules that likely match more than was meant.
fn warn(list: &ExpressionList, breadths: &[usize]) {
    for (index, (entry, &breadth)) in list.entries().zip(breadths).enumerate() {
        let warn =
            |message: &str| say_of_rule(&list.origin(index), format_args!("warning: {message}"));
        if matches!(entry, Entry::Tree(tree) if tree.has_anchors_outside_union()) {
            warn(
                "an anchor binds only to its own branch; if it is meant for all, put the branches in parentheses",
            );
        }
        if breadth >= SUSPECT_BREADTH {
            warn(&format!(
                "this rule covers {breadth} others; check that it is not too broad before removing them"
            ));
        }
    }
}
