//! The local search: simulated annealing over rewrites. A rewrite that makes the term longer is
//! taken now and then, since the way to a short term often leads over a longer one.

use rustc_hash::FxHashMap;

use super::Goal;
use super::dice::Dice;
use super::eliminate::eliminate;
use super::oracle::Glushkov;
use super::rewrite::{GUESSES, LAWS, Rewriter, Side, factor_pair, factors_from};
use super::spell::Speller;
use super::term::{Shape, Term};

/// In a term with more leaves, a step costs too much and finds too little; its parts are searched.
const MAX_SEARCHED_LEAVES: u32 = 200;
/// A term that has grown by this many symbols is given up for the best one.
const MAX_DETOUR: u64 = 32;

pub(super) struct Search {
    pub speller: Speller,
    pub dice: Dice,
    pub goal: Goal,
    pub rederivations: FxHashMap<Term, Term>,
}

impl Search {
    /// Lower is better. Of two terms of one length, that with fewer loops is easier to read.
    pub fn cost(&mut self, term: Term) -> (u32, u64, u32) {
        let facts = self.speller.terms.facts(term);
        (
            self.goal.height_that_counts(facts.star_height),
            self.speller.length(term),
            facts.loops,
        )
    }

    /// A term for the same language that costs no more, found with about so much work.
    pub fn improve(&mut self, term: Term, work: u64) -> Term {
        let leaves = self.speller.terms.facts(term).leaves;
        if leaves <= MAX_SEARCHED_LEAVES {
            let max_work = self.speller.terms.work + work / 2;
            let term = self.rederived(term, max_work);
            return self.anneal(
                term,
                (max_work + work / 2).saturating_sub(self.speller.terms.work),
            );
        }
        let mut parts = self.speller.terms.parts(term).to_vec();
        for part in &mut parts {
            let share =
                work / u64::from(leaves) * u64::from(self.speller.terms.facts(*part).leaves);
            *part = if share > 0 {
                self.improve(*part, share)
            } else {
                *part
            };
        }
        let rebuilt = self.speller.terms.rebuild(term, &parts);
        self.better(term, rebuilt)
    }

    fn better(&mut self, a: Term, b: Term) -> Term {
        if self.cost(b) < self.cost(a) { b } else { a }
    }

    /// Each part, from the smallest up, derived anew from its own minimal DFA wherever that is
    /// shorter. The best order of elimination for a part is often not that for the whole.
    fn rederived(&mut self, term: Term, max_work: u64) -> Term {
        if self.speller.terms.facts(term).leaves < 5 || self.speller.terms.work > max_work {
            return term;
        } else if let Some(&known) = self.rederivations.get(&term) {
            return known;
        }
        let mut parts = self.speller.terms.parts(term).to_vec();
        parts
            .iter_mut()
            .for_each(|part| *part = self.rederived(*part, max_work));
        let rebuilt = self.speller.terms.rebuild(term, &parts);
        let mut best = self.better(term, rebuilt);
        self.speller.terms.work += 500 * self.speller.terms.alphabet.len() as u64;
        if let Some(dfa) = Glushkov::of(&mut self.speller.terms, best)
            .and_then(|automaton| automaton.minimal_dfa(64))
            .filter(|dfa| dfa.len() <= 12)
        {
            let automaton = dfa.numbered_diagram(&self.speller.terms.alphabet);
            for _ in 0..2 * dfa.len() {
                let derived = eliminate(
                    &mut self.speller,
                    &automaton,
                    false,
                    Some(&mut self.dice),
                    max_work,
                );
                best = self.better(best, derived.unwrap_or(best));
            }
        }
        self.rederivations.insert(term, best);
        best
    }

