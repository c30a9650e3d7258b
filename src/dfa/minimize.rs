//! Hopcroft's minimization. States start in a few blocks. Each block in turn is a splitter: for
//! each class, the states with a transition into it part from those without. Of a block that
//! splits, only the smaller half need become a splitter, so a state is visited log n times.
//!
//! Splitters may be taken in any order. Newest first is the quickest. For an observer they go in rounds, each
//! with the blocks that the round before made. Then the partitions are Moore's, which textbooks show: after
//! round k, two states are apart just if a string of at most k symbols tells them apart.

use std::ops::Range;

use super::Dfa;
use super::table::Numbering;
use crate::charset::ClassId;
use crate::nfa::StateId;
use crate::observer::Observer;

/// The block of each state, at the start or after a round.
pub(crate) type Round = Vec<u32>;

impl Dfa {
    /// The minimal DFA without a dead state, and for each state here the one it became.
    pub fn minimize(&self) -> (Dfa, Vec<Option<StateId>>) {
        self.minimize_observed(&mut Observer::absent())
    }

    /// For an observer, every state must have transitions on the same classes.
    pub(super) fn minimize_observed(
        &self,
        observer: &mut Observer<Round>,
    ) -> (Dfa, Vec<Option<StateId>>) {
        let incoming = Incoming::of(self);
        let live =
            incoming.leading_to(self.states().filter(|&state| self.accepts(state)).collect());
        // Dead states are dropped at once, but a textbook drops them last.
        let keeps_dead = observer.is_present();
        debug_assert!(!keeps_dead || self.is_complete(self.classes_read().len()));
        let kind = |state: StateId| {
            (keeps_dead || live[state as usize]).then(|| u32::from(self.accepts(state)))
        };
        let partition = Partition::refined(&incoming, kind, observer);
        drop(incoming);

        let block =
            |state: StateId| live[state as usize].then(|| partition.places[state as usize].block);
        let (mut minimal, mut numbering) = (Dfa::default(), Numbering::default());
        if let Some(start) = self.states().next().and_then(block) {
            numbering.number(start);
        }
        while let Some(&next_block) = numbering.order.get(minimal.len()) {
            let member = partition.states[partition.blocks[next_block as usize].start as usize];
            let transitions = self
                .transitions(member)
                .iter()
                .filter_map(|&(class, to)| Some((class, numbering.number(block(to)?))));
            minimal.push(self.accepts(member), transitions);
        }
        (
            minimal,
            self.states()
                .map(|state| numbering.get(block(state)?))
                .collect(),
        )
    }
}

/// For each state a number that it shares with just those that no string tells from it by leading
/// the two to states of different `kind`.
pub(crate) fn equivalence_blocks(dfa: &Dfa, kind: impl Fn(StateId) -> u32) -> Vec<u32> {
    let kind = |state| Some(kind(state));
    Partition::refined(&Incoming::of(dfa), kind, &mut Observer::absent()).block_of_each()
}

/// The transitions into each state, as a class and a source.
struct Incoming {
    offsets: Vec<u32>,
    sources: Vec<(ClassId, StateId)>,
}

impl Incoming {
    fn of(dfa: &Dfa) -> Self {
        let edges = || {
            dfa.states().flat_map(|from| {
                dfa.transitions(from)
                    .iter()
                    .map(move |&(class, to)| (from, class, to as usize))
            })
        };
        let mut offsets = vec![0; dfa.len() + 1];
        for (_, _, to) in edges() {
            offsets[to] += 1;
        }
        for state in 1..offsets.len() {
            offsets[state] += offsets[state - 1];
        }
        let mut sources = vec![(0, 0); dfa.transition_count()];
        for (from, class, to) in edges() {
            offsets[to] -= 1;
            sources[offsets[to] as usize] = (class, from);
        }
        Self { offsets, sources }
    }

    fn state_count(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn sources_of(&self, state: StateId) -> &[(ClassId, StateId)] {
        &self.sources
            [self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize]
    }

    fn leading_to(&self, mut queue: Vec<StateId>) -> Vec<bool> {
        let mut reached = vec![false; self.state_count()];
        for &state in &queue {
            reached[state as usize] = true;
        }
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            let sources = self.sources_of(state).iter().map(|&(_, from)| from);
            queue.extend(
                sources.filter(|&from| !std::mem::replace(&mut reached[from as usize], true)),
            );
            next += 1;
        }
        reached
    }
}

#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    index: u32,
}

/// A range of `Partition::states`, in which the marked ones come first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked_end: u32,
    end: u32,
}

