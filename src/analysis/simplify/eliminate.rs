//! An automaton to a term, by state elimination.
//!
//! Arrows carry terms. A state is removed by giving each pair of an arrow in and an arrow out a way
//! round it. The order matters much: next is always the state whose removal adds the least text,
//! by Delgado and Morais's estimate, which `dice` may blur to try other orders.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::fold::rolled;
use super::rewrite::{Side, factor_pair};
use super::spell::Speller;
use super::term::{EMPTY, NOTHING, Term};
use crate::analysis::dice::Dice;
use crate::limits::MAX_NESTING;
use crate::observer::Observer;
use crate::pattern::Diagram;
use crate::syntax::Repeat;

/// Past this depth a term is rolled into counts, as a long chain of options can be.
const DEEP: u32 = 40;
/// The dice multiply each weight by one of this many powers of two.
const BLURS: usize = 8;

/// What an observer sees. After the automaton's states come a new start and a new end.
pub(super) enum Eliminated {
    /// From, to and the term, before any state is removed.
    Arrow(usize, usize, Term),
    State(usize),
    /// From and to; the term before, the way through the last state, and their union.
    Detour(usize, usize, [Term; 3]),
}

impl Eliminated {
    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Arrow(.., term) => std::slice::from_ref(term),
            Self::State(_) => &[],
            Self::Detour(.., terms) => terms,
        }
    }
}

struct Graph<'a> {
    observer: &'a mut Observer<Eliminated>,
    speller: &'a mut Speller,
    /// Without the loops.
    outgoing: Vec<BTreeMap<usize, Term>>,
    incoming: Vec<BTreeSet<usize>>,
    loops: Vec<Term>,
    /// With this the automaton is that of the mirror image, and is read backwards.
    mirror: bool,
}

/// `None` if the terms grow too deep, or the work passes `max_work`.
pub(super) fn eliminate(
    speller: &mut Speller,
    automaton: &Diagram,
    mirror: bool,
    dice: Option<&mut Dice>,
    max_work: u64,
) -> Option<Term> {
    eliminate_observed(
        speller,
        automaton,
        mirror,
        dice,
        max_work,
        &mut Observer::absent(),
    )
}

pub(super) fn eliminate_observed(
    speller: &mut Speller,
    automaton: &Diagram,
    mirror: bool,
    mut dice: Option<&mut Dice>,
    max_work: u64,
    observer: &mut Observer<Eliminated>,
) -> Option<Term> {
    let count = automaton.nodes.len();
    let (entry, exit) = (count, count + 1);
    let labels: Vec<Term> = automaton
        .sets
        .iter()
        .map(|set| speller.terms.symbols(set))
        .collect();
    let mut graph = Graph {
        observer,
        speller,
        outgoing: vec![BTreeMap::new(); count + 2],
        incoming: vec![BTreeSet::new(); count + 2],
        loops: vec![NOTHING; count + 2],
        mirror,
    };
    for (state, node) in automaton.nodes.iter().enumerate() {
        graph.add(entry, if node.is_start { EMPTY } else { NOTHING }, state);
        graph.add(state, if node.is_final { EMPTY } else { NOTHING }, exit);
    }
    for arrow in &automaton.arrows {
        let label = arrow.label.map_or(EMPTY, |set| labels[set as usize]);
        graph.add(arrow.from as usize, label, arrow.to as usize);
    }
    if graph.observer.is_present() {
        graph.report_arrows(entry);
    }

    let blurs: Vec<u64> = (0..count)
        .map(|_| dice.as_mut().map_or(1, |dice| 1 << dice.below(BLURS)))
        .collect();
    let weigh = |graph: &mut Graph, state: usize| graph.weight(state).saturating_mul(blurs[state]);
    let mut queue: BinaryHeap<_> = (0..count)
        .map(|state| Reverse((weigh(&mut graph, state), state)))
        .collect();
    while let Some(Reverse((weight, state))) = queue.pop() {
        // Weights are brought up to date only as they come to the top.
        match weigh(&mut graph, state) {
            current if current > weight => queue.push(Reverse((current, state))),
            _ => graph.remove(state, max_work)?,
        }
    }
    Some(graph.term(entry, exit))
}

