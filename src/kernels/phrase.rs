//! Bytes to bits: where a few given bytes start. One pass finds them all, where a class for each
//! would take a pass and a step.

use super::simd::Simd;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Phrase {
    bytes: [u8; Self::LONGEST],
    length: u8,
}

impl Phrase {
    /// So many seldom occur by chance, and then the rest of a longer string is not looked for.
    pub const LONGEST: usize = 4;

    pub fn of(bytes: &[u8]) -> Self {
        let mut phrase = Self {
            bytes: [0; _],
            length: bytes.len() as u8,
        };
        phrase.bytes[..bytes.len()].copy_from_slice(bytes);
        phrase
    }

    /// How much work it is, beside the cheapest class.
    pub(super) fn weight(self) -> f64 {
        0.4 + 0.35 * f64::from(self.length)
    }

    /// `text` must be `LONGEST` bytes longer than `out` has bits.
    #[inline(always)]
    pub(super) fn find<S: Simd, const WORDS: usize>(
        self,
        simd: S,
        text: &[u8],
        out: &mut [u64; WORDS],
    ) {
        match self.length {
            1 => self.find_first::<S, WORDS, 1>(simd, text, out),
            2 => self.find_first::<S, WORDS, 2>(simd, text, out),
            3 => self.find_first::<S, WORDS, 3>(simd, text, out),
            _ => self.find_first::<S, WORDS, 4>(simd, text, out),
        }
    }

    #[inline(always)]
    fn find_first<S: Simd, const WORDS: usize, const LENGTH: usize>(
        self,
        simd: S,
        text: &[u8],
        out: &mut [u64; WORDS],
    ) {
        let text = &text[..64 * WORDS + Self::LONGEST];
        for (index, out) in out.iter_mut().enumerate() {
            simd.store_top_bits(
                out,
                #[inline(always)]
                |at| {
                    let mut all = simd.splat(u8::MAX);
                    for (place, &byte) in self.bytes[..LENGTH].iter().enumerate() {
                        let chunk = text[64 * index + place..].first_chunk();
                        let bytes = simd.load_from(chunk.expect("it is long enough"), at);
                        all = simd.and(all, simd.equal(bytes, simd.splat(byte)));
                    }
                    all
                },
            );
        }
    }
}
