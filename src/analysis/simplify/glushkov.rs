//! A quick test of whether two small terms have one language, for rewrites that only might keep it.
//! Each becomes Glushkov's position automaton, with a state for each leaf and no ε-moves. Its subsets
//! fit one integer, and the subsets of the two are walked together.

use rustc_hash::FxHashSet;

use super::term::{Root, Term, Terms};
use crate::dfa::{Dfa, bits};

/// Bit 0 stands for the start.
const MAX_POSITIONS: u32 = Positions::BITS - 1;
/// Past this many pairs of subsets the terms are taken to differ.
const MAX_PAIRS: usize = 600;

type Positions = u128;

const START: Positions = 1;

/// What a term shows to its neighbours: nullable, firstpos and lastpos.
#[derive(Clone, Copy, Default)]
struct Ends {
    is_nullable: bool,
    first: Positions,
    last: Positions,
}

impl Ends {
    const EMPTY: Self = Self {
        is_nullable: true,
        ..Self::leaf(0)
    };

    const fn leaf(position: Positions) -> Self {
        Self {
            is_nullable: false,
            first: position,
            last: position,
        }
    }
}

pub(super) struct Glushkov {
    follows: Vec<Positions>,
    /// For each class, the positions that read it.
    readers: Vec<Positions>,
    finals: Positions,
}

fn members(positions: Positions) -> impl Iterator<Item = usize> {
    bits(positions as u64).chain(bits((positions >> 64) as u64).map(|bit| 64 + bit))
}

impl Glushkov {
    pub fn of(terms: &mut Terms, term: Term) -> Option<Self> {
        let positions = terms.facts(term).positions;
        if positions > MAX_POSITIONS || terms.facts(term).has_assertion {
            return None;
        }
        terms.work += (12 + terms.alphabet.len() as u64 / 4) * u64::from(positions)
            + 2 * terms.alphabet.len() as u64;
        let mut automaton = Self {
            follows: vec![0],
            readers: vec![0; terms.alphabet.len()],
            finals: 0,
        };
        let whole = automaton.build(terms, term);
        automaton.finals = automaton.join(Ends::leaf(START), whole).last;
        Some(automaton)
    }

    fn build(&mut self, terms: &Terms, term: Term) -> Ends {
        match terms.root(term) {
            Root::Set(classes) => {
                let bit = 1 << self.follows.len();
                self.follows.push(0);
                for &class in classes.iter() {
                    self.readers[class as usize] |= bit;
                }
                Ends::leaf(bit)
            }
            Root::Concat(factors) => factors.iter().fold(Ends::EMPTY, |left, &factor| {
                let right = self.build(terms, factor);
                self.join(left, right)
            }),
            Root::Union(branches) => branches
                .iter()
                .map(|&branch| self.build(terms, branch))
                .fold(Ends::default(), |a, b| Ends {
                    is_nullable: a.is_nullable || b.is_nullable,
                    first: a.first | b.first,
                    last: a.last | b.last,
                }),
            &Root::Repeat(operand, repeat) => {
                (0..repeat.copies()).rev().fold(Ends::EMPTY, |rest, index| {
                    let copy = self.build(terms, operand);
                    if repeat.max.is_none() && index + 1 == repeat.copies() {
                        self.join(copy, copy);
                    }
                    let joined = self.join(copy, rest);
                    Ends {
                        is_nullable: joined.is_nullable || index >= repeat.min,
                        ..joined
                    }
                })
            }
            Root::Assertion(_) => unreachable!("a term with an assertion gets no automaton"),
        }
    }

    fn join(&mut self, left: Ends, right: Ends) -> Ends {
        for position in members(left.last) {
            self.follows[position] |= right.first;
        }
        Ends {
            is_nullable: left.is_nullable && right.is_nullable,
            first: left.first | if left.is_nullable { right.first } else { 0 },
            last: right.last | if right.is_nullable { left.last } else { 0 },
        }
    }

    fn follow(&self, positions: Positions) -> Positions {
        members(positions).fold(0, |all, position| all | self.follows[position])
    }

    /// The minimal DFA, unless subset construction passes `max_states` on the way.
    pub fn minimal_dfa(&self, max_states: usize) -> Option<Dfa> {
        let mut dfa = Dfa::default();
        let mut subsets = vec![START];
        while let Some(&subset) = subsets.get(dfa.len()) {
            let steps = (0..)
                .zip(&self.readers)
                .map(|(class, readers)| (class, self.follow(subset) & readers));
            let transitions = steps.filter(|&(_, next)| next != 0).map(|(class, next)| {
                let known = subsets.iter().position(|&known| known == next);
                if known.is_none() {
                    subsets.push(next);
                }
                (class, known.unwrap_or(subsets.len() - 1) as u32)
            });
            dfa.push(subset & self.finals != 0, transitions);
            if subsets.len() > max_states {
                return None;
            }
        }
        Some(dfa.minimize().0)
    }

    /// True only if the languages are equal.
    pub fn equals(&self, other: &Self, work: &mut u64) -> bool {
        let mut queue = vec![(START, START)];
        let mut seen = FxHashSet::default();
        let agree = |(own, others): (Positions, Positions)| {
            (own & self.finals == 0) == (others & other.finals == 0)
        };
        for index in 0..MAX_PAIRS {
            let Some(&(own, others)) = queue.get(index) else {
                return agree((START, START));
            };
            let (own, others) = (self.follow(own), other.follow(others));
            *work += 30 + 4 * self.readers.len() as u64;
            let readers = self.readers.iter().zip(&other.readers);
            let pairs = readers.map(|(a, b)| (own & a, others & b));
            for pair in pairs.filter(|&pair| pair != (0, 0)) {
                // Every position leads to a final one, so a side that lives on accepts something.
                if !agree(pair) || pair.0 == 0 || pair.1 == 0 {
                    return false;
                } else if seen.insert(pair) {
                    queue.push(pair);
                }
            }
        }
        false
    }
}
