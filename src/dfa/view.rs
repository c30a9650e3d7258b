//! The DFA as `-a` shows it: its table, with what each state is made of and what it is called.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Dfa, EMPTY_SET, Followpos, Moved, Naming, Round, SubsetDfa, set_name, set_or_empty};
use crate::charset::{Alphabet, ClassId, SetId};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetTable};
use crate::observer::Observer;
use crate::pattern::{Diagram, Language, Need, letters, unlike};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Thompson,
    Followpos,
}

/// The minimal DFA, by the quickest way.
pub(crate) fn minimal_diagram(language: &Language, budget: &Budget) -> Result<Diagram, LimitError> {
    View::minimal(language, budget)?.diagram(budget)
}

pub(crate) struct View {
    dfa: Dfa,
    members: Members,
    /// The last state, if it was added to make the table complete.
    trap: Option<StateId>,
    /// Whether the states are called A, B, C and so on.
    pub is_lettered: bool,
}

/// What the states are made of.
enum Members {
    Subsets(SubsetDfa, Naming),
    Positions(SubsetTable, Box<Followpos>),
    /// The DFA that was minimized, and for each state here those that it merges. Last come the dead ones, for a trap.
    Merged(Box<View>, Vec<Vec<StateId>>),
    Forgotten(Arc<Query>),
}

/// Building.
impl View {
    fn new(dfa: Dfa, members: Members) -> Self {
        Self {
            dfa,
            members,
            trap: None,
            is_lettered: false,
        }
    }

    /// With `Method::Followpos` the language must have positions.
    pub fn of(language: &Language, method: Method, budget: &Budget) -> Result<Self, LimitError> {
        Self::observed(language, method, &mut Observer::absent(), budget)
    }

    pub fn observed(
        language: &Language,
        method: Method,
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        if method == Method::Thompson {
            return Self::observed_query(Naming::for_dfa(language, budget)?, observer, budget);
        }
        let (tree, universe) = (language.tree(), language.universe());
        let followpos = Followpos::of(&tree, &universe, false, &mut Observer::absent(), budget)?;
        let (dfa, states) = followpos.dfa(observer, budget)?;
        Ok(Self::new(
            dfa,
            Members::Positions(states, Box::new(followpos)),
        ))
    }

    pub fn of_query(named: (Query, Naming), budget: &Budget) -> Result<Self, LimitError> {
        Self::observed_query(named, &mut Observer::absent(), budget)
    }

    pub fn observed_query(
        (query, naming): (Query, Naming),
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let built = match observer.is_present() {
            true => SubsetDfa::build_with_lists(Arc::new(query), observer, budget),
            false => SubsetDfa::build(Arc::new(query), budget),
        };
        Ok(Self::of_subsets(built?, naming))
    }

    pub(super) fn of_subsets(mut built: SubsetDfa, naming: Naming) -> Self {
        Self::new(mem::take(&mut built.dfa), Members::Subsets(built, naming))
    }

    /// The minimal DFA by the quickest way, which does not know what its states merge.
    pub fn minimal(language: &Language, budget: &Budget) -> Result<Self, LimitError> {
        let query = Arc::new(Query::of(language, Need::Lines, budget)?);
        let dfa = SubsetDfa::build(query.clone(), budget)?.into_dfa();
        Ok(Self::new(dfa.minimize().0, Members::Forgotten(query)))
    }

    pub fn minimized(self, observer: &mut Observer<Round>) -> Self {
        let (minimal, images) = self.dfa.minimize_observed(observer);
        let mut merged = vec![Vec::new(); minimal.len() + 1];
        for (state, image) in (0..).zip(images) {
            merged[image.map_or(minimal.len(), |image| image as usize)].push(state);
        }
        Self::new(minimal, Members::Merged(Box::new(self), merged))
    }

    /// Adds a trap, if a transition on any of `classes` is missing. They must include all that it reads.
    pub fn complete(&mut self, classes: &[ClassId], budget: &Budget) -> Result<(), LimitError> {
        if !self.dfa.is_complete(classes.len()) {
            self.trap = Some(self.dfa.len() as StateId);
            self.dfa = self.dfa.with_trap(classes, budget)?;
        }
        Ok(())
    }
}

/// Looking at it.
impl View {
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    pub fn trap(&self) -> Option<StateId> {
        self.trap
    }

    pub fn alphabet(&self) -> &Alphabet {
        match &self.members {
            Members::Subsets(built, _) => &built.query().alphabet,
            Members::Positions(_, followpos) => &followpos.alphabet,
            Members::Merged(source, _) => source.alphabet(),
            Members::Forgotten(query) => &query.alphabet,
        }
    }

    /// The NFAs whose subsets the states are, if they are.
    pub fn query(&self) -> Option<(&Query, &Naming)> {
        match &self.members {
            Members::Subsets(built, naming) => Some((built.query(), naming)),
            _ => None,
        }
    }

