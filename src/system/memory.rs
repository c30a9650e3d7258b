//! What happens when the system has no memory left.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};

/// The system's allocator, but running out of memory ends the program with a message and status 2
/// instead of an abort.
pub struct Allocator {
    pub(crate) last_words: &'static str,
}

thread_local! {
    static MAY_FAIL: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs `reserve`, which handles a failed allocation itself.
pub(crate) fn fallibly<T>(reserve: impl FnOnce() -> T) -> T {
    MAY_FAIL.set(true);
    let result = reserve();
    MAY_FAIL.set(false);
    result
}

impl Allocator {
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() && !MAY_FAIL.get() {
            let _ = io::stderr().write_all(self.last_words.as_bytes());
            std::process::exit(2);
        }
        memory
    }
}

// SAFETY: every call goes to `System` unchanged, and its result is returned unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        self.checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        self.checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}
