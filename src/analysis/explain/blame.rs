//! Which expression of a list a rejected line was most likely meant for.
//!
//! Not the one that stays alive the longest: `.*: panic` does on every line. Each run of the NFA counts
//! the literal symbols that it has read, and the highest count wins. Sets of runs recur from line to
//! line, so their steps are remembered, as those of a lazy DFA are.

use std::cmp::Reverse;
use std::mem;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::charset::{CharSet, ClassId, unicode, utf8};
use crate::nfa::{On, Query, StateId, SubsetId, SubsetTable};
use crate::pattern::RuleId;

/// An entry in a growing hash table.
const BYTES_PER_STEP: usize = 32;

#[derive(Clone, Copy)]
struct Run {
    literals: u32,
    /// Their positions, in `Blame::counted`. Each counts once, so a loop earns nothing by going round the same way.
    counted: SubsetId,
    /// The greatest that it has read, or 0.
    position: u32,
    state: StateId,
}

pub(super) struct Lead {
    pub rule: RuleId,
    pub literals: u32,
}

pub(super) struct Blame {
    /// Its NFA must know its sites.
    query: Arc<Query>,
    /// For each of its sets.
    is_literal: Vec<bool>,
    /// Each holds the best run in each state, as four numbers, from the best down. The first is the start.
    sets: SubsetTable,
    /// Sets of positions, by where their ranges start and stop: `[1, 4, 7, 8]` is 1, 2, 3 and 7.
    counted: SubsetTable,
    steps: FxHashMap<(SubsetId, ClassId), SubsetId>,
    capacity: usize,
}

impl Blame {
    const START: SubsetId = 0;

    /// It remembers about `capacity` bytes.
    pub fn new(query: Arc<Query>, capacity: usize) -> Self {
        let mut counted = SubsetTable::default();
        let (none, _) = counted.intern(&[]);
        let start = |&state| Run {
            literals: 0,
            counted: none,
            position: 0,
            state,
        };
        let starts = Vec::from_iter(query.nfa.starts.iter().map(start));
        let mut blame = Self {
            is_literal: query.nfa.sets.iter().map(is_literal).collect(),
            query,
            sets: SubsetTable::default(),
            counted,
            steps: FxHashMap::default(),
            capacity,
        };
        blame.closure(starts);
        blame
    }

    /// Of the runs with the most literal symbols, the one that gets furthest, and then the first.
    /// `None` if no expression reads a symbol of the line.
    pub fn lead(&mut self, line: &[u8]) -> Option<Lead> {
        let (mut set, mut lead) = (Self::START, None::<Lead>);
        for symbol in utf8::symbols(line) {
            set = self.step(set, self.query.alphabet.class_of(symbol));
            if self.sets.get(set).is_empty() {
                break;
            }
            if let Some(run) = self.runs(set).find(|run| run.position > 0)
                && (lead.as_ref()).is_none_or(|lead| run.literals >= lead.literals)
            {
                lead = Some(Lead {
                    rule: self.query.nfa.sites[run.position as usize - 1].rule,
                    literals: run.literals,
                });
            }
        }
        lead
    }

    fn runs(&self, set: SubsetId) -> impl Iterator<Item = Run> {
        let (runs, _) = self.sets.get(set).as_chunks();
        runs.iter()
            .map(|&[literals, counted, position, state]| Run {
                literals,
                counted,
                position,
                state,
            })
    }

    fn step(&mut self, set: SubsetId, class: ClassId) -> SubsetId {
        if let Some(&known) = self.steps.get(&(set, class)) {
            return known;
        }
        let (query, mut moved) = (self.query.clone(), Vec::new());
        for run in Vec::from_iter(self.runs(set)) {
            for step in query.nfa.moves(run.state) {
                if let On::Symbols(symbols) = step.on
                    && query.alphabet.contains(symbols, class)
                {
                    let mut run = run;
                    if self.is_literal[symbols as usize] && step.position > 0 {
                        self.count(&mut run, step.position);
                    }
                    (run.position, run.state) = (run.position.max(step.position), step.to);
                    moved.push(run);
                }
            }
        }
        let bytes = self.sets.bytes() + self.counted.bytes() + BYTES_PER_STEP * self.steps.len();
        if bytes > self.capacity {
            let old = mem::replace(self, Self::new(query, self.capacity));
            for run in &mut moved {
                (run.counted, _) = self.counted.intern(old.counted.get(run.counted));
            }
            return self.closure(moved);
        }
        let next = self.closure(moved);
        self.steps.insert((set, class), next);
        next
    }

    /// Counts the literal at `position`, unless the run has already.
    fn count(&mut self, run: &mut Run, position: u32) {
        let bounds = self.counted.get(run.counted);
        if bounds.partition_point(|&bound| bound <= position) % 2 == 1 {
            return;
        }
        let mut bounds = bounds.to_vec();
        // Where the new range touches another, the bound between them goes.
        for bound in [position, position + 1] {
            match bounds.binary_search(&bound) {
                Ok(at) => _ = bounds.remove(at),
                Err(at) => bounds.insert(at, bound),
            }
        }
        (run.counted, _) = self.counted.intern(&bounds);
        run.literals += 1;
    }

    /// Of the runs that meet in a state, the one that is ahead goes on.
    fn closure(&mut self, mut runs: Vec<Run>) -> SubsetId {
        runs.sort_by_key(|run| (Reverse(run.literals), run.position, run.state));
        let (mut taken, mut pending, mut kept) = (FxHashSet::default(), Vec::new(), Vec::new());
        for run in runs {
            pending.push(run.state);
            while let Some(state) = pending.pop() {
                if taken.insert(state) {
                    pending.extend(self.query.nfa.empty_moves(state));
                    if self.query.traits[state as usize].is_kept {
                        kept.push([run.literals, run.counted, run.position, state]);
                    }
                }
            }
        }
        self.sets.intern(kept.as_flattened()).0
    }
}

/// Whether it is one symbol, in some of its cases.
fn is_literal(set: &CharSet) -> bool {
    let mut folded = set.symbols().map(unicode::fold);
    (folded.next()).is_some_and(|first| folded.all(|other| other == first))
}
