//! What the vector kernels ask of an instruction set.

/// For each set of eight bytes to keep, their places.
static KEPT_PLACES: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 8 * table.len() {
        let (kept, place) = (at / 8, at % 8);
        let earlier = (kept & ((1 << place) - 1)).count_ones();
        table[kept][earlier as usize] = place as u8;
        at += 1;
    }
    table
};

/// A table of up to 128 bytes, laid out for each way of looking it up.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Lookup {
    pub entries: [u8; 128],
    /// For shuffles that reach only 16 entries: each row of 16 that differs from the row before,
    /// as its first index negated, and that difference. The rows up to an index add up to its entry.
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
                [(first as u8).wrapping_neg(); 16],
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
    fn store(self, vector: Self::Vector, to: &mut [u64; 8]);
    fn splat(self, byte: u8) -> Self::Vector;
    fn splat_part(self, part: &[u8; 16]) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones in each byte where it holds, and else zeros.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The same, for bytes with a sign.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// These may shift pairs of bytes, so that bits cross from the second to the first.
    fn shift_right_1(self, a: Self::Vector) -> Self::Vector;
    fn shift_right_4(self, a: Self::Vector) -> Self::Vector;
    /// Alternates the bytes of the low halves of each part, and those of the high halves.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Indexes each part of `table` with the low four bits of a byte. Zero if its top bit is set.
    fn shuffle(self, table: Self::Vector, indexes: Self::Vector) -> Self::Vector;
    /// `high` where the top bit of `choice` is set, else `low`.
    fn by_top_bit(
        self,
        choice: Self::Vector,
        low: Self::Vector,
        high: Self::Vector,
    ) -> Self::Vector;
    fn is_zero(self, a: Self::Vector) -> bool;
    /// The top bits of 64 bytes, which `vector_at` gives from an offset. It must be inlined.
    fn top_bits(self, vector_at: impl FnMut(usize) -> Self::Vector) -> u64;

    /// The same, for bits that are only stored.
    #[inline(always)]
    fn store_top_bits(self, out: &mut u64, vector_at: impl FnMut(usize) -> Self::Vector) {
        *out = self.top_bits(vector_at);
    }

    #[inline(always)]
    fn if_equal(
        self,
        a: Self::Vector,
        b: Self::Vector,
        then: Self::Vector,
        otherwise: Self::Vector,
    ) -> Self::Vector {
        self.by_top_bit(self.equal(a, b), otherwise, then)
    }

    /// Indexes `table` with the low seven bits of each byte. Several vectors share the loads of it.
    #[inline(always)]
    fn lookup_all<const N: usize>(
        self,
        table: &Lookup,
        mut indexes: [Self::Vector; N],
    ) -> [Self::Vector; N] {
        for indexes in &mut indexes {
            *indexes = self.and(*indexes, self.splat(0x7F));
        }
        let mut entries = [self.splat(0); N];
        for (negated_first, row) in &table.rows {
            let (negated_first, row) = (self.splat_part(negated_first), self.splat_part(row));
            for (entries, &indexes) in entries.iter_mut().zip(&indexes) {
                // A shuffle gives zero for a negative index: one that lies before this row.
                *entries = self.xor(
                    *entries,
                    self.shuffle(row, self.add(indexes, negated_first)),
                );
            }
        }
        entries
    }

    #[inline(always)]
    fn lookup(self, table: &Lookup, indexes: Self::Vector) -> Self::Vector {
        self.lookup_all(table, [indexes])[0]
    }

    /// Puts the bytes whose bits are set in `kept` at the start of `out`, and anything after them.
    #[inline(always)]
    fn compress(self, chunk: &[u8; 64], kept: u64, out: &mut [u8; 64]) {
        let mut length = 0;
        for (eight, kept) in chunk.as_chunks::<8>().0.iter().zip(kept.to_le_bytes()) {
            let packed = self.shuffle_eight(eight, &KEPT_PLACES[usize::from(kept)]);
            out[length..length + 8].copy_from_slice(&packed);
            length += kept.count_ones() as usize;
        }
    }

    /// Adds two long numbers, whose least words come first. Takes and returns a carry.
    #[inline(always)]
    fn add_words(self, sums: &mut [u64; 16], addends: &[u64; 16], mut carry: bool) -> bool {
        // With nothing between them, a row of additions keeps its carry in the processor's flag.
        for (sum, &addend) in sums.iter_mut().zip(addends) {
            (*sum, carry) = sum.carrying_add(addend, carry);
        }
        carry
    }

    /// Only `compress` needs it.
    #[inline(always)]
    fn shuffle_eight(self, bytes: &[u8; 8], places: &[u8; 8]) -> [u8; 8] {
        places.map(|place| bytes[usize::from(place)])
    }

    /// Asks for the memory at any address to be fetched.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: it never faults, and every x86-64 processor has it.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast())
        }
    }

    /// The vector at `at` in `chunk`.
    #[inline(always)]
    fn load_from(self, chunk: &[u8; 64], at: usize) -> Self::Vector {
        // SAFETY: the slice is as long as a vector.
        unsafe { self.load(chunk[at..at + Self::BYTES].as_ptr()) }
    }

    #[inline(always)]
    fn is_ascii(self, bytes: Self::Vector) -> bool {
        self.is_zero(self.and(bytes, self.splat(0x80)))
    }
}

/// Work that is compiled once for each instruction set.
pub(super) trait Vectorized {
    type Output;

    /// Must be `#[inline(always)]`, to be compiled with the instructions of its caller.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Implements the methods of `Simd` that touch no memory.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! register_methods {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` exists only where the processor has these instructions.
            unsafe { $body }
        }
    )*};
}
#[allow(unused_imports, reason = "some targets have no vectors")]
pub(super) use register_methods;
