//! The copies of each state, one for each past and condition that it can be reached with.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::condition::{ConditionId, Conditions, FALSE, TRUE};
use super::horizon::{Horizon, Horizons, asks_about_word};
use super::pieces::Pieces;
use super::watcher::{NO_TRACKERS, Past, TrackersId, Watcher};
use crate::charset::{SetId, SetTable};
use crate::limits::{Budget, LimitError};
use crate::nfa::lookaround::Bodies;
use crate::nfa::{Move, Nfa, On, StateId, WHAT};
use crate::syntax::Neighbours;

/// A copy of a state is mostly a few looks in hash tables.
const STEPS_PER_COPY: usize = 16;
/// With lookaround there may be so many that those tables fit in no cache.
const STEPS_PER_WATCHED_MOVE: usize = 256;
const STEPS_PER_RANGE: usize = 16;

/// An equivalent NFA without assertions or lookaround.
pub(in crate::nfa) fn resolve_assertions(
    nfa: Nfa,
    bodies: &Bodies,
    budget: &Budget,
) -> Result<Nfa, LimitError> {
    if nfa.assertions().next().is_none() && bodies.list.is_empty() {
        return Ok(nfa);
    }
    let inner = bodies.graph();
    let mut product = Product {
        nfa: &nfa,
        budget,
        horizons: Horizons::of(&nfa, bodies, &inner, budget)?,
        watcher: Watcher::new(bodies, &inner, &nfa.sets, budget),
        bodies_mind_words: inner.assertions().any(asks_about_word),
        pieces: Pieces::new(&nfa.sets),
        readings: FxHashMap::default(),
        outcomes: Vec::new(),
        sets: SetTable::default(),
        copies: Vec::new(),
        plain_ids: vec![None; nfa.len()],
        other_ids: FxHashMap::default(),
        edges: Vec::new(),
    };
    let mut starts = Vec::new();
    for &start in &nfa.starts {
        let wanted = product.horizons.lookbehinds(product.horizons.at(start));
        let past = product.watcher.start(wanted)?;
        starts.extend(product.copy(start, past, TRUE));
    }
    let mut from = 0;
    while (from as usize) < product.copies.len() {
        product.expand(from)?;
        budget.hold(product.bytes(), WHAT)?;
        budget.spend(STEPS_PER_COPY, WHAT)?;
        from += 1;
    }
    let mut resolved = product.finish(&starts);
    resolved.sites = nfa.sites;
    Ok(resolved)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    state: StateId,
    past: Past,
    condition: ConditionId,
}

/// All that decides what comes of a move on symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    set: SetId,
    trackers: TrackersId,
    condition: ConditionId,
    /// That of the state which it leads to.
    horizon: Horizon,
}

/// The past that knows nothing.
const FORGOTTEN: Past = Past {
    last: Neighbours::OTHER,
    trackers: NO_TRACKERS,
};

struct Product<'a> {
    nfa: &'a Nfa,
    budget: &'a Budget,
    horizons: Horizons,
    watcher: Watcher<'a>,
    bodies_mind_words: bool,
    pieces: Pieces,
    /// For each reading, its `outcomes`: some of its symbols, and what they leave.
    readings: FxHashMap<Reading, Range<usize>>,
    outcomes: Vec<(SetId, Past, ConditionId)>,
    sets: SetTable,
    copies: Vec<Variant>,
    /// The copy that knows nothing, which is the usual one, needs no hashing.
    plain_ids: Vec<Option<StateId>>,
    other_ids: FxHashMap<Variant, Option<StateId>>,
    edges: Vec<(StateId, Move)>,
}

