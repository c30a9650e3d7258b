//! The bodies of lookaround: small automata beside the main one, to which its moves refer by number.

use super::fragment::Fragment;
use super::{LookId, Move, Nfa, On, StateId};
use crate::syntax::Side;

pub(super) struct Body {
    pub side: Side,
    pub start: StateId,
    pub end: StateId,
    /// To judge it, these lookbehinds must have been tracked for so many symbols.
    pub history: History,
}

#[derive(Clone, Default)]
pub(super) struct History {
    /// They ascend, so inner ones come first.
    pub lookbehinds: Vec<LookId>,
    /// `usize::MAX` is from the start of the line.
    pub symbols: usize,
}

/// A body is numbered after those within it.
#[derive(Default)]
pub(super) struct Bodies {
    pub list: Vec<Body>,
    /// For a state in an optional copy of `x{m,n}`, the same state in the first such copy. Of two with one
    /// original, the earlier can do all that the later can, since it has more passes left.
    pub originals: Vec<Option<StateId>>,
    state_count: u32,
    edges: Vec<(StateId, Move)>,
}

impl Bodies {
    pub fn get(&self, id: LookId) -> &Body {
        &self.list[id as usize]
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Returns the number that its state 0 gets, and the history that the lookaround within it needs.
    pub fn add_states(&mut self, fragment: &Fragment, backwards: bool) -> (StateId, History) {
        let first = self.state_count;
        self.state_count += fragment.state_count;
        self.originals.resize(self.state_count as usize, None);
        self.edges.extend(fragment.edges_from(first, backwards));
        let mut all = History::default();
        for (_, step) in &fragment.edges {
            if let On::Look { id, .. } = step.on {
                let own = &self.get(id).history;
                all.lookbehinds.extend(&own.lookbehinds);
                all.symbols = all.symbols.max(own.symbols);
            }
        }
        all.lookbehinds.sort_unstable();
        all.lookbehinds.dedup();
        (first, all)
    }

    /// The body comes with the history of the lookaround within it, and reads at most `longest` symbols.
    pub fn add(&mut self, mut body: Body, longest: usize) -> LookId {
        let id = self.list.len() as LookId;
        if body.side == Side::Behind {
            body.history.lookbehinds.push(id);
            body.history.symbols = body.history.symbols.saturating_add(longest);
        }
        self.list.push(body);
        id
    }

    /// All their states. The end of each lookahead is final. The sets are those of the main automaton.
    pub fn graph(&self) -> Nfa {
        let mut finals = vec![false; self.state_count as usize];
        for body in self.list.iter().filter(|body| body.side == Side::Ahead) {
            finals[body.end as usize] = true;
        }
        Nfa::new(&self.edges, Vec::new(), finals, Vec::new())
    }
}
