//! How two languages relate, with the strings that show it.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::witness::{Prover, Word};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, Query, hold_expanded};
use crate::pattern::{Conjunction, Formula, Language, Need, Operand, OperandId};

/// How a first language stands to a second: the first of these that holds.
///
/// ```
/// use kleene::{Regex, Relation};
///
/// let relation = Regex::new("a+")?.compare(&Regex::new("b+")?)?.relation;
/// assert_eq!(relation, Relation::Disjoint);
/// assert_eq!(relation.to_string(), "disjoint");
/// # Ok::<(), kleene::Error>(())
/// ```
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

#[derive(Clone, Debug, PartialEq, Eq)]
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
    let Goals {
        nfas,
        only_first,
        only_second,
        both,
    } = match Goals::around_common_rules(first, second, budget)? {
        Some(goals) => goals,
        None => Goals::of(first, second, budget)?,
    };
    let mut prover = Prover::new(Arc::new(Query::union(nfas, &first.universe())));
    // A search that fails leaves the others a share of the steps.
    let mut find = |goals: &[Conjunction]| {
        budget.attempt(budget.steps_left() / 3 * 2, |budget| {
            least_of_any(&mut prover, goals, budget)
        })
    };

    let only_first = find(&only_first);
    let only_second = find(&only_second);
    let both = if (&only_first, &only_second) == (&Ok(None), &Ok(None)) {
        Ok(None)
    } else {
        find(&both)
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

/// The three kinds of string to look for, each as a union of conjunctions over the NFAs.
struct Goals {
    nfas: Vec<Nfa>,
    only_first: Vec<Conjunction>,
    only_second: Vec<Conjunction>,
    both: Vec<Conjunction>,
}

impl Goals {
    fn of(first: &Language, second: &Language, budget: &Budget) -> Result<Self, LimitError> {
        let mut nfas = Query::nfas(first, Need::Lines, budget)?;
        let formulas = [first.formula(), second.formula().numbered_from(nfas.len())];
        let inside = formulas.each_ref().map(Formula::disjuncts);
        let outside = formulas.map(|formula| formula.negated().disjuncts());
        nfas.extend(Query::nfas(second, Need::Lines, budget)?);
        let in_both = |first: &[Conjunction], second: &[Conjunction]| {
            Vec::from_iter(first.iter().flat_map(|a| second.iter().map(|b| a.and(b))))
        };
        Ok(Self {
            nfas,
            only_first: in_both(&inside[0], &outside[1]),
            only_second: in_both(&outside[0], &inside[1]),
            both: in_both(&inside[0], &inside[1]),
        })
    }

    /// A string that only one list matches is matched by no rule that both have. So those need not be searched through,
    /// which for two versions of a long list is nearly all the work. `None` if there are none.
    fn around_common_rules(
        first: &Language,
        second: &Language,
        budget: &Budget,
    ) -> Result<Option<Self>, LimitError> {
        const FIRST: OperandId = 0;
        const SECOND: OperandId = 1;
        const COMMON: OperandId = 2;
        let reading = |it: &Language| (it.extent, it.reverse, it.main.expressions.dialect());
        if first.has_formula() || second.has_formula() || reading(first) != reading(second) {
            return Ok(None);
        }
        let lists = [first, second].map(|language| &language.main.expressions);
        let texts = lists.map(|list| FxHashSet::from_iter(list.texts()));
        if texts[0].is_disjoint(&texts[1]) {
            return Ok(None);
        }
        let mut nfas = Vec::new();
        for (language, others, is_common) in [
            (first, &texts[1], false),
            (second, &texts[0], false),
            (first, &texts[1], true),
        ] {
            let Operand {
                expressions: list,
                automata,
                ..
            } = &*language.main;
            hold_expanded(list, budget)?;
            let chosen = (0..list.len()).filter(|&it| others.contains(list.text(it)) == is_common);
            let mut part = Operand::from(list.part(chosen));
            if !is_common {
                part.automata.clone_from(automata);
            }
            nfas.extend(Query::nfas(
                &language.of_operand(part.into()),
                Need::Lines,
                budget,
            )?);
        }
        let goal = |matching: &[OperandId], failing: &[OperandId]| Conjunction {
            matching: matching.into(),
            failing: failing.into(),
        };
        Ok(Some(Self {
            nfas,
            only_first: vec![goal(&[FIRST], &[SECOND, COMMON])],
            only_second: vec![goal(&[SECOND], &[FIRST, COMMON])],
            both: vec![goal(&[COMMON], &[]), goal(&[FIRST, SECOND], &[])],
        }))
    }
}

fn least_of_any(
    prover: &mut Prover,
    goals: &[Conjunction],
    budget: &Budget,
) -> Result<Option<String>, LimitError> {
    let mut words: Vec<Word> = Vec::new();
    for goal in goals {
        prover.make_room(budget);
        words.extend(prover.least(goal, budget)?);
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
