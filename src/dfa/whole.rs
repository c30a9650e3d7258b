//! The whole DFA of a query: by masks if it is narrow enough for them, and else by lists.

use std::borrow::Cow;
use std::sync::Arc;

use super::masks::Masks;
use super::{Determinizer, Dfa, Moved};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId};
use crate::observer::Observer;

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
            return Self::build_with_lists(query, &mut Observer::absent(), budget);
        };
        Ok(Self {
            dfa: masks.build(&query, budget)?,
            query,
            subsets: Subsets::Masks(masks),
        })
    }

    pub(super) fn build_with_lists(
        query: Arc<Query>,
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut determinizer = Determinizer::new(query.clone());
        let (dfa, ids) = determinizer.determinize(observer, budget)?;
        Ok(Self {
            dfa,
            query,
            subsets: Subsets::Lists(Box::new(determinizer), ids),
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
