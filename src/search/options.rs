//! How inputs are searched, apart from what is wanted of them.

use std::time::Duration;

use crate::input;

/// Which likely misreads to point out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hinting {
    None,
    Input,
    /// Also that a flag may have been forgotten, which only a person needs to hear.
    InputAndFlags {
        /// Whether the extent is the default, so that `-S` may have been meant.
        extent: bool,
        /// The same for the syntax, and `-G`.
        syntax: bool,
    },
}

/// The thresholds follow `threads`, and tests lower them. No output depends on them, but the sizes
/// in `input` decide where blocks end, and only there is the limit on `-B` checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub input: input::Options,
    pub hinting: Hinting,
    /// `None` is as many as there are cores.
    pub threads: Option<usize>,
    /// The blocks that may be begun and not yet reported, for each thread.
    pub jobs_per_thread: usize,
    /// The same for batches of files.
    pub batches_per_thread: usize,
    /// The most files in one, and how many batches it takes for them to grow by a file.
    pub largest_batch: usize,
    pub batches_per_size: u64,
    /// What they may hold of their output, all together.
    pub draft_bytes: usize,
    /// Operands of this size together are shared among threads.
    pub shared_bytes: u64,
    /// A file that this many threads could read waits for its turn, since only then can it have them.
    pub readers_worth_waiting: usize,
    /// A stream gets no more threads until scanning has taken this long. With `None` it gets them at
    /// once, whether they would pay or not.
    pub help_after: Option<Duration>,
    /// Output is flushed at least once in this many bytes of input.
    pub flush_bytes: u64,
    /// Misreads are judged from this much of an input.
    pub sample_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            input: input::Options::default(),
            hinting: Hinting::None,
            threads: None,
            // Enough that a thread seldom waits for a slower one, few enough to bound the memory.
            jobs_per_thread: 2,
            // So the others can go on while one thread has a file of several megabytes.
            batches_per_thread: 16,
            // Handing a job from core to core takes a tenth as long as a small file.
            largest_batch: 32,
            batches_per_size: 64,
            // More than most searches of a large tree print in all.
            draft_bytes: 8 << 20,
            // It takes a few times as long as starting a thread.
            shared_bytes: 1 << 20,
            // 8 MiB, beside which the wait is short.
            readers_worth_waiting: 16,
            // Many times what it costs to start a thread.
            help_after: Some(Duration::from_millis(2)),
            // Input that never pauses must not hold a rare line back for long.
            flush_bytes: 16 << 20,
            // Hundreds of lines, yet judged in microseconds.
            sample_bytes: 64 << 10,
        }
    }
}
