//! Room for recursion. Trees are walked by it, and no caller's stack need be deep enough for that.

use std::sync::Mutex;
use std::{panic, thread};

/// The deepest tree takes up to 16 MiB in a build without optimization. Only the pages that are used
/// cost memory.
const DEEP_STACK: usize = 32 << 20;

/// Runs `work` on a deep stack, or on this one if the system has no thread to give.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_stack_of(DEEP_STACK, work)
}

pub(super) fn on_stack_of<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    // A thread that fails to start drops what it was given, so it is given only the right to take it.
    let work = Mutex::new(Some(work));
    let run = || {
        let taken = work.lock().ok().and_then(|mut work| work.take());
        taken.expect("only one thread takes the work")()
    };
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(bytes)
            .spawn_scoped(scope, run)
        {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(_) => run(),
        }
    })
}
