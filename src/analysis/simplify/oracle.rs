//! A quick test of whether two small terms have one language, for rewrites that only might keep it.
//! Each becomes a position automaton whose subsets fit a register, and the two are walked together.

use rustc_hash::FxHashSet;

use super::term::{Shape, Term, Terms};
use crate::dfa::{Dfa, bits};

/// Bit 0 stands for the start.
pub(super) const MAX_POSITIONS: u32 = 127;
/// Past this many pairs of subsets the terms are taken to differ.
const MAX_PAIRS: usize = 600;

type Positions = u128;

#[derive(Clone, Copy, Default)]
struct Ends {
    is_nullable: bool,
    first: Positions,
    last: Positions,
}

const EMPTY: Ends = Ends {
    is_nullable: true,
    first: 0,
    last: 0,
};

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
        let positions =
            Some(terms.facts(term).positions).filter(|&positions| positions <= MAX_POSITIONS)?;
        terms.work += (12 + terms.alphabet.len() as u64 / 4) * u64::from(positions)
            + 2 * terms.alphabet.len() as u64;
        let mut automaton = Self {
            follows: vec![0],
            readers: vec![0; terms.alphabet.len()],
            finals: 0,
        };
        let whole = automaton.build(terms, term);
        automaton.finals = automaton
            .join(
                Ends {
                    is_nullable: false,
                    first: 1,
                    last: 1,
                },
                whole,
            )
            .last;
        Some(automaton)
    }

    fn build(&mut self, terms: &Terms, term: Term) -> Ends {
        match terms.shape(term) {
            Shape::Set(classes) => {
                let bit = 1 << self.follows.len();
                self.follows.push(0);
                classes
                    .iter()
                    .for_each(|&class| self.readers[class as usize] |= bit);
                Ends {
                    is_nullable: false,
                    first: bit,
                    last: bit,
                }
            }
            Shape::Concat(factors) => factors.iter().fold(EMPTY, |left, &factor| {
                let right = self.build(terms, factor);
                self.join(left, right)
            }),
            Shape::Union(branches) => branches
                .iter()
                .map(|&branch| self.build(terms, branch))
                .fold(Ends::default(), |a, b| Ends {
                    is_nullable: a.is_nullable || b.is_nullable,
                    first: a.first | b.first,
                    last: a.last | b.last,
                }),
            &Shape::Repeat(operand, repeat) => {
                (0..repeat.copies()).rev().fold(EMPTY, |rest, index| {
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
            Shape::Assertion(_) => unreachable!("a term with an assertion has too many positions"),
        }
    }

    fn join(&mut self, left: Ends, right: Ends) -> Ends {
        members(left.last).for_each(|position| self.follows[position] |= right.first);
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
        let (mut dfa, mut subsets) = (Dfa::default(), vec![1]);
        while let Some(&subset) = subsets.get(dfa.len()) {
            let steps = (0..)
                .zip(&self.readers)
                .map(|(class, readers)| (class, self.follow(subset) & readers));
            let transitions = steps.filter(|&(_, next)| next != 0).map(|(class, next)| {
                let known = subsets.iter().position(|&known| known == next);
                subsets.extend(known.is_none().then_some(next));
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
        let (mut queue, mut seen) = (vec![(1, 1)], FxHashSet::default());
        let agree = |(own, others): (Positions, Positions)| {
            (own & self.finals == 0) == (others & other.finals == 0)
        };
        for index in 0..MAX_PAIRS {
            let Some(&(own, others)) = queue.get(index) else {
                return agree((1, 1));
            };
            let (own, others) = (self.follow(own), other.follow(others));
            *work += 30 + 4 * self.readers.len() as u64;
            for pair in self
                .readers
                .iter()
                .zip(&other.readers)
                .map(|(a, b)| (own & a, others & b))
                .filter(|&pair| pair != (0, 0))
            {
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
