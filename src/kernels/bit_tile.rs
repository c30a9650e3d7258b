//! The streams for one tile of text, and the steps on them. These are plain loops over words, which
//! the compiler turns into vectors.

use super::bit_program::{INSIDE, LINE_STARTS, Operation, PLACES, Step};
use super::bitmap::star;
use super::simd::Simd;

/// With a dozen streams, the text of so many words still fits the first cache.
pub(super) const TILE_WORDS: usize = 128;

#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Stream {
    /// The last of these is the word before the tile, which a shift takes its first bits from.
    before: [u64; 8],
    pub words: [u64; TILE_WORDS],
    /// Set only if all the words are zero.
    pub is_blank: bool,
    /// Whether it is made on demand, and has not been for this tile.
    pub is_stale: bool,
}

impl Stream {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            before: [0; 8],
            words: [0; TILE_WORDS],
            is_blank: false,
            is_stale: false,
        })
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if !self.is_blank {
            (self.words, self.is_blank) = ([0; TILE_WORDS], true);
        }
    }

    /// Its words, to be overwritten.
    #[inline(always)]
    pub fn renew(&mut self) -> &mut [u64; TILE_WORDS] {
        (self.is_blank, self.is_stale) = (false, false);
        &mut self.words
    }

    /// Makes it the words that `word_at` gives.
    #[inline(always)]
    fn fill(&mut self, word_at: impl Fn(usize) -> u64) {
        let mut any = 0;
        for (at, word) in self.renew().iter_mut().enumerate() {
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

/// Whether the result of a step without a carry is sure to be blank.
#[inline(always)]
pub(super) fn leaves_nothing(step: Step, streams: &[Box<Stream>]) -> bool {
    streams[step.a].is_blank
        && match step.operation {
            Operation::Or | Operation::Xor => streams[step.b].is_blank,
            Operation::Again(_) => false,
            _ => true,
        }
}

/// Fills the given streams for the tile that starts at the word `first`. `crs` may be empty.
#[inline(always)]
pub(super) fn give_streams(streams: &mut [Box<Stream>], ends: &[u64], crs: &[u64], first: usize) {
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
pub(super) fn mark_ends(
    markers: &Stream,
    ends: &[u64],
    crs: &[u64],
    carry: bool,
    out: &mut [u64],
) -> bool {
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
pub(super) fn compute<S: Simd>(
    simd: S,
    step: Step,
    streams: &mut [Box<Stream>],
    carry: u64,
    out: &mut Stream,
) -> u64 {
    streams[step.a].before[7] = carry;
    streams[step.b].before[7] = carry;
    let (a, b) = (&*streams[step.a], &*streams[step.b]);
    let (earlier_a, earlier_b, a, b) = (a.earlier(), b.earlier(), &a.words, &b.words);
    let last = TILE_WORDS - 1;
    match step.operation {
        Operation::And => out.fill(|at| a[at] & b[at]),
        Operation::AndNot => out.fill(|at| a[at] & !b[at]),
        Operation::Or => out.fill(|at| a[at] | b[at]),
        Operation::Xor => out.fill(|at| a[at] ^ b[at]),
        Operation::Advance(by) => {
            out.fill(|at| (a[at] & b[at]) << by | (earlier_a[at] & earlier_b[at]) >> (64 - by));
            return a[last] & b[last];
        }
        Operation::Leap(by) => {
            out.fill(|at| (a[at] << by | earlier_a[at] >> (64 - by)) & b[at]);
            return a[last];
        }
        Operation::Star => return star(simd, a, b, carry != 0, out.renew()).into(),
        Operation::Class(_) | Operation::Phrase(_) | Operation::Again(_) => {
            unreachable!("these work in place")
        }
    }
    0
}

/// The work of `Operation::Again`. Returns whether any marker is new.
#[inline(always)]
pub(super) fn keep_new(streams: &mut [Box<Stream>], step: Step) -> bool {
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
