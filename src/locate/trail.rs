//! The loud steps of a walk. Once it is known which thread has won, its groups are read off them
//! backwards, so the threads that lose cost nothing.

use super::table::Table;
use super::threads::{Origin, UNSET};
use super::transition::Note;

#[derive(Debug)]
pub(super) struct Trail {
    /// Where each was taken, and its note.
    pub steps: Vec<(usize, Note)>,
    pub capacity: usize,
    /// All the slots of each thread, as they were before the first of `steps`.
    settled: Vec<usize>,
}

impl Trail {
    pub fn new(capacity: usize) -> Self {
        Self {
            steps: Vec::new(),
            capacity,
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
            thread = table.undo(at, note, Some(thread), slots);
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
                self.trace(table, self.steps.len(), index, &mut settled[first..]);
            }
        }
        self.settled = settled;
        self.steps.clear();
    }
}
