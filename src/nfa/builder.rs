//! An NFA under construction: states and moves in any order.

use rustc_hash::FxHashMap;

use super::{Move, Nfa, On, Place, StateId};
use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::pattern::Diagram;
use crate::syntax::{Ast, Kind, Neighbours};

#[derive(Default)]
pub(crate) struct Builder {
    state_count: u32,
    edges: Vec<(StateId, Move)>,
    sets: SetTable,
    /// Long lists spell the same few symbols millions of times, and finding all cases is slow.
    symbol_sets: FxHashMap<(char, bool), SetId>,
    places: Vec<Place>,
}

impl Builder {
    pub fn state(&mut self) -> StateId {
        self.state_count += 1;
        self.state_count - 1
    }

    pub fn link(&mut self, from: StateId, on: On, to: StateId) {
        self.edges.push((
            from,
            Move {
                on,
                to,
                position: 0,
            },
        ));
    }

    pub fn empty(&mut self, from: StateId, to: StateId) {
        self.link(from, On::Nothing, to);
    }

    /// Adds a move on `set` that has the next position.
    pub(super) fn position(&mut self, from: StateId, set: SetId, to: StateId, place: Place) {
        self.places.push(place);
        self.edges.push((
            from,
            Move {
                on: On::Symbols(set),
                to,
                position: self.places.len() as u32,
            },
        ));
    }

    pub fn set(&mut self, set: &CharSet) -> SetId {
        self.sets.intern(set)
    }

    pub(super) fn symbol_set(&mut self, symbol: char, ignore_case: bool) -> SetId {
        let intern = || {
            self.sets
                .intern(&unicode::cases(&CharSet::single(symbol), ignore_case))
        };
        *self
            .symbol_sets
            .entry((symbol, ignore_case))
            .or_insert_with(intern)
    }

    /// The set of a leaf that reads a symbol.
    pub(super) fn leaf_set(&mut self, tree: &Ast) -> Option<SetId> {
        match &tree.kind {
            &Kind::Symbol {
                symbol,
                ignore_case,
            } => Some(self.symbol_set(symbol, ignore_case)),
            Kind::Class(set) => Some(self.set(set)),
            _ => None,
        }
    }

    /// Copies a diagram in, or its mirror image. Returns its start states and its final states.
    pub fn embed(
        &mut self,
        diagram: &Diagram,
        ignore_case: bool,
        mirror: bool,
    ) -> (Vec<StateId>, Vec<StateId>) {
        let first = self.state_count;
        self.state_count += diagram.nodes.len() as u32;
        let sets: Vec<SetId> = diagram
            .sets
            .iter()
            .map(|set| self.set(&unicode::cases(set, ignore_case)))
            .collect();
        for arrow in &diagram.arrows {
            let (from, to) = if mirror {
                (arrow.to, arrow.from)
            } else {
                (arrow.from, arrow.to)
            };
            self.link(
                first + from,
                arrow
                    .label
                    .map_or(On::Nothing, |set| On::Symbols(sets[set as usize])),
                first + to,
            );
        }
        let numbered = || (first..).zip(&diagram.nodes);
        let starts = numbered()
            .filter(|(_, node)| node.is_start)
            .map(|(state, _)| state)
            .collect();
        let finals = numbered()
            .filter(|(_, node)| node.is_final)
            .map(|(state, _)| state)
            .collect();
        if mirror {
            (finals, starts)
        } else {
            (starts, finals)
        }
    }

    pub fn finish(self, starts: &[StateId], finals: &[StateId]) -> Nfa {
        let mut endings = vec![Neighbours::NONE; self.state_count as usize];
        for &state in finals {
            endings[state as usize] = Neighbours::ANY;
        }
        let starts = starts
            .iter()
            .map(|&state| (state, Neighbours::ANY))
            .collect();
        let mut nfa = Nfa::new(&self.edges, starts, endings, self.sets.into_sets());
        nfa.places = self.places;
        nfa
    }
}
