//! The streams kernel: a dozen scalar walks over a table of any size, interleaved so that their
//! loads overlap. A state is the index of its row, so a step is a single dependent load.

use super::find::find_bytes;
use super::slices::Slices;
use super::{Bitmap, Lines};

/// As many as there are registers to spare.
pub(crate) const STREAMS: usize = 12;
/// The bytes of each stream that are copied side by side, so that one register addresses them all.
const TILE: usize = 256;

pub(super) type Tiles = [[u8; TILE]; STREAMS];

/// A transition table whose every entry is known to be a row of it. Odd rows are marked.
#[derive(Debug)]
pub(crate) struct StreamTable {
    entries: Vec<u32>,
    columns: [u8; 256],
    width: usize,
}

impl StreamTable {
    pub fn new(columns: [u8; 256]) -> Self {
        let width = usize::from(columns.into_iter().max().unwrap_or(0)) + 1;
        Self {
            entries: Vec::new(),
            columns,
            width,
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn column(&self, byte: u8) -> usize {
        self.columns[usize::from(byte)].into()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries)
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Adds a row whose entries are all `fill`, which is an earlier row or this one.
    pub fn push_row(&mut self, is_marked: bool, fill: u32) -> u32 {
        let row = self.entries.len() + (self.entries.len() + usize::from(is_marked)) % 2;
        assert!(fill as usize <= row);
        self.entries.resize(row + self.width, fill);
        row as u32
    }

    pub fn set(&mut self, row: u32, byte: u8, next: u32) {
        assert!(next as usize + self.width <= self.entries.len());
        let index = row as usize + self.column(byte);
        self.entries[index] = next;
    }

    #[inline]
    pub fn get(&self, row: u32, byte: u8) -> u32 {
        self.entries[row as usize + self.column(byte)]
    }

    /// A single walk from `row`. It stops at one of `ends`, or before a step to `barred`. Returns the
    /// row that it is in, and the bytes that it has not read.
    #[inline(always)]
    pub fn follow<'a>(
        &self,
        mut row: u32,
        mut bytes: &'a [u8],
        barred: u32,
        ends: [u32; 2],
    ) -> (u32, &'a [u8]) {
        assert!(row as usize + self.width <= self.entries.len());
        while let [byte, rest @ ..] = bytes
            && row != ends[0]
            && row != ends[1]
        {
            // The column is added first, so that the next step waits for one load and no sum.
            let column = self.entries.as_ptr().wrapping_add(self.column(*byte));
            // SAFETY: the first row was checked above, and each entry when it was written.
            let next = unsafe { column.add(row as usize).read() };
            if next == barred {
                break;
            }
            (row, bytes) = (next, rest);
        }
        (row, bytes)
    }

    /// Marks each byte that leads to a marked row.
    pub fn walk(
        &self,
        lines: &Lines,
        start: u32,
        asleep: u32,
        max_overrun: usize,
        marks: &mut Bitmap,
    ) {
        assert!(start.max(asleep) as usize + self.width <= self.entries.len());
        let columns = self
            .columns
            .map(|column| self.entries.as_ptr().wrapping_add(column.into()));
        let walk = |states: [usize; STREAMS], tiles: &mut Tiles| {
            debug_assert!(
                states
                    .iter()
                    .all(|state| state + self.width <= self.entries.len())
            );
            // SAFETY: the first states were checked above, and each entry when it was written.
            unsafe { walk_tiles(&columns, states, tiles) }
        };
        walk_slices(
            lines,
            [start as usize, asleep as usize],
            (1, 1),
            max_overrun,
            marks,
            walk,
        );
    }
}

/// Has `walk` overwrite tiles of the slices with the states that they lead to, starting from those
/// that it last returned. Marks each byte whose state has the `value` under the `mask`.
pub(super) fn walk_slices(
    lines: &Lines,
    [start, asleep]: [usize; 2],
    (mask, value): (u8, u8),
    max_overrun: usize,
    marks: &mut Bitmap,
    walk: impl Fn([usize; STREAMS], &mut Tiles) -> [usize; STREAMS],
) {
    let Slices { stride, length } = Slices::cut(lines, STREAMS, TILE, max_overrun, marks);
    let mut states = [asleep; STREAMS];
    states[0] = start;
    let mut tiles = [[0; TILE]; STREAMS];
    let mut bits = [[0; TILE / 64]; STREAMS];
    lines.isa.tuned(
        #[inline(always)]
        || {
            for offset in (0..length).step_by(TILE) {
                for (stream, tile) in tiles.iter_mut().enumerate() {
                    tile.copy_from_slice(&lines.padded()[stream * stride + offset..][..TILE]);
                }
                states = walk(states, &mut tiles);
                let chunks = tiles.as_flattened().as_chunks().0;
                find_bytes(lines.isa, chunks, mask, value, bits.as_flattened_mut());
                for (stream, bits) in bits.iter().enumerate() {
                    let words = &mut marks.words[(stream * stride + offset) / 64..][..bits.len()];
                    for (word, bits) in words.iter_mut().zip(bits) {
                        *word |= bits;
                    }
                }
            }
        },
    );
    marks.truncate(lines.len());
}

/// Overwrites each byte with the low byte of the state that it leads to.
///
/// # Safety
/// Each of `columns` must be readable at each of `states`, and at every value found there.
#[inline(never)]
unsafe fn walk_tiles(
    columns: &[*const u32; 256],
    mut states: [usize; STREAMS],
    tiles: &mut Tiles,
) -> [usize; STREAMS] {
    for at in 0..TILE {
        for (state, tile) in states.iter_mut().zip(tiles.iter_mut()) {
            // SAFETY: by the caller's promise. Volatile, lest it be compiled to a slower gather.
            *state = unsafe { columns[usize::from(tile[at])].add(*state).read_volatile() } as usize;
            tile[at] = *state as u8;
        }
    }
    states
}
