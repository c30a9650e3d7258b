//! `--backtracking`: the rules that another engine would be slow on.

use std::io::{self, Write};

use anyhow::{Result, bail};
use serde_json::json;

use super::advice::advised;
use super::collector::file_of;
use super::config::Config;
use crate::analysis::{Attack, Caveat, Doubt, Engine, Growth, Judgement};
use crate::limits::{Budget, Size};
use crate::print::{Output, Status, quoted, say};
use crate::show::json_object;
use crate::syntax::{Ast, Entry, ExpressionList};

pub(super) fn run(json: bool, config: &Config, out: &mut Output) -> Result<Status> {
    let language = &config.language;
    if language.has_formula() || language.reverse || !language.main.automata.is_empty() {
        bail!(
            "--backtracking judges each expression as it was typed, so -v, --and, --not, --reverse and --load have no place in it"
        );
    }
    let review = Review {
        list: &language.main.expressions,
        engine: Engine {
            extent: language.extent,
            universe: language.universe(),
        },
        memory: config.budget.memory(),
        json,
    };
    let mut worst = Status::Yes;
    for (index, entry) in review.list.entries().enumerate() {
        if let Entry::Tree(tree) = entry {
            worst = worst.max(review.rule(index, tree, out)?);
        }
    }
    Ok(worst)
}

struct Review<'a> {
    list: &'a ExpressionList,
    engine: Engine,
    memory: Size,
    json: bool,
}

impl Review<'_> {
    /// Each rule has a budget of its own, so that no finding depends on the others.
    fn rule(&self, index: usize, tree: &Ast, out: &mut Output) -> io::Result<Status> {
        let (budget, origin) = (Budget::new(self.memory), self.list.origin(index));
        let (file, line, text) = (file_of(&origin), origin.line, self.list.text(index));
        let ascii_tree = self.list.ascii_tree(index);
        let judgement = self.engine.judge(&ascii_tree, &budget);
        let mut remarks = Vec::new();
        let status = match &judgement {
            Judgement {
                doubt: Some(doubt),
                attack,
            } => {
                remarks.push(undecided(doubt, attack.as_ref()));
                Status::Trouble
            }
            Judgement { attack: None, .. } => {
                let caveat = self.engine.costly_count(&ascii_tree, &budget);
                remarks.extend(caveat.ok().flatten().map(|it| costly_count(&it, text)));
                Status::Yes
            }
            Judgement {
                attack: Some(attack),
                ..
            } if self.json => {
                let fields = [
                    ("file", json!(file)),
                    ("line", json!(line)),
                    ("expression", json!(text)),
                    ("growth", json!(attack.growth.to_string())),
                    ("prefix", json!(attack.prefix)),
                    ("pump", json!(attack.pump)),
                    ("suffix", json!(attack.suffix)),
                ];
                writeln!(out, "{}", json_object(&fields))?;
                Status::No
            }
            Judgement {
                attack: Some(attack),
                ..
            } => {
                writeln!(out, "{file}:{line}: {}", finding(attack))?;
                Status::No
            }
        };
        if judgement.doubt.is_none()
            && judgement.growth() < Growth::Exponential
            && *tree != ascii_tree
            && let Some(worse) = self.engine.judge(tree, &budget).attack
            && worse.growth > judgement.growth()
        {
            remarks.push(format!(
                r"warning: where classes such as \w reach beyond ASCII, as in Python 3, it is {}",
                finding(&worse)
            ));
        }
        for remark in remarks {
            out.flush()?;
            say(format_args!("{file}:{line}: {remark}"));
        }
        Ok(status)
    }
}

/// The line as Python would write it.
fn formula(attack: &Attack, repeats: &str) -> String {
    let [prefix, pump, suffix] =
        [&attack.prefix, &attack.pump, &attack.suffix].map(|it| quoted(it));
    format!("{prefix} + {pump} * {repeats} + {suffix}")
}

pub(super) fn finding(attack: &Attack) -> String {
    format!("{}: {}", attack.growth, formula(attack, "n"))
}

fn undecided(doubt: &Doubt, least: Option<&Attack>) -> String {
    let (cause, most) = match doubt {
        Doubt::Lookaround(most) => ("it depends on lookaround or an atomic group".into(), most),
        Doubt::Limit(limit) => (advised(limit), &None),
    };
    let bounds = [("least", least), ("most", most.as_ref())].into_iter();
    let bounds =
        bounds.filter_map(|(side, attack)| Some(format!(". It is at {side} {}", finding(attack?))));
    format!("not decided: {cause}{}", String::from_iter(bounds))
}

fn costly_count(caveat: &Caveat, text: &str) -> String {
    format!(
        "warning: the count in '{}' is bounded, yet {} takes {} steps or more",
        &text[caveat.count.range()],
        formula(&caveat.attack, &caveat.repeats.to_string()),
        caveat.moves
    )
}
