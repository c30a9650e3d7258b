//! The pairs kernel: the streams with two bytes a step, which a small and complete DFA allows.

use rustc_hash::FxHashMap;

use super::streams::{STREAMS, Tiles, walk_slices};
use super::{Bitmap, Lines, SmallDfa};

const PAIRS: usize = 1 << u16::BITS;

#[derive(Debug)]
pub(crate) struct Pairs {
    /// For each pair of bytes, read as a little-endian number, where its column starts.
    column_starts: Box<[u16; PAIRS]>,
    /// The states after the first byte and the second. Of the former only its mark is kept.
    entries: Vec<u16>,
    start: u8,
    asleep: u8,
    pub description: String,
}

impl Pairs {
    /// `None` if the table would be too large to index.
    pub fn new(dfa: &SmallDfa) -> Option<Self> {
        let (mut entries, mut known) = (Vec::new(), FxHashMap::default());
        let mut start_of = |first: &[u8], second: &[u8]| {
            let entry = |&between: &u8| {
                let mark = if between < SmallDfa::MARKED_STATES {
                    0
                } else {
                    SmallDfa::MARKED_STATES
                };
                u16::from_le_bytes([mark, second[usize::from(between)]])
            };
            let column = Vec::from_iter(first.iter().map(entry));
            let start = *known.entry(column).or_insert_with_key(|column| {
                entries.extend(column);
                entries.len() - column.len()
            });
            u16::try_from(start).ok()
        };
        let mut rows = Vec::new();
        for second in &dfa.columns {
            let starts = dfa.columns.iter().map(|first| start_of(first, second));
            let starts: Vec<u16> = starts.collect::<Option<_>>()?;
            rows.push(dfa.column_of.map(|first| starts[usize::from(first)]));
        }
        let rows = Vec::from_iter(
            dfa.column_of
                .iter()
                .map(|&second| rows[usize::from(second)]),
        );
        let states = dfa
            .columns
            .iter()
            .flatten()
            .chain([&dfa.start, &dfa.asleep]);
        assert!(
            states
                .into_iter()
                .all(|&state| usize::from(state) < dfa.states())
        );
        Some(Self {
            column_starts: rows.into_flattened().try_into().expect("there are so many"),
            entries,
            start: dfa.start,
            asleep: dfa.asleep,
            description: format!("{} states, {} columns", dfa.states(), known.len()),
        })
    }

    /// Marks each byte that leads to a marked state.
    pub fn walk(&self, lines: &Lines, max_overrun: usize, marks: &mut Bitmap) {
        let first_states = [self.start, self.asleep].map(usize::from);
        let mark = (!(SmallDfa::MARKED_STATES - 1), 0);
        let walk = |states, tiles: &mut Tiles| self.walk_tiles(states, tiles);
        walk_slices(lines, first_states, mark, max_overrun, marks, walk);
    }

    /// Overwrites each pair of bytes with its entry.
    #[inline(never)]
    fn walk_tiles(&self, mut states: [usize; STREAMS], tiles: &mut Tiles) -> [usize; STREAMS] {
        let (column_starts, entries) = (&*self.column_starts, self.entries.as_ptr());
        for at in 0..tiles[0].len() / 2 {
            for (state, tile) in states.iter_mut().zip(tiles.iter_mut()) {
                let pair = &mut tile.as_chunks_mut().0[at];
                let column = column_starts[usize::from(u16::from_le_bytes(*pair))];
                // SAFETY: a column has an entry for each state, and `new` checked all states. Volatile,
                // lest it be compiled to a slower gather.
                let entry = unsafe { entries.add(usize::from(column) + *state).read_volatile() };
                (*pair, *state) = (entry.to_le_bytes(), usize::from(entry >> 8));
            }
        }
        states
    }
}
