//! How two languages relate, with the strings that show it.

use std::fmt;
use std::sync::Arc;

use super::witness::{Prover, Word};
use crate::limits::{Budget, LimitError};
use crate::nfa::Query;
use crate::pattern::{Conjunction, Formula, Language, Need};

/// How a first language stands to a second: the first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// They have the same strings.
    Equal,
    /// Every string of the first is in the second.
    Subset,
    /// Every string of the second is in the first.
    Superset,
    /// No string is in both.
    Disjoint,
    /// Some string is in both, and each has one that the other lacks.
    Overlap,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["equal", "subset", "superset", "disjoint", "overlap"][*self as usize])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// Past a limit, the strings are those found so far.
    pub relation: Result<Relation, LimitError>,
    pub only_first: Option<String>,
    pub only_second: Option<String>,
    pub both: Option<String>,
}

pub(crate) fn compare(
    first: &Language,
    second: &Language,
    budget: &Budget,
) -> Result<Comparison, LimitError> {
    let mut nfas = Query::nfas(first, Need::Lines, budget)?;
    let formulas = [first.formula(), second.formula().numbered_from(nfas.len())];
    let inside = formulas.each_ref().map(Formula::disjuncts);
    let outside = formulas.map(|formula| formula.negated().disjuncts());
    nfas.extend(Query::nfas(second, Need::Lines, budget)?);
    let mut prover = Prover::new(Arc::new(Query::union(nfas, &first.universe())));
    // A search that fails leaves the others a share of the steps.
    let mut find = |a: &[Conjunction], b: &[Conjunction]| {
        budget.attempt(budget.steps_left() / 3 * 2, |budget| {
            least_in_both(&mut prover, a, b, budget)
        })
    };

    let only_first = find(&inside[0], &outside[1]);
    let only_second = find(&outside[0], &inside[1]);
    let both = if (&only_first, &only_second) == (&Ok(None), &Ok(None)) {
        Ok(None)
    } else {
        find(&inside[0], &inside[1])
    };
    let relation = match (&only_first, &only_second, &both) {
        (Err(limit), ..) | (_, Err(limit), _) | (.., Err(limit)) => Err(limit.clone()),
        (Ok(None), Ok(None), _) => Ok(Relation::Equal),
        (Ok(None), ..) => Ok(Relation::Subset),
        (_, Ok(None), _) => Ok(Relation::Superset),
        (.., Ok(None)) => Ok(Relation::Disjoint),
        _ => Ok(Relation::Overlap),
    };
    let [only_first, only_second, both] =
        [only_first, only_second, both].map(Result::unwrap_or_default);
    Ok(Comparison {
        relation,
        only_first,
        only_second,
        both,
    })
}

fn least_in_both(
    prover: &mut Prover,
    first: &[Conjunction],
    second: &[Conjunction],
    budget: &Budget,
) -> Result<Option<String>, LimitError> {
    let mut words: Vec<Word> = Vec::new();
    for goal in first.iter().flat_map(|a| second.iter().map(|b| a.and(b))) {
        prover.make_room(budget);
        words.extend(prover.least(&goal, budget)?);
    }
    let ranks = |word: &Word| {
        word.iter()
            .map(|&class| prover.order.rank(class))
            .collect::<Vec<_>>()
    };
    Ok(words
        .iter()
        .min_by_key(|word| (word.len(), ranks(word)))
        .map(|word| prover.order.spell(word)))
}
