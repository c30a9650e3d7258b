//! What each state must remember of the line, because a move ahead of it may ask.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::limits::{Budget, LimitError};
use crate::nfa::lookaround::Bodies;
use crate::nfa::{LookId, Nfa, On, StateId, SubsetId, SubsetTable, WHAT};
use crate::syntax::{Assertion, Side};

/// A look in a hash table, and a place in a list that is sorted.
const STEPS_PER_VISIT: usize = 64;

/// What one state must remember.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Horizon {
    /// Whether the line starts here, and whether the last symbol was of a word.
    pub minds_start: bool,
    pub minds_word: bool,
    /// For `Horizons::lookbehinds`.
    list: SubsetId,
}

pub(super) struct Horizons {
    of_states: Vec<Horizon>,
    lists: SubsetTable,
}

/// Whether it hangs on the last symbol being of a word.
pub(super) fn asks_about_word(assertion: Assertion) -> bool {
    assertion.is_about_words() && assertion != Assertion::NoWordAfter
}

impl Horizons {
    /// `inner` is the graph of the `bodies`.
    pub fn of(
        nfa: &Nfa,
        bodies: &Bodies,
        inner: &Nfa,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let backwards = nfa.backwards();
        let leads_to = |asks: fn(Assertion) -> bool| {
            let may_bodies_ask = inner.assertions().any(asks);
            if !may_bodies_ask && !nfa.assertions().any(asks) {
                return vec![false; nfa.len()];
            }
            let askers = nfa.edges().filter(|(_, step)| match step.on {
                On::Assertion(assertion) => asks(assertion),
                On::Look { id, .. } => may_bodies_ask && bodies.get(id).side == Side::Ahead,
                _ => false,
            });
            backwards.reachable(askers.map(|(from, _)| from), |on| {
                !matches!(on, On::Symbols(_))
            })
        };
        let starts = leads_to(|assertion| assertion == Assertion::LineStart);
        let horizon = |(minds_start, minds_word)| Horizon {
            minds_start,
            minds_word,
            list: 0,
        };
        let mut horizons = Self {
            of_states: Vec::from_iter(
                starts
                    .into_iter()
                    .zip(leads_to(asks_about_word))
                    .map(horizon),
            ),
            lists: SubsetTable::default(),
        };
        horizons.lists.intern(&[]);
        for own in tracked(nfa, &backwards, bodies, budget)?.chunk_by(|a, b| a.0 == b.0) {
            let list = Vec::from_iter(own.iter().map(|&(_, lookbehind)| lookbehind));
            horizons.of_states[own[0].0 as usize].list = horizons.lists.intern(&list).0;
        }
        Ok(horizons)
    }

    pub fn at(&self, state: StateId) -> Horizon {
        self.of_states[state as usize]
    }

    /// Those that must be tracked. They ascend.
    pub fn lookbehinds(&self, horizon: Horizon) -> &[LookId] {
        self.lists.get(horizon.list)
    }
}

/// Each state with each lookbehind that it must track, in order. `(?<=abc)` is tracked from three symbols
/// before its place.
fn tracked(
    nfa: &Nfa,
    backwards: &Nfa,
    bodies: &Bodies,
    budget: &Budget,
) -> Result<Vec<(StateId, LookId)>, LimitError> {
    if bodies.list.is_empty() {
        return Ok(Vec::new());
    }
    let mut uses = Vec::from_iter(nfa.edges().filter_map(|(from, step)| match step.on {
        On::Look { id, .. } if !bodies.get(id).history.lookbehinds.is_empty() => Some((id, from)),
        _ => None,
    }));
    uses.sort_unstable();
    let mut pairs = Vec::new();
    for uses in uses.chunk_by(|a, b| a.0 == b.0) {
        let history = &bodies.get(uses[0].0).history;
        // Nearest first: a move that reads nothing goes to the front of the queue.
        let mut queue = VecDeque::from_iter(uses.iter().map(|&(_, state)| (state, 0)));
        let mut reached = FxHashSet::default();
        while let Some((state, distance)) = queue.pop_front() {
            if distance > history.symbols || !reached.insert(state) {
                continue;
            }
            pairs.extend(
                history
                    .lookbehinds
                    .iter()
                    .map(|&lookbehind| (state, lookbehind)),
            );
            budget.spend(STEPS_PER_VISIT * history.lookbehinds.len(), WHAT)?;
            for step in backwards.moves(state) {
                match step.on {
                    On::Symbols(_) => queue.push_back((step.to, distance + 1)),
                    _ => queue.push_front((step.to, distance)),
                }
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}
