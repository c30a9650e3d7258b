//! The subset construction, as in section 3.7.1 of Aho, Lam, Sethi and Ullman's *Compilers*.
//!
//! A state of the DFA is a set of states of the NFA. On a symbol it goes to the ε-closure of the
//! move of that set. `determinize` takes every such step; a filter takes only those that its input
//! asks for.

use std::mem;
use std::sync::Arc;

use super::moves::MovesByClass;
use super::table::{Dfa, Numbering};
use super::visited::Visited;
use crate::charset::ClassId;
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId, SubsetTable, Verdict};
use crate::observer::Observer;

/// What looking a subset up costs, in visits to a state. It is mostly a miss in the cache.
const STEPS_PER_SUBSET: usize = 110;

/// One step of the construction, as an observer sees it.
pub(crate) struct Moved {
    /// The state of the DFA and what it reads, unless this is the start.
    pub on: Option<(StateId, ClassId)>,
    pub targets: Vec<StateId>,
    pub closure: Vec<StateId>,
}

#[derive(Debug)]
pub(crate) struct Determinizer {
    query: Arc<Query>,
    subsets: SubsetTable,
    verdicts: Vec<Verdict>,
    steps: usize,
    // Room that every step uses again.
    stack: Vec<StateId>,
    visited: Visited,
    closure: Vec<StateId>,
    moves: MovesByClass,
}

/// The construction itself.
impl Determinizer {
    /// The empty subset.
    pub const DEAD: SubsetId = 0;

