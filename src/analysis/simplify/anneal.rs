//! The local search: simulated annealing over rewrites. A rewrite that makes the term longer is
//! taken now and then, since the way to a short term often leads over a longer one.

use rustc_hash::FxHashMap;

use super::eliminate::eliminate;
use super::glushkov::Glushkov;
use super::rewrite::{GUESSES, LAWS, Rewriter, Side, factor_pair, factors_from};
use super::safety::Safety;
use super::spell::Speller;
use super::term::{Root, Term, Terms};
use super::vocabulary::SpellingFlaw;
use crate::analysis::dice::Dice;
use crate::limits::{Budget, Size};

/// In a term with more leaves, a step costs too much and finds too little; its parts are searched.
const MAX_SEARCHED_LEAVES: u32 = 200;
/// A term that has grown by this many symbols is given up for the best one.
const MAX_DETOUR: u64 = 32;
/// A term with fewer leaves is left to the rewrites, and not derived anew.
const MIN_REDERIVED_LEAVES: u32 = 5;
/// Nor is one whose DFA is larger than this, before and after it is minimized.
const MAX_SUBSETS: usize = 64;
const MAX_MINIMAL_STATES: usize = 12;
/// A longer term is judged only if it becomes a result.
const MAX_JUDGED_LENGTH: u64 = 20_000;
/// What it takes to spell and parse one symbol of a term, twice.
const WORK_PER_JUDGED_SYMBOL: u64 = 300;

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
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub flaw: SpellingFlaw,
    pub height: u32,
    pub length: u64,
    /// Of two terms of one length, that with fewer loops is easier to read.
    pub loops: u32,
}

/// Tells which terms are safe.
struct Guard {
    safety: Safety,
    /// For all the judgements, and the steps for one.
    budget: Budget,
    steps: u64,
    verdicts: FxHashMap<Term, bool>,
}

pub(super) struct Annealer {
    pub speller: Speller,
    pub dice: Dice,
    goal: Goal,
    rederivations: FxHashMap<Term, Term>,
    guard: Option<Guard>,
}

impl Annealer {
    pub fn new(speller: Speller, goal: Goal) -> Self {
        Self {
            speller,
            dice: Dice::default(),
            goal,
            rederivations: FxHashMap::default(),
            guard: None,
        }
    }

    /// From now on a safe term is improved only to a safe one. No term may have been measured yet.
    pub fn keep_to(&mut self, safety: Safety, steps: u64, memory: Size) {
        self.speller.avoids_ambiguity = true;
        self.guard = Some(Guard {
            safety,
            budget: Budget::new(memory),
            steps,
            verdicts: FxHashMap::default(),
        });
    }

    fn is_allowed(&mut self, term: Term) -> bool {
        let Self { guard, speller, .. } = self;
        let Some(guard) = guard
            .as_mut()
            .filter(|_| speller.length(term) <= MAX_JUDGED_LENGTH)
        else {
            return true;
        };
        *guard.verdicts.entry(term).or_insert_with(|| {
            let (text, before) = (speller.spell(term), guard.budget.steps_left());
            let excess = (guard.budget).attempt(guard.steps, |it| guard.safety.excess(&text, it));
            speller.terms.work +=
                before - guard.budget.steps_left() + WORK_PER_JUDGED_SYMBOL * text.len() as u64;
            excess.is_none()
        })
    }

    /// So many of the terms that are allowed, from the best down.
    pub fn best_of(&mut self, terms: &[Term], count: usize) -> Vec<Term> {
        let mut terms = terms.to_vec();
        terms.sort_by_cached_key(|&term| (self.cost(term), term));
        terms.dedup();
        let allowed = terms.into_iter().filter(|&term| self.is_allowed(term));
        allowed.take(count).collect()
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.speller.terms
    }

    pub fn cost(&mut self, term: Term) -> Cost {
        let facts = self.terms().facts(term);
        Cost {
            flaw: self.speller.flaw(term),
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
            let derived = self.rederived(term, max_work);
            let term = if self.is_allowed(derived) {
                derived
            } else {
                term
            };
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
        match self.is_allowed(rebuilt) {
            true => self.better(term, rebuilt),
            false => term,
        }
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
            let ranks = (new.flaw, new.height).cmp(&(old.flaw, old.height));
            let is_near = ranks.is_eq() && new.length <= least.length.saturating_add(MAX_DETOUR);
            let is_lucky = |_| (self.dice.below(100) as u64) < odds;
            let is_tolerable = ranks.is_lt() || (is_near && (old.length..new.length).all(is_lucky));
            if !is_tolerable
                || (is_guess && !self.is_equal(reference.as_ref(), next))
                || (new < least && !self.is_allowed(next))
            {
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
