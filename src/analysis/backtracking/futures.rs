//! The rests of a line, told apart by which states succeed on them: the DFA of the mirror image.
//!
//! It may be exponential, so it is built a little at a time. The futures in which few states succeed
//! come first, since in those the engine tries the most.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::WHAT;
use super::positions::{Letter, Positions, Stance, State};
use crate::limits::{Budget, LimitError};
use crate::nfa::{SubsetId, SubsetTable};

const STEPS_PER_MOVE: usize = 10;
const STEPS_PER_SET: usize = 100;

pub(super) type Future = SubsetId;

#[derive(Default)]
pub(super) struct Futures {
    succeeding: SubsetTable,
    /// For each, the letters that it may start with, and what is then left of it. The first leads towards `END`.
    onwards: Vec<Vec<(Letter, Future)>>,
    /// Those that have not been made longer yet, with how many states succeed.
    pending: BinaryHeap<Reverse<(usize, Future)>>,
    /// For each state, the moves into it that may succeed.
    entries: Vec<Vec<(Letter, State)>>,
    letters: usize,
}

impl Futures {
    /// The end of the line.
    const END: Future = 0;

    pub fn new(positions: &Positions, stance: Stance) -> Self {
        let mut futures = Self {
            entries: entries(positions, stance),
            letters: positions.symbols.len(),
            ..Self::default()
        };
        let states = positions.graph.vertices();
        futures.intern(&Vec::from_iter(
            states.filter(|&state| positions.may_end(state, stance)),
        ));
        futures
    }

    /// One future in place of all, in which only the states succeed that always do. So the engine tries no less in it
    /// than in any real one.
    pub fn bleakest(positions: &Positions, stance: Stance) -> Self {
        let (graph, entries) = (&positions.graph, entries(positions, stance));
        let letters = 0..positions.symbols.len() as Letter;
        let mut is_sure = Vec::from_iter(graph.vertices().map(|it| positions.may_end(it, stance)));
        let goes_on = |state, letter, is_sure: &[bool]| {
            (positions.moves(state, letter).iter())
                .any(|&(way, to)| stance.counts_on(way.is_certain) && is_sure[to as usize])
        };
        let dead_end = |state| {
            let letter = letters.clone().find(|&it| !goes_on(state, it, &is_sure))?;
            Some((letter, state))
        };
        let endings = graph.vertices().filter(|&state| is_sure[state as usize]);
        let mut suspects = Vec::from_iter(endings.filter_map(dead_end));
        while let Some((letter, state)) = suspects.pop() {
            if is_sure[state as usize] && !goes_on(state, letter, &is_sure) {
                is_sure[state as usize] = false;
                suspects.extend(&entries[state as usize]);
            }
        }
        let mut futures = Self::default();
        let sure = graph.vertices().filter(|&state| is_sure[state as usize]);
        let only = futures.intern(&Vec::from_iter(sure));
        futures.onwards = vec![letters.map(|letter| (letter, only)).collect()];
        futures
    }

    fn intern(&mut self, states: &[State]) -> Future {
        let (future, is_new) = self.succeeding.intern(states);
        if is_new {
            self.onwards.push(Vec::new());
            self.pending.push(Reverse((states.len(), future)));
        }
        future
    }

    /// Puts every letter before so many more futures.
    pub fn grow(&mut self, count: usize, budget: &Budget) -> Result<(), LimitError> {
        let mut before = vec![Vec::new(); self.letters];
        for _ in 0..count {
            let Some(Reverse((_, future))) = self.pending.pop() else {
                break;
            };
            for &state in self.succeeding.get(future) {
                let entries = &self.entries[state as usize];
                budget.spend(STEPS_PER_MOVE * entries.len(), WHAT)?;
                for &(letter, from) in entries {
                    before[letter as usize].push(from);
                }
            }
            for (letter, states) in (0..).zip(&mut before) {
                states.sort_unstable();
                states.dedup();
                let longer = self.intern(states);
                self.onwards[longer as usize].push((letter, future));
                states.clear();
            }
            budget.spend(STEPS_PER_SET * self.letters, WHAT)?;
            budget.hold(2 * self.succeeding.bytes(), WHAT)?;
        }
        Ok(())
    }

    pub fn are_all_known(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn all(&self) -> impl Iterator<Item = Future> {
        0..self.onwards.len() as Future
    }

    pub fn onwards(&self, future: Future) -> &[(Letter, Future)] {
        &self.onwards[future as usize]
    }

    pub fn succeeds(&self, state: State, future: Future) -> bool {
        self.succeeding.get(future).binary_search(&state).is_ok()
    }

    /// A rest of a line that is this future.
    pub fn example(&self, mut future: Future) -> Vec<Letter> {
        let mut letters = Vec::new();
        while future != Self::END {
            let (letter, rest) = self.onwards(future)[0];
            letters.push(letter);
            future = rest;
        }
        letters
    }
}

fn entries(positions: &Positions, stance: Stance) -> Vec<Vec<(Letter, State)>> {
    let mut entries = vec![Vec::new(); positions.graph.len()];
    for from in positions.graph.vertices() {
        for &(way, to) in positions.graph.edges(from) {
            if stance.counts_on(way.is_certain) {
                entries[to as usize].push((way.letter, from));
            }
        }
    }
    entries
}
