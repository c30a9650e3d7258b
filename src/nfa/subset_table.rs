//! Lists of states, each stored once and numbered in the order they came.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::StateId;

pub(crate) type SubsetId = u32;

#[derive(Debug, Default)]
pub(crate) struct SubsetTable {
    states: Vec<StateId>,
    ends: Vec<usize>,
    /// Ids with their hashes, so that growing the table reads no subset again.
    ids: HashTable<(SubsetId, u32)>,
}

/// The table takes its buckets from the low bits of a hash, and its tags from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl SubsetTable {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, id: SubsetId) -> &[StateId] {
        slice(&self.states, &self.ends, id)
    }

    /// The id of `subset`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, subset: &[StateId]) -> (SubsetId, bool) {
        let hash = FxBuildHasher.hash_one(subset) as u32;
        let is_it = |&(id, known): &(SubsetId, u32)| {
            known == hash && slice(&self.states, &self.ends, id) == subset
        };
        match self.ids.entry(widen(hash), is_it, |entry| widen(entry.1)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let id = self.ends.len() as SubsetId;
                entry.insert((id, hash));
                self.states.extend_from_slice(subset);
                self.ends.push(self.states.len());
                (id, true)
            }
        }
    }

    pub fn clear(&mut self) {
        self.states.clear();
        self.ends.clear();
        self.ids.clear();
    }

    pub fn bytes(&self) -> usize {
        // The hash table is about half full.
        let overhead = size_of::<usize>() + 2 * size_of::<(SubsetId, u32)>();
        size_of_val(&*self.states) + overhead * self.len()
    }
}

#[inline]
fn slice<'a>(states: &'a [StateId], ends: &[usize], id: SubsetId) -> &'a [StateId] {
    let start = if id == 0 { 0 } else { ends[id as usize - 1] };
    &states[start..ends[id as usize]]
}
