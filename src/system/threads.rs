//! Starting threads, and ending the program if one fails.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::thread::{self, Scope};

use super::memory::fallibly;
use super::stack::{on_deep_stack, on_stack_of};

/// Twice what any walk of the deepest tree takes once optimized, and enough for a worker's in any build.
const STACK_BYTES: usize = 8 << 20;
/// The address space that a thread may take: its stack and that of the one that starts it, the 128 MiB
/// that glibc maps to set up a heap for it, and some caches.
const THREAD_BYTES: usize = 160 << 20;

/// Runs the whole program where the deepest tree can be walked.
pub(crate) fn with_enough_stack<T: Send>(program: impl FnOnce() -> T + Send) -> T {
    if !cfg!(debug_assertions) && first_stack_has(STACK_BYTES) {
        program()
    } else if room_for_threads(1) > 0 {
        on_deep_stack(program)
    } else if first_stack_has(STACK_BYTES / 2) {
        // No margin, but a thread without room for its own heap takes a page for each allocation.
        program()
    } else {
        // The deep stack would take what the heap needs.
        on_stack_of(STACK_BYTES, program)
    }
}

fn first_stack_has(bytes: usize) -> bool {
    #[cfg(unix)]
    let limit = rustix::process::getrlimit(rustix::process::Resource::Stack).current;
    #[cfg(not(unix))]
    let limit = Some(0_u64);
    limit.is_none_or(|limit| limit >= bytes as u64)
}

/// How many threads can run at once. Finding out reads several files, so it is done once.
pub(crate) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Runs `work` on up to `count` new threads, as the system allows. Returns how many it started.
pub(crate) fn start_threads<'scope>(
    scope: &'scope Scope<'scope, '_>,
    count: usize,
    work: impl Fn() + Copy + Send + 'scope,
) -> usize {
    let count = room_for_threads(count);
    for started in 0..count {
        // Linux may queue a new thread behind its parent while another core idles, for milliseconds,
        // which is most of a search. One that is started from that crowded core goes elsewhere.
        let parents_core = current_core();
        let work_elsewhere = move || {
            let is_crowded = parents_core.is_some() && current_core() == parents_core;
            if !is_crowded || spawn(scope, work).is_err() {
                work();
            }
        };
        if spawn(scope, work_elsewhere).is_err() {
            return started;
        }
        thread::yield_now();
    }
    count
}

fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() + Send + 'scope,
) -> io::Result<()> {
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn_scoped(scope, work).map(drop)
}

#[cfg(target_os = "linux")]
fn current_core() -> Option<usize> {
    Some(rustix::thread::sched_getcpu())
}

#[cfg(not(target_os = "linux"))]
fn current_core() -> Option<usize> {
    None
}

/// Under a cap on memory, a thread that barely starts is worse than none: the standard library
/// panics if it cannot map the thread's signal stack, and the others are left nothing to work with.
fn room_for_threads(count: usize) -> usize {
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        fallibly(|| room.try_reserve_exact(THREAD_BYTES)).ok()?;
        Some(std::hint::black_box(room))
    };
    Vec::from_iter((0..count).map_while(reserve)).len()
}

/// Makes a panic on any thread end the program with a message and status 2, instead of an abort.
pub(crate) fn exit_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        // Nothing here allocates, since a lack of memory may be the cause.
        let mut stderr = io::stderr().lock();
        let cause = panic.payload_as_str().unwrap_or("a panic");
        let _ = match panic.location() {
            Some(place) => writeln!(stderr, "regex: internal error at {place}: {cause}"),
            None => writeln!(stderr, "regex: internal error: {cause}"),
        };
        std::process::exit(2);
    }));
}

#[cfg(test)]
mod tests {
    use std::env;
    use std::process::Command;

    use super::*;

    /// The test runs itself again, since the hook ends its process.
    #[test]
    fn a_panic_on_a_thread_ends_in_a_message_and_status_2() {
        if env::var_os("PANIC_ON_A_THREAD").is_some() {
            exit_on_panic();
            thread::scope(|scope| start_threads(scope, 1, || panic!("a bug")));
            return;
        }
        let output = Command::new(env::current_exe().unwrap())
            .arg("a_panic_on_a_thread_ends")
            .env("PANIC_ON_A_THREAD", "")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.starts_with("regex: internal error at "), "{said}");
        assert!(said.ends_with(": a bug\n"), "{said}");
        assert_eq!(output.status.code(), Some(2));
    }
}
