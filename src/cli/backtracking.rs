//! `--backtracking`: the rules that another engine would be slow on.

use std::io::{self, Write};

use anyhow::{Result, bail};
use serde_json::json;

use super::advice::advised;
use super::collector::{file_of, say_of_rule};
use super::config::Config;
use crate::analysis::{Attack, CostlyLine, Doubt, Engine, Frame, Growth};
use crate::limits::{Budget, Size};
use crate::pattern::Extent;
use crate::print::{Output, Status, quoted};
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
            frame: Frame {
                extent: language.extent,
                is_ascii: true,
            },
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
        let (budget, ascii_tree) = (Budget::new(self.memory), self.list.ascii_tree(index));
        let judgement = self.engine.judge(&ascii_tree, &budget);
        if let Some(doubt) = &judgement.doubt {
            self.remark(index, undecided(doubt, judgement.attack.as_ref()), out)?;
            return Ok(Status::Trouble);
        }
        if let Some(attack) = &judgement.attack {
            self.write_finding(index, attack, out)?;
        } else if let Some(warning) = self.warning_of_counts(&ascii_tree, &budget) {
            self.remark(index, warning, out)?;
        }
        if *tree != ascii_tree || self.engine.frame.extent == Extent::WholeWords {
            let (mut engine, budget) = (self.engine.clone(), Budget::new(self.memory));
            engine.frame.is_ascii = false;
            let with_unicode = engine.judge_beyond(judgement.growth(), tree, &budget);
            if let Some(worse) = with_unicode.attack.as_ref().map(finding) {
                let place = r"where classes such as \w reach beyond ASCII, as in Python 3";
                self.remark(index, format!("warning: {place}, it is {worse}"), out)?;
            }
        }
        Ok(Status::of(judgement.attack.is_none()))
    }

    fn warning_of_counts(&self, tree: &Ast, budget: &Budget) -> Option<String> {
        let cost = match self.engine.costly_line(Growth::Linear, tree, budget) {
            Ok(line) => costly(&line?),
            Err(_) => "they are too large to tell how many steps they allow".into(),
        };
        Some(format!("warning: its counts are bounded, yet {cost}"))
    }

    fn write_finding(&self, index: usize, attack: &Attack, out: &mut Output) -> io::Result<()> {
        let origin = self.list.origin(index);
        let (file, line) = (file_of(&origin), origin.line);
        if !self.json {
            return writeln!(out, "{file}:{line}: {}", finding(attack));
        }
        let fields = [
            ("file", json!(file)),
            ("line", json!(line)),
            ("expression", json!(self.list.text(index))),
            ("growth", json!(attack.growth.to_string())),
            ("prefix", json!(attack.prefix)),
            ("pump", json!(attack.pump)),
            ("suffix", json!(attack.suffix)),
        ];
        writeln!(out, "{}", json_object(&fields))
    }

    /// On standard error, after the findings so far.
    fn remark(&self, index: usize, message: String, out: &mut Output) -> io::Result<()> {
        out.flush()?;
        say_of_rule(&self.list.origin(index), message);
        Ok(())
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

pub(super) fn costly(CostlyLine { attack, repeats }: &CostlyLine) -> String {
    let line = formula(attack, &repeats.to_string());
    format!("{line} may take a million steps or more")
}