    /// Factors every union as a trie would, wherever that is shorter.
    pub fn factored(&mut self, term: Term, side: Side, max_work: u64) -> Term {
        if self.speller.terms.work > max_work || self.speller.terms.parts(term).is_empty() {
            return term;
        }
        let mut parts = self.speller.terms.parts(term).to_vec();
        parts
            .iter_mut()
            .for_each(|part| *part = self.factored(*part, side, max_work));
        if let Shape::Union(_) = self.speller.terms.shape(term) {
            parts.sort_by_cached_key(|&part| factors_from(&self.speller.terms, part, side));
            parts.dedup_by(|next, kept| {
                let both = factor_pair(&mut self.speller.terms, *kept, *next, side);
                let apart = self
                    .speller
                    .length(*kept)
                    .saturating_add(self.speller.length(*next));
                both.filter(|&both| self.speller.length(both) <= apart)
                    .map(|both| *kept = both)
                    .is_some()
            });
        }
        self.speller.terms.rebuild(term, &parts)
    }

    fn anneal(&mut self, start: Term, work: u64) -> Term {
        // A few symbols have few rewrites.
        let work = work.min(u64::from(self.speller.terms.facts(start).leaves).pow(2) * 200_000);
        let deadline = self.speller.terms.work + work;
        let (mut best, mut current) = (start, start);
        let mut reference = Glushkov::of(&mut self.speller.terms, start);
        let mut pool = self.subterms(current);
        while self.speller.terms.work < deadline {
            let Some((next, is_guess)) = self.neighbour(current, &pool, reference.is_some()) else {
                continue;
            };
            let (old, new, least) = (self.cost(current), self.cost(next), self.cost(best));
            // Each symbol more is taken with these odds in a hundred, which fall as the work runs out.
            let odds = 50 + 30 * deadline.saturating_sub(self.speller.terms.work) / work;
            let is_near = new.0 <= old.0 && new.1 <= least.1.saturating_add(MAX_DETOUR);
            let is_tolerable = new.0 < old.0
                || (is_near && (old.1..new.1).all(|_| (self.dice.below(100) as u64) < odds));
            if !is_tolerable || (is_guess && !self.is_equal(reference.as_ref(), next)) {
                continue;
            }
            (current, pool) = (next, self.subterms(next));
            if new < least {
                (best, reference) = (next, Glushkov::of(&mut self.speller.terms, next));
            }
        }
        best
    }

    fn is_equal(&mut self, reference: Option<&Glushkov>, term: Term) -> bool {
        let terms = &mut self.speller.terms;
        reference
            .zip(Glushkov::of(terms, term))
            .is_some_and(|(reference, other)| reference.equals(&other, &mut terms.work))
    }

    /// The term after a rewrite or two, and whether any was a guess.
    fn neighbour(&mut self, term: Term, pool: &[Term], may_guess: bool) -> Option<(Term, bool)> {
        let (mut next, mut has_guessed, mut fresh_pool) = (term, false, None);
        loop {
            self.speller.terms.work += 25;
            let pool = fresh_pool.as_deref().unwrap_or(pool);
            let is_guess = may_guess && self.dice.flip();
            let rule = self
                .dice
                .pick(if is_guess { &GUESSES[..] } else { &LAWS[..] })?;
            let (old, side) = (
                self.dice.pick(pool)?,
                if self.dice.flip() {
                    Side::Left
                } else {
                    Side::Right
                },
            );
            let new = rule(
                &mut Rewriter {
                    speller: &mut self.speller,
                    dice: &mut self.dice,
                    side,
                    pool,
                },
                old,
            );
            if let Some(new) = new.filter(|&new| new != old) {
                (next, has_guessed) = (
                    self.speller.terms.substitute(next, old, new),
                    has_guessed || is_guess,
                );
                if self.dice.below(3) == 0 {
                    break;
                }
                fresh_pool = Some(self.subterms(next));
            } else if next == term || self.dice.below(6) == 0 {
                break;
            }
        }
        (next != term).then_some((next, has_guessed))
    }

    fn subterms(&mut self, term: Term) -> Vec<Term> {
        let (mut found, mut next) = (vec![term], 0);
        while let Some(&term) = found.get(next) {
            found.extend_from_slice(self.speller.terms.parts(term));
            next += 1;
        }
        self.speller.terms.work += 5 * found.len() as u64;
        found.sort_unstable();
        found.dedup();
        found
    }
}
