//! Where to aim the probes for some needles.

use super::spelling::{Frequencies, Spelling};
use crate::kernels::{Candidate, Isa, Probes};

/// Some needles, and the one pass that finds them.
#[derive(Debug)]
pub(super) struct Finder {
    pub probes: Probes,
    pub spellings: Vec<Spelling>,
    /// The share of places that should pass the probes, were bytes independent of their neighbours.
    pub expected_hits: f64,
}

impl Finder {
    /// Compares at the `count` rarest places.
    pub fn of_one(spelling: &Spelling, count: usize, frequencies: &Frequencies) -> Self {
        let mut places = frequencies.rarest_places(spelling, count);
        places.sort_by_key(|&(place, _)| place);
        let base = places[0].0;
        let offsets = Vec::from_iter(places.iter().map(|(place, _)| place - base));
        Self {
            probes: Probes::new(&[spelling.aim(base)], &offsets),
            spellings: vec![spelling.clone()],
            expected_hits: places.iter().map(|(_, share)| share).product(),
        }
    }

    #[inline]
    pub fn confirms(&self, text: &[u8], (start, number): Candidate) -> bool {
        self.spellings[number].starts(&text[start..])
    }

    /// Where a needle starts in a line that is in no block.
    #[inline(always)]
    pub fn find_in_line(&self, isa: Isa, line: &[u8]) -> Option<usize> {
        let confirms = |(start, number): Candidate| {
            start + self.spellings[number].len() <= line.len()
                && self.confirms(line, (start, number))
        };
        self.probes.find_in_line(isa, line, confirms)
    }

    /// Teddy with `count` probes in a row, or at every second byte if that passes less. The other
    /// bytes of Cyrillic or Greek say next to nothing.
    pub fn of_several(spellings: &[Spelling], count: usize, frequencies: &Frequencies) -> Self {
        let with_stride = |stride: usize| {
            let offsets = Vec::from_iter((0..count).map(|index| stride * index));
            let best = |spelling| frequencies.rarest_base(spelling, &offsets);
            let (bases, shares): (Vec<usize>, Vec<f64>) = spellings.iter().map(best).unzip();
            (shares.iter().sum::<f64>(), bases, offsets)
        };
        let (near, far) = (with_stride(1), with_stride(2));
        let (expected_hits, bases, offsets) = if far.0 < near.0 { far } else { near };
        let aims = Vec::from_iter(
            spellings
                .iter()
                .zip(bases)
                .map(|(spelling, base)| spelling.aim(base)),
        );
        Self {
            probes: Probes::new(&aims, &offsets),
            spellings: spellings.to_vec(),
            expected_hits,
        }
    }
}