    /// The DFA that this is the minimal one of, if it knows.
    pub fn source(&self) -> Option<&View> {
        match &self.members {
            Members::Merged(source, _) => Some(source),
            _ => None,
        }
    }

    /// Whether it is a loaded DFA, whose states have their author's names.
    pub fn has_own_names(&self) -> bool {
        matches!(self.members, Members::Subsets(_, Naming::Loaded(_)))
    }

    /// Those of a loaded DFA's states to which no string leads.
    pub fn unreachable_names(&self) -> Vec<&str> {
        let Members::Subsets(built, Naming::Loaded(names)) = &self.members else {
            return Vec::new();
        };
        let nfa = &built.query().nfa;
        let reached = nfa.reachable(nfa.starts.iter().copied(), |_| true);
        let unreached = names
            .iter()
            .zip(reached)
            .filter(|&(_, is_reached)| !is_reached);
        unreached.map(|(name, _)| name.as_str()).collect()
    }

    pub fn name(&self, state: StateId) -> String {
        if self.is_lettered {
            letters(state as usize)
        } else {
            self.plain_name(state)
        }
    }

    fn plain_name(&self, state: StateId) -> String {
        let name = match &self.members {
            Members::Subsets(_, Naming::Numbers(_))
            | Members::Merged(..)
            | Members::Forgotten(_) => None,
            Members::Subsets(_, Naming::Loaded(names)) if self.trap == Some(state) => {
                Some(unlike(EMPTY_SET, names.iter().map(String::as_str)))
            }
            _ if self.trap == Some(state) => Some(EMPTY_SET.into()),
            Members::Subsets(built, naming) => {
                naming.name(&built.query().nfa, &built.subset(state))
            }
            Members::Positions(states, _) => Some(set_name(states.get(state))),
        };
        name.unwrap_or_else(|| (state + 1).to_string())
    }

    /// The names of the states that a state is made of, in the NFA or in the DFA that was minimized.
    pub fn member_names(&self, state: StateId) -> Vec<String> {
        match &self.members {
            Members::Subsets(..) if self.trap == Some(state) => Vec::new(),
            Members::Subsets(built, naming) => Vec::from_iter(
                built
                    .subset(state)
                    .iter()
                    .map(|&member| naming.state_name(member)),
            ),
            Members::Merged(source, merged) => Vec::from_iter(
                merged[state as usize]
                    .iter()
                    .map(|&member| source.name(member)),
            ),
            Members::Positions(..) | Members::Forgotten(_) => Vec::new(),
        }
    }

    /// What a letter or a number stands for.
    pub fn meaning(&self, state: StateId) -> String {
        match &self.members {
            Members::Merged(..) | Members::Subsets(_, Naming::Numbers(_)) => {
                set_or_empty(self.member_names(state))
            }
            _ if self.trap == Some(state) => EMPTY_SET.into(),
            _ => self.plain_name(state),
        }
    }

    /// The distinct sets of symbols that a state's members read.
    fn sets_read(&self, state: StateId) -> Vec<SetId> {
        let mut sets: Vec<SetId> = match &self.members {
            _ if self.trap == Some(state) => Vec::new(),
            Members::Subsets(built, _) => built
                .subset(state)
                .iter()
                .flat_map(|&member| built.query().nfa.symbol_moves(member))
                .map(|(set, _)| set)
                .collect(),
            Members::Positions(states, followpos) => states
                .get(state)
                .iter()
                .filter_map(|&position| followpos.set_of(position))
                .collect(),
            Members::Merged(..) | Members::Forgotten(_) => Vec::new(),
        };
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// What its diagram takes. Names are text, and may take more room than all else.
    fn bytes_to_draw(&self) -> usize {
        // Its digits and a comma, in a growing string.
        const BYTES_PER_MEMBER: usize = 10;
        let members = |state: StateId| match &self.members {
            _ if self.trap == Some(state) => 1,
            Members::Subsets(_, Naming::Numbers(_)) if !self.is_lettered => 1,
            Members::Subsets(built, _) => built.subset(state).len(),
            Members::Positions(states, _) => states.get(state).len(),
            Members::Merged(..) | Members::Forgotten(_) => 0,
        };
        let names = BYTES_PER_MEMBER * self.dfa.states().map(members).sum::<usize>();
        self.source()
            .map_or(0, View::bytes_to_draw)
            .max(names + self.dfa.bytes_to_draw())
    }

    /// One arrow for each set of symbols that the members of a state do not tell apart.
    pub fn diagram(&self, budget: &Budget) -> Result<Diagram, LimitError> {
        budget.hold(self.bytes_to_draw(), "the DFA")?;
        let (dfa, alphabet) = (self.dfa(), self.alphabet());
        let mut finer = FxHashMap::default();
        let mut diagram = dfa.diagram(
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
        );
        for (state, node) in (0..).zip(&mut diagram.nodes) {
            node.merges = self.source().map(|_| self.member_names(state));
            node.meaning = self.is_lettered.then(|| self.meaning(state).into());
        }
        Ok(diagram)
    }
}
