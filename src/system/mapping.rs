//! A file mapped into memory, for a glance that is checked afterwards.
//!
//! Reading a mapping past the end of a file that has shrunk raises SIGBUS. Our handler then puts zeros
//! in its place. So whoever reads the bytes must cope with any, and trust none until `is_intact`.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap, munmap};
use rustix::process::{Resource, getrlimit};

/// There is one mapping at a time, so that the handler needs no lock. With none, the length is zero.
static LENGTH: AtomicUsize = AtomicUsize::new(0);
static START: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());
static HAS_FAULTED: AtomicBool = AtomicBool::new(false);
static EARLIER_HANDLER: OnceLock<libc::sigaction> = OnceLock::new();

/// What Linux maps around a fault if the file is cached in small pages.
const FAULT_AROUND: usize = 64 << 10;
const TOUCHES: usize = 8;

pub(crate) struct Mapping<'a> {
    file: &'a File,
    bytes: &'a [u8],
    stamp: Stamp,
}

/// The size of a file, and when it was last changed.
type Stamp = (u64, i64, i64);

fn stamp_of(file: &File) -> Option<Stamp> {
    let facts = file.metadata().ok()?;
    Some((facts.len(), facts.ctime(), facts.ctime_nsec()))
}

impl<'a> Mapping<'a> {
    pub fn of(file: &'a File) -> Option<Self> {
        // Under a cap on addresses, it could take those that the search needs.
        if getrlimit(Resource::As).current.is_some() {
            return None;
        }
        let stamp = stamp_of(file)?;
        let length = usize::try_from(stamp.0).ok()?;
        EARLIER_HANDLER.get_or_init(install_handler);
        // SAFETY: it takes addresses that are free.
        let start = unsafe {
            mmap(
                ptr::null_mut(),
                length,
                ProtFlags::READ,
                MapFlags::PRIVATE,
                file,
                0,
            )
        }
        .ok()?;
        let mapping = Self {
            file,
            // SAFETY: the bytes stay readable until the drop. They are meant to be constant, and the
            // readers of `bytes` are told that they may not be.
            bytes: unsafe { std::slice::from_raw_parts(start.cast(), length) },
            stamp,
        };
        START
            .compare_exchange(ptr::null_mut(), start, SeqCst, SeqCst)
            .ok()?;
        HAS_FAULTED.store(false, SeqCst);
        LENGTH.store(length, SeqCst);
        Some(mapping)
    }

    /// They may change at any time.
    pub fn bytes(&self) -> &[u8] {
        self.bytes
    }

    /// Whether all that was read so far was the file as it was mapped.
    pub fn is_intact(&self) -> bool {
        !HAS_FAULTED.load(SeqCst) && stamp_of(self.file) == Some(self.stamp)
    }

    /// Whether the middle of the file is cached in pages so large that touching a few places takes at
    /// most so many faults. In small pages, the faults cost more than a copy.
    pub fn is_cheap(&self, max_faults: usize) -> bool {
        let before = faults();
        let places = self.bytes[self.bytes.len() / 2..]
            .iter()
            .step_by(FAULT_AROUND);
        places.take(TOUCHES).all(|byte| {
            std::hint::black_box(*byte);
            let (minor, major) = faults();
            minor - before.0 <= max_faults && major == before.1
        })
    }

    /// Lets the system take these pages off our account. They can still be read.
    pub fn release(&self, range: Range<usize>) {
        let start = range.start - range.start % rustix::param::page_size();
        let bytes = &self.bytes[start..range.end];
        // SAFETY: nothing was written to them, so this changes no byte.
        let _ = unsafe {
            madvise(
                bytes.as_ptr().cast_mut().cast(),
                bytes.len(),
                Advice::LinuxDontNeed,
            )
        };
    }
}

impl Drop for Mapping<'_> {
    fn drop(&mut self) {
        let start = self.bytes.as_ptr().cast_mut().cast();
        if START.load(SeqCst) == start {
            LENGTH.store(0, SeqCst);
            START.store(ptr::null_mut(), SeqCst);
        }
        // SAFETY: every borrow of the bytes has ended.
        let _ = unsafe { munmap(start, self.bytes.len()) };
    }
}

/// Those of this thread that needed no reading from a disk, and those that did.
fn faults() -> (usize, usize) {
    // SAFETY: all zeros are a `rusage`, which is what the call fills.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage
    };
    (usage.ru_minflt as usize, usage.ru_majflt as usize)
}

/// Returns the one that it replaces.
fn install_handler() -> libc::sigaction {
    // SAFETY: all zeros are a `sigaction`, and the handler has the form that `SA_SIGINFO` calls for.
    unsafe {
        let (mut ours, mut earlier): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        ours.sa_sigaction = (on_bus_error as *const ()).addr();
        ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGBUS, &ours, &mut earlier);
        earlier
    }
}

extern "C" fn on_bus_error(signal: c_int, facts: *mut libc::siginfo_t, _: *mut c_void) {
    let (start, length) = (START.load(SeqCst), LENGTH.load(SeqCst));
    // SAFETY: the system passes valid facts, the addresses that are mapped anew are our mapping's, and
    // these calls are plain system calls. Once the handler returns, the read is tried again.
    unsafe {
        if (*facts).si_addr().addr().wrapping_sub(start.addr()) < length {
            HAS_FAULTED.store(true, SeqCst);
            let flags = MapFlags::PRIVATE | MapFlags::FIXED;
            if rustix::mm::mmap_anonymous(start, length, ProtFlags::READ, flags).is_ok() {
                return;
            }
        }
        let earlier = EARLIER_HANDLER.get().copied();
        libc::sigaction(
            signal,
            &earlier.unwrap_or(std::mem::zeroed()),
            ptr::null_mut(),
        );
        libc::raise(signal);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_that_shrinks_reads_as_zeros_and_is_known_to_have_changed() {
        for new_length in [0, (1 << 20) - 1] {
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(&[b'a'; 1 << 20]).unwrap();
            // Another test may have the one mapping for a moment.
            let mapping = (0..100_000).find_map(|_| Mapping::of(&file)).unwrap();
            assert!(mapping.bytes().iter().all(|&byte| byte == b'a') && mapping.is_intact());
            file.set_len(new_length).unwrap();
            assert_eq!(std::hint::black_box(mapping.bytes()).last(), Some(&0));
            assert!(!mapping.is_intact());
        }
    }
}
