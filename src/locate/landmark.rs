//! What vectors can look for in place of a match: its outline from its start, or from a rarer part of it. In
//! `\w+@\w+` that is the `@`, and then a match can start only within the word symbols before it. What
//! lookaround requires serves as well, though it may lie outside the match.

use std::ops::RangeInclusive;

use super::outline::{Outline, spell};
use super::shares::Shares;
use crate::charset::utf8;
use crate::kernels::{ByteSet, Compare, Isa, Stencil};
use crate::pattern::Patterns;
use crate::syntax::{Assertion, Ast, Kind, Look};

/// Of a longer expression only so many first factors are tried as landmarks.
const MAX_LANDMARKS: usize = 48;
/// So many that seem rarest are counted in the sample, since bytes come together: a dot and three digits seem
/// rare, yet every time stamp has them.
const MAX_COUNTED: usize = 4;
/// A landmark within a match must be so many times rarer than the start, since it says less.
const INNER_PENALTY: f64 = 4.0;
/// It needs no search, which makes up for short lines.
const LINE_END_SHARE: f64 = 1e-3;
/// A stencil takes further sets while it fits more than this share of places, up to so many.
const RARE_ENOUGH: f64 = 1e-4;
const MAX_SETS: usize = 4;
/// Sets take longer to test than compares, and must pass so many times fewer places.
const SETS_PENALTY: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Landmark {
    pub sets: Vec<ByteSet>,
    /// Whether it is the end of the line, and has no sets.
    pub is_line_end: bool,
    /// So many of the sets are those of a lookbehind. The landmark's place is after them.
    pub overhang: usize,
    /// Of the part of a match before it: the bytes that it may hold, and how many symbols.
    lead_bytes: ByteSet,
    pub lead_lengths: RangeInclusive<usize>,
}

impl Landmark {
    /// The first is the start of a match.
    pub fn all_of(patterns: &Patterns, takes_empty: bool) -> Vec<Self> {
        let mut outline = Outline::default();
        for pattern in patterns.iter() {
            match pattern.to_tree() {
                Some(tree) => outline.add(&[&*tree]),
                None => outline.add_anything(),
            }
        }
        let mut lead = Self {
            sets: outline.sets(takes_empty).to_vec(),
            is_line_end: false,
            overhang: 0,
            lead_bytes: ByteSet::default(),
            lead_lengths: 0..=0,
        };
        let mut landmarks = vec![lead.clone()];
        let only = patterns.iter().next().filter(|_| patterns.len() == 1);
        let factors = only
            .and_then(|only| only.tree())
            .map_or(Vec::new(), factors_of);
        for (first, factor) in factors.iter().enumerate().take(MAX_LANDMARKS) {
            let rest = &factors[first..];
            match &factor.kind {
                Kind::Look(body, Look::AHEAD) => landmarks.push(lead.before(&[body], 0)),
                Kind::Look(body, Look::BEHIND) => {
                    let (ending, width) = fixed_ending(body);
                    landmarks.push(lead.before(&[&ending, rest].concat(), width));
                }
                _ if first > 0 => landmarks.push(lead.before(rest, 0)),
                _ => {}
            }
            lead.lengthen(factor);
        }
        landmarks
    }

