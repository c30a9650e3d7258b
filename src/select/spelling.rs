//! Needles as bytes, and where to probe them.

use crate::charset::{CharSet, utf8};
use crate::kernels::{Aim, Allowed, REACH};
use crate::pattern::Needle;

/// A needle in UTF-8.
#[derive(Clone, Debug)]
pub(super) struct Spelling {
    /// Each set with only its shortest symbols, and without the terminator.
    sets: Needle,
    places: Vec<Allowed>,
    /// The longer symbols, such as the Kelvin sign among `k`s. They would shift all later places.
    pub strays: Vec<char>,
    /// Whether a compare of 16 bytes tells if it is there.
    is_compared_whole: bool,
}

impl Spelling {
    pub fn of(needle: &Needle, terminator: char) -> Self {
        let mut spelling = Self {
            sets: Vec::new(),
            places: Vec::new(),
            strays: Vec::new(),
            is_compared_whole: true,
        };
        for set in needle {
            let length = set.first().map_or(1, char::len_utf8);
            let (symbols, strays): (Vec<char>, Vec<char>) = set
                .symbols()
                .filter(|&symbol| symbol != terminator)
                .partition(|symbol| symbol.len_utf8() == length);
            let allowed_at = |place: usize| {
                let byte = |symbol: &char| symbol.encode_utf8(&mut [0; 4]).as_bytes()[place];
                let each = symbols.iter().map(byte).map(Allowed::only);
                each.reduce(Allowed::or).unwrap_or(Allowed::ANY)
            };
            let places = Vec::from_iter((0..length).map(allowed_at));
            let spelled: usize = places.iter().map(|place| place.bytes().count()).product();
            spelling.is_compared_whole &= spelled == symbols.len();
            spelling.places.extend(places);
            spelling.strays.extend(strays);
            spelling.sets.push(symbols.into_iter().collect());
        }
        spelling.is_compared_whole &= spelling.places.len() <= size_of::<u128>();
        spelling.places.truncate(REACH);
        spelling
    }

    /// Whether it starts `text`, which has passed the compare.
    #[inline]
    pub fn starts(&self, text: &[u8]) -> bool {
        let mut symbols = utf8::symbols(text);
        let is_next = |set: &CharSet| symbols.next().is_some_and(|symbol| set.contains(symbol));
        self.is_compared_whole || self.sets.iter().all(is_next)
    }

    /// In bytes, as far as probes reach.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn aim(&self, base: usize) -> Aim<'_> {
        Aim {
            places: &self.places,
            base,
        }
    }
}

/// The share of a sample that each byte makes up, and each low half of one. Never zero.
pub(super) struct Frequencies {
    bytes: [f64; 256],
    lows: [f64; 16],
}

/// Neighbours tend to come together, as `t` and `h` do, so a probe beside another tells less.
const NEIGHBOUR_PENALTY: f64 = 2.0;

impl Frequencies {
    pub fn of(counts: &[u32; 256]) -> Self {
        let total = f64::from(counts.iter().sum::<u32>() + 1);
        let bytes = counts.map(|count| (f64::from(count) + 0.25) / total);
        let lows = std::array::from_fn(|low| bytes[low..].iter().step_by(16).sum());
        Self { bytes, lows }
    }

    /// Up to `count` places for compares, the best first, each with the share of bytes that passes it.
    pub fn rarest_places(&self, spelling: &Spelling, count: usize) -> Vec<(usize, f64)> {
        let share = |place: &Allowed| {
            place
                .bytes()
                .map(|byte| self.bytes[usize::from(byte)])
                .sum()
        };
        let mut others: Vec<(usize, f64)> = spelling.places.iter().map(share).enumerate().collect();
        let mut chosen: Vec<(usize, f64)> = Vec::new();
        while chosen.len() < count && !others.is_empty() {
            let worth = |&(place, share): &(usize, f64)| {
                let is_beside = chosen.iter().any(|other| other.0.abs_diff(place) == 1);
                share * if is_beside { NEIGHBOUR_PENALTY } else { 1.0 }
            };
            let best =
                (0..others.len()).min_by(|&a, &b| worth(&others[a]).total_cmp(&worth(&others[b])));
            chosen.extend(best.map(|best| others.remove(best)));
        }
        chosen
    }

    /// The base from which Teddy's probes at `offsets` pass least, and the share of places that do.
    pub fn rarest_base(&self, spelling: &Spelling, offsets: &[usize]) -> (usize, f64) {
        let share = |place: &Allowed| -> f64 {
            let lows = self.lows.iter().enumerate();
            lows.filter(|(low, _)| place.lows >> low & 1 == 1)
                .map(|(_, share)| share)
                .sum()
        };
        let shares = Vec::from_iter(spelling.places.iter().map(share));
        let passing = |base: usize| -> f64 {
            offsets
                .iter()
                .filter_map(|offset| shares.get(base + offset))
                .product()
        };
        let bases = (0..shares.len()).map(|base| (base, passing(base)));
        bases
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .expect("a needle is not empty")
    }
}
