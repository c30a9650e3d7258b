//! The DFA as `-a` shows it: which construction is run, and how its states are named.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Dfa, Followpos, SubsetDfa};
use crate::charset::{Alphabet, SetId};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, On, Query, StateId, SubsetTable};
use crate::pattern::{Diagram, Language, Need};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Thompson,
    Followpos,
}

/// `{1,2,3}`.
pub(crate) fn set_name<T: std::fmt::Display>(members: impl IntoIterator<Item = T>) -> String {
    let mut name = String::from("{");
    for member in members {
        let comma = if name.len() > 1 { "," } else { "" };
        write!(name, "{comma}{member}").expect("a string takes any text");
    }
    name + "}"
}

/// How the subsets of a query are named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    /// By the positions that can come next.
    Positions,
    /// From 1, breadth first.
    Numbers,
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
            _ if !language.is_plain() => (query, Self::Numbers),
            Some(_) if is_deterministic(&query) => (
                query.with_whole_closures(),
                Self::Loaded(loaded_names(language)),
            ),
            None if language.has_positions() => (query, Self::Positions),
            _ => (query, Self::Numbers),
        })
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
            Self::Loaded(names) | Self::Closures(names) if !names.is_empty() => {
                names[state as usize].clone()
            }
            _ => state.to_string(),
        }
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
            Self::Numbers => None,
            Self::Loaded(_) => subset.first().map(|&state| self.state_name(state)),
            Self::Closures(_) => Some(set_name(subset.iter().map(|&state| self.state_name(state)))),
        }
    }
}

/// The names of the NFA's states, if it is a loaded automaton and no more.
fn loaded_names(language: &Language) -> Vec<String> {
    let automaton = language
        .main
        .only_automaton()
        .filter(|_| language.is_plain());
    automaton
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

/// The minimal DFA, by the quickest way.
pub(crate) fn minimal_diagram(language: &Language, budget: &Budget) -> Result<Diagram, LimitError> {
    let query = Arc::new(Query::of(language, Need::Lines, budget)?);
    let minimal = SubsetDfa::build(query.clone(), budget)?
        .into_dfa()
        .minimize()
        .0;
    budget.hold(minimal.bytes_to_draw(), "the DFA")?;
    Ok(minimal.numbered_diagram(&query.alphabet))
}

/// A DFA with what its states are made of.
pub(crate) enum View {
    Subsets(SubsetDfa, Naming),
    Positions(Dfa, SubsetTable, Box<Followpos>),
}

impl View {
    /// With `Method::Followpos` the language must have positions.
    pub fn of(language: &Language, method: Method, budget: &Budget) -> Result<Self, LimitError> {
        if method == Method::Thompson {
            return Self::of_query(Naming::for_dfa(language, budget)?, budget);
        }
        let followpos = Followpos::of(&language.tree(), &language.universe(), false, budget)?;
        let (dfa, states) = followpos.dfa(budget)?;
        Ok(Self::Positions(dfa, states, Box::new(followpos)))
    }

    pub fn of_query((query, naming): (Query, Naming), budget: &Budget) -> Result<Self, LimitError> {
        Ok(Self::Subsets(
            SubsetDfa::build(Arc::new(query), budget)?,
            naming,
        ))
    }

    pub fn dfa(&self) -> &Dfa {
        match self {
            Self::Subsets(built, _) => &built.dfa,
            Self::Positions(dfa, ..) => dfa,
        }
    }

    pub fn alphabet(&self) -> &Alphabet {
        match self {
            Self::Subsets(built, _) => &built.query().alphabet,
            Self::Positions(.., followpos) => &followpos.alphabet,
        }
    }

    pub fn name(&self, state: StateId) -> String {
        match self {
            Self::Subsets(built, naming) => naming
                .name(&built.query().nfa, &built.subset(state))
                .unwrap_or_else(|| (state + 1).to_string()),
            Self::Positions(_, states, _) => set_name(states.get(state)),
        }
    }

    /// The distinct sets of symbols that a state's members read.
    fn sets_read(&self, state: StateId) -> Vec<SetId> {
        let mut sets: Vec<SetId> = match self {
            Self::Subsets(built, _) => built
                .subset(state)
                .iter()
                .flat_map(|&member| built.query().nfa.symbol_moves(member))
                .map(|(set, _)| set)
                .collect(),
            Self::Positions(_, states, followpos) => states
                .get(state)
                .iter()
                .filter_map(|&position| followpos.set_of(position))
                .collect(),
        };
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// Names are text, and may take more room than all else.
    fn hold_names(&self, budget: &Budget) -> Result<(), LimitError> {
        // Its digits and a comma, in a growing string.
        const BYTES_PER_MEMBER: usize = 10;
        let members = |state: StateId| match self {
            Self::Subsets(_, Naming::Numbers) => 1,
            Self::Subsets(built, _) => built.subset(state).len(),
            Self::Positions(_, states, _) => states.get(state).len(),
        };
        let names: usize = self
            .dfa()
            .states()
            .map(|state| BYTES_PER_MEMBER * members(state))
            .sum();
        budget.hold(names + self.dfa().bytes_to_draw(), "the DFA")
    }

    /// One arrow for each set of symbols that the members of a state do not tell apart.
    pub fn diagram(&self, budget: &Budget) -> Result<Diagram, LimitError> {
        self.hold_names(budget)?;
        let (dfa, alphabet) = (self.dfa(), self.alphabet());
        let mut finer = FxHashMap::default();
        Ok(dfa.diagram(
            alphabet,
            |state| self.name(state),
            |state, kinds| {
                finer.clear();
                for set in self.sets_read(state) {
                    let indexes = alphabet.classes_in(set).iter().filter_map(|class| {
                        dfa.transitions(state)
                            .binary_search_by_key(class, |step| step.0)
                            .ok()
                    });
                    for index in indexes {
                        let fresh = finer.len() as u32 + 1;
                        kinds[index] = *finer.entry((kinds[index], set)).or_insert(fresh);
                    }
                }
            },
        ))
    }

    /// The minimal DFA, each of whose states lists those it merges.
    pub fn merged_diagram(&self, budget: &Budget) -> Result<Diagram, LimitError> {
        self.hold_names(budget)?;
        let (minimal, images) = self.dfa().minimize();
        let mut diagram = minimal.numbered_diagram(self.alphabet());
        for (state, image) in (0..).zip(images) {
            if let Some(image) = image {
                diagram.nodes[image as usize]
                    .merges
                    .get_or_insert_default()
                    .push(self.name(state));
            }
        }
        Ok(diagram)
    }
}