    /// Of `all_of`, the one that is rarest in the input, with its stencil.
    pub fn rarest<'a>(landmarks: &'a [Self], shares: &Shares, isa: Isa) -> (&'a Self, Stencil) {
        let price = |index: usize, share: f64| {
            share.max(RARE_ENOUGH) * if index == 0 { 1.0 } else { INNER_PENALTY }
        };
        let mut priced = Vec::from_iter(landmarks.iter().enumerate().map(|(index, landmark)| {
            let (stencil, share) = landmark.stencil(shares);
            let share = if landmark.is_line_end {
                LINE_END_SHARE
            } else {
                share
            };
            (price(index, share), index, stencil)
        }));
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.truncate(MAX_COUNTED);
        for (guess, index, stencil) in &mut priced {
            if !landmarks[*index].is_line_end {
                *guess = guess.max(price(*index, shares.of_stencil(isa, stencil)));
            }
        }
        let (_, index, stencil) = (priced.into_iter())
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a match has a start");
        (&landmarks[index], stencil)
    }

    /// The landmark of these factors, with the same lead.
    fn before(&self, factors: &[&Ast], overhang: usize) -> Self {
        let mut outline = Outline::default();
        outline.add(factors);
        Self {
            sets: outline.sets(true).to_vec(),
            is_line_end: matches!(factors, [last] if last.kind == Kind::Assertion(Assertion::LineEnd)),
            overhang,
            ..self.clone()
        }
    }

    fn lengthen(&mut self, factor: &Ast) {
        for set in factor.nodes().filter_map(Ast::symbols) {
            self.lead_bytes
                .add(&spell(&set, 1).map_or_else(ByteSet::default, |places| places[0]));
            if set.ranges().last().is_some_and(|range| !range.1.is_ascii()) {
                self.lead_bytes.add(&ByteSet::BEYOND_ASCII);
            }
        }
        let (own, more) = (&self.lead_lengths, factor.lengths());
        self.lead_lengths = own.start() + more.start()..=own.end().saturating_add(*more.end());
    }

    /// With the share of places that it fits, were bytes independent of their neighbours.
    fn stencil(&self, shares: &Shares) -> (Stencil, f64) {
        let by_sets = self.by_sets(shares);
        let by_compares = self.by_compares(shares);
        by_compares
            .filter(|it| it.1 <= (SETS_PENALTY * by_sets.1).max(RARE_ENOUGH))
            .unwrap_or(by_sets)
    }

    fn by_compares(&self, shares: &Shares) -> Option<(Stencil, f64)> {
        let mut compares = Vec::from_iter((0..).zip(&self.sets).map(|(offset, set)| {
            let (mask, value) = set.fixed_bits();
            (
                Compare {
                    offset,
                    mask,
                    value,
                },
                shares.of_bits(mask, value),
            )
        }));
        compares.sort_by(|a, b| a.1.total_cmp(&b.1));
        compares.truncate(Stencil::COMPARES);
        let last = compares.last()?.0;
        let filled = std::array::from_fn(|index| compares.get(index).map_or(last, |it| it.0));
        Some((
            Stencil::Compares(filled),
            compares.iter().map(|it| it.1).product(),
        ))
    }

    fn by_sets(&self, shares: &Shares) -> (Stencil, f64) {
        let mut sets: Vec<(ByteSet, u16, f64)> = Vec::new();
        for (offset, set) in self.sets.iter().enumerate() {
            let known = sets.iter().position(|known| known.0 == *set);
            let index = known.unwrap_or_else(|| {
                sets.push((*set, 0, 1.0));
                sets.len() - 1
            });
            sets[index].1 |= 1 << offset;
            sets[index].2 *= shares.of_set(set);
        }
        sets.sort_by(|a, b| a.2.total_cmp(&b.2));
        let (mut taken, mut share) = (Vec::new(), 1.0);
        for (set, offsets, own_share) in sets.into_iter().take(MAX_SETS) {
            if share > RARE_ENOUGH {
                taken.push((set, offsets));
                share *= own_share;
            }
        }
        (Stencil::Sets(taken), share)
    }

    #[inline(always)]
    pub fn is_at(&self, text: &[u8]) -> bool {
        (self.sets.iter().zip(text)).all(|(set, &byte)| set.contains(byte))
    }

    /// Where a match can start at the earliest that has the landmark at `hit`, but not before `from`.
    #[inline(always)]
    pub fn earliest_start(&self, bytes: &[u8], from: usize, hit: usize) -> usize {
        let (mut at, mut symbols_left) = (hit, *self.lead_lengths.end());
        while at > from && symbols_left > 0 && self.lead_bytes.contains(bytes[at - 1]) {
            at -= 1;
            symbols_left -= usize::from(!utf8::is_continuation(bytes[at]));
        }
        at
    }
}

/// The tree as a concatenation, seen through its groups.
fn factors_of(tree: &Ast) -> Vec<&Ast> {
    let (mut factors, mut pending) = (Vec::new(), vec![tree]);
    while let Some(tree) = pending.pop() {
        match tree.kind {
            Kind::Concat(_) | Kind::Group(..) | Kind::Atomic(..) => {
                pending.extend(tree.children().iter().rev())
            }
            _ => factors.push(tree),
        }
    }
    factors
}

/// The last factors of a lookbehind that take a fixed number of bytes, and that number.
fn fixed_ending(body: &Ast) -> (Vec<&Ast>, usize) {
    let (mut ending, mut width) = (Vec::new(), 0);
    for factor in factors_of(body).into_iter().rev() {
        match Outline::width(factor) {
            Some(own) if width + own < Stencil::REACH => width += own,
            _ => break,
        }
        ending.push(factor);
    }
    ending.reverse();
    (ending, width)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::Need;
    use crate::testing::language_of;

    #[test]
    fn what_seems_rare_by_its_bytes_loses_if_every_line_has_it() {
        let patterns = language_of(&[r"[0-9]+\.[0-9]+ms"]).rules(Need::Matches);
        let landmarks = Landmark::all_of(&patterns, false);
        let line = "09:41:07.125 INFO the job has come to an end, and nothing is left to do\n";
        let shares = Shares::of(line.repeat(200).as_bytes());
        for isa in Isa::available() {
            let (landmark, _) = Landmark::rarest(&landmarks, &shares, isa);
            assert!(landmark.is_at(b"ms") && landmark.sets.len() == 2);
        }
    }

    #[test]
    fn lookaround_gives_a_landmark() {
        let shares = Shares::of("1.2 3.4 5.6 7.8\n".repeat(200).as_bytes());
        for (expression, text, overhang) in [(r"(?<=\w+é/)\d+", "é/1", 3), (r"\d+(?=ms)", "ms", 0)]
        {
            let patterns = language_of(&[expression]).rules(Need::Matches);
            let landmarks = Landmark::all_of(&patterns, false);
            let (landmark, _) = Landmark::rarest(&landmarks, &shares, Isa::best());
            assert!(landmark.is_at(text.as_bytes()), "{expression}");
            assert_eq!(
                (landmark.sets.len(), landmark.overhang),
                (text.len(), overhang)
            );
        }
    }
}
