//! The steps of the local search. A law keeps the language wherever it is applied. A guess is a
//! small change that might, given what stands around it, and must be checked.
//!
//! Each takes a term, throws dice for where and how, and gives `None` if that does not apply.

use std::ops::Range;

use super::fold::rolled;
use super::spell::Speller;
use super::term::{EMPTY, NOTHING, Root, Term, Terms};
use crate::analysis::dice::Dice;
use crate::syntax::Repeat;

/// Every rewrite holds mirrored too. It is written for the left, and sees factors from `Side` inwards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

pub(super) struct Rewriter<'a> {
    pub speller: &'a mut Speller,
    pub dice: &'a mut Dice,
    pub side: Side,
    /// The terms that a guess may borrow.
    pub pool: &'a [Term],
}

pub(super) type Rewrite = fn(&mut Rewriter, Term) -> Option<Term>;

/// One that is listed twice is tried twice as often.
pub(super) const LAWS: [Rewrite; 11] = [
    factor,
    factor,
    factor,
    distribute,
    split_off,
    move_option,
    rotate,
    denest,
    nest,
    unroll,
    roll,
];
pub(super) const GUESSES: [Rewrite; 10] = [
    drop_part, drop_part, recount, recount, enter_loop, leave_loop, borrow, blend, swap, adjust_set,
];

pub(super) fn factors_from(terms: &Terms, term: Term, side: Side) -> Vec<Term> {
    let mut factors = terms.factors(term);
    if side == Side::Right {
        factors.reverse();
    }
    factors
}

fn concat_from(terms: &mut Terms, parts: &[&[Term]], side: Side) -> Term {
    let mut factors = parts.concat();
    if side == Side::Right {
        factors.reverse();
    }
    terms.concat(&factors)
}

/// `xy|xz` as `x(y|z)`, if they start alike.
pub(super) fn factor_pair(terms: &mut Terms, a: Term, b: Term, side: Side) -> Option<Term> {
    let (a, b) = (factors_from(terms, a, side), factors_from(terms, b, side));
    let shared =
        Some(a.iter().zip(&b).take_while(|(a, b)| a == b).count()).filter(|&shared| shared > 0)?;
    let rests = [&a, &b].map(|factors| concat_from(terms, &[&factors[shared..]], side));
    let other_side = if side == Side::Left {
        Side::Right
    } else {
        Side::Left
    };
    let rest =
        factor_pair(terms, rests[0], rests[1], other_side).unwrap_or_else(|| terms.union(&rests));
    Some(concat_from(terms, &[&a[..shared], &[rest]], side))
}

