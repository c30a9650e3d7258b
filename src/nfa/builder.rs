//! An NFA under construction: states and moves in any order.

use rustc_hash::FxHashMap;

use super::fragment::Fragment;
use super::lookaround::Bodies;
use super::{Move, Nfa, On, Site, StateId, Tag};
use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::pattern::{Diagram, RuleId};
use crate::syntax::Kind;

#[derive(Default)]
pub(super) struct Builder {
    pub state_count: u32,
    pub edges: Vec<(StateId, Move)>,
    pub starts: Vec<StateId>,
    pub finals: Vec<StateId>,
    pub tags: Vec<(StateId, Tag)>,
    pub bodies: Bodies,
    /// `None` if nobody will ask where a move was written.
    pub sites: Option<Vec<Site>>,
    sets: SetTable,
    /// Long lists spell the same few symbols millions of times, and finding all cases is slow.
    symbol_sets: FxHashMap<(char, bool), SetId>,
}

/// How much had been built at some time.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    states: u32,
    edges: usize,
    tags: usize,
}

impl Builder {
    pub fn state(&mut self) -> StateId {
        self.state_count += 1;
        self.state_count - 1
    }

    pub fn link(&mut self, from: StateId, on: On, to: StateId) {
        self.edges.push((from, Move::new(on, to)));
    }

    pub fn empty(&mut self, from: StateId, to: StateId) {
        self.link(from, On::Nothing, to);
    }

    /// A new state, with a move to it.
    pub fn step(&mut self, from: StateId, on: On) -> StateId {
        let to = self.state();
        self.link(from, on, to);
        to
    }

    /// A step on the symbols of `leaf`, which has the next position.
    pub fn position(&mut self, from: StateId, leaf: &Kind, site: Site) -> StateId {
        let set = match *leaf {
            Kind::Symbol {
                symbol,
                ignore_case,
            } => self.symbol_set(symbol, ignore_case),
            Kind::Class(ref set) => self.set(set),
            _ => unreachable!("only symbols and classes have positions"),
        };
        let position = self.sites.as_mut().map_or(0, |sites| {
            sites.push(site);
            sites.len() as u32
        });
        let (on, to) = (On::Symbols(set), self.state());
        self.edges.push((from, Move { on, to, position }));
        to
    }

    pub fn tag(&mut self, state: StateId, tag: Tag) {
        self.tags.push((state, tag));
    }

    pub fn set(&mut self, set: &CharSet) -> SetId {
        self.sets.intern(set)
    }

    pub fn symbol_set(&mut self, symbol: char, ignore_case: bool) -> SetId {
        let intern = || {
            self.sets
                .intern(&unicode::cases(&CharSet::single(symbol), ignore_case))
        };
        *self
            .symbol_sets
            .entry((symbol, ignore_case))
            .or_insert_with(intern)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            states: self.state_count,
            edges: self.edges.len(),
            tags: self.tags.len(),
        }
    }

    /// Takes out all that was built since `mark`, from its first state to `exit`.
    pub fn take_since(&mut self, mark: Mark, exit: StateId) -> Fragment {
        let first = mark.states;
        let edge = |(from, step): (StateId, Move)| {
            (
                from - first,
                Move {
                    to: step.to - first,
                    ..step
                },
            )
        };
        Fragment {
            state_count: std::mem::replace(&mut self.state_count, first) - first,
            exit: exit - first,
            edges: self.edges.drain(mark.edges..).map(edge).collect(),
            tags: Vec::from_iter(
                self.tags
                    .drain(mark.tags..)
                    .map(|(state, tag)| (state - first, tag)),
            ),
        }
    }

    /// Puts a fragment in after `from`, and returns a new state after it.
    pub fn put(&mut self, fragment: &Fragment, from: StateId, backwards: bool) -> StateId {
        let first = self.state_count;
        self.state_count += fragment.state_count;
        let first_edge = self.edges.len();
        self.edges.extend(fragment.edges_from(first, backwards));
        if backwards {
            // The way round a loop was added after the way into it, and a greedy loop prefers it.
            self.edges[first_edge..].reverse();
        }
        self.tags.extend(
            fragment
                .tags
                .iter()
                .map(|&(state, tag)| (first + state, tag)),
        );
        let (entry, exit) = match backwards {
            false => (Fragment::ENTRY, fragment.exit),
            true => (fragment.exit, Fragment::ENTRY),
        };
        self.empty(from, first + entry);
        self.step(first + exit, On::Nothing)
    }

    /// Copies an automaton in. Returns its start states and its final states.
    pub fn embed(&mut self, automaton: &Diagram, rule: RuleId) -> (Vec<StateId>, Vec<StateId>) {
        let first = self.state_count;
        let (mut starts, mut finals) = (Vec::new(), Vec::new());
        for node in &automaton.nodes {
            let state = self.state();
            if node.is_start {
                starts.push(state);
            }
            if node.is_final {
                finals.push(state);
                self.tag(state, Tag::Rule(rule));
            }
        }
        let sets: Vec<SetId> = automaton.sets.iter().map(|set| self.set(set)).collect();
        for arrow in &automaton.arrows {
            let on = arrow
                .label
                .map_or(On::Nothing, |set| On::Symbols(sets[set as usize]));
            self.link(first + arrow.from, on, first + arrow.to);
        }
        (starts, finals)
    }

    pub fn finish(self) -> (Nfa, Bodies) {
        let mut endings = vec![false; self.state_count as usize];
        for state in self.finals {
            endings[state as usize] = true;
        }
        let mut nfa = Nfa::new(&self.edges, self.starts, endings, self.sets.into_sets());
        nfa.sites = self.sites.unwrap_or_default();
        (nfa.with_tags(self.tags), self.bodies)
    }
}
