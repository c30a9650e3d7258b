//! How a past and a condition change, as moves on nothing are crossed and symbols are read. For lookaround
//! this is the subset step over its bodies, but each member of a subset carries a condition of its own:
//! `(?!a(?=b))` forbids an `a` only if a `b` follows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{ConditionId, Conditions, DONE, FALSE, NO_THREADS, TRUE, Thread, ThreadsId};
use crate::charset::{CharSet, SetId};
use crate::limits::{Budget, LimitError};
use crate::nfa::lookaround::Bodies;
use crate::nfa::{LookId, Nfa, On, StateId, SubsetId, SubsetTable, WHAT};
use crate::syntax::{Neighbours, Side};

/// Visiting a thread, or comparing one, takes a look in a hash table or two.
const STEPS_PER_THREAD: usize = 64;

/// A set of trackers: each is the number of its lookbehind and its threads, and they ascend.
pub(super) type TrackersId = SubsetId;
pub(super) const NO_TRACKERS: TrackersId = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Past {
    pub last: Neighbours,
    pub trackers: TrackersId,
}

pub(super) struct Watcher<'a> {
    bodies: &'a Bodies,
    graph: &'a Nfa,
    sets: &'a [CharSet],
    budget: &'a Budget,
    /// For each lookbehind, whether it lies within other lookaround, whose threads may yet consult it.
    is_nested: Vec<bool>,
    pub conditions: Conditions<'a>,
    tracker_sets: SubsetTable,
}

/// The place in a line where moves on nothing are being followed, and what has been worked out there.
struct Place {
    last: Neighbours,
    trackers: Vec<[u32; 2]>,
    /// The threads of which one must match for a lookaround to hold here.
    opened: FxHashMap<LookId, ThreadsId>,
    /// What the last symbol made of each condition.
    advanced: FxHashMap<ConditionId, ConditionId>,
}

impl Place {
    fn new(last: Neighbours, trackers: &[[u32; 2]]) -> Self {
        Self {
            last,
            trackers: trackers.to_vec(),
            opened: FxHashMap::default(),
            advanced: FxHashMap::default(),
        }
    }
}

fn threads_of(trackers: &[[u32; 2]], lookbehind: LookId) -> Option<ThreadsId> {
    let index = trackers.binary_search_by_key(&lookbehind, |tracker| tracker[0]);
    index.ok().map(|index| trackers[index][1])
}

impl<'a> Watcher<'a> {
    /// `graph` is that of the `bodies`.
    pub fn new(
        bodies: &'a Bodies,
        graph: &'a Nfa,
        sets: &'a [CharSet],
        budget: &'a Budget,
    ) -> Self {
        let mut is_nested = vec![false; bodies.list.len()];
        for (_, step) in graph.edges() {
            if let On::Look { id, .. } = step.on {
                is_nested[id as usize] = true;
            }
        }
        let mut tracker_sets = SubsetTable::default();
        tracker_sets.intern(&[]);
        Self {
            bodies,
            graph,
            sets,
            budget,
            is_nested,
            conditions: Conditions::new(&bodies.originals),
            tracker_sets,
        }
    }

    pub fn bytes(&self) -> usize {
        self.conditions.bytes() + self.tracker_sets.bytes()
    }

    fn trackers(&self, id: TrackersId) -> &[[u32; 2]] {
        self.tracker_sets.get(id).as_chunks().0
    }

    /// The past at the start of a line, where these lookbehinds are `wanted`.
    pub fn start(&mut self, wanted: &[LookId]) -> Result<Past, LimitError> {
        let mut place = Place::new(Neighbours::EDGE, &[]);
        for &lookbehind in wanted {
            self.track(lookbehind, Vec::new(), &mut place)?;
        }
        Ok(self.past_at(&place))
    }

    /// The condition after a move that reads nothing.
    pub fn cross(
        &mut self,
        on: On,
        past: Past,
        condition: ConditionId,
    ) -> Result<ConditionId, LimitError> {
        let mut place = Place::new(past.last, self.trackers(past.trackers));
        self.cross_at(on, condition, &mut place)
    }

