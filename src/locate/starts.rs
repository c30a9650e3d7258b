//! Where in a line a match may start, so that most of it need not be walked.
//!
//! Vectors look for a landmark: the outline of a match from its start, or from a rarer part of it. In
//! `\w+@\w+` that is the `@`, and then a match can start only within the word symbols before it.

use std::ops::{Range, RangeInclusive};

use super::outline::{Outline, spell};
use super::shares::Shares;
use super::text::Text;
use crate::charset::utf8;
use crate::kernels::{ByteSet, Isa, Stencil};
use crate::pattern::{Patterns, lengths};
use crate::syntax::{Ast, Kind};

/// Of a longer expression only so many first factors are tried as landmarks.
const MAX_LANDMARKS: usize = 48;
/// A landmark within a match must be so many times rarer than the start, since it says less.
const INNER_PENALTY: f64 = 4.0;
/// A stencil takes further sets while it fits more than this share of places, up to so many.
const RARE_ENOUGH: f64 = 1e-4;
const MAX_SETS: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Landmark {
    sets: Vec<ByteSet>,
    /// Of the part of a match before it: the bytes that it may hold, and how many symbols.
    lead_bytes: ByteSet,
    lead_lengths: RangeInclusive<usize>,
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
            lead_bytes: ByteSet::default(),
            lead_lengths: 0..=0,
        };
        let mut landmarks = vec![lead.clone()];
        let only = patterns.iter().next().filter(|_| patterns.len() == 1);
        let factors = only
            .and_then(|only| only.tree())
            .map_or(Vec::new(), factors_of);
        for first in 1..factors.len().min(MAX_LANDMARKS) {
            lead.lengthen(factors[first - 1]);
            let mut outline = Outline::default();
            outline.add(&factors[first..]);
            lead.sets = outline.sets(true).to_vec();
            landmarks.push(lead.clone());
        }
        landmarks
    }

    fn lengthen(&mut self, factor: &Ast) {
        for set in factor.nodes().filter_map(Ast::symbols) {
            self.lead_bytes
                .add(&spell(&set, 1).map_or_else(ByteSet::default, |places| places[0]));
            if set.ranges().last().is_some_and(|range| !range.1.is_ascii()) {
                self.lead_bytes.add(&ByteSet::BEYOND_ASCII);
            }
        }
        let (own, more) = (&self.lead_lengths, lengths(factor));
        self.lead_lengths = own.start() + more.start()..=own.end().saturating_add(*more.end());
    }

    /// With the share of places that it fits, were bytes independent of their neighbours.
    fn stencil(&self, shares: &Shares) -> (Stencil, f64) {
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
        let (mut stencil, mut share) = (Stencil::default(), 1.0);
        for (set, offsets, own_share) in sets.into_iter().take(MAX_SETS) {
            if share > RARE_ENOUGH {
                stencil.sets.push((set, offsets));
                share *= own_share;
            }
        }
        (stencil, share)
    }

    /// Where a match can start at the earliest that has the landmark at `hit`, but not before `from`.
    #[inline(always)]
    fn earliest_start(&self, bytes: &[u8], from: usize, hit: usize) -> usize {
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
            Kind::Concat(_) | Kind::Group(..) => pending.extend(tree.children().iter().rev()),
            _ => factors.push(tree),
        }
    }
    factors
}

/// One thread's search for a landmark.
#[derive(Debug)]
pub(super) struct Starts {
    landmark: Landmark,
    stencil: Stencil,
    /// What a match may start with, unless it may be empty.
    first_bytes: Option<ByteSet>,
    /// The starts that the last landmark in this line allows, and where to look for the next.
    window: Range<usize>,
    unsearched: usize,
}

impl Starts {
    /// With the landmark that is rarest in the input.
    pub fn new(landmarks: &[Landmark], shares: &Shares) -> Self {
        let priced = landmarks.iter().enumerate().map(|(index, landmark)| {
            let (stencil, share) = landmark.stencil(shares);
            let penalty = if index == 0 { 1.0 } else { INNER_PENALTY };
            (penalty * share.max(RARE_ENOUGH), landmark, stencil)
        });
        let (_, landmark, stencil) = priced
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a match has a start");
        Self {
            landmark: landmark.clone(),
            stencil,
            first_bytes: landmarks[0].sets.first().copied(),
            window: 0..0,
            unsearched: 0,
        }
    }

    #[inline(always)]
    pub fn begin_line(&mut self) {
        (self.window, self.unsearched) = (0..0, 0);
    }

    /// The first place from `from` on where a match may start. Within a line, `from` must not go back.
    #[inline(always)]
    pub fn next(&mut self, isa: Isa, text: Text, mut from: usize) -> Option<usize> {
        let Some(first_bytes) = &self.first_bytes else {
            return (from <= text.length).then_some(from);
        };
        let (bytes, least_lead) = (text.bytes(), *self.landmark.lead_lengths.start());
        loop {
            for at in from.max(self.window.start)..self.window.end {
                if first_bytes.contains(bytes[at]) && utf8::starts_symbol(bytes, at) {
                    self.window.start = at;
                    return Some(at);
                }
            }
            from = from.max(self.window.end);
            let limit = text.beyond().saturating_sub(self.landmark.sets.len());
            let first = self.unsearched.max(from + least_lead);
            let hit = self.stencil.find(isa, text.onwards, first, limit);
            self.unsearched = hit.map_or(usize::MAX, |hit| hit + 1);
            let hit = hit?;
            self.window = self.landmark.earliest_start(bytes, from, hit)..hit + 1 - least_lead;
        }
    }
}
