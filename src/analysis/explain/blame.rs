//! Which expression of a list a rejected line was most likely meant for.
//!
//! Not the one that stays alive the longest: `.*: panic` does on every line. Each run of the NFA counts
//! the literal symbols that it has read, and the highest count wins. Sets of runs recur from line to
//! line, so their steps are remembered, as those of a lazy DFA are.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::charset::{CharSet, ClassId, unicode, utf8};
use crate::nfa::{On, Query, StateId, SubsetId, SubsetTable};
use crate::pattern::RuleId;

/// An entry in a growing hash table.
const BYTES_PER_STEP: usize = 32;

/// The better of two is the less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    literals: Reverse<u32>,
    /// The greatest that it has read, or 0. A symbol counts only beyond it, so a loop earns nothing by going round.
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
    /// Each holds the best run in each state, as three numbers, from the best down. The first is the start.
    sets: SubsetTable,
    steps: FxHashMap<(SubsetId, ClassId), SubsetId>,
    capacity: usize,
}

impl Blame {
    const START: SubsetId = 0;

    /// It remembers about `capacity` bytes.
    pub fn new(query: Arc<Query>, capacity: usize) -> Self {
        let start = |&state| Run {
            literals: Reverse(0),
            position: 0,
            state,
        };
        let starts = Vec::from_iter(query.nfa.starts.iter().map(start));
        let mut blame = Self {
            is_literal: query.nfa.sets.iter().map(is_literal).collect(),
            query,
            sets: SubsetTable::default(),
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
                && (lead.as_ref()).is_none_or(|lead| run.literals.0 >= lead.literals)
            {
                lead = Some(Lead {
                    rule: self.query.nfa.sites[run.position as usize - 1].rule,
                    literals: run.literals.0,
                });
            }
        }
        lead
    }

    fn runs(&self, set: SubsetId) -> impl Iterator<Item = Run> {
        let (triples, _) = self.sets.get(set).as_chunks();
        triples.iter().map(|&[literals, position, state]| Run {
            literals: Reverse(literals),
            position,
            state,
        })
    }

    fn step(&mut self, set: SubsetId, class: ClassId) -> SubsetId {
        if let Some(&known) = self.steps.get(&(set, class)) {
            return known;
        }
        let mut moved = Vec::new();
        for run in self.runs(set) {
            for step in self.query.nfa.moves(run.state) {
                if let On::Symbols(symbols) = step.on
                    && self.query.alphabet.contains(symbols, class)
                {
                    let counts = self.is_literal[symbols as usize] && step.position > run.position;
                    moved.push(Run {
                        literals: Reverse(run.literals.0 + u32::from(counts)),
                        position: run.position.max(step.position),
                        state: step.to,
                    });
                }
            }
        }
        if self.sets.bytes() + BYTES_PER_STEP * self.steps.len() > self.capacity {
            *self = Self::new(self.query.clone(), self.capacity);
            return self.closure(moved);
        }
        let next = self.closure(moved);
        self.steps.insert((set, class), next);
        next
    }

    fn closure(&mut self, mut runs: Vec<Run>) -> SubsetId {
        runs.sort_unstable();
        let (mut taken, mut pending, mut kept) = (FxHashSet::default(), Vec::new(), Vec::new());
        for run in runs {
            pending.push(run.state);
            while let Some(state) = pending.pop() {
                if taken.insert(state) {
                    pending.extend(self.query.nfa.empty_moves(state));
                    if self.query.traits[state as usize].is_kept {
                        kept.push([run.literals.0, run.position, state]);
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
