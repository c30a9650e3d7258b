//! A set of states that is emptied in constant time: a member is a state with the current stamp.

use crate::nfa::StateId;

#[derive(Debug)]
pub(super) struct Visited {
    stamps: Vec<u32>,
    current: u32,
}

impl Visited {
    pub fn new(state_count: usize) -> Self {
        Self {
            stamps: vec![0; state_count],
            current: 1,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    pub fn contains(&self, state: StateId) -> bool {
        self.stamps[state as usize] == self.current
    }

    /// Whether the state is new.
    #[inline]
    pub fn insert(&mut self, state: StateId) -> bool {
        std::mem::replace(&mut self.stamps[state as usize], self.current) != self.current
    }
}
