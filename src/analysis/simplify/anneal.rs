//! The local search: simulated annealing over rewrites. A rewrite that makes the term longer is
//! taken now and then, since the way to a short term often leads over a longer one.

use rustc_hash::FxHashMap;

use super::dice::Dice;
use super::eliminate::eliminate;
use super::glushkov::Glushkov;
use super::rewrite::{GUESSES, LAWS, Rewriter, Side, factor_pair, factors_from};
use super::spell::Speller;
use super::term::{Root, Term, Terms};

/// In a term with more leaves, a step costs too much and finds too little; its parts are searched.
const MAX_SEARCHED_LEAVES: u32 = 200;
/// A term that has grown by this many symbols is given up for the best one.
const MAX_DETOUR: u64 = 32;
/// A term with fewer leaves is left to the rewrites, and not derived anew.
const MIN_REDERIVED_LEAVES: u32 = 5;
/// Nor is one whose DFA is larger than this, before and after it is minimized.
const MAX_SUBSETS: usize = 64;
const MAX_MINIMAL_STATES: usize = 12;

/// What is to be small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    #[default]
    Length,
    /// The star height, and then the length.
    StarHeight,
}

impl Goal {
    pub(super) fn height_that_counts(self, star_height: u32) -> u32 {
        if self == Self::StarHeight {
            star_height
        } else {
            0
        }
    }
}

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub height: u32,
    pub length: u64,
    /// Of two terms of one length, that with fewer loops is easier to read.
    loops: u32,
}

pub(super) struct Annealer {
    pub speller: Speller,
    pub dice: Dice,
    goal: Goal,
    rederivations: FxHashMap<Term, Term>,
}

impl Annealer {
    pub fn new(speller: Speller, goal: Goal) -> Self {
        Self {
            speller,
            dice: Dice::default(),
            goal,
            rederivations: FxHashMap::default(),
        }
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.speller.terms
    }

    pub fn cost(&mut self, term: Term) -> Cost {
        let facts = self.terms().facts(term);
        Cost {
            height: self.goal.height_that_counts(facts.star_height),
            length: self.speller.length(term),
            loops: facts.loops,
        }
    }

    /// A term for the same language that costs no more, found with about so much work.
    pub fn improve(&mut self, term: Term, work: u64) -> Term {
        let leaves = self.speller.terms.facts(term).leaves;
        if leaves <= MAX_SEARCHED_LEAVES {
            let max_work = self.speller.terms.work + work / 2;
            let term = self.rederived(term, max_work);
            let left = (max_work + work / 2).saturating_sub(self.speller.terms.work);
            return self.anneal(term, left);
        }
        let mut parts = self.speller.terms.parts(term).to_vec();
        for part in &mut parts {
            let share =
                work / u64::from(leaves) * u64::from(self.speller.terms.facts(*part).leaves);
            if share > 0 {
                *part = self.improve(*part, share);
            }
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
        if self.speller.terms.facts(term).leaves < MIN_REDERIVED_LEAVES
            || self.speller.terms.work > max_work
        {
            return term;
        } else if let Some(&known) = self.rederivations.get(&term) {
            return known;
        }
        let mut parts = self.speller.terms.parts(term).to_vec();
        for part in &mut parts {
            *part = self.rederived(*part, max_work);
        }
        let rebuilt = self.speller.terms.rebuild(term, &parts);
        let mut best = self.better(term, rebuilt);
        self.speller.terms.work += 500 * self.speller.terms.alphabet.len() as u64;
        if let Some(dfa) = Glushkov::of(self.terms(), best)
            .and_then(|automaton| automaton.minimal_dfa(MAX_SUBSETS))
            .filter(|dfa| dfa.len() <= MAX_MINIMAL_STATES)
        {
            let automaton = dfa.diagram(&self.speller.terms.alphabet, |_| String::new(), |_, _| {});
            for _ in 0..2 * dfa.len() {
                let dice = Some(&mut self.dice);
                let derived = eliminate(&mut self.speller, &automaton, false, dice, max_work);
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
        for part in &mut parts {
            *part = self.factored(*part, side, max_work);
        }
        if let Root::Union(_) = self.speller.terms.root(term) {
            parts.sort_by_cached_key(|&part| factors_from(&self.speller.terms, part, side));
            parts.dedup_by(|next, kept| {
                let both = factor_pair(self.terms(), *kept, *next, side);
                let [a, b] = [*kept, *next].map(|part| self.speller.length(part));
                let both = both.filter(|&both| self.speller.length(both) <= a.saturating_add(b));
                *kept = both.unwrap_or(*kept);
                both.is_some()
            });
        }
        self.speller.terms.rebuild(term, &parts)
    }

    fn anneal(&mut self, start: Term, work: u64) -> Term {
        // A few symbols have few rewrites.
        let work = work.min(u64::from(self.speller.terms.facts(start).leaves).pow(2) * 200_000);
        let deadline = self.speller.terms.work + work;
        let (mut best, mut current) = (start, start);
        let mut reference = Glushkov::of(self.terms(), start);
        let mut pool = self.subterms(current);
        while self.speller.terms.work < deadline {
            let Some((next, is_guess)) = self.neighbour(current, &pool, reference.is_some()) else {
                continue;
            };
            let (old, new, least) = (self.cost(current), self.cost(next), self.cost(best));
            // Each symbol more is taken with these odds in a hundred, which fall as the work runs out.
            let odds = 50 + 30 * deadline.saturating_sub(self.speller.terms.work) / work;
            let is_near =
                new.height <= old.height && new.length <= least.length.saturating_add(MAX_DETOUR);
            let is_lucky = |_| (self.dice.below(100) as u64) < odds;
            let is_tolerable =
                new.height < old.height || (is_near && (old.length..new.length).all(is_lucky));
            if !is_tolerable || (is_guess && !self.is_equal(reference.as_ref(), next)) {
                continue;
            }
            current = next;
            pool = self.subterms(next);
            if new < least {
                best = next;
                reference = Glushkov::of(self.terms(), next);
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

    /// The term after a few rewrites, as many as the dice say, and whether any was a guess.
    fn neighbour(&mut self, term: Term, pool: &[Term], may_guess: bool) -> Option<(Term, bool)> {
        let mut next = term;
        let mut has_guessed = false;
        let mut fresh_pool = None;
        loop {
            self.speller.terms.work += 25;
            let pool = fresh_pool.as_deref().unwrap_or(pool);
            let is_guess = may_guess && self.dice.flip();
            let rewrites = if is_guess { &GUESSES[..] } else { &LAWS[..] };
            let rewrite = self.dice.pick(rewrites)?;
            let old = self.dice.pick(pool)?;
            let mut rewriter = Rewriter {
                side: self.dice.pick(&[Side::Left, Side::Right])?,
                speller: &mut self.speller,
                dice: &mut self.dice,
                pool,
            };
            if let Some(new) = rewrite(&mut rewriter, old).filter(|&new| new != old) {
                next = self.terms().substitute(next, old, new);
                has_guessed |= is_guess;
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
        let mut found = vec![term];
        let mut next = 0;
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