impl Product<'_> {
    fn bytes(&self) -> usize {
        // The list of edges grows by doubling, and is copied once more at the end.
        let readings = self.readings.len() * size_of::<(Reading, Range<usize>)>();
        3 * size_of_val(&*self.edges)
            + 2 * (readings + size_of_val(&*self.outcomes) + self.watcher.bytes())
    }

    /// The copy of `state` for this past and condition, unless nothing can follow.
    fn copy(&mut self, state: StateId, past: Past, mut condition: ConditionId) -> Option<StateId> {
        if self.nfa.moves(state).is_empty() {
            condition = self
                .watcher
                .conditions
                .narrowed(condition, Neighbours::EDGE);
        }
        if condition == FALSE {
            return None;
        }
        let past = self.remembered(past, condition, self.horizons.at(state));
        let copy = Variant {
            state,
            past,
            condition,
        };
        let id = if (past, condition) == (FORGOTTEN, TRUE) {
            &mut self.plain_ids[state as usize]
        } else {
            self.other_ids.entry(copy).or_default()
        };
        Some(*id.get_or_insert_with(|| {
            self.copies.push(copy);
            self.copies.len() as StateId - 1
        }))
    }

    #[inline(always)]
    fn remembered(&mut self, mut past: Past, condition: ConditionId, horizon: Horizon) -> Past {
        if !(horizon.minds_word || (horizon.minds_start && past.last == Neighbours::EDGE)) {
            past.last = FORGOTTEN.last;
        }
        if past.trackers != NO_TRACKERS {
            let wanted = self.horizons.lookbehinds(horizon);
            past.trackers = self.watcher.forgetting(past.trackers, condition, wanted);
        }
        past
    }

    fn expand(&mut self, from: StateId) -> Result<(), LimitError> {
        let Variant {
            state,
            past,
            condition,
        } = self.copies[from as usize];
        let (moves, edges_before) = (self.nfa.moves(state), self.edges.len());
        for &step in moves {
            let follow = |product: &mut Self, on: On, past: Past, condition: ConditionId| {
                if let Some(to) = product.copy(step.to, past, condition) {
                    product.edges.push((from, Move { on, to, ..step }));
                }
            };
            let On::Symbols(set) = step.on else {
                let condition = self.watcher.cross(step.on, past, condition)?;
                follow(self, On::Nothing, past, condition);
                continue;
            };
            let reading = Reading {
                set,
                trackers: past.trackers,
                condition,
                horizon: self.horizons.at(step.to),
            };
            for index in self.outcomes_of(reading)? {
                let (set, past, condition) = self.outcomes[index];
                follow(self, On::Symbols(set), past, condition);
            }
        }
        if past.trackers != NO_TRACKERS || Conditions::has_threads(condition) {
            let count = moves.len().max(self.edges.len() - edges_before);
            self.budget.spend(STEPS_PER_WATCHED_MOVE * count, WHAT)?;
            self.watcher.charge()?;
        }
        Ok(())
    }

    fn outcomes_of(&mut self, reading: Reading) -> Result<Range<usize>, LimitError> {
        if let Some(known) = self.readings.get(&reading) {
            return Ok(known.clone());
        }
        let Reading {
            set,
            trackers,
            condition,
            horizon,
        } = reading;
        let (mut watched, minds_words) = self.watcher.watched(trackers, condition);
        let minds_words = minds_words || horizon.minds_word || self.bodies_mind_words;
        if minds_words {
            watched.insert(0, self.pieces.word());
        }
        // Pieces that leave the same make one move.
        let mut places = FxHashMap::default();
        let mut outcomes: Vec<(Vec<SetId>, Past, ConditionId)> = Vec::new();
        for piece in self.pieces.cut(set, &watched) {
            let symbol = self.pieces.get(piece).first().unwrap_or_default();
            let kind = if minds_words {
                Neighbours::of(symbol)
            } else {
                Neighbours::OTHER
            };
            let wanted = self.horizons.lookbehinds(horizon);
            let (past, condition) =
                self.watcher
                    .read((symbol, kind), trackers, condition, wanted)?;
            if condition != FALSE {
                let past = self.remembered(past, condition, horizon);
                let place = *places.entry((past, condition)).or_insert_with(|| {
                    outcomes.push((Vec::new(), past, condition));
                    outcomes.len() - 1
                });
                outcomes[place].0.push(piece);
            }
        }
        let first = self.outcomes.len();
        for (pieces, past, condition) in outcomes {
            let union = self.pieces.union(pieces);
            self.outcomes
                .push((self.sets.intern(self.pieces.get(union)), past, condition));
        }
        self.budget.spend(
            STEPS_PER_RANGE * std::mem::take(&mut self.pieces.work),
            WHAT,
        )?;
        self.readings.insert(reading, first..self.outcomes.len());
        Ok(first..self.outcomes.len())
    }

    /// The copies keep the order of the old states, which is that of the expression. They are sorted by counting.
    fn finish(mut self, starts: &[StateId]) -> Nfa {
        let mut next_numbers = vec![0; self.nfa.len() + 1];
        for copy in &self.copies {
            next_numbers[copy.state as usize + 1] += 1;
        }
        for state in 1..next_numbers.len() {
            next_numbers[state] += next_numbers[state - 1];
        }
        let (mut order, mut renumbered) = (vec![0; self.copies.len()], Vec::new());
        for (id, copy) in self.copies.iter().enumerate() {
            let number: &mut StateId = &mut next_numbers[copy.state as usize];
            order[*number as usize] = id;
            renumbered.push(*number);
            *number += 1;
        }
        for (from, step) in &mut self.edges {
            (*from, step.to) = (renumbered[*from as usize], renumbered[step.to as usize]);
        }
        let starts = Vec::from_iter(starts.iter().map(|&id| renumbered[id as usize]));
        let copies = || order.iter().map(|&id| self.copies[id]);
        let is_final = |copy: Variant| {
            self.nfa.is_final(copy.state) && self.watcher.conditions.holds_at_end(copy.condition)
        };
        let finals = copies().map(is_final).collect();
        let mut resolved = Nfa::new(&self.edges, starts, finals, self.sets.into_sets());
        for (number, copy) in (0..).zip(copies()) {
            resolved
                .tags
                .extend(self.nfa.tags(copy.state).map(|tag| (number, tag)));
        }
        resolved
    }
}
