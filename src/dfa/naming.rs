//! Which query is built for a DFA that is shown, and what its subsets are called.

use std::fmt::Write;

use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, On, Query, StateId, with_companions_joined};
use crate::pattern::{Language, Need};

/// The name of the empty set, and of a trap among states that are not numbered.
pub(crate) const EMPTY_SET: &str = "∅";

/// `{1,2,3}`.
pub(crate) fn set_name<T: std::fmt::Display>(members: impl IntoIterator<Item = T>) -> String {
    let mut name = String::from("{");
    for member in members {
        let comma = if name.len() > 1 { "," } else { "" };
        write!(name, "{comma}{member}").expect("a string takes any text");
    }
    name + "}"
}

/// `{1,2}`, or `∅`.
pub(crate) fn set_or_empty(members: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    Some(set_name(members))
        .filter(|name| name != "{}")
        .unwrap_or(EMPTY_SET.into())
}

/// How the subsets of a query are named. The lists are the names that its states were loaded with, if they were.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    /// By the positions that can come next.
    Positions,
    /// From 1, breadth first.
    Numbers(Vec<String>),
    /// By their one state, which was loaded with this name.
    Loaded(Vec<String>),
    /// By all their states; those that were not loaded with a name, by number.
    Closures(Vec<String>),
}

impl Naming {
    /// The query whose DFA `-a` prints, and the names of its states.
    pub fn for_dfa(language: &Language, budget: &Budget) -> Result<(Query, Self), LimitError> {
        let query = Query::of(language, Need::Shape, budget)?;
        Ok(match language.main.only_automaton() {
            _ if !language.is_plain() => (query, Self::Numbers(loaded_names(language))),
            Some(_) if is_deterministic(&query) => (
                query.with_whole_closures(),
                Self::Loaded(loaded_names(language)),
            ),
            None if language.has_positions() => (query, Self::Positions),
            _ => (query, Self::Numbers(loaded_names(language))),
        })
    }

    /// The same DFA with the same names, by the quickest way. Its subsets may not be shown.
    pub fn quickened((query, naming): (Query, Self)) -> (Query, Self) {
        match &naming {
            Self::Numbers(names) if names.is_empty() => (with_companions_joined(query), naming),
            _ => (query, naming),
        }
    }

    pub fn for_closures(language: &Language, budget: &Budget) -> Result<(Query, Self), LimitError> {
        let query = Query::of(language, Need::Shape, budget)?;
        Ok((
            query.with_whole_closures(),
            Self::Closures(loaded_names(language)),
        ))
    }

    /// The name of one state of the NFA.
    pub fn state_name(&self, state: StateId) -> String {
        match self {
            Self::Numbers(names) | Self::Loaded(names) | Self::Closures(names)
                if !names.is_empty() =>
            {
                names[state as usize].clone()
            }
            _ => state.to_string(),
        }
    }

    /// States of the NFA, written as a set.
    pub fn set_of(&self, states: &[StateId]) -> String {
        set_name(states.iter().map(|&state| self.state_name(state)))
    }

    /// Whether the NFA is a loaded automaton that is not deterministic.
    pub fn numbers_loaded_sets(&self) -> bool {
        matches!(self, Self::Numbers(names) if !names.is_empty())
    }

    /// The name of a subset, unless it takes the whole DFA to know it.
    pub fn name(&self, nfa: &Nfa, subset: &[StateId]) -> Option<String> {
        let position = |&state: &StateId| {
            let reading = nfa
                .moves(state)
                .iter()
                .find(|step| matches!(step.on, On::Symbols(_)));
            reading.map_or(nfa.sites.len() as u32 + 1, |step| step.position)
        };
        match self {
            Self::Positions => Some(set_name(subset.iter().map(position))),
            Self::Numbers(_) => None,
            Self::Loaded(_) => subset.first().map(|&state| self.state_name(state)),
            Self::Closures(_) => Some(self.set_of(subset)),
        }
    }
}

/// The names of the NFA's states, if it is a loaded automaton and no more.
fn loaded_names(language: &Language) -> Vec<String> {
    language
        .only_automaton()
        .iter()
        .flat_map(|automaton| &automaton.nodes)
        .map(|node| node.name.clone())
        .collect()
}

fn is_deterministic(Query { nfa, alphabet, .. }: &Query) -> bool {
    let mut last_move = vec![None; alphabet.len()];
    nfa.starts.len() <= 1
        && nfa.edges().all(|(from, step)| {
            let On::Symbols(set) = step.on else {
                return false;
            };
            alphabet.classes_in(set).iter().all(|&class| {
                match last_move[class as usize].replace((from, step.to)) {
                    Some((other_from, other_to)) => other_from != from || other_to == step.to,
                    None => true,
                }
            })
        })
}
