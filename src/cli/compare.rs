//! `--compare`, and the marking of many automata against one language.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::advice::advised;
use super::collector::Collector;
use super::config::Config;
use super::files::Files;
use super::operands::{Reading, Source};
use crate::analysis::{self, Comparison, Relation};
use crate::input::{Entry, Found, Opener, Recursion};
use crate::limits::{Budget, LimitError};
use crate::pattern::{Language, Operand};
use crate::print::{Output, Status, say};
use crate::show::json_object;
use crate::system;

/// `--compare-load` with a line for each file.
pub(super) struct Marking {
    /// Files and folders.
    pub answers: Files,
    pub json: bool,
}

pub(super) fn compare(
    other: Arc<Operand>,
    json: bool,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let comparison = comparison(&config.language, other, &config.budget)?;
    match json {
        true => writeln!(out, "{}", json_object(&fields(&comparison)))?,
        false => writeln!(out, "{}", phrases(&comparison).join("\n"))?,
    }
    Ok(Status::of(comparison.relation? == Relation::Equal))
}

/// The status is the worst of all.
pub(super) fn mark(
    mode: &Marking,
    reading: Reading,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let recursion = Recursion {
        follows_links: true,
        heeds_ignore_files: false,
    };
    let walk = mode.answers.walk_with(Some(recursion))?;
    let mut worst = None;
    for entry in
        walk.filter(|entry| !matches!(entry.found, Found::InTree if is_hidden(&entry.path)))
    {
        worst = worst.max(Some(mark_one(entry, mode.json, reading, config, out)?));
        // So that a message about the next file comes after this line.
        out.flush()?;
    }
    match worst {
        Some(status) => Ok(status),
        None => bail!(
            "there is no file to compare with in {:?}",
            mode.answers.operands[0]
        ),
    }
}

/// Such as `.DS_Store`, which archives are strewn with.
fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn mark_one(
    entry: Entry,
    json: bool,
    reading: Reading,
    config: &Config,
    out: &mut Output,
) -> io::Result<Status> {
    let name = Opener::default()
        .name_of(&entry)
        .to_string_lossy()
        .into_owned();
    let trouble = |cause: String| {
        say(format_args!("{name}: {cause}"));
        Ok(Status::Trouble)
    };
    if let Found::Failure(error) = &entry.found {
        return trouble(system::describe(error));
    }
    let mut collector = Collector::default();
    let answer = reading.operand(
        &[Source::Automaton(entry.path)],
        &config.language,
        &mut collector,
    );
    let Ok(answer) = answer.and_then(|answer| collector.finish().map(|()| answer)) else {
        return Ok(Status::Trouble);
    };
    // Each has a budget of its own, so that no mark depends on the others.
    let comparison = match comparison(&config.language, answer, &Budget::new(reading.memory)) {
        Ok(comparison) => comparison,
        Err(limit) => return trouble(advised(&limit)),
    };
    match json {
        true => writeln!(
            out,
            "{}",
            json_object(&[&[("file", json!(name))], &fields(&comparison)[..]].concat())
        )?,
        false => writeln!(out, "{name}: {}", phrases(&comparison).join(", "))?,
    }
    match comparison.relation {
        Ok(relation) => Ok(Status::of(relation == Relation::Equal)),
        Err(limit) => trouble(advised(&limit)),
    }
}

fn comparison(
    language: &Language,
    other: Arc<Operand>,
    budget: &Budget,
) -> Result<Comparison, LimitError> {
    let other = Language {
        reverse: false,
        ..language.of_operand(other)
    };
    analysis::compare(language, &other, budget)
}

fn verdict(comparison: &Comparison) -> String {
    (comparison.relation.as_ref()).map_or("unknown".into(), Relation::to_string)
}

fn fields(comparison: &Comparison) -> [(&'static str, Value); 4] {
    [
        ("relation", json!(verdict(comparison))),
        ("only first", json!(comparison.only_first)),
        ("only second", json!(comparison.only_second)),
        ("both", json!(comparison.both)),
    ]
}

/// The relation, and then each string that was found.
fn phrases(comparison: &Comparison) -> Vec<String> {
    let [_, strings @ ..] = fields(comparison);
    let found = strings.iter().filter(|(_, string)| string.is_string());
    let strings = found.map(|(name, string)| format!("{name}: {string}"));
    [verdict(comparison)].into_iter().chain(strings).collect()
}