/// The states with a transition into a splitter. It is room that each splitter uses again.
#[derive(Default)]
struct SourcesByClass {
    /// Those that have any.
    classes: Vec<usize>,
    sources: Vec<Vec<StateId>>,
}

struct Partition {
    states: Vec<StateId>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
    splitters: Vec<u32>,
}

impl Partition {
    /// States without a `kind` are left out; no transition may lead from them to one that has.
    fn refined(
        incoming: &Incoming,
        kind: impl Fn(StateId) -> Option<u32>,
        observer: &mut Observer<Round>,
    ) -> Self {
        let mut partition = Self::by_kind(incoming.state_count(), kind);
        let (mut sources, mut round) = (SourcesByClass::default(), Vec::new());
        loop {
            observer.see(partition.places.len(), || partition.block_of_each());
            let Some(newest) = partition.splitters.len().checked_sub(1) else {
                break;
            };
            if partition.blocks.len() == partition.states.len() {
                break;
            }
            // The parts of a block stay in its range, so that still holds the same states when its turn comes.
            let first = if observer.is_present() { 0 } else { newest };
            let taken = partition.splitters.drain(first..);
            round.extend(taken.map(|id| partition.blocks[id as usize]));
            for splitter in round.drain(..) {
                partition.split_by(splitter, incoming, &mut sources);
            }
        }
        partition
    }

    fn split_by(
        &mut self,
        Block { start, end, .. }: Block,
        incoming: &Incoming,
        SourcesByClass { classes, sources }: &mut SourcesByClass,
    ) {
        for &state in &self.states[start as usize..end as usize] {
            for &(class, from) in incoming.sources_of(state) {
                let class = class as usize;
                if class >= sources.len() {
                    sources.resize(class + 1, Vec::new());
                }
                if sources[class].is_empty() {
                    classes.push(class);
                }
                sources[class].push(from);
            }
        }
        for class in classes.drain(..) {
            for state in sources[class].drain(..) {
                self.mark(state);
            }
            self.split_touched();
        }
    }

    fn block_of_each(&self) -> Vec<u32> {
        self.places.iter().map(|place| place.block).collect()
    }

    fn by_kind(state_count: usize, kind: impl Fn(StateId) -> Option<u32>) -> Self {
        let mut by_kind: Vec<Vec<StateId>> = Vec::new();
        for (state, kind) in
            (0..state_count as StateId).filter_map(|state| Some((state, kind(state)? as usize)))
        {
            by_kind.resize(by_kind.len().max(kind + 1), Vec::new());
            by_kind[kind].push(state);
        }
        let places = vec![Place::default(); state_count];
        let mut partition = Self {
            states: by_kind.concat(),
            places,
            blocks: Vec::new(),
            touched: Vec::new(),
            splitters: Vec::new(),
        };
        for (&state, index) in partition.states.iter().zip(0..) {
            partition.places[state as usize].index = index;
        }
        let mut start = 0;
        // Transitions may be missing, so no first block can be spared as a splitter.
        for states in by_kind.iter().filter(|states| !states.is_empty()) {
            partition.add_block(start..start + states.len() as u32);
            start += states.len() as u32;
        }
        partition
    }

    fn add_block(&mut self, Range { start, end }: Range<u32>) {
        let block = self.blocks.len() as u32;
        for &state in &self.states[start as usize..end as usize] {
            self.places[state as usize].block = block;
        }
        self.blocks.push(Block {
            start,
            marked_end: start,
            end,
        });
        self.splitters.push(block);
    }

    #[inline]
    fn mark(&mut self, state: StateId) {
        let place = self.places[state as usize];
        let block = &mut self.blocks[place.block as usize];
        if block.end - block.start == 1 {
            return;
        }
        if block.marked_end == block.start {
            self.touched.push(place.block);
        }
        let displaced = std::mem::replace(&mut self.states[block.marked_end as usize], state);
        if displaced != state {
            self.states[place.index as usize] = displaced;
            self.places[displaced as usize].index = place.index;
            self.places[state as usize].index = block.marked_end;
        }
        block.marked_end += 1;
    }

    fn split_touched(&mut self) {
        while let Some(id) = self.touched.pop() {
            let Block {
                start,
                marked_end,
                end,
            } = self.blocks[id as usize];
            let (marked, unmarked) = (start..marked_end, marked_end..end);
            let (smaller, larger) = if marked.len() <= unmarked.len() {
                (marked, unmarked)
            } else {
                (unmarked, marked)
            };
            self.blocks[id as usize] = Block {
                start: larger.start,
                marked_end: larger.start,
                end: larger.end,
            };
            if !smaller.is_empty() {
                self.add_block(smaller);
            }
        }
    }
}
