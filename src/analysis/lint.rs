//! Which expressions of a list add nothing to it.
//!
//! Comparing all pairs would be slow. But an expression can be covered only by those that match a
//! string of its own, and each string that refutes a cover narrows them further.

use super::rule_set::RuleSet;
use crate::limits::{Budget, LimitError};
use crate::pattern::Language;

/// Expressions are given by their index in the list. Those cited have no finding but `Undecided`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    NeverMatches,
    Duplicate(usize),
    Covered(Vec<usize>),
    Undecided(LimitError),
}

/// Both have an entry for each expression.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Lint {
    pub findings: Vec<Option<Finding>>,
    /// How many of those that are `Covered` it would cover alone.
    pub breadths: Vec<usize>,
}

/// Of the expressions of `language.main`.
pub(crate) fn lint(language: &Language, budget: &Budget) -> Result<Lint, LimitError> {
    lint_with(language, true, budget)
}

pub(super) fn lint_with(
    language: &Language,
    indexes_words: bool,
    budget: &Budget,
) -> Result<Lint, LimitError> {
    let list = &language.main.expressions;
    let mut linter = Linter {
        rules: RuleSet::new(language, indexes_words, budget)?,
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
    let mut breadths = vec![0; list.len()];
    for rule in 0..list.len() {
        for cover in linter.sole_covers(rule, budget) {
            breadths[cover] += 1;
        }
    }
    Ok(Lint {
        findings: linter.findings,
        breadths,
    })
}

type Judged = Result<Option<Finding>, LimitError>;
type Pass = fn(&mut Linter, usize, &Budget) -> Judged;

struct Linter {
    rules: RuleSet,
    findings: Vec<Option<Finding>>,
    /// For each rule, the others that match one string of it.
    rivals: Vec<Vec<usize>>,
}

impl Linter {
    fn run(&mut self, pass: Pass, rule: usize, budget: &Budget) {
        let judged = self.attempt(budget, |this, budget| pass(this, rule, budget));
        self.findings[rule] = judged.unwrap_or_else(|limit| Some(Finding::Undecided(limit)));
    }

    /// A costly rule leaves most of the steps to the others.
    fn attempt<T>(&mut self, budget: &Budget, work: impl FnOnce(&mut Self, &Budget) -> T) -> T {
        self.rules.make_room(budget);
        budget.attempt(budget.steps_left() / 8, |budget| work(self, budget))
    }

    fn is_kept(&self, rule: usize) -> bool {
        matches!(
            self.findings.get(rule),
            Some(None | Some(Finding::Undecided(_)))
        )
    }

    fn kept_matchers(
        &mut self,
        rule: usize,
        word: &str,
        budget: &Budget,
    ) -> Result<Vec<usize>, LimitError> {
        let mut matchers = self.rules.matchers_of(word, budget)?;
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
        let Some(word) = self.rules.escape(rule, &[], budget)? else {
            return Ok(Some(Finding::NeverMatches));
        };
        self.rivals[rule] = self.kept_matchers(rule, &word, budget)?;
        budget.spend(8 * self.rivals[rule].len(), "the comparison")?;
        Ok(None)
    }

    fn judge_against_each(&mut self, rule: usize, budget: &Budget) -> Judged {
        let cover = self.next_sole_cover(rule, &mut self.kept_rivals(rule), budget)?;
        Ok(cover.map(|rival| Finding::Covered(vec![rival])))
    }

    /// Takes rivals from the front, up to the first that covers the rule alone.
    fn next_sole_cover(
        &mut self,
        rule: usize,
        rivals: &mut Vec<usize>,
        budget: &Budget,
    ) -> Result<Option<usize>, LimitError> {
        while let Some(&rival) = rivals.first() {
            let Some(word) = self.rules.escape(rule, &[rival], budget)? else {
                return Ok(Some(rivals.remove(0)));
            };
            let matchers = self.kept_matchers(rule, &word, budget)?;
            rivals.retain(|other| matchers.binary_search(other).is_ok());
        }
        Ok(None)
    }

    /// The one that its finding cites, and the later ones that would do too, as far as the steps go.
    fn sole_covers(&mut self, rule: usize, budget: &Budget) -> Vec<usize> {
        let Some(Finding::Covered(cited)) = &self.findings[rule] else {
            return Vec::new();
        };
        let [first] = cited[..] else {
            return Vec::new();
        };
        let mut rivals = self.kept_rivals(rule);
        rivals.retain(|&rival| rival > first);
        self.attempt(budget, |this, budget| {
            let next = || this.next_sole_cover(rule, &mut rivals, budget).ok()?;
            [first]
                .into_iter()
                .chain(std::iter::from_fn(next))
                .collect()
        })
    }

    fn judge_against_all(&mut self, rule: usize, budget: &Budget) -> Judged {
        let (mut cover, mut matchers) = (Vec::new(), self.kept_rivals(rule));
        while let Some(&matcher) = matchers.first() {
            cover.push(matcher);
            let Some(word) = self.rules.escape(rule, &cover, budget)? else {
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
            if cover.is_empty() || self.rules.escape(rule, &cover, budget)?.is_some() {
                cover.insert(index, spared);
            }
        }
        Ok(Some(match cover[..] {
            [other] if self.rules.escape(other, &[rule], budget)?.is_none() => {
                Finding::Duplicate(other)
            }
            _ => Finding::Covered(cover),
        }))
    }
}