impl Rewriter<'_> {
    fn terms(&mut self) -> &mut Terms {
        &mut self.speller.terms
    }

    fn factors(&self, term: Term) -> Vec<Term> {
        factors_from(&self.speller.terms, term, self.side)
    }

    fn concat(&mut self, parts: &[&[Term]]) -> Term {
        concat_from(&mut self.speller.terms, parts, self.side)
    }

    fn repeated(&self, term: Term) -> Option<(Term, Repeat)> {
        if let &Root::Repeat(operand, repeat) = self.speller.terms.root(term) {
            Some((operand, repeat))
        } else {
            None
        }
    }

    /// Some neighbours among `len` items: half of the time only one.
    fn some_stretch(&mut self, len: usize) -> Range<usize> {
        let start = self.dice.below(len);
        if self.dice.flip() {
            start..start + 1
        } else {
            start..start + 1 + self.dice.below(len - start)
        }
    }

    /// Removes one of `items`.
    fn take(&mut self, items: &mut Vec<Term>) -> Option<Term> {
        (!items.is_empty()).then(|| items.swap_remove(self.dice.below(items.len())))
    }

    /// The branches of a term that has several.
    fn branches(&mut self, term: Term) -> Option<Vec<Term>> {
        Some(self.terms().branches(term)).filter(|branches| branches.len() > 1)
    }

    /// Some branches of a term, or some classes of a set, and the rest.
    fn halves(&mut self, term: Term) -> Option<[Term; 2]> {
        if let Some(classes) = self.speller.terms.classes(term) {
            let like = self
                .dice
                .pick(self.pool)
                .and_then(|other| self.speller.terms.classes(other));
            let single = self.dice.pick(classes)?;
            let (some, rest) = classes
                .iter()
                .partition(|class| like.map_or(**class == single, |like| like.contains(class)));
            return Some([some, rest].map(|classes| self.terms().set(classes)))
                .filter(|halves| !halves.contains(&NOTHING));
        }
        let mut rest = self.branches(term)?;
        let one = self.take(&mut rest)?;
        let halves = [one, self.terms().union(&rest)];
        Some(if self.dice.flip() {
            halves
        } else {
            [halves[1], halves[0]]
        })
    }

    /// The factors of a term, and the index of one that is a loop, with its operand and count.
    fn some_loop(&mut self, term: Term) -> Option<(Vec<Term>, usize, Term, Repeat)> {
        let factors = self.factors(term);
        let repeats = factors
            .iter()
            .enumerate()
            .filter_map(|(index, &factor)| Some((index, self.repeated(factor)?)));
        let loops = Vec::from_iter(repeats.filter(|(_, (_, repeat))| repeat.max.is_none()));
        let (index, (operand, repeat)) = self.dice.pick(&loops)?;
        Some((factors, index, operand, repeat))
    }
}

/// `xy|xz` = `x(y|z)`, where `x` may be the common part of two sets.
fn factor(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut rest = rewriter.branches(term)?;
    let mut joined = rewriter.take(&mut rest)?;
    let side = rewriter.side;
    let takes_all = rewriter.dice.flip();
    let mut kept = Vec::new();
    let mut has_joined = false;
    while let Some(other) = rewriter.take(&mut rest) {
        if (takes_all || !has_joined)
            && let Some(both) = factor_pair(rewriter.terms(), joined, other, side)
        {
            joined = both;
            has_joined = true;
        } else {
            kept.push(other);
        }
    }
    if !has_joined {
        let other = rewriter.take(&mut kept)?;
        let [a, b] = [joined, other].map(|branch| rewriter.factors(branch));
        let a_set = rewriter.terms().classes(*a.first()?)?.to_vec();
        let b_set = rewriter.terms().classes(*b.first()?)?.to_vec();
        let mut with_head = |own: &[u32], others: &[u32], factors: &[Term], is_shared: bool| {
            let is_kept = |class: &u32| others.contains(class) == is_shared;
            let classes = own.iter().copied().filter(is_kept).collect();
            let head = rewriter.terms().set(classes);
            rewriter.concat(&[&[head], &factors[1..]])
        };
        kept.push(with_head(&a_set, &b_set, &a, false));
        kept.push(with_head(&b_set, &a_set, &b, false));
        let a_shared = with_head(&a_set, &b_set, &a, true);
        let b_shared = with_head(&b_set, &a_set, &b, true);
        joined = factor_pair(rewriter.terms(), a_shared, b_shared, side)?;
    }
    kept.push(joined);
    Some(rewriter.terms().union(&kept))
}

/// `x(y|z)` = `xy|xz`, for some of the factors before a union.
fn distribute(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let factors = Some(rewriter.factors(term)).filter(|factors| factors.len() > 1)?;
    let index = 1 + rewriter.dice.below(factors.len() - 1);
    let start = rewriter.dice.below(index);
    let branches: Vec<Term> = rewriter
        .branches(factors[index])?
        .into_iter()
        .map(|branch| rewriter.concat(&[&factors[start..index], &[branch]]))
        .collect();
    let union = rewriter.terms().union(&branches);
    Some(rewriter.concat(&[&factors[..start], &[union], &factors[index + 1..]]))
}

