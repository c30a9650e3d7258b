//! The bit-streams kernel: it takes each step of a program over a whole tile of text, so that
//! interpreting costs little. A step that no marker of the tile reaches is skipped, and a class is found
//! only when a step needs it.

use super::bit_program::{BitProgram, Operation};
use super::bit_tile::{
    Stream, TILE_WORDS, compute, give_streams, keep_new, leaves_nothing, mark_ends,
};
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Lines};

/// In cycles for each word of its tile.
const SKIPPED_STEP: f64 = 0.06;

/// One thread's room for running programs.
#[derive(Debug, Default)]
pub(crate) struct BitScratch {
    #[expect(clippy::vec_box, reason = "a step swaps its result into place")]
    streams: Vec<Box<Stream>>,
    /// For each step, what the last tile left to this one, and what this one leaves to the next.
    carries: Vec<[u64; 2]>,
    /// The CRs that end lines.
    crs: Bitmap,
}

impl BitProgram {
    /// Marks the ends of the lines that it accepts, and returns about how many cycles that took.
    /// Gives up once its loops have taken more than `max_cost` for each 64 bytes.
    pub fn run(
        &self,
        lines: &Lines,
        max_cost: f64,
        scratch: &mut BitScratch,
        accepted: &mut Bitmap,
    ) -> Option<f64> {
        scratch
            .streams
            .resize_with(self.on_demand.len() + 1, Stream::new);
        scratch.carries.clear();
        scratch.carries.resize(self.steps.len(), [0; 2]);
        scratch.crs.reset(0);
        if self.minds_crs && lines.may_have_crlf() {
            lines.find_ending_crs(&mut scratch.crs);
        }
        accepted.words.resize(lines.chunks(), 0);
        let tiles = lines.chunks().div_ceil(TILE_WORDS).max(1) as f64;
        let cost = lines.isa.run(Run {
            program: self,
            lines,
            max_cost: max_cost * tiles,
            scratch,
            accepted: &mut accepted.words,
        })?;
        Some((lines.isa.abilities().bit_walk + cost / tiles) * lines.chunks() as f64)
    }
}

struct Run<'a> {
    program: &'a BitProgram,
    lines: &'a Lines,
    max_cost: f64,
    scratch: &'a mut BitScratch,
    accepted: &'a mut [u64],
}

impl Vectorized for Run<'_> {
    /// The sum over the tiles of the cycles for each word.
    type Output = Option<f64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<f64> {
        let BitScratch {
            streams,
            carries,
            crs,
        } = self.scratch;
        let BitProgram {
            steps,
            on_demand,
            classes,
            result,
            ..
        } = self.program;
        let (spare, streams) = streams.split_last_mut().expect("there is one to spare");
        let ends = &self.lines.ends().words;
        let (costs, mut cost) = (self.lines.isa.abilities(), 0.0);
        let mut has_cr_marker = false;
        for (tile, accepted) in self.accepted.chunks_mut(TILE_WORDS).enumerate() {
            let first = tile * TILE_WORDS;
            let text = &self.lines.padded()[64 * first..];
            give_streams(streams, ends, &crs.words, first);
            for (stream, maker) in streams.iter_mut().zip(on_demand) {
                stream.is_stale = maker.is_some();
                stream.is_blank &= !stream.is_stale;
            }
            for carries in carries.iter_mut() {
                *carries = [carries[1], 0];
            }
            let mut next = 0;
            while let Some(&(mut step)) = steps.get(next) {
                let [carry, leaves] = &mut carries[next];
                if *carry == 0 && leaves_nothing(step, streams) {
                    streams[step.to].clear();
                    (next, cost) = (next + 1, cost + SKIPPED_STEP);
                    continue;
                }
                // If `b` is not made yet, this turn goes to the first step that it waits for. Such a step
                // takes no carry and leaves none, and `next` stays where it is.
                let is_ready = !streams[step.b].is_stale;
                while let Some(maker) = on_demand[step.b].filter(|_| streams[step.b].is_stale) {
                    step = maker;
                }
                next += usize::from(is_ready);
                cost += match step.operation {
                    Operation::Class(class) => costs.bit_class * classes[class].weight(),
                    Operation::Phrase(phrase) => costs.bit_class * phrase.weight(),
                    Operation::Star => costs.bit_star,
                    Operation::Advance(_) | Operation::Leap(_) | Operation::Again(_) => {
                        costs.bit_shift
                    }
                    _ => costs.bit_logic,
                };
                match step.operation {
                    Operation::Class(class) => {
                        let chunks = &text.as_chunks().0[..TILE_WORDS];
                        classes[class].find(simd, chunks, streams[step.to].renew());
                    }
                    Operation::Phrase(phrase) => phrase.find(simd, text, streams[step.to].renew()),
                    Operation::Again(_) if cost > self.max_cost => return None,
                    Operation::Again(start) if keep_new(streams, step) => next = start,
                    Operation::Again(_) => {}
                    _ => {
                        // In a loop only the first round takes the carry, and each adds to the next.
                        let carry = if is_ready { std::mem::take(carry) } else { 0 };
                        *leaves |= compute(simd, step, streams, carry, spare);
                        std::mem::swap(spare, &mut streams[step.to]);
                    }
                }
            }
            has_cr_marker = mark_ends(
                &streams[*result],
                &ends[first..],
                crs.words.get(first..).unwrap_or_default(),
                has_cr_marker,
                accepted,
            );
        }
        Some(cost)
    }
}
