//! What was worked out for the states of one generation of a lazy DFA.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::dfa::LazyDfa;

pub(super) struct Memo<K, T> {
    known: FxHashMap<K, T>,
    generation: u64,
}

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self {
            known: FxHashMap::default(),
            generation: 0,
        }
    }
}

impl<K: Eq + Hash, T: Clone> Memo<K, T> {
    pub fn get(&mut self, dfa: &LazyDfa, key: K, work_out: impl FnOnce() -> T) -> T {
        if std::mem::replace(&mut self.generation, dfa.generation) != dfa.generation {
            self.known.clear();
        }
        self.known.entry(key).or_insert_with(work_out).clone()
    }
}
