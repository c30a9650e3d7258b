//! Finds the next place in a line where a few of the bytes after it are as they must be.

use std::ops::Range;

use super::byte_set::{Members, chunk_at};
use super::simd::{Simd, Vectorized};
use super::{ByteSet, Isa};

/// So many bytes of a line repay a loop of their own, which keeps the compares in registers.
const FAR: usize = 256;

/// That the byte at an offset has a value in the bits of a mask.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compare {
    pub offset: u8,
    pub mask: u8,
    pub value: u8,
}

#[derive(Clone, Debug)]
pub(crate) enum Stencil {
    Compares([Compare; Self::COMPARES]),
    /// Each set with a bit for each of its offsets. It is tested once, so eight letters in a row cost
    /// little more than one.
    Sets(Vec<(ByteSet, u16)>),
}

impl Stencil {
    pub const COMPARES: usize = 4;
    /// Offsets are less than this.
    pub const REACH: usize = u16::BITS as usize;

    /// Some places in a row, of which the first is the first from `from` on where it fits, and a bit for each
    /// where it does. Only those before `limit` count, and at those it must lie within `text`.
    #[inline(always)]
    pub fn find(
        &self,
        isa: Isa,
        text: &[u8],
        mut from: usize,
        limit: usize,
    ) -> Option<(Range<usize>, u64)> {
        while from < limit {
            let Some(chunk) = chunk_at::<{ 64 + Self::REACH }>(isa, text, from) else {
                let at = (from..limit).find(|&at| self.fits(&text[at..]))?;
                return Some((at..at + 1, 1));
            };
            let (mut fitting, count) = match self {
                Self::Compares(compares) => (isa.run(Compared(compares, chunk)), 64),
                Self::Sets(sets) => (in_sets(isa, sets, chunk), 64 - Self::REACH),
            };
            let end = limit.min(from + count);
            fitting &= u64::MAX >> (64 - (end - from));
            if fitting != 0 {
                let first = fitting.trailing_zeros();
                return Some((from + first as usize..end, fitting >> first));
            }
            from += count;
            if let Self::Compares(compares) = self
                && from + FAR < limit
            {
                from += skip(isa, compares, &text[from..limit]);
            }
        }
        None
    }

    fn fits(&self, text: &[u8]) -> bool {
        match self {
            Self::Compares(compares) => {
                (compares.iter()).all(|it| text[usize::from(it.offset)] & it.mask == it.value)
            }
            Self::Sets(sets) => sets.iter().all(|(set, offsets)| {
                (0..Self::REACH)
                    .all(|offset| offsets >> offset & 1 == 0 || set.contains(text[offset]))
            }),
        }
    }
}

type Chunk = [u8; 64 + Stencil::REACH];

#[inline(always)]
fn sixty_four(chunk: &Chunk, offset: u8) -> &[u8; 64] {
    let rest = &chunk[usize::from(offset) % Stencil::REACH..];
    rest.first_chunk().expect("a chunk is that much longer")
}

#[inline(always)]
fn in_sets(isa: Isa, sets: &[(ByteSet, u16)], chunk: &Chunk) -> u64 {
    let mut fitting = u64::MAX;
    for (set, offsets) in sets {
        let (members, mut offsets) = (isa.run(Members(set, sixty_four(chunk, 0))), *offsets);
        while offsets != 0 {
            fitting &= members >> offsets.trailing_zeros();
            offsets &= offsets - 1;
        }
    }
    fitting
}

/// How many places at the start of `text` can be ruled out in whole chunks.
#[inline(never)]
fn skip(isa: Isa, compares: &[Compare; Stencil::COMPARES], text: &[u8]) -> usize {
    let compares = *compares;
    isa.specialized(
        #[inline(always)]
        move |isa| {
            let mut at = 0;
            while let Some(chunk) = chunk_at(isa, text, at)
                && isa.run(Compared(&compares, chunk)) == 0
            {
                at += 64;
            }
            at
        },
    )
}

struct Compared<'a>(&'a [Compare; Stencil::COMPARES], &'a Chunk);

impl Vectorized for Compared<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let Self(compares, chunk) = self;
        simd.top_bits(
            #[inline(always)]
            |at| {
                let mut all = simd.splat(u8::MAX);
                for &Compare {
                    offset,
                    mask,
                    value,
                } in compares
                {
                    let bytes = simd.and(
                        simd.load_from(sixty_four(chunk, offset), at),
                        simd.splat(mask),
                    );
                    all = simd.and(all, simd.equal(bytes, simd.splat(value)));
                }
                all
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_find_what_a_byte_at_a_time_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let pool = Vec::from_iter((0..rng.usize(1..6)).map(|_| rng.u8(..)));
            let mut text = Vec::from_iter((0..3 * FAR).map(|_| pool[rng.usize(..pool.len())]));
            text[rng.usize(..FAR)..rng.usize(FAR..3 * FAR)].fill(!pool[0]);
            let set = ByteSet::from_iter(pool[1..].iter().copied());
            let compare = |_| {
                let (offset, mask) = (rng.u8(..16), rng.u8(..));
                Compare {
                    offset,
                    mask,
                    value: pool[0] & mask,
                }
            };
            let compares = Stencil::Compares(std::array::from_fn(compare));
            let sets = Stencil::Sets(vec![(set, rng.u16(..)), (set, 1 << rng.u16(..16))]);
            let limit = rng.usize(..=text.len() - Stencil::REACH);
            for (stencil, isa) in Isa::available()
                .into_iter()
                .flat_map(|isa| [(&compares, isa), (&sets, isa)])
            {
                let (mut from, mut found) = (0, Vec::new());
                while let Some((places, bits)) = stencil.find(isa, &text, from, limit) {
                    from = places.end;
                    found.extend(
                        places
                            .zip(0..)
                            .filter(|(_, bit)| bits >> bit & 1 == 1)
                            .map(|it| it.0),
                    );
                }
                assert_eq!(
                    found,
                    Vec::from_iter((0..limit).filter(|&at| stencil.fits(&text[at..])))
                );
            }
        }
    }
}
