//! The members of a language, shortest first.
//!
//! For each length a depth-first walk spells them in order. It knows which states can reach the end
//! in exactly so many more symbols, so it meets no dead end and needs no whole DFA.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::SymbolOrder;
use crate::charset::ClassId;
use crate::dfa::{Determinizer, minimal_diagram};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId, SubsetTable};
use crate::pattern::{Language, Need, OperandId};

const WHAT: &str = "the search for examples";
/// All of these are entries in hash tables.
const STEPS_PER_SET: usize = 100;
const STEPS_PER_MEMBER: usize = 10;
const BYTES_PER_DEAD_END: usize = 40;

pub(crate) struct Examples<'a> {
    query: Arc<Query>,
    budget: &'a Budget,
    order: SymbolOrder,
    determinizer: Determinizer,
    transitions: FxHashMap<SubsetId, Vec<(ClassId, SubsetId)>>,
    /// For each number of symbols, the states that can end with just that many.
    finishers: Vec<SubsetId>,
    finisher_sets: SubsetTable,
    /// Under a formula that is only a necessary condition; these subsets and lengths failed anyway.
    dead_ends: FxHashSet<(SubsetId, usize)>,
    own_bytes: usize,
}

/// One symbol of the string being spelled.
struct Choice {
    from: SubsetId,
    to: SubsetId,
    next_run: usize,
    symbols: Option<RangeInclusive<char>>,
    /// How many strings had been found when it was entered.
    found_before: u64,
}

impl<'a> Examples<'a> {
    pub fn new(language: &Language, budget: &'a Budget) -> Result<Self, LimitError> {
        Self::with_patience(language, budget, budget.steps_left() / 16)
    }

    /// Spends at most `steps` on the whole DFA of a formula.
    pub(super) fn with_patience(
        language: &Language,
        budget: &'a Budget,
        steps: u64,
    ) -> Result<Self, LimitError> {
        // One automaton knows which lengths occur and when they stop. A formula over several does not.
        let automaton = language
            .has_formula()
            .then(|| {
                budget
                    .attempt(steps, |budget| minimal_diagram(language, budget))
                    .ok()
            })
            .flatten();
        let language = automaton.map_or_else(
            || language.clone(),
            |automaton| language.plainly(automaton.into()),
        );
        let query = Arc::new(Query::trimmed(&language, Need::Lines, budget)?);
        let (order, determinizer) = (
            SymbolOrder::new(&query.alphabet),
            Determinizer::new(query.clone()),
        );
        let (transitions, finishers, finisher_sets, dead_ends) = Default::default();
        Ok(Self {
            query,
            budget,
            order,
            determinizer,
            transitions,
            finishers,
            finisher_sets,
            dead_ends,
            own_bytes: 0,
        })
    }

