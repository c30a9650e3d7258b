//! The subset construction, one step at a time. Its callers decide which steps to take and what
//! to remember of them: all for the printed DFA, those that the input asks for when filtering.

use std::mem;
use std::sync::Arc;

use super::{SubsetId, Subsets};
use crate::charset::ClassId;
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, Verdict};
use crate::syntax::Neighbours;

/// What looking a subset up costs, in visits to a state. It is mostly a miss in the cache.
const STEPS_PER_SUBSET: usize = 110;

#[derive(Debug)]
pub(crate) struct Determinizer {
    query: Arc<Query>,
    subsets: Subsets,
    verdicts: Vec<Verdict>,
    /// The closure in which each state was last met.
    met_in: Vec<u32>,
    closure_number: u32,
    pending: Vec<StateId>,
    closure: Vec<StateId>,
    /// For each class, where the moves of one subset lead.
    targets: Vec<Vec<StateId>>,
    steps: usize,
}

impl Determinizer {
    /// The empty subset.
    pub const DEAD: SubsetId = 0;

    pub fn new(query: Arc<Query>) -> Self {
        let mut determinizer = Self {
            subsets: Subsets::default(),
            verdicts: Vec::new(),
            met_in: vec![0; query.nfa.len()],
            closure_number: 0,
            pending: Vec::new(),
            closure: Vec::new(),
            targets: Vec::new(),
            steps: 0,
            query,
        };
        determinizer.close();
        determinizer
    }

    pub fn query(&self) -> &Arc<Query> {
        &self.query
    }

    pub fn len(&self) -> usize {
        self.subsets.len()
    }

    #[inline]
    pub fn subset(&self, id: SubsetId) -> &[StateId] {
        self.subsets.get(id)
    }

    #[inline]
    pub fn verdict(&self, id: SubsetId) -> Verdict {
        self.verdicts[id as usize]
    }

    pub fn bytes(&self) -> usize {
        self.subsets.bytes()
    }

    /// Charges the steps taken since the last call, and the subsets with `other_bytes` more.
    pub fn charge(
        &mut self,
        budget: &Budget,
        other_bytes: usize,
        what: &'static str,
    ) -> Result<(), LimitError> {
        budget.hold(self.bytes() + other_bytes, what)?;
        budget.spend(mem::take(&mut self.steps), what)
    }

    /// The subset at the start of a line.
    pub fn start(&mut self) -> SubsetId {
        self.start_after(Neighbours::EDGE)
    }

    pub fn start_after(&mut self, before: Neighbours) -> SubsetId {
        self.pending.extend(
            self.query
                .nfa
                .starts
                .iter()
                .filter(|start| start.1.meets(before))
                .map(|start| start.0),
        );
        self.close()
    }

    /// The subset that these states are the roots of.
    pub fn closure_of(&mut self, states: impl IntoIterator<Item = StateId>) -> SubsetId {
        self.pending.extend(states);
        self.close()
    }

    pub fn step(&mut self, id: SubsetId, class: ClassId) -> SubsetId {
        let Query { nfa, alphabet, .. } = &*self.query;
        for &state in self.subsets.get(id) {
            self.steps += nfa.moves(state).len();
            self.pending.extend(
                nfa.symbol_moves(state)
                    .filter(|&(set, _)| alphabet.contains(set, class))
                    .map(|(_, to)| to),
            );
        }
        self.close()
    }

    /// The steps from `id` on all the classes that some state of it has a move on, ascending.
    pub fn step_on_all(&mut self, id: SubsetId, steps: &mut Vec<(ClassId, SubsetId)>) {
        let Query { nfa, alphabet, .. } = &*self.query;
        self.targets.resize(alphabet.len(), Vec::new());
        steps.clear();
        for &state in self.subsets.get(id) {
            for (set, to) in nfa.symbol_moves(state) {
                for &class in alphabet.classes_in(set) {
                    let targets = &mut self.targets[class as usize];
                    if targets.is_empty() {
                        steps.push((class, Self::DEAD));
                    }
                    targets.push(to);
                }
            }
        }
        steps.sort_unstable();
        for index in 0..steps.len() {
            let targets = &self.targets[steps[index].0 as usize];
            self.steps += targets.len();
            steps[index].1 = match steps[..index].last() {
                Some(&(class, next)) if self.targets[class as usize] == *targets => next,
                _ => {
                    self.pending.extend(targets.iter().rev());
                    self.close()
                }
            };
        }
        steps
            .iter()
            .for_each(|&(class, _)| self.targets[class as usize].clear());
    }

    /// Forgets every subset, which voids their ids, but for `kept`, whose new id it returns.
    pub fn forget_all_but(&mut self, kept: SubsetId) -> SubsetId {
        let kept = self.subset(kept).to_vec();
        self.subsets.clear();
        self.verdicts.clear();
        self.close();
        self.closure_of(kept)
    }

    /// Follows the moves on nothing from the pending states, and numbers the result.
    fn close(&mut self) -> SubsetId {
        if self.closure_number == u32::MAX {
            self.met_in.fill(0);
            self.closure_number = 0;
        }
        self.closure_number += 1;
        self.closure.clear();
        let query = &*self.query;
        let mut has_sink = false;
        while let Some(state) = self.pending.pop() {
            self.steps += 1;
            if mem::replace(&mut self.met_in[state as usize], self.closure_number)
                == self.closure_number
            {
                continue;
            }
            let traits = query.traits[state as usize];
            has_sink |= traits.is_sink;
            if traits.is_kept {
                self.closure.push(state);
            }
            if traits.has_empty_moves {
                self.pending.extend(query.nfa.empty_moves(state).rev());
            }
        }
        self.closure.sort_unstable();
        query.settle(&mut self.closure, has_sink);
        self.steps += STEPS_PER_SUBSET + self.closure.len();
        let (id, is_new) = self.subsets.intern(&self.closure);
        if is_new {
            self.verdicts.push(query.verdict(&self.closure));
        }
        id
    }
}
