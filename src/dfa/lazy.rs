//! The DFA built as far as the input leads, in a cache of bounded size. When the cache is full it
//! is emptied, so a symbol never costs more than one subset step, however large the whole DFA is.

use std::sync::Arc;

use super::Determinizer;
use crate::charset::{ClassId, utf8};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId, Verdict};
use crate::tuning::Tuning;

/// Where a state's row starts, and its verdict, so that a step takes a single load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LazyState(u32);

impl LazyState {
    const UNKNOWN: Self = Self(u32::MAX);
    /// The low bits are the verdict: whether it accepts, and whether it is settled.
    const ACCEPTS: u32 = 1;
    const SETTLED: u32 = 2;
    const ROW_SHIFT: u32 = Self::SETTLED.ilog2() + 1;

    fn new(row: usize, verdict: Verdict) -> Self {
        let settled = if verdict.is_settled { Self::SETTLED } else { 0 };
        Self((row as u32) << Self::ROW_SHIFT | settled | u32::from(verdict.accepts))
    }

    #[inline]
    fn row(self) -> usize {
        self.0 as usize >> Self::ROW_SHIFT
    }

    #[inline]
    pub fn verdict(self) -> Verdict {
        Verdict {
            accepts: self.0 & Self::ACCEPTS != 0,
            is_settled: self.0 & Self::SETTLED != 0,
        }
    }

    /// Whether it is the empty subset.
    pub fn is_dead(self) -> bool {
        self.row() == 0
    }
}

/// Taking a step voids every state but the one it returns.
#[derive(Debug)]
pub(crate) struct LazyDfa {
    determinizer: Determinizer,
    /// A row for each subset; a column for each class, and one for the terminator.
    table: Vec<LazyState>,
    row_length: usize,
    ascii_classes: [ClassId; 128],
    start: LazyState,
    capacity: usize,
    /// How often the cache was emptied.
    pub generation: u64,
}

impl LazyDfa {
    pub fn new(query: Arc<Query>, tuning: &Tuning) -> Self {
        let capacity = query.nfa.cache_bytes(tuning);
        let (row_length, ascii_classes) = (
            query.alphabet.len() + 1,
            std::array::from_fn(|byte| query.alphabet.class_of(byte as u8 as char)),
        );
        Self {
            determinizer: Determinizer::new(query),
            table: Vec::new(),
            row_length,
            ascii_classes,
            start: LazyState::UNKNOWN,
            capacity,
            generation: 0,
        }
    }

    pub fn query(&self) -> &Arc<Query> {
        self.determinizer.query()
    }

    fn id(&self, state: LazyState) -> SubsetId {
        (state.row() / self.row_length) as SubsetId
    }

    fn state(&mut self, id: SubsetId) -> LazyState {
        self.table.resize(
            self.determinizer.len() * self.row_length,
            LazyState::UNKNOWN,
        );
        LazyState::new(id as usize * self.row_length, self.determinizer.verdict(id))
    }

    pub fn subset(&self, state: LazyState) -> &[StateId] {
        self.determinizer.subset(self.id(state))
    }

    #[inline]
    pub fn start(&mut self) -> LazyState {
        if self.start == LazyState::UNKNOWN {
            let id = self.determinizer.start();
            self.start = self.state(id);
        }
        self.start
    }

    #[inline]
    pub fn step(&mut self, mut state: LazyState, symbol: char) -> LazyState {
        self.step_keeping(&mut state, symbol)
    }

    /// A step that leaves `state` valid too, by renumbering it if need be.
    #[inline]
    pub fn step_keeping(&mut self, state: &mut LazyState, symbol: char) -> LazyState {
        let class = self
            .ascii_classes
            .get(symbol as usize)
            .copied()
            .unwrap_or_else(|| self.query().alphabet.class_of(symbol));
        match self.table[class as usize..][state.row()] {
            LazyState::UNKNOWN => {
                *state = self.make_room(*state);
                self.learn(*state, class)
            }
            next => next,
        }
    }

    #[cold]
    fn make_room(&mut self, kept: LazyState) -> LazyState {
        if self.determinizer.bytes() + size_of_val(&*self.table) <= self.capacity {
            return kept;
        }
        self.generation += 1;
        self.table.clear();
        self.start = LazyState::UNKNOWN;
        let id = self.determinizer.forget_all_but(self.id(kept));
        self.state(id)
    }

    #[cold]
    fn learn(&mut self, state: LazyState, class: ClassId) -> LazyState {
        let id = self.determinizer.step(self.id(state), class);
        let next = self.state(id);
        self.table[state.row() + class as usize] = next;
        next
    }

    /// As `accepts`, but the transitions that it learns cost steps.
    pub fn accepts_within(
        &mut self,
        symbols: &[char],
        budget: &Budget,
        what: &'static str,
    ) -> Result<bool, LimitError> {
        let mut state = self.start();
        for &symbol in symbols {
            let before = self.determinizer.steps();
            state = self.step(state, symbol);
            budget.spend(self.determinizer.steps() - before, what)?;
        }
        Ok(state.verdict().accepts)
    }

    pub fn accepts(&mut self, line: &[u8]) -> bool {
        let mut state = self.start();
        for symbol in utf8::symbols(line) {
            if state.verdict().is_settled {
                break;
            }
            state = self.step(state, symbol);
        }
        state.verdict().accepts
    }
}