impl Graph<'_> {
    fn term(&self, from: usize, to: usize) -> Term {
        match from == to {
            true => self.loops[from],
            false => self.outgoing[from].get(&to).copied().unwrap_or(NOTHING),
        }
    }

    fn report_arrows(&mut self, entry: usize) {
        for from in [entry].into_iter().chain(0..entry) {
            let others = self.outgoing[from].iter().map(|(&to, &term)| (to, term));
            for (to, term) in [(from, self.loops[from])].into_iter().chain(others) {
                if term != NOTHING {
                    self.observer.see(0, || Eliminated::Arrow(from, to, term));
                }
            }
        }
    }

    fn add(&mut self, from: usize, term: Term, to: usize) -> Term {
        if term == NOTHING {
            return term;
        }
        let slot = if from == to {
            &mut self.loops[from]
        } else {
            self.outgoing[from].entry(to).or_insert(NOTHING)
        };
        let terms = &mut self.speller.terms;
        let plain = terms.union(&[*slot, term]);
        let factored = [Side::Left, Side::Right].map(|side| factor_pair(terms, *slot, term, side));
        let size = |term: &Term| terms.facts(*term).leaves;
        *slot = factored
            .into_iter()
            .flatten()
            .chain([plain])
            .min_by_key(size)
            .unwrap_or(plain);
        if from != to {
            self.incoming[to].insert(from);
        }
        *slot
    }

    fn weight(&mut self, state: usize) -> u64 {
        let terms = &mut self.speller.terms;
        let entries = self.incoming[state].len() as u64;
        let exits = self.outgoing[state].len() as u64;
        terms.work += 20 * (1 + entries + exits);
        let size = |term: Term| u64::from(terms.facts(term).leaves);
        let entering: u64 = self.incoming[state]
            .iter()
            .map(|&from| size(self.outgoing[from][&state]))
            .sum();
        let leaving: u64 = self.outgoing[state].values().map(|&term| size(term)).sum();
        let copies = [
            (entering, exits),
            (leaving, entries),
            (size(self.loops[state]), entries * exits),
        ];
        let added = copies.iter().fold(0_u64, |sum, &(size, times)| {
            sum.saturating_add(size.saturating_mul(times.saturating_sub(1)))
        });
        // Among equals the small go first, so that a long chain is joined in halves.
        added
            .saturating_mul(u64::BITS.into())
            .saturating_add(u64::from((entering + leaving + 1).ilog2()) + 1)
    }

    fn remove(&mut self, state: usize, max_work: u64) -> Option<()> {
        self.observer.see(0, || Eliminated::State(state));
        let star = self.speller.terms.repeat(self.loops[state], Repeat::STAR);
        let exits = std::mem::take(&mut self.outgoing[state]);
        for &to in exits.keys() {
            self.incoming[to].remove(&state);
        }
        for from in std::mem::take(&mut self.incoming[state]) {
            let entering = self.outgoing[from].remove(&state)?;
            for (&to, &leaving) in &exits {
                let mut detour = self.speller.terms.concat(&if self.mirror {
                    [leaving, star, entering]
                } else {
                    [entering, star, leaving]
                });
                if self.speller.terms.facts(detour).depth > DEEP {
                    detour = rolled(self.speller, detour);
                }
                let before = self.term(from, to);
                let joined = self.add(from, detour, to);
                self.observer
                    .see(0, || Eliminated::Detour(from, to, [before, detour, joined]));
                if self.speller.terms.facts(joined).depth as usize > MAX_NESTING
                    || self.speller.terms.work > max_work
                {
                    return None;
                }
            }
        }
        Some(())
    }
}
