//! Three forms of a transition table for the lanes, whose lookups reach only 128 entries.
//! Each is built from `columns[column_of[byte]][state]`, the next state.

use super::simd::{Lookup, Simd};

/// The bit of a state that says it is marked. Lookups ignore it.
pub(super) const MARK: u8 = 0x80;
const REACH: usize = 128;

/// Eight vectors: the next bytes of every lane, or the states after them.
pub(super) type Eight<S> = [<S as Simd>::Vector; 8];

pub(super) trait Steps {
    /// With `IS_ASCII`, every byte past ASCII must have the column of its last one.
    fn steps<S: Simd, const IS_ASCII: bool>(
        &self,
        simd: S,
        states: S::Vector,
        bytes: Eight<S>,
    ) -> Eight<S>;
    /// Those that a step takes.
    fn lookups(&self) -> Vec<&Lookup>;
}

#[derive(Debug)]
struct ByteMap([Lookup; 2]);

impl ByteMap {
    fn new(map: [u8; 256]) -> Self {
        Self([Lookup::new(&map[..REACH]), Lookup::new(&map[REACH..])])
    }

    #[inline(always)]
    fn apply<S: Simd, const IS_ASCII: bool>(&self, simd: S, mut all: Eight<S>) -> Eight<S> {
        if IS_ASCII {
            for bytes in &mut all {
                *bytes = simd.min(*bytes, simd.splat(0x7F));
            }
            return simd.lookup_all(&self.0[0], all);
        }
        let (low, high) = (
            simd.lookup_all(&self.0[0], all),
            simd.lookup_all(&self.0[1], all),
        );
        for (index, bytes) in all.iter_mut().enumerate() {
            *bytes = simd.by_top_bit(*bytes, low[index], high[index]);
        }
        all
    }
}

/// The whole table is within reach.
#[derive(Debug)]
pub(super) struct OneGroup {
    /// For each byte, where its column starts.
    offsets: ByteMap,
    entries: Lookup,
}

impl OneGroup {
    pub fn new(columns: &[Vec<u8>], column_of: [u8; 256]) -> Option<Self> {
        let entries = Some(columns.concat()).filter(|entries| entries.len() <= REACH)?;
        Some(Self {
            offsets: ByteMap::new(column_of.map(|column| column * columns[0].len() as u8)),
            entries: Lookup::new(&entries),
        })
    }
}

impl Steps for OneGroup {
    #[inline(always)]
    fn steps<S: Simd, const IS_ASCII: bool>(
        &self,
        simd: S,
        mut states: S::Vector,
        bytes: Eight<S>,
    ) -> Eight<S> {
        let mut all = self.offsets.apply::<S, IS_ASCII>(simd, bytes);
        for offsets in &mut all {
            states = simd.lookup(&self.entries, simd.add(states, *offsets));
            *offsets = states;
        }
        all
    }

    fn lookups(&self) -> Vec<&Lookup> {
        self.offsets.0.iter().chain([&self.entries]).collect()
    }
}

/// The columns in groups that are within reach. Each lane keeps the result from its own group.
#[derive(Debug)]
pub(super) struct Groups {
    /// For each byte, where its column starts within its group.
    offsets: ByteMap,
    numbers: ByteMap,
    /// Taken two at a time, lest each wait for the one before.
    pairs: Vec<[Lookup; 2]>,
}

impl Groups {
    pub fn new(columns: &[Vec<u8>], column_of: [u8; 256]) -> Self {
        let states = columns[0].len();
        let per_group = REACH / states;
        let groups: Vec<Vec<u8>> = columns.chunks(per_group).map(<[_]>::concat).collect();
        Self {
            offsets: ByteMap::new(
                column_of.map(|column| (usize::from(column) % per_group * states) as u8),
            ),
            numbers: ByteMap::new(column_of.map(|column| (usize::from(column) / per_group) as u8)),
            pairs: groups
                .chunks(2)
                .map(|pair| {
                    [0, 1].map(|index| Lookup::new(pair.get(index).map_or(&[], Vec::as_slice)))
                })
                .collect(),
        }
    }

    pub fn len(&self) -> usize {
        2 * self.pairs.len()
    }
}