    /// The past and the condition after a symbol of some kind.
    pub fn read(
        &mut self,
        (symbol, kind): (char, Neighbours),
        trackers: TrackersId,
        condition: ConditionId,
        wanted: &[LookId],
    ) -> Result<(Past, ConditionId), LimitError> {
        let before = self.trackers(trackers).to_vec();
        let mut lookbehinds = Vec::from_iter(before.iter().map(|tracker| tracker[0]));
        lookbehinds.retain(|&lookbehind| self.is_nested[lookbehind as usize]);
        lookbehinds.extend(wanted);
        lookbehinds.sort_unstable();
        lookbehinds.dedup();
        let mut place = Place::new(kind, &[]);
        for lookbehind in lookbehinds {
            let threads = threads_of(&before, lookbehind).unwrap_or(NO_THREADS);
            let mut moved = self.moved(threads, symbol, &mut place)?;
            // What was done has ended a symbol ago.
            moved.retain(|&[state, _]| state != DONE);
            self.track(lookbehind, moved, &mut place)?;
        }
        let condition = self.advanced(condition, symbol, &mut place)?;
        Ok((self.past_at(&place), condition))
    }

    /// The trackers that are `wanted`, and those that the condition may consult.
    pub fn forgetting(
        &mut self,
        trackers: TrackersId,
        condition: ConditionId,
        wanted: &[LookId],
    ) -> TrackersId {
        let mut kept = self.trackers(trackers).to_vec();
        self.conditions.work += kept.len();
        kept.retain(|[lookbehind, _]| {
            wanted.binary_search(lookbehind).is_ok()
                || (Conditions::has_threads(condition) && self.is_nested[*lookbehind as usize])
        });
        self.tracker_sets.intern(kept.as_flattened()).0
    }

    /// The sets that some thread is waiting for. Also whether a condition tells word symbols from others.
    pub fn watched(&mut self, trackers: TrackersId, condition: ConditionId) -> (Vec<SetId>, bool) {
        let (mut sets, mut minds_words) = (Vec::new(), false);
        let mut pending = vec![[DONE, condition]];
        for &[_, threads] in self.trackers(trackers) {
            pending.extend(self.conditions.threads(threads));
        }
        let mut seen = FxHashSet::default();
        while let Some([state, condition]) = pending.pop() {
            self.conditions.work += 1;
            if state != DONE {
                sets.extend(self.graph.symbol_moves(state).map(|(set, _)| set));
            }
            if condition != TRUE && seen.insert(condition) {
                let own = self.conditions.get(condition);
                minds_words |=
                    own.next.meets(Neighbours::WORD) != own.next.meets(Neighbours::OTHER);
                for &threads in own.required.iter().chain([&own.forbidden]) {
                    pending.extend(self.conditions.threads(threads));
                }
            }
        }
        sets.sort_unstable();
        sets.dedup();
        (sets, minds_words)
    }

    fn past_at(&mut self, place: &Place) -> Past {
        Past {
            last: place.last,
            trackers: self.tracker_sets.intern(place.trackers.as_flattened()).0,
        }
    }

    /// Gives the place a tracker with these threads, and a new one from the start of the lookbehind.
    fn track(
        &mut self,
        lookbehind: LookId,
        mut threads: Vec<Thread>,
        place: &mut Place,
    ) -> Result<(), LimitError> {
        let body = self.bodies.get(lookbehind);
        threads.push([body.start, TRUE]);
        let threads = self.closure(threads, Some(body.end), place)?;
        place.trackers.push([lookbehind, threads]);
        Ok(())
    }

    fn cross_at(
        &mut self,
        on: On,
        condition: ConditionId,
        place: &mut Place,
    ) -> Result<ConditionId, LimitError> {
        Ok(match on {
            On::Nothing => condition,
            On::Symbols(_) => FALSE,
            On::Assertion(assertion) => self
                .conditions
                .narrowed(condition, assertion.allows_next(place.last)),
            On::Look { id, is_negated } => {
                let threads = self.opened(id, place)?;
                self.conditions.with(condition, threads, is_negated)
            }
        })
    }

