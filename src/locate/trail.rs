//! The loud steps of a walk. Once it is known which thread has won, its groups are read off them
//! backwards, so the threads that lose cost nothing.

use super::table::{Note, Table};
use super::threads::Origin;

/// A slot holds its place plus one. Places only grow, so the last to be set is the greatest.
pub(super) const UNSET: usize = 0;

#[derive(Debug)]
pub(super) struct Trail {
    /// Where each was taken, and its note. There is room for one more than it may hold.
    pub steps: Box<[(usize, Note)]>,
    pub length: usize,
    /// All the slots of each thread, as they were before the first of `steps`.
    settled: Vec<usize>,
}

impl Trail {
    pub fn new(capacity: usize) -> Self {
        Self {
            steps: vec![Default::default(); capacity + 1].into(),
            length: 0,
            settled: Vec::new(),
        }
    }

    /// Adds to `slots` those of `thread`, as it was after so many `steps`.
    #[inline(always)]
    pub fn trace(&self, table: &Table, steps: usize, mut thread: u32, slots: &mut [usize]) {
        for &(at, note) in self.steps[..steps].iter().rev() {
            if thread == Origin::NEW {
                return;
            }
            let set;
            (thread, set) = table.origin(note, thread);
            fill(slots, set, at);
        }
        if thread != Origin::NEW {
            let settled = self.settled.iter().skip(thread as usize * slots.len());
            for (slot, &earlier) in slots.iter_mut().zip(settled) {
                *slot = earlier.max(*slot);
            }
        }
    }

    /// Traces every thread, after which no step is needed. So a match of any length takes little memory.
    pub fn settle(
        &mut self,
        table: &Table,
        threads: impl Iterator<Item = bool>,
        slot_count: usize,
    ) {
        let mut settled = Vec::new();
        for (index, is_thread) in (0..).zip(threads) {
            let first = settled.len();
            settled.resize(first + slot_count, UNSET);
            if is_thread {
                self.trace(table, self.length, index, &mut settled[first..]);
            }
        }
        (self.settled, self.length) = (settled, 0);
    }
}

#[inline(always)]
pub(super) fn fill(slots: &mut [usize], set: &[u32], at: usize) {
    for &slot in set {
        let slot = &mut slots[slot as usize];
        *slot = (at + 1).max(*slot);
    }
}
