//! A walk that several threads take numbered batches from.
//!
//! Reading a directory takes as long as searching several files. So one thread does it ahead of need, and
//! the others do not wait.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::options::Options;
use super::queue::lock;
use crate::input::{Entry, Walk};

pub(super) struct Entries {
    walk: Mutex<Walk>,
    ready: Mutex<Ready>,
    /// How many to keep ready.
    ahead: usize,
    largest_batch: usize,
    batches_per_size: u64,
}

#[derive(Default)]
struct Ready {
    next_number: u64,
    entries: VecDeque<Entry>,
}

impl Entries {
    pub fn new(walk: Walk, is_shared: bool, options: &Options) -> Self {
        let largest_batch = if is_shared { options.largest_batch } else { 1 };
        Self {
            walk: Mutex::new(walk),
            ready: Mutex::default(),
            ahead: usize::from(is_shared) * largest_batch * options.batches_per_thread,
            largest_batch,
            batches_per_size: options.batches_per_size,
        }
    }

    /// Fills `batch`, and returns its number. Batches start with one file and grow slowly, so a few large
    /// files are spread over the threads, and many small ones share what a job costs.
    pub fn next(&self, batch: &mut Vec<Entry>) -> Option<u64> {
        loop {
            let mut ready = lock(&self.ready);
            if ready.entries.len() <= self.ahead
                && let Ok(mut walk) = self.walk.try_lock()
            {
                drop(ready);
                batch.extend(walk.by_ref().take(self.ahead.max(1)));
                ready = lock(&self.ready);
                ready.entries.extend(batch.drain(..));
                if ready.entries.is_empty() {
                    return None;
                }
            }
            if !ready.entries.is_empty() {
                let number = ready.next_number;
                let size = (1 + number / self.batches_per_size).min(self.largest_batch as u64);
                let size = ready.entries.len().min(size as usize);
                batch.extend(ready.entries.drain(..size));
                ready.next_number += 1;
                return Some(number);
            }
            drop(ready);
            // The thread that walks has none ready yet, unless it has panicked.
            drop(self.walk.lock().ok()?);
        }
    }
}