    /// A lookahead starts here. Of a lookbehind, the threads count that end here.
    fn opened(&mut self, id: LookId, place: &mut Place) -> Result<ThreadsId, LimitError> {
        if let Some(&threads) = place.opened.get(&id) {
            return Ok(threads);
        }
        let body = self.bodies.get(id);
        let threads = match body.side {
            Side::Ahead => self.closure(vec![[body.start, TRUE]], None, place)?,
            Side::Behind => {
                let tracked = threads_of(&place.trackers, id).unwrap_or(NO_THREADS);
                let done = self
                    .conditions
                    .threads(tracked)
                    .iter()
                    .filter(|it| it[0] == DONE);
                self.conditions.set_of(done.copied().collect())
            }
        };
        place.opened.insert(id, threads);
        Ok(threads)
    }

    /// The threads that these lead to without reading, and that can read or are done. A lookbehind is done at
    /// its `end`, and a lookahead in a final state.
    fn closure(
        &mut self,
        mut pending: Vec<Thread>,
        end: Option<StateId>,
        place: &mut Place,
    ) -> Result<ThreadsId, LimitError> {
        let (mut kept, mut seen, graph) = (Vec::new(), FxHashSet::default(), self.graph);
        while let Some(thread @ [state, condition]) = pending.pop() {
            self.charge()?;
            if condition == FALSE || !seen.insert(thread) {
                continue;
            } else if state == DONE {
                kept.push(thread);
                continue;
            } else if end.map_or(graph.is_final(state), |end| state == end) {
                kept.push([DONE, condition]);
            }
            for step in graph.moves(state) {
                match step.on {
                    On::Symbols(_) => kept.push(thread),
                    on => pending.push([step.to, self.cross_at(on, condition, place)?]),
                }
            }
        }
        Ok(self.conditions.set_of(kept))
    }

    /// Spends the work so far, and one step more.
    pub fn charge(&mut self) -> Result<(), LimitError> {
        let work = std::mem::take(&mut self.conditions.work);
        self.budget.spend(STEPS_PER_THREAD * (work + 1), WHAT)
    }

    /// Where the symbol takes the threads. Those that are done wait for their condition.
    fn moved(
        &mut self,
        threads: ThreadsId,
        symbol: char,
        place: &mut Place,
    ) -> Result<Vec<Thread>, LimitError> {
        let mut moved = Vec::new();
        for index in 0..self.conditions.threads(threads).len() {
            let [state, condition] = self.conditions.threads(threads)[index];
            if state == DONE {
                moved.push([DONE, self.advanced(condition, symbol, place)?]);
                continue;
            }
            for (set, to) in self.graph.symbol_moves(state) {
                if self.sets[set as usize].contains(symbol) {
                    moved.push([to, self.advanced(condition, symbol, place)?]);
                }
            }
        }
        Ok(moved)
    }

    /// What is left of a condition once the symbol is read.
    fn advanced(
        &mut self,
        id: ConditionId,
        symbol: char,
        place: &mut Place,
    ) -> Result<ConditionId, LimitError> {
        if id == TRUE {
            return Ok(TRUE);
        } else if let Some(&known) = place.advanced.get(&id) {
            return Ok(known);
        }
        let mut condition = self.conditions.get(id);
        if !condition.next.meets(place.last) {
            return Ok(FALSE);
        }
        condition.next = Neighbours::ANY;
        for threads in condition
            .required
            .iter_mut()
            .chain([&mut condition.forbidden])
        {
            let moved = self.moved(*threads, symbol, place)?;
            *threads = self.closure(moved, None, place)?;
        }
        let advanced = self.conditions.intern(condition);
        place.advanced.insert(id, advanced);
        Ok(advanced)
    }
}
