//! A part of an NFA, on its own.

use super::{Move, Nfa, StateId, Tag};

/// Its entry is state 0.
#[derive(Default)]
pub(super) struct Fragment {
    pub state_count: u32,
    pub exit: StateId,
    pub edges: Vec<(StateId, Move)>,
    pub tags: Vec<(StateId, Tag)>,
}

impl Fragment {
    pub const ENTRY: StateId = 0;

    pub fn state(&mut self) -> StateId {
        self.state_count += 1;
        self.state_count - 1
    }

    /// Its edges with states numbered from `first`, and turned round if it is to be read `backwards`.
    pub fn edges_from(
        &self,
        first: StateId,
        backwards: bool,
    ) -> impl Iterator<Item = (StateId, Move)> {
        self.edges.iter().map(move |&(from, step)| {
            let (from, to) = if backwards {
                (step.to, from)
            } else {
                (from, step.to)
            };
            (
                first + from,
                Move {
                    to: first + to,
                    ..step
                },
            )
        })
    }

    /// For looking up the moves and the tags of a state.
    pub fn graph(&self) -> Nfa {
        let finals = vec![false; self.state_count as usize];
        Nfa::new(&self.edges, Vec::new(), finals, Vec::new()).with_tags(self.tags.clone())
    }
}