    /// ε-closure(T), for the T that is on the stack.
    fn close(&mut self) -> SubsetId {
        let query = &*self.query;
        self.visited.clear();
        self.closure.clear();
        let mut has_sink = false;
        while let Some(state) = self.stack.pop() {
            self.steps += 1;
            if !self.visited.insert(state) {
                continue;
            }
            let traits = query.traits[state as usize];
            has_sink |= traits.is_sink;
            if traits.is_kept {
                self.closure.push(state);
            }
            if traits.has_empty_moves {
                self.stack.extend(query.nfa.empty_moves(state).rev());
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

    /// ε-closure(move(T, a)), for the subset `id` and any symbol of `class`.
    pub fn step(&mut self, id: SubsetId, class: ClassId) -> SubsetId {
        let Query { nfa, alphabet, .. } = &*self.query;
        for &state in self.subsets.get(id) {
            self.steps += nfa.moves(state).len();
            for (set, to) in nfa.symbol_moves(state) {
                if alphabet.contains(set, class) {
                    self.stack.push(to);
                }
            }
        }
        self.close()
    }

    /// The whole DFA, and the subset behind each of its states.
    pub(super) fn determinize(
        &mut self,
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<(Dfa, Vec<SubsetId>), LimitError> {
        let (start, mut numbering) = (self.start(), Numbering::default());
        self.report(None, &self.query.nfa.starts, observer);
        if start != Self::DEAD || self.verdict(start).accepts {
            numbering.number(start);
        }
        self.work_off(numbering, observer, budget)
    }

    /// The subsets that have a number but no transitions yet are the worklist, which the book calls unmarked.
    fn work_off(
        &mut self,
        mut numbering: Numbering,
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<(Dfa, Vec<SubsetId>), LimitError> {
        // The empty set is no state, except in a complement, where it accepts.
        let keeps_dead = self.verdict(Self::DEAD).accepts;
        let is_state = |id: SubsetId| keeps_dead || id != Self::DEAD;
        let (mut dfa, mut steps) = (Dfa::default(), Vec::new());
        while let Some(&id) = numbering.order.get(dfa.len()) {
            let from = dfa.len() as StateId;
            self.each_step(id, &mut steps, |this, class, targets| {
                this.report(Some((from, class)), targets, observer)
            });
            if keeps_dead {
                steps.extend(self.query.alphabet.ids().map(|class| (class, Self::DEAD)));
                steps.sort_by_key(|&(class, _)| class);
                steps.dedup_by_key(|&mut (class, _)| class);
            }
            steps.retain(|&(_, next)| is_state(next));
            let transitions = steps
                .iter()
                .map(|&(class, next)| (class, numbering.number(next)));
            dfa.push(self.verdict(id).accepts, transitions);
            self.charge(budget, dfa.bytes_to_minimize(), "the DFA")?;
        }
        Ok((dfa, numbering.order))
    }

    /// One DFA for the runs from each of these states, and where each starts in it.
    pub fn determinize_from_each(
        &mut self,
        states: &[StateId],
        budget: &Budget,
    ) -> Result<(Dfa, Vec<StateId>), LimitError> {
        let (mut numbering, mut starts) = (Numbering::default(), Vec::new());
        for &state in states {
            starts.push(numbering.number(self.closure_of([state])));
            self.charge(budget, 0, "the DFA")?;
        }
        Ok((
            self.work_off(numbering, &mut Observer::absent(), budget)?.0,
            starts,
        ))
    }

    /// `step` for each class that some state of `id` has a move on, ascending.
    pub fn step_on_all(&mut self, id: SubsetId, steps: &mut Vec<(ClassId, SubsetId)>) {
        self.each_step(id, steps, |_, _, _| {});
    }

    /// The same, with a call of `after` for each class and its move, while that move's closure is the last one taken.
    fn each_step(
        &mut self,
        id: SubsetId,
        steps: &mut Vec<(ClassId, SubsetId)>,
        mut after: impl FnMut(&Self, ClassId, &[StateId]),
    ) {
        let mut moves = mem::take(&mut self.moves);
        moves.gather(&self.query, self.subsets.get(id));
        steps.clear();
        let mut last: (&[StateId], SubsetId) = (&[], Self::DEAD);
        for (class, targets) in moves.iter() {
            self.steps += targets.len();
            // Neighbouring classes often move alike, as the letters do under `\w`.
            if targets != last.0 {
                last = (targets, self.closure_of(targets.iter().rev().copied()));
            }
            steps.push((class, last.1));
            after(self, class, targets);
        }
        self.moves = moves;
    }

    pub fn closure_of(&mut self, states: impl IntoIterator<Item = StateId>) -> SubsetId {
        self.stack.extend(states);
        self.close()
    }

    /// The subset at the start of a line.
    pub fn start(&mut self) -> SubsetId {
        self.stack.extend(&self.query.nfa.starts);
        self.close()
    }
}

/// Keeping the subsets.
impl Determinizer {
    pub fn new(query: Arc<Query>) -> Self {
        let mut determinizer = Self {
            subsets: SubsetTable::default(),
            verdicts: Vec::new(),
            steps: 0,
            stack: Vec::new(),
            visited: Visited::new(query.nfa.len()),
            closure: Vec::new(),
            moves: MovesByClass::default(),
            query,
        };
        // The empty subset is numbered first, which makes it `DEAD`.
        determinizer.close();
        determinizer
    }

    /// Tells of the last closure, with the states that a subset leaves out too.
    fn report(
        &self,
        on: Option<(StateId, ClassId)>,
        targets: &[StateId],
        observer: &mut Observer<Moved>,
    ) {
        let nfa = &self.query.nfa;
        observer.see(nfa.len(), || Moved {
            on,
            targets: targets.to_vec(),
            closure: nfa
                .states()
                .filter(|&state| self.visited.contains(state))
                .collect(),
        });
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

    /// Those that have not been charged.
    pub fn steps(&self) -> usize {
        self.steps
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

    /// Forgets every subset, which voids their ids, but for `kept`, whose new id it returns.
    pub fn forget_all_but(&mut self, kept: SubsetId) -> SubsetId {
        let kept = self.subset(kept).to_vec();
        self.subsets.clear();
        self.verdicts.clear();
        self.close();
        self.closure_of(kept)
    }
}
