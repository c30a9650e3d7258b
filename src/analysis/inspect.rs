//! What a marker would circle in an automaton that should be a minimal DFA.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::charset::{CharSet, ClassId};
use crate::dfa::{Determinizer, equivalence_blocks};
use crate::limits::{Budget, LimitError};
use crate::nfa::{On, Query, StateId};
use crate::pattern::{Diagram, Language, Need, Operand};
use crate::syntax::ExpressionList;

const WHAT: &str = "the list of findings";
/// A move is looked up in a tree and sorted.
const STEPS_PER_MOVE: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The file holds an expression.
    NotDrawn,
    NoStart,
    SeveralStarts,
    /// To these states.
    EmptyMove(Vec<StateId>),
    /// One transition reads several symbols.
    StringMove,
    /// Each of the symbols leads to all of the states.
    Choice(CharSet, Vec<StateId>),
    MissingMove(CharSet),
    Unreachable,
    Dead,
    /// The same strings lead from each of them to acceptance.
    Mergeable,
}

/// A flaw, and the states that have it.
pub(crate) type Remark = (Vec<StateId>, Flaw);

/// An automaton, of which only the states that its author drew are judged.
pub(crate) struct Inspection<'a> {
    automaton: &'a Diagram,
    language: Language,
    query: Query,
    reached: Vec<bool>,
    live: Vec<bool>,
}

impl<'a> Inspection<'a> {
    /// `frame` gives the alphabet, and says whether case counts.
    pub fn new(
        automaton: &'a Diagram,
        frame: &Language,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let language = frame.plainly(Operand {
            expressions: ExpressionList::new(frame.main.expressions.dialect()),
            ..automaton.clone().into()
        });
        let query = Query::of(&language, Need::Shape, budget)?;
        let (reached, live) = query.nfa.reached_and_live(&language.universe());
        Ok(Self {
            automaton,
            language,
            query,
            reached,
            live,
        })
    }

    fn drawn(&self) -> impl Iterator<Item = StateId> + Clone {
        (self.query.nfa.states()).filter(|&state| !self.automaton.nodes[state as usize].is_invented)
    }

    /// All but `Flaw::Mergeable`, which may take too long to decide. Those of one state come together.
    pub fn remarks(&self, budget: &Budget) -> Result<Vec<Remark>, LimitError> {
        let mut remarks = match &self.query.nfa.starts[..] {
            [] => vec![(Vec::new(), Flaw::NoStart)],
            _ if self.drawn().next().is_none() => vec![(Vec::new(), Flaw::NotDrawn)],
            [_] => Vec::new(),
            starts => vec![(starts.to_vec(), Flaw::SeveralStarts)],
        };
        let is_dead = |&state: &StateId| self.reached[state as usize] && !self.live[state as usize];
        // Where every move must be drawn, one dead state is the trap.
        let may_be_trap =
            self.language.alphabet.is_some() && self.drawn().filter(is_dead).count() == 1;
        for state in self.drawn() {
            let mut flaws = self.flaws_in_moves(state, budget)?;
            flaws.extend((!self.reached[state as usize]).then_some(Flaw::Unreachable));
            flaws.extend((is_dead(&state) && !may_be_trap).then_some(Flaw::Dead));
            remarks.extend(flaws.into_iter().map(|flaw| (vec![state], flaw)));
        }
        Ok(remarks)
    }

    fn flaws_in_moves(&self, state: StateId, budget: &Budget) -> Result<Vec<Flaw>, LimitError> {
        let Query { nfa, alphabet, .. } = &self.query;
        let mut targets: BTreeMap<Option<ClassId>, Vec<StateId>> = BTreeMap::new();
        for step in nfa.moves(state) {
            let classes = match step.on {
                On::Symbols(set) => alphabet.classes_in(set).iter().copied().map(Some).collect(),
                _ => vec![None],
            };
            budget.spend(STEPS_PER_MOVE * classes.len(), WHAT)?;
            for class in classes {
                targets.entry(class).or_default().push(step.to);
            }
        }
        for states in targets.values_mut() {
            states.sort_unstable();
            states.dedup();
        }

        let is_invented = |&to: &StateId| self.automaton.nodes[to as usize].is_invented;
        let mut flaws = Vec::from_iter(targets.remove(&None).map(Flaw::EmptyMove));
        flaws.extend(
            targets
                .values()
                .flatten()
                .any(is_invented)
                .then_some(Flaw::StringMove),
        );
        for states in targets.values_mut() {
            states.retain(|state| !is_invented(state));
        }
        let mut choices: BTreeMap<&[StateId], Vec<ClassId>> = BTreeMap::new();
        for (&class, states) in targets.iter().filter(|(_, states)| states.len() > 1) {
            choices.entry(states).or_default().extend(class);
        }
        let choice = |(states, classes): (&[_], Vec<_>)| {
            Flaw::Choice(alphabet.union(&classes), states.to_vec())
        };
        flaws.extend(choices.into_iter().map(choice));
        if self.language.alphabet.is_some() && targets.len() < alphabet.len() {
            let read = alphabet.union(&Vec::from_iter(targets.into_keys().flatten()));
            flaws.push(Flaw::MissingMove(alphabet.universe().complement(&read)));
        }
        Ok(flaws)
    }

    /// Each group of states that can be merged. Those that are unreachable or dead have a remark already.
    pub fn merges(&self, budget: &Budget) -> Result<Vec<Remark>, LimitError> {
        let is_useful =
            |&state: &StateId| self.reached[state as usize] && self.live[state as usize];
        let useful = Vec::from_iter(self.drawn().filter(is_useful));
        // Trimmed, so that a move to a dead state is no different from a missing one.
        let query = Query::trimmed(&self.language, Need::Shape, budget)?;
        let (dfa, started) =
            Determinizer::new(Arc::new(query)).determinize_from_each(&useful, budget)?;
        let blocks = equivalence_blocks(&dfa, |state| dfa.accepts(state).into());
        let mut groups: BTreeMap<u32, Vec<StateId>> = BTreeMap::new();
        for (state, start) in useful.into_iter().zip(started) {
            groups
                .entry(blocks[start as usize])
                .or_default()
                .push(state);
        }
        let mut groups = Vec::from_iter(groups.into_values().filter(|group| group.len() > 1));
        groups.sort_unstable();
        Ok(groups
            .into_iter()
            .map(|group| (group, Flaw::Mergeable))
            .collect())
    }
}
