//! Repeats read back out of a term: `xx*` as `x+`, `abab` as `(ab){2}`, `a(aa?)?` as `a{1,3}`.

use std::rc::Rc;

use super::term::{Root, Term, Terms, stacked};
use crate::limits::MAX_COUNT;
use crate::syntax::Repeat;

/// The most factors that are tried as the operand of a repeat.
const MAX_PERIOD: usize = 24;

/// A term, so many times.
pub(super) type Piece = (Term, Repeat);

fn sum(a: Repeat, b: Repeat) -> Option<Repeat> {
    let sum = Repeat {
        min: a.min + b.min,
        max: a.max.zip(b.max).map(|(a, b)| a + b),
    };
    (sum.copies() <= MAX_COUNT).then_some(sum)
}

/// What folding asks of a syntax, since the shortest pieces depend on how they are written.
pub(super) trait Ruler {
    fn terms(&mut self) -> &mut Terms;
    /// `fold`, remembered.
    fn pieces(&mut self, term: Term) -> Rc<[Piece]>;
    fn piece_length(&mut self, piece: Piece) -> u64;
}

/// The term as the pieces that are shortest to write, in a row.
pub(super) fn fold(ruler: &mut impl Ruler, term: Term) -> Rc<[Piece]> {
    match ruler.terms().root(term).clone() {
        Root::Concat(factors) => fold_factors(ruler, &factors),
        Root::Repeat(operand, outer) => {
            let (core, inner) = as_piece(ruler, operand);
            let merged = stacked(inner, outer).map(|both| (core, both));
            let options = merged.into_iter().chain([(operand, outer)]);
            Rc::from_iter(options.min_by_key(|&piece| ruler.piece_length(piece)))
        }
        _ => [(term, Repeat::ONCE)].into(),
    }
}

fn as_piece(ruler: &mut impl Ruler, term: Term) -> Piece {
    match *ruler.pieces(term) {
        [only] => only,
        _ => (term, Repeat::ONCE),
    }
}

/// The term with its pieces made repeats in earnest.
pub(super) fn rolled(ruler: &mut impl Ruler, term: Term) -> Term {
    let pieces = ruler.pieces(term);
    let terms = ruler.terms();
    let factors = Vec::from_iter(
        pieces
            .iter()
            .map(|&(unit, times)| terms.repeat(unit, times)),
    );
    terms.concat(&factors)
}

/// A shortest path over the factors, where a step is one factor or a run of like ones.
fn fold_factors(ruler: &mut impl Ruler, factors: &[Term]) -> Rc<[Piece]> {
    let singles = Vec::from_iter(factors.iter().map(|&factor| as_piece(ruler, factor)));
    // For each number of factors: the least length, and the last piece with its start.
    let mut best: Vec<Option<(u64, usize, Piece)>> = vec![None; factors.len() + 1];
    for (start, &(operand, repeat)) in singles.iter().enumerate() {
        let before = best[start].map_or(0, |(length, ..)| length);
        let mut steps = vec![(start + 1, (operand, repeat))];
        if repeat != Repeat::ONCE {
            let unit = ruler.terms().factors(operand);
            steps.extend(run(ruler.terms(), factors, &singles, start, &unit));
        }
        for period in 1..=MAX_PERIOD.min(factors.len() - start - 1) {
            let unit = &factors[start..start + period];
            // Of a long run, only the first two starts need be tried.
            let earlier = factors[..start].strip_suffix(unit);
            if !earlier.is_some_and(|earlier| earlier.ends_with(unit)) {
                steps.extend(run(ruler.terms(), factors, &singles, start, unit));
            }
        }
        for (end, piece) in steps {
            let length = before.saturating_add(ruler.piece_length(piece));
            // A loop wins a tie.
            let is_loop = piece.1.max.is_none();
            if best[end].is_none_or(|(known, ..)| length < known || (length == known && is_loop)) {
                best[end] = Some((length, start, piece));
            }
        }
    }
    let path = std::iter::successors(best[factors.len()], |&(_, start, _)| best[start]);
    let mut pieces = Vec::from_iter(path.map(|(.., piece)| piece));
    pieces.reverse();
    pieces.into()
}

/// The end of the longest run of two or more copies or repeats of `unit`, and their sum.
fn run(
    terms: &mut Terms,
    factors: &[Term],
    singles: &[Piece],
    start: usize,
    unit: &[Term],
) -> Option<(usize, Piece)> {
    let mut end = start;
    let mut members = 0;
    let mut total = Repeat {
        min: 0,
        max: Some(0),
    };
    while let Some(&(operand, repeat)) = singles.get(end) {
        let is_repeat = [operand] == unit
            || matches!(terms.root(operand), Root::Concat(inner) if **inner == *unit);
        let (length, times) = if is_repeat {
            (1, repeat)
        } else if factors[end..].starts_with(unit) {
            (unit.len(), Repeat::ONCE)
        } else {
            break;
        };
        let Some(more) = sum(total, times) else { break };
        total = more;
        end += length;
        members += 1;
    }
    terms.work += 2 + (end - start) as u64;
    (members >= 2).then(|| (end, (terms.concat(unit), total)))
}
