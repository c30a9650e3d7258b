//! A DFA over bytes that is small and complete, from which the lanes and the pairs make their tables.

#[derive(Debug)]
pub(crate) struct SmallDfa {
    /// The next state is `columns[column_of[byte]][state]`.
    pub columns: Vec<Vec<u8>>,
    pub column_of: [u8; 256],
    pub start: u8,
    /// The dead state, in which a walk waits for its first line.
    pub asleep: u8,
}

impl SmallDfa {
    pub const MAX_STATES: usize = 128;
    /// A walk marks the bytes that lead to one of the first so many states.
    pub const MARKED_STATES: u8 = 2;

    pub fn states(&self) -> usize {
        self.columns[0].len()
    }
}
