//! The lanes kernel: each byte of a vector is a DFA that walks its own slice of the block.
//!
//! The slices are transposed, so that one vector holds the next byte of each. A few table lookups
//! then take every DFA a step on.

use std::ops::Range;

use super::lane_steps::{Groups, MARK, OneGroup, Ranges, Steps};
use super::simd::{Simd, Vectorized};
use super::slices::Slices;
use super::{Bitmap, Isa, Lines, SmallDfa};

#[derive(Debug)]
enum Form {
    OneGroup(OneGroup),
    Groups(Box<Groups>),
    Ranges(Ranges),
}

#[derive(Debug)]
pub(crate) struct Lanes {
    form: Form,
    /// Whether every byte past ASCII is treated as its last one is.
    is_ascii: bool,
    start: u8,
    asleep: u8,
    /// About how many cycles it takes for 64 bytes.
    pub cost: f64,
    pub description: String,
}

impl Lanes {
    /// The dense form of its table and the sparse one.
    pub fn forms(dfa: &SmallDfa, isa: Isa) -> [Self; 2] {
        let &SmallDfa {
            ref columns,
            column_of,
            start,
            asleep,
        } = dfa;
        let marked = |&state: &u8| {
            if state < SmallDfa::MARKED_STATES {
                state | MARK
            } else {
                state
            }
        };
        let columns: Vec<Vec<u8>> = columns
            .iter()
            .map(|column| column.iter().map(marked).collect())
            .collect();
        let dense = OneGroup::new(&columns, column_of).map_or_else(
            || Form::Groups(Box::new(Groups::new(&columns, column_of))),
            Form::OneGroup,
        );
        [dense, Form::Ranges(Ranges::new(&columns, column_of))].map(|form| {
            let (lookups, shape) = match &form {
                Form::OneGroup(table) => (table.lookups(), "one group".into()),
                Form::Groups(table) => (table.lookups(), format!("{} groups", table.len())),
                Form::Ranges(table) => (table.lookups(), format!("{} ranges a state", table.len())),
            };
            let costs = isa.abilities();
            let rows: usize = lookups.iter().map(|lookup| lookup.rows.len()).sum();
            let cost = costs.lane_walk
                + costs.lane_lookup * lookups.len() as f64
                + costs.lane_row * rows as f64;
            let description = format!(
                "{} states, {} columns, {shape}",
                columns[0].len(),
                columns.len()
            );
            Self {
                form,
                is_ascii: column_of[0x7F..]
                    .iter()
                    .all(|&column| column == column_of[0x7F]),
                start,
                asleep,
                cost,
                description,
            }
        })
    }

    /// Marks each byte that leads to a marked state.
    pub fn walk(&self, lines: &Lines, max_overrun: usize, marks: &mut Bitmap) {
        match &self.form {
            Form::OneGroup(steps) => self.walk_by(steps, lines, max_overrun, marks),
            Form::Groups(steps) => self.walk_by(&**steps, lines, max_overrun, marks),
            Form::Ranges(steps) => self.walk_by(steps, lines, max_overrun, marks),
        }
        marks.truncate(lines.len());
    }

    fn walk_by<T: Steps>(&self, steps: &T, lines: &Lines, max_overrun: usize, marks: &mut Bitmap) {
        if self.is_ascii {
            lines.isa.run(Walk::<T, true> {
                lanes: self,
                table: steps,
                lines,
                max_overrun,
                marks,
            });
        } else {
            lines.isa.run(Walk::<T, false> {
                lanes: self,
                table: steps,
                lines,
                max_overrun,
                marks,
            });
        }
    }
}

struct Walk<'a, T, const IS_ASCII: bool> {
    lanes: &'a Lanes,
    table: &'a T,
    lines: &'a Lines,
    max_overrun: usize,
    marks: &'a mut Bitmap,
}

/// 64 bytes of every slice. In `tile[quarter][row]`, part `n` is from slice `row + 16n`.
type Tile<S> = [[<S as Simd>::Vector; 16]; 4];

