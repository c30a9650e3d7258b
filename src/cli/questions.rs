//! `--examples`, `--info` and `--simplify`, which ask about a language and read no input.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::Result;
use serde_json::{Value, json};

use super::backtracking::{costly, finding};
use super::config::Config;
use crate::analysis::{self, Examples, Excess, Goal, Info, Sampler, Simplified, SpellingFlaw};
use crate::charset::unicode;
use crate::limits::Budget;
use crate::print::{Output, Status, say};
use crate::show::{Staging, Working, json_object, write_working};

pub(super) fn examples(
    count: u64,
    seed: Option<u64>,
    config: &Config,
    out: &mut Output,
) -> Result<Status> {
    let Config {
        language, budget, ..
    } = config;
    let mut printed = 0;
    let print = |example: &str| {
        printed += 1;
        match write!(out, "{example}{}", language.line_end.symbol()) {
            Ok(()) if printed < count => ControlFlow::Continue(()),
            result => ControlFlow::Break(result),
        }
    };
    let ending = match seed {
        _ if count == 0 => return Ok(Status::Yes),
        Some(seed) => Sampler::new(language, seed, budget)?.for_each(print)?,
        None => Examples::new(language, budget)?.for_each(print)?,
    };
    ending.transpose()?;
    out.flush()?;
    match (printed, language.invert && seed.is_some()) {
        (0, false) => say("warning: the language is empty, so it has no examples"),
        (0, true) => say(
            "warning: no near miss was found; there is none if the language or its complement is empty",
        ),
        (_, true) if printed < count => say("warning: no more near misses were found"),
        _ => {}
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
    if json {
        writeln!(out, "{}", json_object(&fields))?;
        return Ok(Status::Yes);
    }
    for (name, value) in fields {
        match value {
            Value::Null => writeln!(out, "{name}: none"),
            _ if name == "strings" => writeln!(out, "{name}: {strings}"),
            _ => writeln!(out, "{name}: {value}"),
        }?;
    }
    Ok(Status::Yes)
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
    let shortest = || {
        analysis::simplify(language, *syntax, goal, &Budget::new(budget.memory())).map(warned_of)
    };
    let Some(staging) = staging else {
        writeln!(out, "{}", shortest()?)?;
        return Ok(Status::Yes);
    };
    let automaton = staging.to_eliminate(language, budget)?;
    let mut working = Working::of_elimination(&automaton, &language.universe(), *syntax, budget)?;
    // The expression with no symbols would not show.
    let result = Some(shortest()?).filter(|text| !text.is_empty());
    working.conclude("Simplified", result.unwrap_or("()".into()));
    write_working(&working, out)?;
    Ok(Status::Yes)
}

/// The text, after a warning for each way in which it is not safe to paste.
fn warned_of(result: Simplified) -> String {
    match result.flaw {
        SpellingFlaw::OddBracket => say(
            "warning: a large class forces a bracket that GNU grep and ripgrep do not both read as it is meant",
        ),
        SpellingFlaw::NewProperty => say(
            "warning: a large class forces a Unicode property, which GNU grep knows only under -P",
        ),
        SpellingFlaw::None | SpellingFlaw::NewEscape | SpellingFlaw::Unwritable => {}
    }
    let is_hidden = |symbol: &char| *symbol != '\t' && unicode::is_invisible(*symbol);
    if let Some(symbol) = result.text.chars().find(is_hidden) {
        say(format_args!(
            "warning: the result holds the invisible U+{:04X}, which this syntax cannot escape",
            symbol as u32
        ));
    }
    if let Some(excess) = result.excess {
        let cost = match excess {
            Excess::Class(attack) => format!("this one is {}", finding(&attack)),
            Excess::Counts(line) => costly(&line),
            Excess::Undecided => "this one is too large to judge".into(),
        };
        say(format_args!(
            "warning: no expression was found that is safe in a backtracking engine; {cost}"
        ));
    }
    result.text
}
