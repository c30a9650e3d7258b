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
use super::naming::Namer;
use super::operands::{Reading, Source};
use crate::analysis::{self, Comparison, Relation};
use crate::input::{Entry, Found, Opener, Recursion};
use crate::limits::{Budget, LimitError};
use crate::locate::Which;
use crate::pattern::{Extent, Language, Operand};
use crate::print::{Output, Status, say};
use crate::show::json_object;
use crate::system;

/// `--compare-load` with a line for each file.
pub(super) struct Marking {
    /// Files and folders.
    pub answers: Files,
    pub form: Form,
}

/// How a comparison is printed.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub json: bool,
    pub which: Option<Which>,
}

/// A comparison, with the names of the rules that match each of its three strings if those are wanted.
struct Report {
    comparison: Comparison,
    rules: Option<[Option<Vec<String>>; 3]>,
}

pub(super) fn compare(
    other: Arc<Operand>,
    form: Form,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    if !other.automata.is_empty() {
        warn_of_extent(&config.language);
    }
    let report = Report::of(&config.language, other, form, &config.budget)?;
    match form.json {
        true => writeln!(out, "{}", json_object(&report.fields(form.which)))?,
        false => writeln!(out, "{}", report.phrases().join("\n"))?,
    }
    Ok(Status::of(report.comparison.relation? == Relation::Equal))
}

/// One that was saved under such a flag holds it already. Applied again, it can hide a difference.
fn warn_of_extent(language: &Language) {
    let flag = match language.extent {
        Extent::WholeLine => return,
        Extent::Anywhere => "-S",
        Extent::WholeWords => "-w",
    };
    say(format_args!(
        "warning: {flag} is applied to the saved automaton too; if it was saved under {flag}, that can hide a difference, so keep the old list and use --compare-file"
    ));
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
    warn_of_extent(&config.language);
    let mut worst = None;
    for entry in
        walk.filter(|entry| !matches!(entry.found, Found::InTree if is_hidden(&entry.path)))
    {
        worst = worst.max(Some(mark_one(entry, mode.form, reading, config, out)?));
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
    form: Form,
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
    let report = match Report::of(&config.language, answer, form, &Budget::new(reading.memory)) {
        Ok(report) => report,
        Err(limit) => return trouble(advised(&limit)),
    };
    match form.json {
        true => {
            let fields = [vec![("file", json!(name))], report.fields(form.which)].concat();
            writeln!(out, "{}", json_object(&fields))?
        }
        false => writeln!(out, "{name}: {}", report.phrases().join(", "))?,
    }
    match report.comparison.relation {
        Ok(relation) => Ok(Status::of(relation == Relation::Equal)),
        Err(limit) => trouble(advised(&limit)),
    }
}

impl Report {
    fn of(
        language: &Language,
        other: Arc<Operand>,
        form: Form,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let other = Language {
            reverse: false,
            ..language.of_operand(other)
        };
        let comparison = analysis::compare(language, &other, budget)?;
        let rules_for = |which| -> Result<_, LimitError> {
            let mut first = Namer::new(language, which, budget.memory())?;
            let mut second = Namer::new(&other, which, budget.memory())?;
            // A string is in a complement for the rules that do not match it.
            let mut of_first = |string: &Option<String>| {
                first.matching(string.as_ref().filter(|_| !language.invert)?.as_bytes())
            };
            let mut of_second =
                |string: &Option<String>| second.matching(string.as_ref()?.as_bytes());
            Ok([
                of_first(&comparison.only_first),
                of_second(&comparison.only_second),
                of_first(&comparison.both).or_else(|| of_second(&comparison.both)),
            ])
        };
        let rules = form.which.map(rules_for).transpose()?;
        Ok(Self { comparison, rules })
    }

    fn verdict(&self) -> String {
        (self.comparison.relation.as_ref()).map_or("unknown".into(), Relation::to_string)
    }

    fn strings(&self) -> [(&'static str, Value); 3] {
        [
            ("only first", json!(self.comparison.only_first)),
            ("only second", json!(self.comparison.only_second)),
            ("both", json!(self.comparison.both)),
        ]
    }

    fn fields(&self, which: Option<Which>) -> Vec<(&'static str, Value)> {
        let rules = self.rules.iter().flatten().map(|names| match which {
            // A name may hold a comma.
            Some(Which::All) => json!(names),
            _ => json!(names.as_ref().map(|names| &names[0])),
        });
        let rules = ["only first by", "only second by", "both by"]
            .into_iter()
            .zip(rules);
        let relation = [("relation", json!(self.verdict()))].into_iter();
        relation.chain(self.strings()).chain(rules).collect()
    }

    /// The relation, and then each string that was found.
    fn phrases(&self) -> Vec<String> {
        let all = self
            .strings()
            .into_iter()
            .zip(self.rules.clone().unwrap_or_default());
        let found = all.filter(|((_, string), _)| string.is_string());
        let strings = found.map(|((name, string), rules)| match rules {
            Some(rules) => format!("{name}: {string} by {}", rules.join(",")),
            None => format!("{name}: {string}"),
        });
        [self.verdict()].into_iter().chain(strings).collect()
    }
}
