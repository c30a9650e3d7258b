//! How inputs are read.

use std::time::Duration;

use encoding_rs::Encoding;

use crate::limits::{DEFAULT_MEMORY, Size};
use crate::system::LARGEST_PIPE;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoding {
    pub encoding: Option<&'static Encoding>,
    /// Whether the first bytes are text like any others.
    pub as_is: bool,
}

/// No line depends on the thresholds, which follow `longest_line`. Tests lower them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub decoding: Decoding,
    /// Whether blocks hold whole records, as `Pace` tells them apart.
    pub has_records: bool,
    /// Whether one may be given out before its end, after a long pause.
    pub hastens: bool,
    pub longest_line: Size,
    pub block_bytes: usize,
    /// A file is read at several offsets at once if it has this many blocks for each reader.
    pub blocks_per_reader: u64,
    /// How far past its share of a file a reader goes at first, for the end of its last line.
    pub overread_bytes: usize,
    /// The lines before one that is this much longer than a block do not wait for its end.
    pub long_line_bytes: usize,
    /// Once a long line has matched before its end, this many bytes at the start of each later one are
    /// searched first.
    pub line_start_bytes: usize,
    /// A file of this size may be mapped, and about twice as much of it stays in our memory.
    pub mapped_bytes: usize,
    /// It is, if touching half a megabyte of it takes at most so many faults.
    pub max_mapping_faults: usize,
    /// The least room that a read from a pipe is given.
    pub pipe_bytes: usize,
    /// Whether a pipe is read in smaller parts, where the system can do that without loss.
    pub reads_parts: bool,
    /// What a decoder takes in at a time.
    pub decoder_bytes: usize,
    /// How long input must stay away to be taken for live, and not just slow.
    pub long_pause: Duration,
}

impl Options {
    pub fn for_records(self) -> Self {
        Self {
            has_records: true,
            // It decides what is printed, so a writer gets longer to finish its entry.
            long_pause: Duration::from_millis(500),
            ..self
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            decoding: Decoding::default(),
            has_records: false,
            // Elsewhere we cannot wait for a time, so every pause seems long.
            hastens: cfg!(unix),
            longest_line: DEFAULT_MEMORY,
            // Large enough to make system calls cheap, small enough to stay in a core's own cache.
            block_bytes: 256 << 10,
            // With fewer, a thread does not repay its start.
            blocks_per_reader: 2,
            // Most lines are shorter.
            overread_bytes: 1 << 10,
            // Reading this much in vain takes about a millisecond.
            long_line_bytes: 4 << 20,
            // A small part of a block, so that trying it in vain costs little.
            line_start_bytes: 16 << 10,
            // Mapping takes some tenths of a millisecond, which this much repays.
            mapped_bytes: 4 << 20,
            // With pages of 256 KiB or more.
            max_mapping_faults: 3,
            pipe_bytes: LARGEST_PIPE,
            reads_parts: true,
            // What it decodes to is about a block.
            decoder_bytes: 64 << 10,
            // Longer than a busy machine keeps a writer waiting, shorter than a person notices.
            long_pause: Duration::from_millis(300),
        }
    }
}