impl Steps for Groups {
    #[inline(always)]
    fn steps<S: Simd, const IS_ASCII: bool>(
        &self,
        simd: S,
        mut states: S::Vector,
        bytes: Eight<S>,
    ) -> Eight<S> {
        let (zero, mut all) = (
            simd.splat(0),
            self.offsets.apply::<S, IS_ASCII>(simd, bytes),
        );
        let all_numbers = self.numbers.apply::<S, IS_ASCII>(simd, bytes);
        for (offsets, &(mut numbers)) in all.iter_mut().zip(&all_numbers) {
            let indexes = simd.add(states, *offsets);
            states = zero;
            for [first, second] in &self.pairs {
                let found = simd.if_equal(numbers, zero, simd.lookup(first, indexes), zero);
                let found =
                    simd.if_equal(numbers, simd.splat(1), simd.lookup(second, indexes), found);
                (states, numbers) = (simd.or(states, found), simd.sub(numbers, simd.splat(2)));
            }
            *offsets = states;
        }
        all
    }

    fn lookups(&self) -> Vec<&Lookup> {
        self.offsets
            .0
            .iter()
            .chain(&self.numbers.0)
            .chain(self.pairs.as_flattened())
            .collect()
    }
}

/// Most states of a long expression do the same on most bytes: die, or start over. So each byte has
/// a usual target, and each state a few ranges of bytes on which it goes elsewhere.
#[derive(Debug)]
pub(super) struct Ranges {
    usual: ByteMap,
    /// One range of each state: its first byte negated, its last less its first, and its target.
    layers: Vec<[Lookup; 3]>,
}

impl Ranges {
    pub fn new(columns: &[Vec<u8>], column_of: [u8; 256]) -> Self {
        let commonest = |column: &Vec<u8>| {
            let mut counts = [0_u8; 256];
            for &target in column {
                counts[usize::from(target)] += 1;
            }
            column
                .iter()
                .copied()
                .max_by_key(|&target| counts[usize::from(target)])
                .unwrap_or(0)
        };
        let usual: Vec<u8> = columns.iter().map(commonest).collect();
        let usual = column_of.map(|column| usual[usize::from(column)]);
        let ranges_of = |state: usize| {
            let targets = column_of.map(|column| columns[usize::from(column)][state]);
            let (mut first, mut ranges) = (0, Vec::new());
            for run in targets.chunk_by(|a, b| a == b) {
                if *run != usual[first..first + run.len()] {
                    ranges.push([(first as u8).wrapping_neg(), (run.len() - 1) as u8, run[0]]);
                }
                first += run.len();
            }
            // A state with fewer ranges than others repeats one that is true: that of byte 0.
            (ranges, [0, 0, targets[0]])
        };
        let states: Vec<_> = (0..columns[0].len()).map(ranges_of).collect();
        let depth = states
            .iter()
            .map(|(ranges, _)| ranges.len())
            .max()
            .unwrap_or(0);
        let field = |layer: usize, field: usize| {
            Lookup::new(&Vec::from_iter(
                states
                    .iter()
                    .map(|(ranges, filler)| ranges.get(layer).unwrap_or(filler)[field]),
            ))
        };
        Self {
            usual: ByteMap::new(usual),
            layers: (0..depth)
                .map(|layer| [0, 1, 2].map(|index| field(layer, index)))
                .collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.layers.len()
    }
}

impl Steps for Ranges {
    #[inline(always)]
    fn steps<S: Simd, const IS_ASCII: bool>(
        &self,
        simd: S,
        mut states: S::Vector,
        bytes: Eight<S>,
    ) -> Eight<S> {
        let mut all = self.usual.apply::<S, IS_ASCII>(simd, bytes);
        for (next, &bytes) in all.iter_mut().zip(&bytes) {
            for [negated_firsts, widths, targets] in &self.layers {
                let within = simd.add(bytes, simd.lookup(negated_firsts, states));
                *next = simd.if_equal(
                    within,
                    simd.min(within, simd.lookup(widths, states)),
                    simd.lookup(targets, states),
                    *next,
                );
            }
            states = *next;
        }
        all
    }

    fn lookups(&self) -> Vec<&Lookup> {
        self.usual
            .0
            .iter()
            .chain(self.layers.as_flattened())
            .collect()
    }
}
