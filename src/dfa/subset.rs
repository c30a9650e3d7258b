//! The subset construction carried to its end.

use std::borrow::Cow;
use std::sync::Arc;

use super::narrow::Masks;
use super::table::Numbering;
use super::{Determinizer, Dfa, SubsetId};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId};

/// A DFA that knows the subset behind each of its states.
pub(crate) struct SubsetDfa {
    pub dfa: Dfa,
    query: Arc<Query>,
    subsets: Subsets,
}

enum Subsets {
    /// With the id of each state's.
    Lists(Box<Determinizer>, Vec<SubsetId>),
    Masks(Masks),
}

impl SubsetDfa {
    pub fn build(query: Arc<Query>, budget: &Budget) -> Result<Self, LimitError> {
        let Some(mut masks) = Masks::for_query(&query) else {
            return Self::build_with_lists(query, budget);
        };
        Ok(Self {
            dfa: masks.build(&query, budget)?,
            query,
            subsets: Subsets::Masks(masks),
        })
    }

    pub(super) fn build_with_lists(query: Arc<Query>, budget: &Budget) -> Result<Self, LimitError> {
        let mut determinizer = Determinizer::new(query.clone());
        // The empty set is no state, except in a complement, where it accepts.
        let keeps_dead = determinizer.verdict(Determinizer::DEAD).accepts();
        let is_state = |id: SubsetId| keeps_dead || id != Determinizer::DEAD;
        let (mut dfa, mut numbering, mut steps) =
            (Dfa::default(), Numbering::default(), Vec::new());
        let start = determinizer.start();
        if is_state(start) {
            numbering.number(start);
        }
        while let Some(&id) = numbering.order.get(dfa.len()) {
            determinizer.step_on_all(id, &mut steps);
            if keeps_dead {
                steps.extend(
                    query
                        .alphabet
                        .ids()
                        .map(|class| (class, Determinizer::DEAD)),
                );
                steps.sort_by_key(|&(class, _)| class);
                steps.dedup_by_key(|&mut (class, _)| class);
            }
            let transitions = steps
                .iter()
                .filter(|step| is_state(step.1))
                .map(|&(class, next)| (class, numbering.number(next)));
            dfa.push(determinizer.verdict(id).accepts(), transitions);
            determinizer.charge(budget, dfa.bytes_to_minimize(), "the DFA")?;
        }
        Ok(Self {
            dfa,
            query,
            subsets: Subsets::Lists(Box::new(determinizer), numbering.order),
        })
    }

    pub fn query(&self) -> &Arc<Query> {
        &self.query
    }

    pub fn subset(&self, state: StateId) -> Cow<'_, [StateId]> {
        match &self.subsets {
            Subsets::Lists(determinizer, ids) => determinizer.subset(ids[state as usize]).into(),
            Subsets::Masks(masks) => masks.subset(state).into(),
        }
    }

    /// Frees the subsets, which are most of the memory.
    pub fn into_dfa(self) -> Dfa {
        self.dfa
    }
}
