//! Chance that falls the same way on every run and every machine: Steele, Lea and Flood's
//! SplitMix64. A crate's generator may change between its releases, and our output with it.

#[derive(Default)]
pub(super) struct Dice(u64);

impl Dice {
    pub fn seeded(seed: u64) -> Self {
        // Mixed, so that no seed's throws are another's from later on.
        let mut dice = Self(seed);
        Self(dice.next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number below `bound`, which must not be zero.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    pub fn flip(&mut self) -> bool {
        self.below(2) == 0
    }

    pub fn choose<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        (!items.is_empty()).then(|| &items[self.below(items.len())])
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        self.choose(items).copied()
    }
}