/// Loads some rows of the tile that starts at `text`.
///
/// # Safety
/// 64 bytes must be readable at `text`, and as far into each later slice.
#[inline(always)]
unsafe fn load_rows<S: Simd>(
    simd: S,
    text: *const u8,
    stride: usize,
    rows: Range<usize>,
    tile: &mut Tile<S>,
) {
    for row in rows {
        // SAFETY: by the caller's promise.
        let quarters = unsafe { simd.load_quarters(text.add(row * stride), 16 * stride) };
        for (quarter, vector) in tile.iter_mut().zip(quarters) {
            quarter[row] = vector;
        }
    }
}

impl<T: Steps, const IS_ASCII: bool> Vectorized for Walk<'_, T, IS_ASCII> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self {
            lanes,
            table,
            lines,
            max_overrun,
            marks,
        } = self;
        let Slices { stride, length } = Slices::cut(lines, S::BYTES, 64, max_overrun, marks);
        let (text, marks) = (lines.padded().as_ptr(), &mut marks.words[..]);
        debug_assert!(length >= 64 && length % 64 == 0 && stride % 64 == 0);
        let mut first_states = [lanes.asleep; 64];
        first_states[0] = lanes.start;
        // SAFETY: no vector is longer than the array.
        let mut states = unsafe { simd.load(first_states.as_ptr()) };
        let zero = simd.splat(0);
        let (mut tile, mut next_tile): (&mut Tile<S>, &mut Tile<S>) =
            (&mut [[zero; 16]; 4], &mut [[zero; 16]; 4]);
        // SAFETY: `cut` keeps `length` bytes of each slice inside `text`, and that is at least 64.
        unsafe { load_rows(simd, text, stride, 0..16, next_tile) };
        for offset in (0..length).step_by(64) {
            std::mem::swap(&mut tile, &mut next_tile);
            // Byte `lane` of `history[n]` holds the marks of steps 8n to 8n + 7.
            let mut history = [zero; 8];
            for (quarter, history) in history.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                // The next tile is loaded while each step waits for the one before.
                // SAFETY: these are 64 of the first `length` bytes of each slice.
                unsafe {
                    load_rows(
                        simd,
                        text.add((offset + 64).min(length - 64)),
                        stride,
                        4 * quarter..4 * quarter + 4,
                        next_tile,
                    )
                };
                let steps = riffle(
                    simd,
                    riffle(simd, riffle(simd, riffle(simd, tile[quarter]))),
                );
                for (steps, history) in steps.as_chunks::<8>().0.iter().zip(history) {
                    let mut marked = zero;
                    for next in table.steps::<S, IS_ASCII>(simd, states, *steps) {
                        states = next;
                        marked = simd.or(
                            simd.shift_right_1(marked),
                            simd.and(states, simd.splat(MARK)),
                        );
                    }
                    *history = marked;
                }
            }
            // Transposed back, each part of a vector holds the 64 marks of two neighbouring lanes.
            let mut words = [0; 8];
            for (pair, vector) in riffle(simd, riffle(simd, riffle(simd, history)))
                .into_iter()
                .enumerate()
            {
                simd.store(vector, &mut words);
                for (index, word) in words[..S::BYTES / 8].iter().enumerate() {
                    let slice = 16 * (index / 2) + 2 * pair + index % 2;
                    marks[slice * (stride / 64) + offset / 64] |= word;
                }
            }
        }
    }
}

/// A perfect shuffle of bytes among the vectors. Done log₂ N times, it transposes them.
#[inline(always)]
fn riffle<S: Simd, const N: usize>(simd: S, vectors: [S::Vector; N]) -> [S::Vector; N] {
    let mut out = vectors;
    for index in 0..N / 2 {
        (out[2 * index], out[2 * index + 1]) =
            simd.interleave(vectors[index], vectors[index + N / 2]);
    }
    out
}
