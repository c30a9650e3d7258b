//! What each instruction set can do, and what that costs. The planner compares only these numbers.
//! They are rough counts of cycles, for a chunk of 64 bytes unless they say otherwise.

#[derive(Debug)]
pub(crate) struct Abilities {
    pub name: &'static str,
    /// Whether it runs the vector kernels: probes, bit streams and lanes.
    pub has_vectors: bool,
    /// How many walks the lanes take side by side.
    pub lanes: usize,

    /// A pass of probes, and more for each.
    pub probe_pass: f64,
    pub probe: f64,
    /// For one place where all agree, and more for each further needle in a bucket.
    pub probe_hit: f64,
    pub shared_bucket: f64,
    /// For one place that passes the compare too, if its line is looked up and if not.
    pub needle_candidate: f64,
    pub dense_candidate: f64,
    pub substring: f64,
    pub substring_hit: f64,

    /// The bit streams, and more for each step of each kind.
    pub bit_walk: f64,
    pub bit_class: f64,
    pub bit_logic: f64,
    pub bit_shift: f64,
    pub bit_star: f64,
    /// To make one symbol a byte, and more if it is broken or has four bytes.
    pub narrowed_symbol: f64,
    pub searched_symbol: f64,

    /// The lanes for the simplest table, and for none at all.
    pub least_lanes: f64,
    pub lane_walk: f64,
    /// More for each table that a step looks in, and for each row of 16 entries in those.
    pub lane_lookup: f64,
    pub lane_row: f64,
    pub pairs: f64,
    /// The streams, if their table fits the first cache and if not.
    pub streams: f64,
    pub large_streams: f64,
    /// For one byte of a single walk.
    pub walk_byte: f64,
    /// To work out one transition of a DFA, and more for each step of the subset construction.
    pub transition: f64,
    pub subset_step: f64,
    /// For one symbol, besides a cycle for each operation on a word of its masks.
    pub shift_and_symbol: usize,
    /// To find the ends of a block's lines, and to pass over its bitmaps a few times.
    pub survey: f64,
    /// To pack one line for the next kernel and to carry its result back.
    pub packed_line: f64,
    /// Beginning a sieve on a line that is in no block.
    pub sieved_line: f64,
    /// To copy one run of lines, and to compress 64 bytes by a mask instead.
    pub copied_run: f64,
    pub compress: f64,

    /// For one place that is tried in a Bloom filter, and more if it hits.
    pub gram_probe: f64,
    pub gram_hit: f64,
    /// To look one word up, and more for each eight bytes of it.
    pub word_lookup: usize,
    pub word_hash: usize,
    pub aho_corasick_byte: usize,
    /// To look every line up.
    pub line_lookups: f64,
    /// To fold case, and more if that moves the ends of lines.
    pub folding: f64,
    pub moved_ends: f64,
}

pub(super) const ALL: [&Abilities; 5] = [&PORTABLE, &NEON, &SSSE3, &AVX2, &AVX512];

pub(super) const PORTABLE: Abilities = Abilities {
    name: "portable",
    has_vectors: false,
    lanes: 0,

    probe_pass: f64::INFINITY,
    probe: 0.0,
    probe_hit: 35.0,
    shared_bucket: 5.0,
    needle_candidate: 50.0,
    dense_candidate: 10.0,
    substring: 8.0,
    substring_hit: 80.0,

    bit_walk: f64::INFINITY,
    bit_class: 0.0,
    bit_logic: 0.0,
    bit_shift: 0.0,
    bit_star: 2.5,
    narrowed_symbol: 14.0,
    searched_symbol: 80.0,

    least_lanes: f64::INFINITY,
    lane_walk: f64::INFINITY,
    lane_lookup: 0.0,
    lane_row: 0.0,
    pairs: 110.0,
    streams: 170.0,
    large_streams: 280.0,
    walk_byte: 6.0,
    transition: 150.0,
    subset_step: 4.0,
    shift_and_symbol: 4,
    survey: 10.0,
    packed_line: 80.0,
    sieved_line: 15.0,
    copied_run: 110.0,
    compress: f64::INFINITY,

    gram_probe: 5.0,
    gram_hit: 60.0,
    word_lookup: 20,
    word_hash: 2,
    aho_corasick_byte: 12,
    line_lookups: 64.0,
    folding: 16.0,
    moved_ends: 48.0,
};

pub(super) const AVX2: Abilities = Abilities {
    name: "avx2",
    has_vectors: true,
    lanes: 32,
    compress: 18.0,
    probe_pass: 1.5,
    probe: 1.6,
    bit_walk: 10.0,
    bit_class: 2.5,
    bit_logic: 0.6,
    bit_shift: 1.1,
    least_lanes: 40.0,
    lane_walk: 20.0,
    lane_lookup: 3.0,
    lane_row: 2.5,
    gram_probe: 2.0,
    ..PORTABLE
};

pub(super) const SSSE3: Abilities = Abilities {
    name: "ssse3",
    lanes: 16,
    probe_pass: 3.0,
    probe: 3.2,
    bit_walk: 16.0,
    bit_class: 5.0,
    bit_logic: 1.1,
    bit_shift: 2.0,
    least_lanes: 80.0,
    lane_walk: 40.0,
    lane_lookup: 6.0,
    lane_row: 5.5,
    ..AVX2
};

/// Not measured: as its twin, but two lookups reach a whole table.
pub(super) const NEON: Abilities = Abilities {
    name: "neon",
    lane_lookup: 20.0,
    lane_row: 0.0,
    ..SSSE3
};

/// One permute reaches a whole table, however many rows it has.
pub(super) const AVX512: Abilities = Abilities {
    name: "avx512",
    lanes: 64,
    survey: 5.0,
    compress: 7.0,
    probe: 1.2,
    bit_walk: 5.0,
    bit_star: 1.2,
    bit_shift: 0.9,
    least_lanes: 17.0,
    lane_walk: 10.0,
    lane_lookup: 2.5,
    lane_row: 0.0,
    ..AVX2
};