/// `w(x|y)z` = `wxz|wyz`, for a union or a set.
fn split_off(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let factors = Some(rewriter.factors(term)).filter(|factors| factors.len() > 1)?;
    let index = rewriter.dice.below(factors.len());
    let halves = rewriter
        .halves(factors[index])?
        .map(|half| rewriter.concat(&[&factors[..index], &[half], &factors[index + 1..]]));
    Some(rewriter.terms().union(&halves))
}

/// `(x|y)?` = `x?|y`, either way.
fn move_option(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut branches: Vec<Term> = rewriter
        .branches(term)?
        .into_iter()
        .flat_map(|branch| rewriter.speller.terms.branches(branch))
        .collect();
    branches.swap_remove(branches.iter().position(|&branch| branch == EMPTY)?);
    let host = if rewriter.dice.below(3) == 0 {
        NOTHING
    } else {
        rewriter.take(&mut branches)?
    };
    branches.push(rewriter.terms().repeat(host, Repeat::OPTIONAL));
    Some(rewriter.terms().union(&branches))
}

/// `x(yx)*` = `(xy)*x`.
fn rotate(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (factors, index, operand, repeat) = rewriter.some_loop(term)?;
    let inner = rewriter.factors(operand);
    let shared = factors[..index]
        .iter()
        .rev()
        .zip(inner.iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let count = 1 + rewriter
        .dice
        .below(Some(shared).filter(|&shared| shared > 0)?);
    let (rest, moved) = inner.split_at(inner.len() - count);
    let rotated = rewriter.concat(&[moved, rest]);
    let rotated = rewriter.terms().repeat(rotated, repeat);
    Some(rewriter.concat(&[
        &factors[..index - count],
        &[rotated],
        moved,
        &factors[index + 1..],
    ]))
}

/// `(x|y)*` = `x*(yx*)*`.
fn denest(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (operand, _) = rewriter
        .repeated(term)
        .filter(|(_, repeat)| *repeat == Repeat::STAR)?;
    let [x, y] = rewriter.halves(operand)?;
    let x_star = rewriter.terms().repeat(x, Repeat::STAR);
    let round = rewriter.concat(&[&[y, x_star]]);
    let rounds = rewriter.terms().repeat(round, Repeat::STAR);
    Some(rewriter.concat(&[&[x_star, rounds]]))
}

/// `x*(yx*)*` = `(x|y)*`.
fn nest(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (factors, index, operand, _) = rewriter
        .some_loop(term)
        .filter(|found| found.3 == Repeat::STAR)?;
    let mut inner = rewriter.factors(operand);
    let x_star = inner
        .pop()
        .filter(|last| factors[..index].last() == Some(last))?;
    let (x, _) = rewriter
        .repeated(x_star)
        .filter(|(_, repeat)| *repeat == Repeat::STAR)?;
    let y = rewriter.concat(&[&inner]);
    let either = rewriter.terms().union(&[x, y]);
    let star = rewriter.terms().repeat(either, Repeat::STAR);
    Some(rewriter.concat(&[&factors[..index - 1], &[star], &factors[index + 1..]]))
}

/// `x{m,n}` = `xx{m-1,n-1}`, or nothing if `m` is 0.
fn unroll(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (operand, repeat) = rewriter.repeated(term)?;
    let rest = rewriter.terms().repeat(operand, repeat.after_one());
    let unrolled = rewriter.concat(&[&[operand, rest]]);
    let skipped = if repeat.min == 0 { EMPTY } else { NOTHING };
    Some(rewriter.terms().union(&[unrolled, skipped]))
}

fn roll(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    Some(rolled(rewriter.speller, term))
}

fn drop_part(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut parts = Some(rewriter.terms().parts(term).to_vec()).filter(|parts| parts.len() > 1)?;
    parts.drain(rewriter.some_stretch(parts.len()));
    Some(rewriter.terms().rebuild(term, &parts))
}

/// Gives some factors a count, or a repeat another.
fn recount(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let factors = Some(rewriter.factors(term)).filter(|factors| !factors.is_empty())?;
    let Range { start, end } = rewriter.some_stretch(factors.len());
    let chosen = rewriter.concat(&[&factors[start..end]]);
    let (operand, _) = rewriter.repeated(chosen).unwrap_or((chosen, Repeat::ONCE));
    let repeat = rewriter.dice.pick(&[
        Repeat::STAR,
        Repeat::STAR,
        Repeat::PLUS,
        Repeat::OPTIONAL,
        Repeat::ONCE,
    ])?;
    let counted = rewriter.terms().repeat(operand, repeat);
    Some(rewriter.concat(&[&factors[..start], &[counted], &factors[end..]]))
}

/// Takes the factor before a loop into it, as a branch or as its start.
fn enter_loop(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (factors, index, operand, repeat) = rewriter.some_loop(term)?;
    let before = *factors[..index].last()?;
    let widened = if rewriter.dice.flip() {
        rewriter.terms().union(&[before, operand])
    } else {
        rewriter.concat(&[&[before, operand]])
    };
    let widened = rewriter.terms().repeat(widened, repeat);
    Some(rewriter.concat(&[&factors[..index - 1], &[widened], &factors[index + 1..]]))
}

/// Takes a branch of a loop, or its first factor, out in front of it.
fn leave_loop(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let (operand, repeat) = rewriter.repeated(term)?;
    let [out, rest] = match rewriter.halves(operand) {
        Some([out, rest]) => [rewriter.terms().repeat(out, repeat), rest],
        None => rewriter
            .factors(operand)
            .split_first()
            .map(|(&out, rest)| [out, rewriter.concat(&[rest])])?,
    };
    let rest = rewriter.terms().repeat(rest, repeat);
    Some(rewriter.concat(&[&[out, rest]]))
}

/// Puts a term from elsewhere in the place of one part, or of the whole.
fn borrow(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut parts = rewriter.terms().parts(term).to_vec();
    let index = rewriter.dice.below(parts.len() + 1);
    let Some(part) = parts.get_mut(index) else {
        return rewriter.dice.pick(&parts);
    };
    *part = rewriter.dice.pick(rewriter.pool)?;
    Some(rewriter.terms().rebuild(term, &parts))
}

/// `wx|yz` as `(w|y)(x|z)`.
fn blend(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut rest = rewriter.branches(term)?;
    let pair = [rewriter.take(&mut rest)?, rewriter.take(&mut rest)?].map(|branch| {
        let factors = rewriter.factors(branch);
        let (head, tail) = factors.split_at(rewriter.dice.below(factors.len() + 1));
        [head, tail].map(|half| rewriter.concat(&[half]))
    });
    let halves = [0, 1].map(|half| {
        factor_pair(rewriter.terms(), pair[0][half], pair[1][half], Side::Left)
            .unwrap_or_else(|| rewriter.terms().union(&[pair[0][half], pair[1][half]]))
    });
    rest.push(rewriter.concat(&[&halves]));
    Some(rewriter.terms().union(&rest))
}

fn swap(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut factors = Some(rewriter.factors(term)).filter(|factors| factors.len() > 1)?;
    let moved = factors.remove(rewriter.dice.below(factors.len()));
    factors.insert(rewriter.dice.below(factors.len() + 1), moved);
    Some(rewriter.concat(&[&factors]))
}

/// Narrows one part that is a set, or widens it by another.
fn adjust_set(rewriter: &mut Rewriter, term: Term) -> Option<Term> {
    let mut parts =
        Some(rewriter.terms().parts(term).to_vec()).filter(|parts| !parts.is_empty())?;
    let index = rewriter.dice.below(parts.len());
    let mut classes = rewriter.terms().classes(parts[index])?.to_vec();
    parts[index] = if rewriter.dice.flip() {
        rewriter.halves(parts[index])?[1]
    } else {
        classes.push(rewriter.dice.below(rewriter.speller.terms.alphabet.len()) as u32);
        rewriter.terms().set(classes)
    };
    Some(rewriter.terms().rebuild(term, &parts))
}
