//! The DFA built as far as the input leads, in a cache of bounded size. When the cache is full it
//! is emptied, so a symbol never costs more than one subset step, however large the whole DFA is.

use std::sync::Arc;

use super::{Determinizer, Query, SubsetId, Verdict};
use crate::charset::{ClassId, utf8};
use crate::nfa::StateId;
use crate::syntax::Neighbours;

const UNKNOWN: SubsetId = SubsetId::MAX;

/// Taking a step voids every state but the one it returns.
#[derive(Debug)]
pub(crate) struct LazyDfa {
    determinizer: Determinizer,
    /// A row for each subset; a column for each class, and one for the terminator.
    table: Vec<SubsetId>,
    row_length: usize,
    /// The start state after each kind of neighbour.
    starts: [SubsetId; 8],
    capacity: usize,
}

impl LazyDfa {
    pub fn new(query: Arc<Query>) -> Self {
        let capacity = query.cache_bytes();
        Self::with_capacity(query, capacity)
    }

    pub fn with_capacity(query: Arc<Query>, capacity: usize) -> Self {
        let row_length = query.alphabet.len() + 1;
        Self {
            determinizer: Determinizer::new(query),
            table: Vec::new(),
            row_length,
            starts: [UNKNOWN; 8],
            capacity,
        }
    }

    #[inline]
    pub fn query(&self) -> &Arc<Query> {
        self.determinizer.query()
    }

    pub fn subset(&self, state: SubsetId) -> &[StateId] {
        self.determinizer.subset(state)
    }

    #[inline]
    pub fn verdict(&self, state: SubsetId) -> Verdict {
        self.determinizer.verdict(state)
    }

    #[inline]
    pub fn start(&mut self, before: Neighbours) -> SubsetId {
        let known = usize::from(before.0);
        if self.starts[known] == UNKNOWN {
            self.starts[known] = self.determinizer.start_after(before);
        }
        self.starts[known]
    }

    #[inline]
    pub fn step(&mut self, mut state: SubsetId, symbol: char) -> SubsetId {
        self.step_keeping(&mut state, symbol)
    }

    /// A step that leaves `state` valid too, by renumbering it if need be.
    #[inline]
    pub fn step_keeping(&mut self, state: &mut SubsetId, symbol: char) -> SubsetId {
        let class = self.query().alphabet.class_of(symbol);
        match self
            .table
            .get(*state as usize * self.row_length + class as usize)
        {
            Some(&next) if next != UNKNOWN => next,
            _ => {
                *state = self.make_room(*state);
                self.learn(*state, class)
            }
        }
    }

    #[cold]
    fn make_room(&mut self, kept: SubsetId) -> SubsetId {
        if self.determinizer.bytes() + size_of_val(&*self.table) <= self.capacity {
            return kept;
        }
        self.table.clear();
        self.starts.fill(UNKNOWN);
        self.determinizer.forget_all_but(kept)
    }

    #[cold]
    fn learn(&mut self, state: SubsetId, class: ClassId) -> SubsetId {
        let next = self.determinizer.step(state, class);
        self.table
            .resize(self.determinizer.len() * self.row_length, UNKNOWN);
        self.table[state as usize * self.row_length + class as usize] = next;
        next
    }

    pub fn accepts(&mut self, line: &[u8]) -> bool {
        let mut state = self.start(Neighbours::EDGE);
        for symbol in utf8::symbols(line) {
            if self.verdict(state).is_settled {
                break;
            }
            state = self.step(state, symbol);
        }
        self.verdict(state).accepts()
    }
}
