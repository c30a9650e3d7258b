//! The modes that ask about a language and read no input.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::Result;
use serde_json::{Value, json};

use super::advice::advised;
use super::collector::file_of;
use super::config::Config;
use crate::analysis::{self, Comparison, Examples, Finding, Goal, Info, Relation};
use crate::limits::Budget;
use crate::pattern::{Language, Operand};
use crate::print::{Output, Status, say};
use crate::show::{JSON_VERSION, Staging, Working, write_working};
use crate::syntax::Origin;

/// Prints named values: as one JSON object, or as `name: value` lines by `spell`.
fn write_fields(
    json: bool,
    fields: &[(&str, Value)],
    spell: impl Fn(&str, &Value) -> Option<String>,
    out: &mut Output,
) -> Result<()> {
    if json {
        let members = fields
            .iter()
            .map(|(name, value)| (name.replace(' ', "_"), value.clone()));
        return Ok(writeln!(
            out,
            "{}",
            Value::from_iter(
                [("version".into(), json!(JSON_VERSION))]
                    .into_iter()
                    .chain(members)
            )
        )?);
    }
    Ok(fields
        .iter()
        .filter_map(|(name, value)| spell(name, value))
        .try_for_each(|line| writeln!(out, "{line}"))?)
}

pub(super) fn compare(
    other: Arc<Operand>,
    json: bool,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let language = &config.language;
    let other = Language {
        reverse: false,
        ..language.of_operand(other)
    };
    let Comparison {
        relation,
        only_first,
        only_second,
        both,
    } = analysis::compare(language, &other, &config.budget)?;
    let verdict = relation
        .as_ref()
        .map_or("unknown".into(), Relation::to_string);
    let fields = [
        ("relation", json!(verdict)),
        ("only first", json!(only_first)),
        ("only second", json!(only_second)),
        ("both", json!(both)),
    ];
    let spell = |name: &str, value: &Value| {
        if name == "relation" {
            Some(verdict.clone())
        } else {
            value.is_string().then(|| format!("{name}: {value}"))
        }
    };
    write_fields(json, &fields, spell, out)?;
    Ok(Status::of(relation? == Relation::Equal))
}

pub(super) fn examples(count: u64, config: &Config, out: &mut Output) -> Result<Status> {
    let mut left = count;
    let terminator = config.language.line_end.symbol();
    let print = |example: &str| {
        left -= 1;
        match write!(out, "{example}{terminator}") {
            Ok(()) if left > 0 => ControlFlow::Continue(()),
            result => ControlFlow::Break(result),
        }
    };
    if count > 0 {
        Examples::new(&config.language, &config.budget)?
            .for_each(print)?
            .transpose()?;
    }
    Ok(Status::Yes)
}

pub(super) fn info(
    json: bool,
    complete: bool,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let info = Info::of(&config.language, complete, &config.budget)?;
    // As a string, since readers of JSON round large numbers.
    let strings = info
        .strings
        .map_or("infinite".into(), |count| count.to_string());
    let fields = [
        ("length", json!(info.length)),
        ("star height", json!(info.star_height)),
        ("nfa states", json!(info.nfa_states)),
        ("dfa states", json!(info.dfa_states)),
        ("minimal states", json!(info.minimal_states)),
        ("strings", json!(strings)),
        ("shortest", json!(info.shortest)),
        ("longest", json!(info.longest)),
    ];
    let spell = |name: &str, value: &Value| {
        Some(match value {
            Value::Null => format!("{name}: none"),
            _ if name == "strings" => format!("{name}: {strings}"),
            _ => format!("{name}: {value}"),
        })
    };
    write_fields(json, &fields, spell, out).map(|()| Status::Yes)
}

/// With `staging`, the working of one state elimination comes first.
pub(super) fn simplify(
    goal: Goal,
    staging: Option<Staging>,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let Config {
        language,
        budget,
        syntax,
        ..
    } = config;
    // The result depends on the steps that are left, so the working has a budget of its own.
    let shortest = || analysis::simplify(language, *syntax, goal, &Budget::new(budget.memory()));
    let Some(staging) = staging else {
        writeln!(out, "{}", shortest()?)?;
        return Ok(Status::Yes);
    };
    let automaton = staging.to_eliminate(language, budget)?;
    let mut working = Working::of_elimination(&automaton, &language.universe(), *syntax, budget)?;
    working.conclude("Simplified", shortest()?);
    write_working(&working, out)?;
    Ok(Status::Yes)
}

pub(super) fn lint(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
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