    /// Gives each member to `take` until that breaks, or there are no more.
    pub fn for_each<B>(
        mut self,
        mut take: impl FnMut(&str) -> ControlFlow<B>,
    ) -> Result<Option<B>, LimitError> {
        let start = self.determinizer.start();
        while self.add_finishers()? {
            if let ControlFlow::Break(result) =
                self.spell_all(start, self.finishers.len() - 1, &mut take)?
            {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    /// The first so many members, or all of them. The count must not be 0.
    pub fn first(self, count: usize) -> Result<Vec<String>, LimitError> {
        let mut members = Vec::new();
        self.for_each(|member| {
            members.push(member.to_owned());
            match members.len() < count {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        })?;
        Ok(members)
    }

    /// Returns whether strings of the next length, or longer ones, may exist.
    fn add_finishers(&mut self) -> Result<bool, LimitError> {
        let (nfa, backwards) = (&self.query.nfa, self.query.backwards());
        let mut states: Vec<StateId> = match self.finishers.last() {
            None => nfa.states().filter(|&state| nfa.is_final(state)).collect(),
            Some(&last) => {
                let (mut pending, mut reached) =
                    (self.finisher_sets.get(last).to_vec(), FxHashSet::default());
                while let Some(state) = pending.pop() {
                    if reached.insert(state) {
                        pending.extend(backwards.empty_moves(state));
                    }
                }
                self.budget
                    .spend(STEPS_PER_SET + STEPS_PER_MEMBER * reached.len(), WHAT)?;
                reached
                    .into_iter()
                    .flat_map(|state| backwards.symbol_moves(state))
                    .map(|(_, from)| from)
                    .collect()
            }
        };
        states.sort_unstable();
        states.dedup();
        self.finishers.push(self.finisher_sets.intern(&states).0);
        self.charge()?;
        Ok(self
            .query
            .necessary_operands()
            .iter()
            .all(|&operand| !self.query.part(&states, operand).is_empty()))
    }

    fn charge(&mut self) -> Result<(), LimitError> {
        self.determinizer.charge(
            self.budget,
            self.own_bytes + self.finisher_sets.bytes() + BYTES_PER_DEAD_END * self.dead_ends.len(),
            WHAT,
        )
    }

    fn may_finish(&self, subset: SubsetId, length: usize) -> bool {
        if length == 0 {
            return self.determinizer.verdict(subset).accepts;
        }
        let (states, finishers) = (
            self.determinizer.subset(subset),
            self.finisher_sets.get(self.finishers[length]),
        );
        let can_finish = |&operand: &OperandId| {
            self.query
                .part(states, operand)
                .iter()
                .any(|state| finishers.binary_search(state).is_ok())
        };
        self.query.necessary_operands().iter().all(can_finish)
            && !self.dead_ends.contains(&(subset, length))
    }

    fn step(&mut self, from: SubsetId, class: ClassId) -> SubsetId {
        let steps = self.transitions.entry(from).or_insert_with(|| {
            let mut steps = Vec::new();
            self.determinizer.step_on_all(from, &mut steps);
            self.own_bytes += 80 + 2 * size_of_val(&*steps);
            steps
        });
        steps
            .binary_search_by_key(&class, |step| step.0)
            .map_or(Determinizer::DEAD, |index| steps[index].1)
    }

    fn spell_all<B>(
        &mut self,
        start: SubsetId,
        length: usize,
        take: &mut impl FnMut(&str) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, LimitError> {
        if !self.may_finish(start, length) {
            return Ok(ControlFlow::Continue(()));
        } else if length == 0 {
            return Ok(take(""));
        }
        let enter = |from: SubsetId, found_before: u64| Choice {
            from,
            to: from,
            next_run: 0,
            symbols: None,
            found_before,
        };
        let (mut choices, mut text, mut found) = (vec![enter(start, 0)], String::new(), 0);
        while let (left, Some(choice)) = (length - choices.len(), choices.last_mut()) {
            if let Some(symbol) = choice.symbols.as_mut().and_then(Iterator::next) {
                text.push(symbol);
                if left > 0 {
                    let to = choice.to;
                    choices.push(enter(to, found));
                } else if let ControlFlow::Break(result) = take(&text) {
                    return Ok(ControlFlow::Break(result));
                } else {
                    found += 1;
                    text.pop();
                }
            } else if let Some((run, class)) = self.order.runs.get(choice.next_run).cloned() {
                (choice.to, choice.next_run) = (self.step(choice.from, class), choice.next_run + 1);
                choice.symbols = self.may_finish(choice.to, left).then_some(run);
            } else {
                let is_dead_end = choice.found_before == found;
                if is_dead_end {
                    self.dead_ends.insert((choice.from, left + 1));
                    self.budget.spend(
                        STEPS_PER_SET + STEPS_PER_MEMBER * self.order.runs.len(),
                        WHAT,
                    )?;
                }
                choices.pop();
                text.pop();
                // The other symbols of that run lead to the same dead end.
                if is_dead_end && let Some(choice) = choices.last_mut() {
                    choice.symbols = None;
                }
                self.charge()?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
