//! The choice among the candidates.

use thiserror::Error;

use super::anneal::{Annealer, Cost, Goal};
use super::safety::{Excess, Safety};
use super::sources::Sources;
use super::spell::Speller;
use super::term::{Term, Terms};
use super::vocabulary::{SpellingFlaw, Vocabulary};
use crate::analysis::{Examples, Relation, compare};
use crate::limits::{Budget, LimitError};
use crate::pattern::{Extent, Language};
use crate::syntax::{Assertion, ExpressionList, Origin, Syntax, parse};

const WHAT: &str = "the search for an expression";
/// How many candidates are searched from, in each round. Rounds share the work evenly.
const ROUNDS: [usize; 3] = [12, 3, 1];
/// The best candidates are spelled and proved in turn, up to this many.
const MAX_PROOFS: usize = 4;
/// About what a symbol of the result takes while it is parsed and compared.
const PROOF_BYTES_PER_SYMBOL: usize = 200;

#[derive(Debug, Error)]
pub(crate) enum SimplifyError {
    #[error("this syntax cannot write the language")]
    Unwritable,
    #[error("the shortest expression that was found is too long to print")]
    TooLong,
    #[error(transparent)]
    Limit(#[from] LimitError),
}

#[derive(Debug, Default)]
pub(crate) struct Simplified {
    pub text: String,
    /// The worst in how its classes are written.
    pub flaw: SpellingFlaw,
    /// If it backtracks worse than it should, or is not known not to.
    pub excess: Option<Excess>,
}

/// An expression in `syntax` whose whole lines, with no other flag, are `language`.
pub(crate) fn simplify(
    language: &Language,
    mut syntax: Syntax,
    goal: Goal,
    budget: &Budget,
) -> Result<Simplified, SimplifyError> {
    if syntax == Syntax::Fixed {
        syntax = Syntax::Extended;
        let vocabulary = Vocabulary::of(language, syntax);
        if let [word] = &Examples::new(language, budget)?.first(2)?[..]
            && !word.chars().any(|symbol| vocabulary.must_escape(symbol))
        {
            return Ok(word.clone().into());
        }
    }
    // Each stage gets this much. By default that is a few tenths of a second.
    let unit = budget.steps_left() / 20;
    let sources = Sources::of(language, unit, budget)?;
    let vocabulary = Vocabulary::of(language, syntax);
    let mut chooser = Chooser {
        language,
        syntax,
        budget,
        safety: Safety::of(language, syntax, unit, budget),
        best: original(language, syntax, goal, &vocabulary),
        risky: None,
        failure: SimplifyError::Limit(LimitError::Steps {
            what: WHAT,
            limit: budget.memory(),
        }),
    };
    // The shortest result is mostly safe. If it is not, the search starts again, and keeps to safe ones.
    for is_wary in [false, true] {
        let terms = Terms::new(sources.alphabet(&language.universe()));
        let speller = Speller::new(terms, syntax, vocabulary.clone());
        let mut annealer = Annealer::new(speller, goal);
        if is_wary {
            annealer.keep_to(chooser.safety.before_anchors(), unit, budget.memory());
        }
        for term in finalists(&sources, &mut annealer, unit) {
            chooser.consider(term, &mut annealer);
        }
        if !(chooser.risky.as_ref()).is_some_and(|&(cost, _)| chooser.is_better(cost)) {
            break;
        }
    }
    let chosen = chooser.best.or(chooser.risky);
    chosen.map(|(_, result)| result).ok_or(chooser.failure)
}

impl From<String> for Simplified {
    fn from(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }
}

/// The input itself, if it will do as a result.
fn original(
    language: &Language,
    syntax: Syntax,
    goal: Goal,
    vocabulary: &Vocabulary,
) -> Option<(Cost, Simplified)> {
    let list = &language.main.expressions;
    let will_do = language.is_plain()
        && language.main.automata.is_empty()
        && list.len() == 1
        && !list.has_tree(|tree| tree.has_lookaround() || tree.has_keep())
        && !list.text(0).chars().any(|it| vocabulary.must_escape(it))
        && parse(list.text(0), syntax.into()).is_ok_and(|tree| tree == *list.tree(0));
    let cost = Cost {
        height: goal.height_that_counts(list.star_height() as u32),
        length: list.length() as u64,
        ..Cost::default()
    };
    will_do.then(|| (cost, String::from(list.text(0)).into()))
}

/// The best terms, from the best down. Those with assertions are improved apart, since a search may need them even if
/// they are longer.
fn finalists(sources: &Sources, annealer: &mut Annealer, unit: u64) -> Vec<Term> {
    let candidates = sources.candidates(annealer, unit);
    let has_assertion = |term: &Term| annealer.speller.terms.facts(*term).has_assertion;
    let pools: (Vec<Term>, Vec<Term>) = candidates.into_iter().partition(has_assertion);
    let mut finalists = Vec::new();
    for mut pool in <[_; 2]>::from(pools) {
        for count in ROUNDS {
            for term in annealer.best_of(&pool, count) {
                pool.push(annealer.improve(term, unit / count as u64));
            }
        }
        finalists.extend(annealer.best_of(&pool, MAX_PROOFS));
    }
    finalists.sort_by_cached_key(|&term| annealer.cost(term));
    finalists
}

struct Chooser<'a> {
    language: &'a Language,
    syntax: Syntax,
    budget: &'a Budget,
    safety: Safety,
    best: Option<(Cost, Simplified)>,
    /// The first that failed only for its backtracking.
    risky: Option<(Cost, Simplified)>,
    /// What to say if there is neither.
    failure: SimplifyError,
}

