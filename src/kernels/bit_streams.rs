//! Bit streams, as in Cameron's Parabix: an expression is matched at every place of a text at once.
//!
//! A stream has a bit for each byte. A class is the stream of its members, and *markers* are the
//! places that a match has reached. To read a symbol is a shift, and to read a run of them is an
//! addition, whose carry runs through the class. For `a[0-9]*`:
//!
//! ```text
//! text      a12-a-3a4
//! [0-9]     .11...1.1
//! after a   .1...1..1
//! after *   .111.1..11
//! ```
//!
//! A program takes each of its steps over a whole tile of text, so that interpreting costs little.

use super::byte_class::ByteClass;
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Isa, Lines};

/// With a dozen streams, the text of so many words still fits the first cache.
const TILE_WORDS: usize = 128;
/// A step shifts by at most one word.
pub(crate) const LONGEST_LEAP: u32 = u64::BITS;

pub(crate) type Register = usize;

/// The streams that a program is given. The symbols of lines: all but terminators, with their CRs.
pub(crate) const INSIDE: Register = 0;
pub(crate) const LINE_STARTS: Register = 1;
/// Every place in a line, up to the one after its last symbol.
pub(crate) const PLACES: Register = 2;
pub(crate) const FIRST_FREE: Register = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// The class with this number.
    Class(usize),
    And,
    AndNot,
    Or,
    Xor,
    /// The markers `a` that stand on a member of `b`, moved past it.
    Advance,
    /// The markers `a` moved so many places on, where they land on `b`.
    Leap(u32),
    /// The markers `a`, and all that they reach over members of `b`.
    Star,
    /// Ends a loop, which starts at this step. The markers of `a` that `b` lacks are added to `b`,
    /// and if there are any they go round again.
    Again(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub operation: Operation,
    pub a: Register,
    pub b: Register,
    pub to: Register,
}

#[derive(Clone, Debug)]
pub(crate) struct BitProgram {
    pub steps: Vec<Step>,
    pub classes: Vec<ByteClass>,
    pub registers: usize,
    /// A line is accepted if this has a marker after its last symbol.
    pub result: Register,
}

#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Stream {
    /// The last of these is the word before the tile, which a shift takes its first bits from.
    before: [u64; 8],
    words: [u64; TILE_WORDS],
}

impl Stream {
    fn new() -> Box<Self> {
        Box::new(Self {
            before: [0; 8],
            words: [0; TILE_WORDS],
        })
    }

    /// The word before each of `words`.
    #[inline(always)]
    fn earlier(&self) -> &[u64; TILE_WORDS] {
        // SAFETY: the two arrays lie in a row, and this is their words from the eighth on.
        unsafe { &*(&raw const *self).cast::<u64>().add(7).cast() }
    }
}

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
    /// About how many cycles it takes for 64 bytes, if no loop goes round again.
    fn cost(&self, isa: Isa) -> f64 {
        let costs = isa.abilities();
        let cost = |step: &Step| match step.operation {
            Operation::Class(class) => costs.bit_class * self.classes[class].weight(),
            Operation::Star => costs.bit_star,
            Operation::Advance | Operation::Leap(_) | Operation::Again(_) => costs.bit_shift,
            _ => costs.bit_logic,
        };
        costs.bit_walk + self.steps.iter().map(cost).sum::<f64>()
    }

    /// Marks the ends of the lines that it accepts, and returns about how many cycles that took.
    /// Gives up if its loops take more than `max_steps` for each 64 bytes.
    pub fn run(
        &self,
        lines: &Lines,
        max_steps: usize,
        scratch: &mut BitScratch,
        accepted: &mut Bitmap,
    ) -> Option<f64> {
        let streams = scratch.streams.len().max(self.registers + 1);
        scratch.streams.resize_with(streams, Stream::new);
        scratch.carries.clear();
        scratch.carries.resize(self.steps.len(), [0; 2]);
        lines.find_ending_crs(&mut scratch.crs);
        accepted.words.resize(lines.chunks(), 0);
        let tiles = lines.chunks().div_ceil(TILE_WORDS);
        let repeated = lines.isa.run(Run {
            program: self,
            lines,
            spare_steps: max_steps.saturating_mul(tiles),
            scratch,
            accepted: &mut accepted.words,
        })?;
        // The marker of a line with a CR stands one before its terminator.
        if !scratch.crs.words.is_empty() {
            accepted.spread_by_one(&scratch.crs);
        }
        accepted.combine(lines.ends(), lines.isa, |markers, ends| markers & ends);
        let repeated = (repeated * lines.chunks()) as f64 / tiles.max(1) as f64;
        Some(
            self.cost(lines.isa) * lines.chunks() as f64
                + lines.isa.abilities().bit_shift * repeated,
        )
    }
}

struct Run<'a> {
    program: &'a BitProgram,
    lines: &'a Lines,
    spare_steps: usize,
    scratch: &'a mut BitScratch,
    accepted: &'a mut [u64],
}

