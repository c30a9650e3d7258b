//! The sizes at which one way of doing a job gives way to another. None can change a result, and
//! tests lower each of them, so that a few bytes of input get to both sides of it.

/// The most that `stretch_bytes` may be.
pub(crate) const MAX_STRETCH: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// How many unions deep common prefixes are factored. Trees are walked by recursion.
    pub max_factored_depth: usize,
    /// A longer run of required symbols is no rarer in practice.
    pub max_needle: usize,
    /// The copies of a repeated symbol that a needle takes in.
    pub max_needle_copies: u32,
    /// The alternatives that a needle may branch into.
    pub max_needle_branches: usize,
    /// Reading needles off larger patterns would take longer than it could save.
    pub max_analysed_size: usize,
    /// Probing for more needles takes longer than hashing them.
    pub max_probed_needles: usize,
    /// The most that is probed at a time, so that its hits are confirmed while it is in the first cache.
    pub stretch_bytes: usize,
    /// With more candidates than this in a stretch, walking the rest of the block is cheaper.
    pub max_candidates: usize,
    /// With a needle's line in every so many bytes, lines are marked all at once and not one by one.
    /// A longer line repays skipping the rest of it after a needle.
    pub dense_line_bytes: usize,

    /// Words that repay hashing.
    pub min_listed_words: usize,
    /// Words that repay a pass of their own, apart from the other rules and conditions.
    pub min_separate_words: usize,
    /// A shorter word would have every place in a line looked up, and slow its whole list.
    pub min_hashed_bytes: usize,
    /// Fewer long words than this can share the short start of the middling ones.
    pub min_long_words: usize,
    /// Above this many bytes of words, the DFA of a search for them outgrows the caches.
    pub max_word_automaton: usize,
    /// The cycles that looking words up may take for each byte of the input and of the list. Past
    /// that, Aho-Corasick would have been faster, even with its building.
    pub lookup_cycles_per_byte: usize,

    /// Input that repays lowering the DFA to bytes.
    pub min_table_bytes: usize,
    /// Input that repays planning.
    pub min_planned_bytes: usize,
    /// What of a block a plan is made from.
    pub sample_bytes: usize,
    /// About what making a plan takes. One that fails by less is not worth replacing.
    pub review_cycles: usize,
    /// The input between two plans, if the first does well.
    pub greatest_review_interval: usize,
    /// The DFA of a larger NFA will fit neither the lanes nor the first cache.
    pub max_small_nfa: usize,
    /// The steps of a program for the bit streams. Compiling more would take longer than it could save.
    pub max_bit_steps: usize,
    /// The cycles for 64 bytes at which their loops are given up. Shift-And takes fewer.
    pub max_bit_cycles: usize,

    /// What the library copies of a text at a time. It fits the second cache.
    pub block_bytes: usize,
    /// A block that repays cutting it into slices.
    pub min_sliced_bytes: usize,
    /// How far a walk may run on into the next slice. Every walk pays for the longest overrun.
    pub max_overrun: usize,
    /// Lines that repay being copied together for the next kernel.
    pub min_packed_lines: usize,
    /// A larger block holds a line so long that a copy would cost much memory.
    pub max_packed_bytes: usize,
    /// A line of this length repays one look for a match just around a hit.
    pub bytes_per_look: usize,
    /// How far such a look goes, before the hit and after it.
    pub look_behind: usize,
    pub look_ahead: usize,
    /// The cycles that a DFA may spend on learning before any other kernel is considered.
    pub free_learning: usize,
    /// What a lazily built DFA may hold, however large its NFA is.
    pub max_cache_bytes: usize,

    /// How many times its length a line may be read in vain before walks remember their dead ends.
    pub max_rereads: usize,
    /// How far apart they do that, at first.
    pub checkpoint_bytes: usize,
    /// And how far apart the verdicts on the rest of a line are remembered.
    pub verdict_bytes: usize,
    /// The bytes that walks from a single start may read in vain, for each byte of the lines.
    pub failed_walk_share: usize,
    /// Beyond that, one walk serves for all the starts in so many bytes.
    pub sought_bytes: usize,
    /// Finding several matches before any is rendered keeps both loops tight.
    pub matches_at_a_time: usize,
    /// The steps that a walk holds on to, before it works out the groups of all its threads.
    pub trail_steps: usize,
    /// To tell which rules match, more words than this are hashed. They would flood the sieve.
    pub max_sieved_words: usize,
    /// With so many patterns, telling which match is the fastest way to learn whether any does.
    pub min_classified_patterns: usize,
    /// Of so many rules that are not words, each finds its own matches.
    pub min_separate_rules: usize,

    /// Asking whether one line starts a record takes as long as finding all the starts in so many bytes.
    pub bytes_per_asked_line: usize,
    /// Ruling out a line as a start by its first byte takes as long as finding all the starts in so many bytes.
    pub bytes_per_passed_line: usize,
    /// A shorter word is in too many records to be worth a search of its own.
    pub min_clue_bytes: usize,

    /// Multiplies the cost of walking; high, it forces a sieve.
    pub sieve_bias: f64,
    /// Forces one kernel for what no sieve decides, if it can serve.
    pub walker: Option<Walker>,
    /// Forces the dense form of the lanes (0) or their sparse one (1).
    pub lane_form: Option<usize>,
}

/// The kernels that read every byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Walker {
    BitStreams,
    Lanes,
    Pairs,
    #[default]
    Streams,
}

impl Tuning {
    /// For one of so many DFAs. Few of them are ever large, so each gets more than an equal part.
    pub fn with_cache_shared_by(self, count: usize) -> Self {
        Self {
            max_cache_bytes: self.max_cache_bytes / count.isqrt().max(1),
            ..self
        }
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            max_factored_depth: 200,
            max_needle: 32,
            max_needle_copies: 8,
            max_needle_branches: 8,
            max_analysed_size: 2_000_000,
            max_probed_needles: 64,
            stretch_bytes: MAX_STRETCH,
            max_candidates: 4 << 10,
            dense_line_bytes: 1 << 10,

            min_listed_words: 32,
            min_separate_words: 256,
            min_hashed_bytes: 3,
            min_long_words: 4096,
            max_word_automaton: 50_000,
            lookup_cycles_per_byte: 4,

            min_table_bytes: 8 << 10,
            min_planned_bytes: 32 << 10,
            sample_bytes: 16 << 10,
            review_cycles: 500_000,
            greatest_review_interval: 64 << 20,
            max_small_nfa: 600,
            max_bit_steps: 4_000,
            max_bit_cycles: 2_000,

            block_bytes: 256 << 10,
            min_sliced_bytes: 2 << 10,
            max_overrun: 16 << 10,
            min_packed_lines: 8,
            max_packed_bytes: 4 << 20,
            bytes_per_look: 1_000,
            look_behind: 24,
            look_ahead: 56,
            free_learning: 1_000_000,
            max_cache_bytes: 128 << 20,

            max_rereads: 8,
            checkpoint_bytes: 64,
            verdict_bytes: 16,
            failed_walk_share: 1,
            sought_bytes: 512,
            matches_at_a_time: 32,
            trail_steps: 2 << 10,
            max_sieved_words: 2_000,
            min_classified_patterns: 32,
            min_separate_rules: 16,

            bytes_per_asked_line: 200,
            bytes_per_passed_line: 40,
            min_clue_bytes: 4,

            sieve_bias: 1.0,
            walker: None,
            lane_form: None,
        }
    }
}
