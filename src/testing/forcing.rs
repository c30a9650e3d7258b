//! Tunings that between them lead a few bytes of input through every kernel.

use crate::tuning::{Tuning, Walker};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forcing {
    LazyDfa,
    Streams,
    NoCache,
    ShiftAnd,
    BitStreams,
    Pairs,
    DenseLanes,
    SparseLanes,
    Sieve,
    Looks,
    Hashing,
    AhoCorasick,
}

impl Forcing {
    pub const ALL: [Self; 12] = [
        Self::LazyDfa,
        Self::Streams,
        Self::NoCache,
        Self::ShiftAnd,
        Self::BitStreams,
        Self::Pairs,
        Self::DenseLanes,
        Self::SparseLanes,
        Self::Sieve,
        Self::Looks,
        Self::Hashing,
        Self::AhoCorasick,
    ];

    pub fn tuning(self) -> Tuning {
        let mut tuning = Tuning {
            min_table_bytes: 0,
            min_planned_bytes: 0,
            min_sliced_bytes: 0,
            sieve_bias: 0.0,
            ..Tuning::default()
        };
        if matches!(self, Self::Streams | Self::NoCache | Self::ShiftAnd) {
            tuning.min_planned_bytes = usize::MAX;
        }
        if matches!(
            self,
            Self::Sieve | Self::Looks | Self::Hashing | Self::AhoCorasick
        ) {
            tuning.sieve_bias = 100.0;
        }
        if matches!(self, Self::Hashing | Self::AhoCorasick) {
            tuning.min_listed_words = 1;
            tuning.min_separate_words = 1;
            tuning.max_word_automaton = 0;
        }
        match self {
            Self::LazyDfa => tuning.min_table_bytes = usize::MAX,
            Self::NoCache => tuning.max_cache_bytes = 0,
            Self::ShiftAnd => {
                tuning.free_learning = 0;
                tuning.min_sliced_bytes = usize::MAX;
            }
            Self::Pairs => tuning.walker = Some(Walker::Pairs),
            Self::BitStreams => tuning.walker = Some(Walker::BitStreams),
            Self::DenseLanes | Self::SparseLanes => {
                tuning.walker = Some(Walker::Lanes);
                tuning.lane_form = Some(usize::from(self == Self::SparseLanes));
            }
            Self::Looks => tuning.bytes_per_look = 1,
            Self::AhoCorasick => tuning.lookup_cycles_per_byte = 0,
            Self::Streams | Self::Sieve | Self::Hashing => {}
        }
        tuning
    }
}
