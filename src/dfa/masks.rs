//! The tuned twin of `subset.rs`, for an NFA so small that a subset is one word. A large DFA spends
//! its time waiting for memory, and words take a tenth of the room that lists do.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::table::STEPS_PER_TRANSITION;
use super::{Determinizer, Dfa};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId};

const MAX_MEMBERS: usize = u64::BITS as usize;
/// A subset is an entry in a growing hash table.
const BYTES_PER_SUBSET: usize = 64;

/// Subsets as masks over the states that can be in one.
pub(super) struct Masks {
    members: Vec<StateId>,
    subsets: Vec<u64>,
}

/// The indexes of the set bits, ascending.
pub(crate) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(least)
    })
}

impl Masks {
    /// `None` unless the query is narrow, and a step of a subset is just that of its members.
    pub fn for_query(query: &Query) -> Option<Self> {
        let members: Vec<StateId> = query.independent_members()?.take(MAX_MEMBERS + 1).collect();
        (members.len() <= MAX_MEMBERS).then_some(Self {
            members,
            subsets: Vec::new(),
        })
    }

    pub fn subset(&self, state: StateId) -> Vec<StateId> {
        bits(self.subsets[state as usize])
            .map(|bit| self.members[bit])
            .collect()
    }

    fn mask(&self, determinizer: &Determinizer, id: SubsetId) -> u64 {
        determinizer
            .subset(id)
            .iter()
            .map(|&state| 1 << self.members.partition_point(|&member| member < state))
            .sum()
    }

    pub fn build(&mut self, query: &Arc<Query>, budget: &Budget) -> Result<Dfa, LimitError> {
        let mut determinizer = Determinizer::new(query.clone());
        // For each class: the members that read it, and where each of them leads.
        let (mut columns, mut steps) = (
            vec![(0_u64, [0; MAX_MEMBERS]); query.alphabet.len()],
            Vec::new(),
        );
        for (bit, &member) in self.members.iter().enumerate() {
            let closure = determinizer.closure_of([member]);
            determinizer.step_on_all(closure, &mut steps);
            for &(class, next) in steps.iter().filter(|step| step.1 != Determinizer::DEAD) {
                let (readers, targets) = &mut columns[class as usize];
                (*readers, targets[bit]) = (*readers | 1 << bit, self.mask(&determinizer, next));
            }
        }
        let finals: u64 = (0..)
            .zip(&self.members)
            .map(|(bit, &member)| u64::from(query.nfa.is_final(member)) << bit)
            .sum();
        let start = determinizer.start();
        self.subsets
            .extend(Some(self.mask(&determinizer, start)).filter(|&start| start != 0));

        let (mut dfa, mut numbers) = (
            Dfa::default(),
            FxHashMap::from_iter(self.subsets.iter().map(|&start| (start, 0))),
        );
        while let Some(&subset) = self.subsets.get(dfa.len()) {
            let read = (0..)
                .zip(&columns)
                .filter(|(_, (readers, _))| subset & readers != 0);
            let transitions = read.map(|(class, (readers, targets))| {
                let next = bits(subset & readers).fold(0, |all, bit| all | targets[bit]);
                let add = || {
                    self.subsets.push(next);
                    self.subsets.len() as StateId - 1
                };
                (class, *numbers.entry(next).or_insert_with(add))
            });
            let before = dfa.transition_count();
            dfa.push(subset & finals != 0, transitions);
            budget.spend(
                columns.len() + STEPS_PER_TRANSITION * (dfa.transition_count() - before),
                "the DFA",
            )?;
            budget.hold(
                BYTES_PER_SUBSET * self.subsets.len() + dfa.bytes_to_minimize(),
                "the DFA",
            )?;
        }
        Ok(dfa)
    }
}
