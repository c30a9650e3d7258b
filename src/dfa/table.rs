//! A DFA as a table of the transitions that exist.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::charset::{Alphabet, ClassId, SetTable};
use crate::limits::{Budget, LimitError};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram, Node};

/// Finding where a transition leads is mostly a miss in the cache.
pub(super) const STEPS_PER_TRANSITION: usize = 100;

/// States are numbered breadth first from the start, which is 0 unless there are none.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    offsets: Vec<u32>,
    transitions: Vec<(ClassId, StateId)>,
    accepting: Vec<bool>,
}

impl Default for Dfa {
    fn default() -> Self {
        Self {
            offsets: vec![0],
            transitions: Vec::new(),
            accepting: Vec::new(),
        }
    }
}

impl Dfa {
    /// Adds the next state, with its transitions by ascending class.
    pub fn push(
        &mut self,
        accepting: bool,
        transitions: impl IntoIterator<Item = (ClassId, StateId)>,
    ) {
        self.transitions.extend(transitions);
        self.offsets.push(self.transitions.len() as u32);
        self.accepting.push(accepting);
    }

    pub fn len(&self) -> usize {
        self.accepting.len()
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.len() as StateId
    }

    #[inline]
    pub fn transitions(&self, state: StateId) -> &[(ClassId, StateId)] {
        &self.transitions
            [self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize]
    }

    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    pub fn next(&self, state: StateId, class: ClassId) -> Option<StateId> {
        let transitions = self.transitions(state);
        transitions
            .binary_search_by_key(&class, |transition| transition.0)
            .ok()
            .map(|index| transitions[index].1)
    }

    #[inline]
    pub fn accepts(&self, state: StateId) -> bool {
        self.accepting[state as usize]
    }

    /// Whether it has a start, and every state has so many transitions.
    pub fn is_complete(&self, classes: usize) -> bool {
        self.len() > 0 && self.transition_count() == self.len() * classes
    }

    /// The classes that any state has a transition on, ascending.
    pub fn classes_read(&self) -> Vec<ClassId> {
        let classes: BTreeSet<ClassId> = self.transitions.iter().map(|&(class, _)| class).collect();
        classes.into_iter().collect()
    }

    /// With one more state, a trap, to which all the missing transitions on `classes` lead. Those must ascend, and
    /// include all that it reads.
    pub(super) fn with_trap(
        &self,
        classes: &[ClassId],
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let transitions = (self.len() + 1).saturating_mul(classes.len());
        budget.hold(
            transitions.saturating_mul(size_of::<(ClassId, StateId)>()),
            "the DFA",
        )?;
        let (mut complete, trap) = (Self::default(), self.len() as StateId);
        for state in self.states() {
            let transition = |&class| (class, self.next(state, class).unwrap_or(trap));
            complete.push(self.accepts(state), classes.iter().map(transition));
        }
        complete.push(false, classes.iter().map(|&class| (class, trap)));
        Ok(complete)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.transitions) + (size_of::<u32>() + size_of::<bool>()) * self.len()
    }

    /// With what minimizing it takes besides.
    pub fn bytes_to_minimize(&self) -> usize {
        // Itself, its transitions turned round, and the result; and a state's share of the partition.
        const PARTITION_BYTES: usize = 40;
        3 * self.bytes() + PARTITION_BYTES * self.len()
    }

    /// What its diagram takes, but for long names: an arrow is twice a transition, in a growing list.
    pub fn bytes_to_draw(&self) -> usize {
        Node::BYTES * self.len() + 4 * self.bytes()
    }

    /// Its diagram. Classes that lead from a state to the same next one share an arrow, unless
    /// `kinds` gives them different numbers; it gets a state, and a zero for each transition.
    pub fn diagram(
        &self,
        alphabet: &Alphabet,
        name: impl Fn(StateId) -> String,
        mut kinds: impl FnMut(StateId, &mut [u32]),
    ) -> Diagram {
        let mut diagram = Diagram::default();
        let (mut sets, mut labels) = (SetTable::default(), FxHashMap::default());
        let (mut numbers, mut keyed, mut classes) = (Vec::new(), Vec::new(), Vec::new());
        for from in self.states() {
            diagram.nodes.push(Node {
                name: name(from),
                is_start: from == 0,
                is_final: self.accepts(from),
                ..Node::default()
            });
            numbers.clear();
            numbers.resize(self.transitions(from).len(), 0);
            kinds(from, &mut numbers);
            keyed.clear();
            keyed.extend(
                self.transitions(from)
                    .iter()
                    .zip(&numbers)
                    .map(|(&(class, to), &kind)| ((to, kind), class)),
            );
            keyed.sort_unstable();
            for group in keyed.chunk_by(|a, b| a.0 == b.0) {
                classes.clear();
                classes.extend(group.iter().map(|&(_, class)| class));
                if !labels.contains_key(&classes) {
                    labels.insert(classes.clone(), sets.intern(&alphabet.union(&classes)));
                }
                diagram.arrows.push(Arrow {
                    from,
                    label: Some(labels[&classes]),
                    to: group[0].0.0,
                });
            }
        }
        diagram.sets = sets.into_sets();
        diagram.sort_arrows();
        diagram
    }
}

/// Gives things the numbers of states in the order they are first met.
#[derive(Debug, Default)]
pub(super) struct Numbering {
    /// The thing that each state stands for.
    pub order: Vec<u32>,
    numbers: Vec<StateId>,
}

impl Numbering {
    #[inline]
    pub fn number(&mut self, thing: u32) -> StateId {
        if self.numbers.len() <= thing as usize {
            self.numbers.resize(thing as usize + 1, StateId::MAX);
        }
        if self.numbers[thing as usize] == StateId::MAX {
            self.numbers[thing as usize] = self.order.len() as StateId;
            self.order.push(thing);
        }
        self.numbers[thing as usize]
    }

    pub fn get(&self, thing: u32) -> Option<StateId> {
        self.numbers
            .get(thing as usize)
            .copied()
            .filter(|&number| number != StateId::MAX)
    }
}