impl Vectorized for Run<'_> {
    /// How many steps were taken again.
    type Output = Option<usize>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<usize> {
        let BitScratch {
            streams,
            carries,
            crs,
        } = self.scratch;
        let (spare, streams) = streams.split_last_mut().expect("there is one to spare");
        let (ends, text) = (&self.lines.ends().words, self.lines.padded().as_chunks().0);
        let mut repeated = 0;
        for (tile, accepted) in self.accepted.chunks_mut(TILE_WORDS).enumerate() {
            let first = tile * TILE_WORDS;
            give_streams(streams, ends, &crs.words, first);
            for carries in carries.iter_mut() {
                *carries = [carries[1], 0];
            }
            let mut next = 0;
            while let Some(&step) = self.program.steps.get(next) {
                // In a loop only the first round takes the carry, and every round adds to the next.
                let [carry, leaves] = &mut carries[next];
                next += 1;
                match step.operation {
                    Operation::Class(class) => {
                        let chunks = &text[first..first + TILE_WORDS];
                        self.program.classes[class].find(simd, chunks, &mut streams[step.to].words);
                    }
                    Operation::Again(start) if keep_new(streams, step) => {
                        repeated += next - start;
                        if repeated > self.spare_steps {
                            return None;
                        }
                        next = start;
                    }
                    Operation::Again(_) => {}
                    _ => {
                        *leaves |= compute(step, streams, std::mem::take(carry), &mut spare.words);
                        std::mem::swap(spare, &mut streams[step.to]);
                    }
                }
            }
            let result = &streams[self.program.result].words;
            accepted.copy_from_slice(&result[..accepted.len()]);
        }
        Some(repeated)
    }
}

/// Fills the given streams for the tile that starts at the word `first`. `crs` may be empty.
#[inline(always)]
fn give_streams(streams: &mut [Box<Stream>], ends: &[u64], crs: &[u64], first: usize) {
    let [inside, starts, places] = streams
        .get_disjoint_mut([INSIDE, LINE_STARTS, PLACES])
        .expect("they differ");
    let count = (ends.len() - first).min(TILE_WORDS);
    for stream in [&mut *inside, starts, places] {
        stream.words[count..].fill(0);
    }
    let (inside, places) = (&mut inside.words[..count], &mut places.words[..count]);
    for (inside, ends) in inside.iter_mut().zip(&ends[first..]) {
        *inside = !ends;
    }
    // A block starts as if after a terminator.
    shift_into(&mut starts.words[..count], ends, first, 1);
    if crs.is_empty() {
        places.fill(u64::MAX);
        return;
    }
    shift_into(places, crs, first, 0);
    for ((inside, places), crs) in inside.iter_mut().zip(places).zip(&crs[first..]) {
        (*inside, *places) = (*inside & !crs, !*places);
    }
}

/// The words of `source` from `first` on, moved one place on, with `start` before them all.
#[inline(always)]
fn shift_into(out: &mut [u64], source: &[u64], first: usize, start: u64) {
    let carry = first
        .checked_sub(1)
        .map_or(start, |last| source[last] >> 63);
    out[0] = source[first] << 1 | carry;
    for (out, pair) in out[1..].iter_mut().zip(source[first..].windows(2)) {
        *out = pair[1] << 1 | pair[0] >> 63;
    }
}

/// Returns the carry for the next tile.
#[inline(always)]
fn compute(
    step: Step,
    streams: &mut [Box<Stream>],
    carry: u64,
    out: &mut [u64; TILE_WORDS],
) -> u64 {
    streams[step.a].before[7] = carry;
    streams[step.b].before[7] = carry;
    let (a, b) = (&*streams[step.a], &*streams[step.b]);
    let (earlier_a, earlier_b, a, b) = (a.earlier(), b.earlier(), &a.words, &b.words);
    let last = TILE_WORDS - 1;
    match step.operation {
        Operation::And => fill(out, |at| a[at] & b[at]),
        Operation::AndNot => fill(out, |at| a[at] & !b[at]),
        Operation::Or => fill(out, |at| a[at] | b[at]),
        Operation::Xor => fill(out, |at| a[at] ^ b[at]),
        Operation::Advance => {
            fill(out, |at| {
                (a[at] & b[at]) << 1 | (earlier_a[at] & earlier_b[at]) >> 63
            });
            return a[last] & b[last];
        }
        Operation::Leap(by) => {
            fill(out, |at| {
                (a[at].unbounded_shl(by) | earlier_a[at] >> (64 - by)) & b[at]
            });
            return a[last];
        }
        Operation::Star => return star(a, b, carry != 0, out).into(),
        Operation::Class(_) | Operation::Again(_) => unreachable!("these work in place"),
    }
    0
}

#[inline(always)]
fn fill(out: &mut [u64; TILE_WORDS], word_at: impl Fn(usize) -> u64) {
    for (at, out) in out.iter_mut().enumerate() {
        *out = word_at(at);
    }
}

/// The sum differs from the class in just the places that a carry reached.
#[inline(always)]
fn star(
    markers: &[u64; TILE_WORDS],
    class: &[u64; TILE_WORDS],
    mut carry: bool,
    out: &mut [u64; TILE_WORDS],
) -> bool {
    fill(out, |at| markers[at] & class[at]);
    // With nothing between them, the additions keep their carry in the processor's flag.
    for (out, class) in out
        .as_chunks_mut::<16>()
        .0
        .iter_mut()
        .zip(class.as_chunks::<16>().0)
    {
        for (sum, &class) in out.iter_mut().zip(class) {
            (*sum, carry) = sum.carrying_add(class, carry);
        }
    }
    for (at, out) in out.iter_mut().enumerate() {
        *out = (*out ^ class[at]) | markers[at];
    }
    carry
}

/// The work of `Operation::Again`. Returns whether any marker is new.
#[inline(always)]
fn keep_new(streams: &mut [Box<Stream>], step: Step) -> bool {
    let [markers, seen] = streams
        .get_disjoint_mut([step.a, step.b])
        .expect("they differ");
    let mut any = 0;
    for (markers, seen) in markers.words.iter_mut().zip(&mut seen.words) {
        *markers &= !*seen;
        *seen |= *markers;
        any |= *markers;
    }
    any != 0
}
