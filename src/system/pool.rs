//! Scratch values for threads that share something, handed out so that no thread waits for another.
//!
//! The first thread keeps one for itself, since even a free lock takes as long as matching a short line.
//! Any other tries the slot that it had last, and moves on if that is taken.
//!
//! The `thread_local` crate would serve, but it panics if it is used while a thread is ending. Nothing
//! here has a destructor for each thread.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, TryLockError};

/// No thread is given either number.
const UNNUMBERED: usize = 0;
const NO_OWNER: usize = usize::MAX;
/// Shelf `n` has 2ⁿ slots, so these are more than there can be threads.
const SHELVES: usize = 24;

thread_local! {
    static NUMBER: Cell<usize> = const { Cell::new(UNNUMBERED) };
    /// Counted from 1.
    static LAST_SLOT: Cell<usize> = const { Cell::new(1) };
}

pub(crate) struct Pool<T> {
    owner: AtomicUsize,
    owned: RefCell<Option<Box<T>>>,
    shelves: [OnceLock<Box<[Slot<T>]>>; SHELVES],
}

/// Each has a line of the cache to itself.
#[repr(align(128))]
struct Slot<T>(Mutex<Option<Box<T>>>);

// SAFETY: only the thread whose number is `owner` touches `owned`. That is set once, and no two threads
// ever have the same number.
unsafe impl<T: Send> Sync for Pool<T> {}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self {
            owner: AtomicUsize::new(NO_OWNER),
            owned: RefCell::new(None),
            shelves: Default::default(),
        }
    }
}

impl<T> Pool<T> {
    /// Runs `work` on a value that no other call has meanwhile. It is `new` if there is none to spare.
    #[inline(always)]
    pub fn with<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        if self.owner.load(Relaxed) == NUMBER.get()
            && let Ok(mut owned) = self.owned.try_borrow_mut()
            && let Some(value) = &mut *owned
        {
            return work(value);
        }
        self.with_slot(new, work)
    }

    #[inline(never)]
    fn with_slot<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        if self.owner.load(Relaxed) == NO_OWNER
            && let Some(number) = thread_number()
            && (self
                .owner
                .compare_exchange(NO_OWNER, number, Relaxed, Relaxed))
            .is_ok()
        {
            return work(self.owned.borrow_mut().insert(Box::new(new())));
        }
        loop {
            let slot = LAST_SLOT.get();
            let length = 1 << slot.ilog2();
            let empty = || (0..length).map(|_| Slot(Mutex::new(None))).collect();
            let shelf = self.shelves[slot.ilog2() as usize].get_or_init(empty);
            let mut value = match shelf[slot - length].0.try_lock() {
                Ok(value) => value,
                Err(TryLockError::Poisoned(error)) => error.into_inner(),
                Err(TryLockError::WouldBlock) => {
                    LAST_SLOT.set(slot % ((1 << SHELVES) - 1) + 1);
                    continue;
                }
            };
            return work(value.get_or_insert_with(|| Box::new(new())));
        }
    }
}

/// `None` once the numbers have run out.
fn thread_number() -> Option<usize> {
    static NEXT: AtomicUsize = AtomicUsize::new(UNNUMBERED + 1);
    if NUMBER.get() == UNNUMBERED {
        NUMBER.set(
            NEXT.fetch_update(Relaxed, Relaxed, |next| next.checked_add(1))
                .ok()?,
        );
    }
    Some(NUMBER.get())
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::thread;

    use super::*;

    #[test]
    fn threads_hold_values_at_once_and_leave_them_to_later_ones() {
        const THREADS: usize = 20;
        let (pool, all_in, made) = (Pool::default(), Barrier::new(THREADS), AtomicUsize::new(0));
        let hold = || {
            let new = || made.fetch_add(1, Relaxed);
            pool.with(new, |&mut value| (all_in.wait(), value).1)
        };
        for _ in 0..3 {
            let mut values = thread::scope(|scope| {
                [(); THREADS]
                    .map(|()| scope.spawn(hold))
                    .map(|it| it.join().unwrap())
            });
            values.sort_unstable();
            assert!(values.is_sorted_by(|a, b| a < b));
        }
        // The first thread took its own with it.
        assert_eq!(made.into_inner(), THREADS + 1);
    }
}