impl Chooser<'_> {
    fn is_better(&self, cost: Cost) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| cost < *best)
    }

    /// Tries the term with as few anchors as will do.
    fn consider(&mut self, term: Term, annealer: &mut Annealer) {
        let mut risky = None;
        for &[at_start, at_end] in self.safety.anchorings {
            let terms = &mut annealer.speller.terms;
            let start = at_start.then(|| terms.assertion(Assertion::LineStart));
            let end = at_end.then(|| terms.assertion(Assertion::LineEnd));
            let term = terms.concat(&Vec::from_iter(start.into_iter().chain([term]).chain(end)));
            let Some((cost, text)) = self.spelled(term, annealer) else {
                break;
            };
            let searched = self.safety.searched.as_ref();
            if !searched.is_none_or(|searched| self.is_proved(searched, &text, Extent::Anywhere)) {
                continue;
            }
            let steps = self.budget.steps_left() / 8;
            let result = Simplified {
                flaw: cost.flaw,
                excess: (self.budget).attempt(steps, |budget| self.safety.excess(&text, budget)),
                text,
            };
            if result.excess.is_some() {
                risky.get_or_insert((cost, result));
            } else if self.is_proved(self.language, &result.text, Extent::WholeLine) {
                self.best = Some((cost, result));
                return;
            }
        }
        if self.risky.is_none() {
            self.risky =
                risky.filter(|(_, it)| self.is_proved(self.language, &it.text, Extent::WholeLine));
        }
    }

    /// `None` unless it would be the best so far and can be printed. If it cannot, `failure` says why.
    fn spelled(&mut self, term: Term, annealer: &mut Annealer) -> Option<(Cost, String)> {
        let mut cost = Some(annealer.cost(term)).filter(|&cost| self.is_better(cost))?;
        let bytes = (cost.length as usize).saturating_mul(PROOF_BYTES_PER_SYMBOL);
        if cost.flaw == SpellingFlaw::Unwritable || self.budget.hold(bytes, WHAT).is_err() {
            // One term that is only too long shows that the syntax is not at fault.
            if !matches!(self.failure, SimplifyError::TooLong) {
                self.failure = match cost.flaw {
                    SpellingFlaw::Unwritable => SimplifyError::Unwritable,
                    _ => SimplifyError::TooLong,
                };
            }
            return None;
        }
        let text = annealer.speller.spell(term);
        // A NUL before a digit takes more to write than was counted.
        cost.length = text.chars().count() as u64;
        self.is_better(cost).then_some((cost, text))
    }

    /// Reads the text back, so that a fault in spelling is caught too.
    fn is_proved(&self, language: &Language, text: &str, extent: Extent) -> bool {
        let mut list = ExpressionList::new(self.syntax.into());
        if (list.push(text, &Origin::default(), self.budget.memory())).is_err() {
            return false;
        }
        let result = Language {
            extent,
            ..language.plainly(list.into())
        };
        let steps = self.budget.steps_left() / 2;
        (self
            .budget
            .attempt(steps, |budget| compare(language, &result, budget)))
        .is_ok_and(|comparison| comparison.relation == Ok(Relation::Equal))
    }
}
