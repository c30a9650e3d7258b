//! What was worked out for the states of one generation of a lazy DFA.

use rustc_hash::FxHashMap;

use crate::dfa::{LazyDfa, LazyState};

pub(super) struct Memo<T> {
    known: FxHashMap<LazyState, T>,
    generation: u64,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self {
            known: FxHashMap::default(),
            generation: 0,
        }
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&mut self, dfa: &LazyDfa, state: LazyState, work_out: impl FnOnce() -> T) -> T {
        if std::mem::replace(&mut self.generation, dfa.generation) != dfa.generation {
            self.known.clear();
        }
        self.known.entry(state).or_insert_with(work_out).clone()
    }
}
