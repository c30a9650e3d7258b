//! What the vector kernels ask of an instruction set.

use super::Bloom;

/// A table of up to 128 bytes, laid out for each way of looking it up.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Lookup {
    pub entries: [u8; 128],
    /// For shuffles that reach only 16 entries: each row of 16 that differs from the row before,
    /// as its first index and that difference. The rows up to an index add up to its entry.
    pub rows: Vec<([u8; 16], [u8; 16])>,
}

impl Lookup {
    pub fn new(table: &[u8]) -> Self {
        let mut entries = [0; 128];
        entries[..table.len()].copy_from_slice(table);
        let difference =
            |at: usize| entries[at] ^ at.checked_sub(16).map_or(0, |above| entries[above]);
        let rows = (0..table.len()).step_by(16).map(|first| {
            (
                [first as u8; 16],
                std::array::from_fn(|column| difference(first + column)),
            )
        });
        Self {
            entries,
            rows: rows.filter(|(_, row)| *row != [0; 16]).collect(),
        }
    }
}

/// Vectors are made of parts of 16 bytes, and most operations stay within a part.
pub(super) trait Simd: Copy {
    type Vector: Copy;
    const BYTES: usize;

    /// # Safety
    /// `BYTES` bytes at `from` must be readable.
    unsafe fn load(self, from: *const u8) -> Self::Vector;
    /// Part `n` of each result is that quarter of the 64 bytes at `from + n * stride`.
    ///
    /// # Safety
    /// Those bytes must be readable.
    unsafe fn load_quarters(self, from: *const u8, stride: usize) -> [Self::Vector; 4];
    /// For each four bytes of `low` and `high`, 1 if `Bloom::may_hold` them as one key, else 0.
    fn probe(self, bloom: &Bloom, low: Self::Vector, high: Self::Vector) -> Self::Vector;
    /// Moves each group of four bytes up by one.
    fn shift_left_8(self, a: Self::Vector) -> Self::Vector;
    fn store(self, vector: Self::Vector, to: &mut [u64; 8]);
    fn splat(self, byte: u8) -> Self::Vector;
    fn splat_part(self, part: &[u8; 16]) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Shifts pairs of bytes, so that bits cross from the second to the first.
    fn shift_right_1(self, a: Self::Vector) -> Self::Vector;
    fn shift_right_4(self, a: Self::Vector) -> Self::Vector;
    /// Alternates the bytes of the low halves of each part, and those of the high halves.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Indexes each part of `table` with numbers below 16.
    fn shuffle(self, table: Self::Vector, indexes: Self::Vector) -> Self::Vector;
    /// Indexes all of `table` with the low bits of each byte, if there is an instruction for that.
    fn permute(self, table: Self::Vector, indexes: Self::Vector) -> Option<Self::Vector>;
    /// Indexes `table` with the low seven bits of each byte.
    fn lookup(self, table: &Lookup, indexes: Self::Vector) -> Self::Vector;
    /// `high` where the top bit of `choice` is set, else `low`.
    fn by_top_bit(
        self,
        choice: Self::Vector,
        low: Self::Vector,
        high: Self::Vector,
    ) -> Self::Vector;
    fn if_equal(
        self,
        a: Self::Vector,
        b: Self::Vector,
        then: Self::Vector,
        otherwise: Self::Vector,
    ) -> Self::Vector;
    /// A bit for each byte in which `a` equals `b`.
    fn equal_bits(self, a: Self::Vector, b: Self::Vector) -> u64;
}

/// Work that is compiled once for each instruction set.
pub(super) trait Vectorized {
    /// Must be `#[inline(always)]`, to be compiled with the instructions of its caller.
    fn run<S: Simd>(self, simd: S);
}

/// Implements the methods of `Simd` that touch no memory.
#[cfg(target_arch = "x86_64")]
macro_rules! register_methods {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` exists only where the processor has these instructions.
            unsafe { $body }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(super) use register_methods;
