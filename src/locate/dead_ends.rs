//! What keeps the search of a line linear: a memory of the threads that came to nothing.
//!
//! To learn that a match is the longest, a walk may read far beyond it, and the next walk may do so
//! again: `.*b|a` on a million `a`s. So at checkpoints a walk leaves its threads behind, and it stops if
//! all of them have been there before. Each walk that goes on adds one, so no checkpoint is passed more
//! often than the NFA has states. This is Reps's maximal munch, with sparse checkpoints.

use std::collections::BTreeSet;

use super::text::Text;
use super::threads::Item;
use crate::nfa::StateId;

/// One entry is kept for so many bytes of the line, which takes about as much memory as those.
pub(super) const BYTES_PER_ENTRY: usize = 32;

#[derive(Debug)]
pub(super) struct DeadEnds {
    threads: BTreeSet<(usize, StateId)>,
    /// From one checkpoint to the next.
    interval: usize,
}

impl DeadEnds {
    pub fn new(interval: usize) -> Self {
        Self {
            threads: BTreeSet::new(),
            interval,
        }
    }

    pub fn checkpoint_after(&self, text: Text, at: usize) -> usize {
        text.symbol_from((at + 1).next_multiple_of(self.interval))
    }

    /// Leaves the threads of a walk at a checkpoint. Returns whether it may still find a match.
    pub fn pass(&mut self, text: Text, at: usize, items: impl Iterator<Item = Item>) -> bool {
        if self.threads.len() > text.length / BYTES_PER_ENTRY + self.interval {
            *self = Self::new(2 * self.interval);
        }
        let known = self.threads.len();
        for item in items {
            if let Item::Thread(state) = item {
                self.threads.insert((at, state));
            }
        }
        self.threads.len() > known
    }

    /// A match ends here, so the threads that were left up to here did not come to nothing.
    pub fn forget_through(&mut self, end: usize) {
        while self.threads.first().is_some_and(|&(at, _)| at <= end) {
            self.threads.pop_first();
        }
    }
}
