//! The lanes kernel: each byte of a vector is a DFA that walks its own slice of the block.
//!
//! The slices are transposed, so that one vector holds the next byte of each. One table lookup
//! turns those into columns, and another takes every DFA a step on. A table of more than 128
//! entries is split by columns into groups, and each lane keeps the result from its own group.

use super::Isa;
use super::simd::{Kernel, Lookup, Simd};
use super::slices::Slices;
use crate::matcher::{Bitmap, Lines};

/// The bit of a state that says it is marked. Lookups ignore it.
const MARK: u8 = 0x80;

#[derive(Debug)]
pub(crate) struct Lanes {
    /// For each byte, where its column starts within its group.
    offsets: ByteMap,
    group_numbers: ByteMap,
    groups: Vec<Lookup>,
    start: u8,
    asleep: u8,
    pub states: usize,
    pub columns: usize,
}

#[derive(Debug)]
struct ByteMap {
    ascii: Lookup,
    others: Lookup,
}

impl ByteMap {
    fn new(map: [u8; 256]) -> Self {
        Self {
            ascii: Lookup::new(&map[..128]),
            others: Lookup::new(&map[128..]),
        }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        simd.by_top_bit(
            bytes,
            simd.lookup(&self.ascii, bytes),
            simd.lookup(&self.others, bytes),
        )
    }

    fn rows(&self) -> usize {
        self.ascii.rows.len() + self.others.rows.len()
    }
}

impl Lanes {
    pub const MAX_STATES: usize = 128;

    /// `columns[column_of[byte]][state]` is the next state. There are no more than `MAX_STATES`.
    pub fn new(
        columns: &[Vec<u8>],
        column_of: [u8; 256],
        is_marked: impl Fn(u8) -> bool,
        start: u8,
        asleep: u8,
    ) -> Self {
        let states = columns[0].len();
        let per_group = Self::MAX_STATES / states;
        let group = |columns: &[Vec<u8>]| {
            let entries = columns.iter().flatten().map(|&state| {
                if is_marked(state) {
                    state | MARK
                } else {
                    state
                }
            });
            Lookup::new(&entries.collect::<Vec<_>>())
        };
        Self {
            offsets: ByteMap::new(
                column_of.map(|column| (usize::from(column) % per_group * states) as u8),
            ),
            group_numbers: ByteMap::new(
                column_of.map(|column| (usize::from(column) / per_group) as u8),
            ),
            groups: columns.chunks(per_group).map(group).collect(),
            start,
            asleep,
            states,
            columns: columns.len(),
        }
    }

    /// About how many cycles it takes for 64 bytes.
    pub fn cost(&self, isa: Isa) -> f64 {
        if isa.vector_bytes() == 64 {
            return 10.0 + 1.5 * self.groups.len() as f64;
        }
        let group_rows: usize = self.groups.iter().map(|group| group.rows.len() + 1).sum();
        12.0 + 2.5 * (self.offsets.rows() + self.group_numbers.rows() + group_rows) as f64
    }

    /// Marks each byte that leads to a marked state.
    pub fn walk(&self, lines: &Lines, marks: &mut Bitmap) {
        if self.groups.len() == 1 {
            lines.isa.run(Walk::<true> {
                lanes: self,
                lines,
                marks,
            });
        } else {
            lines.isa.run(Walk::<false> {
                lanes: self,
                lines,
                marks,
            });
        }
        marks.truncate(lines.len());
    }
}

struct Walk<'a, const ONE_GROUP: bool> {
    lanes: &'a Lanes,
    lines: &'a Lines,
    marks: &'a mut Bitmap,
}

impl<const ONE_GROUP: bool> Walk<'_, ONE_GROUP> {
    #[inline(always)]
    fn step<S: Simd>(lanes: &Lanes, simd: S, states: S::Vector, bytes: S::Vector) -> S::Vector {
        let indexes = simd.add(states, lanes.offsets.apply(simd, bytes));
        if ONE_GROUP {
            return simd.lookup(&lanes.groups[0], indexes);
        }
        let numbers = lanes.group_numbers.apply(simd, bytes);
        let (mut next, mut number) = (simd.splat(0), simd.splat(0));
        for group in &lanes.groups {
            next = simd.or(
                next,
                simd.where_equal(numbers, number, simd.lookup(group, indexes)),
            );
            number = simd.add(number, simd.splat(1));
        }
        next
    }
}

impl<const ONE_GROUP: bool> Kernel for Walk<'_, ONE_GROUP> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self {
            lanes,
            lines,
            marks,
        } = self;
        let Slices { stride, length } = Slices::cut(lines, S::BYTES, 64, marks);
        let text = lines.padded().as_ptr();
        let mut first_states = [lanes.asleep; 64];
        first_states[0] = lanes.start;
        // SAFETY: no vector is longer than the array.
        let mut states = unsafe { simd.load(first_states.as_ptr()) };
        let zero = simd.splat(0);
        for offset in (0..length).step_by(64) {
            // Byte `lane` of `history[n]` holds the marks of steps 8n to 8n + 7.
            let mut history = [zero; 8];
            for (quarter, history) in history.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let mut rows = [zero; 16];
                for (slice, row) in rows.iter_mut().enumerate() {
                    // SAFETY: these bytes lie in slices `slice + 16n`, which `cut` keeps inside `text`.
                    *row = unsafe {
                        simd.load_parts(
                            text.add(slice * stride + offset + 16 * quarter),
                            16 * stride,
                        )
                    };
                }
                let steps = riffle(simd, riffle(simd, riffle(simd, riffle(simd, rows))));
                for (steps, history) in steps.as_chunks::<8>().0.iter().zip(history) {
                    for &bytes in steps {
                        states = Self::step(lanes, simd, states, bytes);
                        *history = simd.or(
                            simd.shift_right_1(*history),
                            simd.and(states, simd.splat(MARK)),
                        );
                    }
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
                    marks.words[slice * (stride / 64) + offset / 64] |= word;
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
