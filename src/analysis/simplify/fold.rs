//! Repeats read back out of a term: `xx*` as `x+`, `abab` as `(ab){2}`, `a(aa?)?` as `a{1,3}`.

use std::rc::Rc;

use super::spell::Speller;
use super::term::{Shape, Term, stacked};
use crate::limits::MAX_COUNT;
use crate::syntax::Repeat;

/// The most factors that are tried as the operand of a repeat.
const MAX_PERIOD: usize = 24;

/// A term, so many times.
pub(super) type Piece = (Term, Repeat);

fn sum(a: Repeat, b: Repeat) -> Option<Repeat> {
    Some(Repeat {
        min: a.min + b.min,
        max: a.max.zip(b.max).map(|(a, b)| a + b),
    })
    .filter(|sum| sum.copies() <= MAX_COUNT)
}

impl Speller {
    /// The term as the pieces that are shortest to write, in a row.
    pub(super) fn fold(&mut self, term: Term) -> Rc<[Piece]> {
        match self.terms.shape(term).clone() {
            Shape::Concat(factors) => self.fold_factors(&factors),
            Shape::Repeat(operand, outer) => {
                let merged = self.as_piece(operand);
                let merged = stacked(merged.1, outer).map(|both| (merged.0, both));
                let options = merged.into_iter().chain([(operand, outer)]);
                options
                    .min_by_key(|&piece| self.piece_length(piece))
                    .into_iter()
                    .collect()
            }
            _ => [(term, Repeat::ONCE)].into(),
        }
    }

    fn as_piece(&mut self, term: Term) -> Piece {
        if let [only] = *self.pieces(term) {
            only
        } else {
            (term, Repeat::ONCE)
        }
    }

    /// The term with its pieces made repeats in earnest.
    pub(super) fn rolled(&mut self, term: Term) -> Term {
        let factors: Vec<Term> = self
            .pieces(term)
            .iter()
            .map(|&(operand, repeat)| self.terms.repeat(operand, repeat))
            .collect();
        self.terms.concat(&factors)
    }

    /// A shortest path over the factors, where a step is one factor or a run of like ones.
    fn fold_factors(&mut self, factors: &[Term]) -> Rc<[Piece]> {
        let singles: Vec<Piece> = factors
            .iter()
            .map(|&factor| self.as_piece(factor))
            .collect();
        // For each number of factors: the least length, and the last piece with its start.
        let mut best: Vec<Option<(u64, usize, Piece)>> = vec![None; factors.len() + 1];
        for start in 0..factors.len() {
            let before = best[start].map_or(0, |(length, ..)| length);
            let mut steps = vec![(start + 1, singles[start])];
            if singles[start].1 != Repeat::ONCE {
                let unit = self.terms.factors(singles[start].0);
                steps.extend(self.run(factors, &singles, start, &unit));
            }
            for period in 1..=MAX_PERIOD.min(factors.len() - start - 1) {
                let unit = &factors[start..start + period];
                // Of a long run, only the first two starts need be tried.
                if !factors[..start]
                    .strip_suffix(unit)
                    .is_some_and(|earlier| earlier.ends_with(unit))
                {
                    steps.extend(self.run(factors, &singles, start, unit));
                }
            }
            for (end, piece) in steps {
                let length = before.saturating_add(self.piece_length(piece));
                if best[end].is_none_or(|(known, ..)| {
                    length <= known && (length < known || piece.1.max.is_none())
                }) {
                    best[end] = Some((length, start, piece));
                }
            }
        }
        let mut pieces: Vec<Piece> =
            std::iter::successors(best[factors.len()], |&(_, start, _)| best[start])
                .map(|(.., piece)| piece)
                .collect();
        pieces.reverse();
        pieces.into()
    }

    /// The end of the longest run of two or more copies or repeats of `unit`, and their sum.
    fn run(
        &mut self,
        factors: &[Term],
        singles: &[Piece],
        start: usize,
        unit: &[Term],
    ) -> Option<(usize, Piece)> {
        let (mut end, mut total, mut members) = (
            start,
            Repeat {
                min: 0,
                max: Some(0),
            },
            0,
        );
        while let Some(&(operand, repeat)) = singles.get(end) {
            let is_repeat = [operand] == unit
                || matches!(self.terms.shape(operand), Shape::Concat(inner) if **inner == *unit);
            let (length, times) = if is_repeat {
                (1, repeat)
            } else if factors[end..].starts_with(unit) {
                (unit.len(), Repeat::ONCE)
            } else {
                break;
            };
            let Some(more) = sum(total, times) else { break };
            (end, total, members) = (end + length, more, members + 1);
        }
        self.terms.work += 2 + (end - start) as u64;
        (members >= 2).then(|| (end, (self.terms.concat(unit), total)))
    }
}
