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
//! A step that no marker of the tile reaches is skipped, and a class is found only when a step needs it.

use super::bitmap::star;
use super::byte_class::ByteClass;
use super::simd::{Simd, Vectorized};
use super::{Bitmap, Lines};

/// With a dozen streams, the text of so many words still fits the first cache.
const TILE_WORDS: usize = 128;
/// The greatest power of two that is less than the bits of a word.
pub(crate) const LONGEST_LEAP: u32 = u64::BITS / 2;

/// In cycles for each word of its tile.
const SKIPPED_STEP: f64 = 0.06;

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
    /// For each register, the step that makes it if that waits until it is needed as a `b`. Such a
    /// step has no carry, and its `a` is a given stream.
    pub on_demand: Vec<Option<Step>>,
    pub classes: Vec<ByteClass>,
    /// A line is accepted if this has a marker after its last symbol.
    pub result: Register,
    /// If not, the CR of a CRLF is left inside its line.
    pub minds_crs: bool,
}

#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Stream {
    /// The last of these is the word before the tile, which a shift takes its first bits from.
    before: [u64; 8],
    words: [u64; TILE_WORDS],
    /// Set only if all the words are zero.
    is_blank: bool,
    /// Whether it is made on demand, and has not been for this tile.
    is_stale: bool,
}

impl Stream {
    fn new() -> Box<Self> {
        Box::new(Self {
            before: [0; 8],
            words: [0; TILE_WORDS],
            is_blank: false,
            is_stale: false,
        })
    }

    #[inline(always)]
    fn clear(&mut self) {
        if !self.is_blank {
            (self.words, self.is_blank) = ([0; TILE_WORDS], true);
        }
    }

    /// Makes it the words that `word_at` gives.
    #[inline(always)]
    fn fill(&mut self, word_at: impl Fn(usize) -> u64) {
        let mut any = 0;
        for (at, word) in self.words.iter_mut().enumerate() {
            *word = word_at(at);
            any |= *word;
        }
        self.is_blank = any == 0;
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
        let (ends, text) = (&self.lines.ends().words, self.lines.padded().as_chunks().0);
        let (costs, mut cost) = (self.lines.isa.abilities(), 0.0);
        let mut has_cr_marker = false;
        for (tile, accepted) in self.accepted.chunks_mut(TILE_WORDS).enumerate() {
            let first = tile * TILE_WORDS;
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
                // What the step needs is made first, and then it gets another turn.
                let is_ready = !streams[step.b].is_stale;
                while let Some(maker) = on_demand[step.b].filter(|_| streams[step.b].is_stale) {
                    step = maker;
                }
                next += usize::from(is_ready);
                cost += match step.operation {
                    Operation::Class(class) => costs.bit_class * classes[class].weight(),
                    Operation::Star => costs.bit_star,
                    Operation::Advance | Operation::Leap(_) | Operation::Again(_) => {
                        costs.bit_shift
                    }
                    _ => costs.bit_logic,
                };
                match step.operation {
                    Operation::Class(class) => {
                        let members = &mut *streams[step.to];
                        classes[class].find(
                            simd,
                            &text[first..first + TILE_WORDS],
                            &mut members.words,
                        );
                        (members.is_blank, members.is_stale) = (false, false);
                    }
                    Operation::Again(_) if cost > self.max_cost => return None,
                    Operation::Again(start) if keep_new(streams, step) => next = start,
                    Operation::Again(_) => {}
                    _ => {
                        // In a loop only the first round takes the carry, and each adds to the next.
                        let carry = if is_ready { std::mem::take(carry) } else { 0 };
                        *leaves |= compute(step, streams, carry, spare);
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

/// Whether the result of a step without a carry is sure to be blank.
#[inline(always)]
fn leaves_nothing(step: Step, streams: &[Box<Stream>]) -> bool {
    streams[step.a].is_blank
        && match step.operation {
            Operation::Or | Operation::Xor => streams[step.b].is_blank,
            Operation::Again(_) => false,
            _ => true,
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
        stream.is_blank = false;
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

/// Keeps the markers that stand on terminators, or on CRs before those. Takes and returns whether
/// there is one on a CR at the end of a tile. `crs` may be empty.
#[inline(always)]
fn mark_ends(markers: &Stream, ends: &[u64], crs: &[u64], carry: bool, out: &mut [u64]) -> bool {
    for ((out, markers), ends) in out.iter_mut().zip(&markers.words).zip(ends) {
        *out = markers & ends;
    }
    if crs.is_empty() {
        return false;
    }
    let mut on_crs = [0; 1 + TILE_WORDS];
    on_crs[0] = u64::from(carry) << 63;
    for ((on_crs, markers), crs) in on_crs[1..].iter_mut().zip(&markers.words).zip(crs) {
        *on_crs = markers & crs;
    }
    for (out, pair) in out.iter_mut().zip(on_crs.windows(2)) {
        *out |= pair[1] << 1 | pair[0] >> 63;
    }
    on_crs[TILE_WORDS] >> 63 == 1
}

/// Returns the carry for the next tile.
#[inline(always)]
fn compute(step: Step, streams: &mut [Box<Stream>], carry: u64, out: &mut Stream) -> u64 {
    streams[step.a].before[7] = carry;
    streams[step.b].before[7] = carry;
    let (a, b) = (&*streams[step.a], &*streams[step.b]);
    let (earlier_a, earlier_b, a, b) = (a.earlier(), b.earlier(), &a.words, &b.words);
    let last = TILE_WORDS - 1;
    (out.is_blank, out.is_stale) = (false, false);
    match step.operation {
        Operation::And => out.fill(|at| a[at] & b[at]),
        Operation::AndNot => out.fill(|at| a[at] & !b[at]),
        Operation::Or => out.fill(|at| a[at] | b[at]),
        Operation::Xor => out.fill(|at| a[at] ^ b[at]),
        Operation::Advance => {
            out.fill(|at| (a[at] & b[at]) << 1 | (earlier_a[at] & earlier_b[at]) >> 63);
            return a[last] & b[last];
        }
        Operation::Leap(by) => {
            out.fill(|at| (a[at] << by | earlier_a[at] >> (64 - by)) & b[at]);
            return a[last];
        }
        Operation::Star => return star(a, b, carry != 0, &mut out.words).into(),
        Operation::Class(_) | Operation::Again(_) => unreachable!("these work in place"),
    }
    0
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
    markers.is_blank = any == 0;
    seen.is_blank &= markers.is_blank;
    !markers.is_blank
}
