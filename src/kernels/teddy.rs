//! Teddy, the search of Langdale's Hyperscan: finds where any of eight short sequences of byte sets starts.
//!
//! Each sequence has one bit. For each place in the window, two tables give the sequences that
//! allow a byte's low half and its high half there. A bit that survives all places is a hit.

use super::simd::{Simd, Vectorized};
use super::{Bitmap, Isa, Lines};

pub(crate) const BUCKETS: usize = 8;

/// The bytes whose low four bits are among some, and whose high four bits are among some others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ByteSet {
    highs: u16,
    lows: u16,
}

impl ByteSet {
    const ALL: Self = Self {
        highs: u16::MAX,
        lows: u16::MAX,
    };

    /// This may add other bytes too.
    pub fn insert(&mut self, byte: u8) {
        self.highs |= 1 << (byte >> 4);
        self.lows |= 1 << (byte & 15);
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        let halves = |set: u16| (0..16).filter(move |half| set >> half & 1 == 1);
        halves(self.highs).flat_map(move |high| halves(self.lows).map(move |low| high << 4 | low))
    }
}

#[derive(Debug)]
pub(crate) struct Teddy {
    /// For each place: the buckets that allow each low half, and each high half.
    tables: Vec<[[u8; 16]; 2]>,
    must_be_exact: bool,
}

impl Teddy {
    pub const WIDTHS: [usize; 4] = [1, 3, 5, 8];

    /// Each sequence is at most `width` long, and comes with its bucket.
    pub fn new<'a>(
        width: usize,
        must_be_exact: bool,
        sequences: impl Iterator<Item = (usize, &'a [ByteSet])>,
    ) -> Self {
        let mut tables = vec![[[0; 16]; 2]; width];
        for (bucket, sequence) in sequences {
            for (place, [lows, highs]) in tables.iter_mut().enumerate() {
                let set = sequence.get(place).unwrap_or(&ByteSet::ALL);
                for half in 0..16 {
                    lows[half] |= ((set.lows >> half & 1) as u8) << bucket;
                    highs[half] |= ((set.highs >> half & 1) as u8) << bucket;
                }
            }
        }
        Self {
            tables,
            must_be_exact,
        }
    }

    pub fn width(&self) -> usize {
        self.tables.len()
    }

    /// About how many cycles it takes for 64 bytes.
    pub fn cost(&self, isa: Isa) -> f64 {
        let costs = isa.abilities();
        let each_byte = if self.must_be_exact {
            costs.teddy_exact_byte
        } else {
            costs.teddy_loose_byte
        };
        costs.teddy + each_byte * self.width() as f64
    }

    /// Marks the first byte of each hit.
    pub fn find(&self, lines: &Lines, marks: &mut Bitmap) {
        marks.words.resize(lines.chunks(), 0);
        if self.must_be_exact {
            self.run::<true>(lines, &mut marks.words)
        } else {
            self.run::<false>(lines, &mut marks.words)
        }
        marks.truncate(lines.len());
    }

    fn run<const IS_EXACT: bool>(&self, lines: &Lines, out: &mut [u64]) {
        let (tables, text) = (&self.tables[..], lines.padded());
        match self.width() {
            1 => lines.isa.run(Find::<1, IS_EXACT> { tables, text, out }),
            3 => lines.isa.run(Find::<3, IS_EXACT> { tables, text, out }),
            5 => lines.isa.run(Find::<5, IS_EXACT> { tables, text, out }),
            _ => lines.isa.run(Find::<8, IS_EXACT> { tables, text, out }),
        }
    }
}

struct Find<'a, const WIDTH: usize, const IS_EXACT: bool> {
    tables: &'a [[[u8; 16]; 2]],
    text: &'a [u8],
    out: &'a mut [u64],
}

impl<const WIDTH: usize, const IS_EXACT: bool> Vectorized for Find<'_, WIDTH, IS_EXACT> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (zero, half) = (simd.splat(0), simd.splat(15));
        let mut tables = [(zero, zero); WIDTH];
        for (table, [lows, highs]) in tables.iter_mut().zip(self.tables) {
            *table = (simd.splat_part(lows), simd.splat_part(highs));
        }
        assert!(64 * self.out.len() + WIDTH <= self.text.len());
        for (chunk, out) in self.out.iter_mut().enumerate() {
            *out = !simd.top_bits(
                #[inline(always)]
                |at| {
                    let mut buckets = simd.splat(0xFF);
                    for (place, &(lows, highs)) in tables.iter().enumerate() {
                        // SAFETY: the load ends less than `WIDTH` past the chunk, as asserted above.
                        let bytes =
                            unsafe { simd.load(self.text.as_ptr().add(64 * chunk + at + place)) };
                        let allowing = simd.and(
                            simd.shuffle(lows, simd.and(bytes, half)),
                            simd.shuffle(highs, simd.and(simd.shift_right_4(bytes), half)),
                        );
                        buckets = simd.and(buckets, allowing);
                    }
                    simd.equal(buckets, zero)
                },
            );
        }
    }
}
