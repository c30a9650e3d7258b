//! Which expressions of a list add nothing to it.
//!
//! Comparing all pairs would be slow. But an expression can be covered only by those that match a
//! string of its own, and each string that refutes a cover narrows them further.

use std::sync::Arc;

use super::witness::{Prover, Word};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, hold_expanded};
use crate::pattern::{Conjunction, Language, Need};

/// Expressions are given by their index in the list. Those cited have no finding but `Undecided`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    NeverMatches,
    Duplicate(usize),
    Covered(Vec<usize>),
    Undecided(LimitError),
}

/// A finding, or none, for each expression of `language.main`.
pub(crate) fn lint(
    language: &Language,
    budget: &Budget,
) -> Result<Vec<Option<Finding>>, LimitError> {
    let list = &language.main.expressions;
    hold_expanded(&language.main.expressions, budget)?;
    let rules = (0..list.len()).map(|index| Arc::new(list.part([index]).into()));
    let mut nfas = Vec::new();
    for operand in rules.chain(language.operands().skip(1).cloned()) {
        nfas.extend(Query::nfas(
            &language.of_operand(operand),
            Need::Lines,
            budget,
        )?);
    }
    // The last rule stands where the main operand did, so the other operands follow it as they did.
    let last_rule = list.len().saturating_sub(1);
    let formula = language.formula().numbered_from(last_rule);
    let conditions = formula.conjunction.conditions();
    let setting = conditions
        .filter(|&(operand, _)| operand != last_rule)
        .collect();
    let prover = Prover::new(Arc::new(Query::union(nfas, &language.universe())));
    let mut linter = Linter {
        prover,
        setting,
        findings: vec![None; list.len()],
        rivals: vec![Vec::new(); list.len()],
    };

    // From the last line up, so that of two equal lines the later goes. A line that one other covers
    // goes before any that takes several.
    let passes: [Pass; 3] = [
        Linter::judge_alone,
        Linter::judge_against_each,
        Linter::judge_against_all,
    ];
    for pass in passes {
        for rule in (0..list.len()).rev() {
            if linter.findings[rule].is_none() {
                linter.run(pass, rule, budget);
            }
        }
    }
    for rule in 0..list.len() {
        if let Some(Finding::Covered(_)) = linter.findings[rule] {
            linter.run(Linter::cite, rule, budget);
        }
    }
    Ok(linter.findings)
}

type Judged = Result<Option<Finding>, LimitError>;
type Pass = fn(&mut Linter, usize, &Budget) -> Judged;

struct Linter {
    prover: Prover,
    /// What `--and` and `--not` ask of every string.
    setting: Conjunction,
    findings: Vec<Option<Finding>>,
    /// For each rule, the others that match one string of it.
    rivals: Vec<Vec<usize>>,
}

impl Linter {
    fn run(&mut self, pass: Pass, rule: usize, budget: &Budget) {
        self.prover.make_room(budget);
        // A costly rule leaves most of the steps to the others.
        let judged = budget.attempt(budget.steps_left() / 8, |budget| pass(self, rule, budget));
        self.findings[rule] = judged.unwrap_or_else(|limit| Some(Finding::Undecided(limit)));
    }

    fn is_kept(&self, rule: usize) -> bool {
        matches!(
            self.findings.get(rule),
            Some(None | Some(Finding::Undecided(_)))
        )
    }

    /// A string of `rule` that none of `cover` matches.
    fn escape(
        &mut self,
        rule: usize,
        cover: &[usize],
        budget: &Budget,
    ) -> Result<Option<Word>, LimitError> {
        self.prover.shortest(
            &self.setting.and(&Conjunction {
                matching: vec![rule],
                failing: cover.to_vec(),
            }),
            budget,
        )
    }

    fn kept_matchers(
        &mut self,
        rule: usize,
        word: &Word,
        budget: &Budget,
    ) -> Result<Vec<usize>, LimitError> {
        let mut matchers = self.prover.matchers_of(word, budget)?;
        matchers.retain(|&other| other != rule && self.is_kept(other));
        Ok(matchers)
    }

    fn kept_rivals(&self, rule: usize) -> Vec<usize> {
        self.rivals[rule]
            .iter()
            .copied()
            .filter(|&other| self.is_kept(other))
            .collect()
    }

    fn judge_alone(&mut self, rule: usize, budget: &Budget) -> Judged {
        let Some(word) = self.escape(rule, &[], budget)? else {
            return Ok(Some(Finding::NeverMatches));
        };
        self.rivals[rule] = self.kept_matchers(rule, &word, budget)?;
        budget.spend(8 * self.rivals[rule].len(), "the comparison")?;
        Ok(None)
    }

    fn judge_against_each(&mut self, rule: usize, budget: &Budget) -> Judged {
        let mut rivals = self.kept_rivals(rule);
        while let Some(&rival) = rivals.first() {
            let Some(word) = self.escape(rule, &[rival], budget)? else {
                return Ok(Some(Finding::Covered(vec![rival])));
            };
            let matchers = self.kept_matchers(rule, &word, budget)?;
            rivals.retain(|other| matchers.binary_search(other).is_ok());
        }
        Ok(None)
    }

    fn judge_against_all(&mut self, rule: usize, budget: &Budget) -> Judged {
        let (mut cover, mut matchers) = (Vec::new(), self.kept_rivals(rule));
        while let Some(&matcher) = matchers.first() {
            cover.push(matcher);
            let Some(word) = self.escape(rule, &cover, budget)? else {
                return Ok(Some(Finding::Covered(cover)));
            };
            matchers = self.kept_matchers(rule, &word, budget)?;
        }
        Ok(None)
    }

    /// Finds the cover anew among the lines that are left, with no line to spare.
    fn cite(&mut self, rule: usize, budget: &Budget) -> Judged {
        let found = match self.judge_against_each(rule, budget)? {
            None => self.judge_against_all(rule, budget)?,
            single => single,
        };
        let Some(Finding::Covered(mut cover)) = found else {
            return Ok(found);
        };
        cover.sort_unstable();
        for index in (0..cover.len()).rev() {
            let spared = cover.remove(index);
            if cover.is_empty() || self.escape(rule, &cover, budget)?.is_some() {
                cover.insert(index, spared);
            }
        }
        Ok(Some(match cover[..] {
            [other] if self.escape(other, &[rule], budget)?.is_none() => Finding::Duplicate(other),
            _ => Finding::Covered(cover),
        }))
    }
}
