//! Larger pipes, for one process at a time.
//!
//! A large pipe spares both ends most of their waking and waiting. But a user's pipes share a quota
//! of 64 MiB, and past it each new one is two pages (`pipe-user-pages-soft` in pipe(7)). Nothing
//! tells how much is left. So of all the running copies of this program only one enlarges its
//! pipes, and it tries to put them back when it is done.

use std::fs::File;

/// The most that a pipe can hold, unless root enlarges it.
pub(crate) const LARGEST_PIPE: usize = 1 << 20;
/// Less data than this is not worth the system calls.
const FIRST_TRY: usize = 128 << 10;

/// Enlarges a pipe once much data has passed through it.
#[derive(Debug)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(crate) struct PipeGrowth {
    size: usize,
    passed: usize,
    next_try: usize,
    /// The pipe, and the size that it had.
    grown: Option<(File, usize)>,
}

impl PipeGrowth {
    pub fn to(size: usize) -> Self {
        Self {
            size,
            passed: 0,
            next_try: FIRST_TRY,
            grown: None,
        }
    }

    /// Counts bytes that pass through `file`, which need not be a pipe.
    pub fn count(&mut self, file: &File, bytes: usize) {
        self.passed = self.passed.saturating_add(bytes);
        if self.grown.is_none() && self.passed >= self.next_try {
            self.next_try = self.passed.saturating_mul(2);
            self.grown = grow(file, self.size);
        }
    }
}

#[cfg(target_os = "linux")]
impl Drop for PipeGrowth {
    fn drop(&mut self) {
        if let Some((pipe, size)) = &self.grown {
            // This fails if more than that is still unread, and the pipe then stays large until its
            // other users close it. Waiting for a slow reader would hold up our exit.
            let _ = rustix::pipe::fcntl_setpipe_size(pipe, *size);
        }
    }
}

#[cfg(target_os = "linux")]
fn grow(file: &File, size: usize) -> Option<(File, usize)> {
    let old_size = rustix::pipe::fcntl_getpipe_size(file).ok()?;
    if old_size >= size || !is_the_one_to_grow() {
        return None;
    }
    let pipe = file.try_clone().ok()?;
    rustix::pipe::fcntl_setpipe_size(&pipe, size).ok()?;
    Some((pipe, old_size))
}

#[cfg(not(target_os = "linux"))]
fn grow(_: &File, _: usize) -> Option<(File, usize)> {
    None
}

/// The right goes with an advisory lock on our own executable. That leaves no file behind, and
/// passes on however the process ends.
#[cfg(target_os = "linux")]
fn is_the_one_to_grow() -> bool {
    static PROGRAM: std::sync::LazyLock<Option<File>> =
        std::sync::LazyLock::new(|| File::open("/proc/self/exe").ok());
    PROGRAM
        .as_ref()
        .is_some_and(|program| program.try_lock().is_ok())
}
