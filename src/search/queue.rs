//! Numbered jobs on identical threads, with their products consumed in order.
//!
//! Each thread does a job and hands its product in. Whoever hands in the one that is due consumes
//! it, and goes on until the next is missing. Only the job whose turn it is ends the run, so a job
//! beyond the stopping point has no effect, even if it failed. A job that might block, or that has
//! too much to hold, waits for its turn first.
//!
//! A job is fetched and then worked on. If fetching has to stay on one thread, the first does that for
//! all the others, and joins in their work only when it is far enough ahead.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Blank jobs do not count against the allowance while fewer than so many wait for their turn.
const MAX_WAITING: usize = 32;

pub(super) trait Jobs: Sync {
    /// What a thread keeps from job to job.
    type Worker: Send;
    /// What a job makes. Its memory is used again.
    type Product: Send;

    fn new_worker(&self) -> Self::Worker;
    fn new_product(&self) -> Self::Product;
    /// How many threads would repay their start. The first asks before each of its jobs.
    fn useful_threads(&self) -> usize;
    /// The jobs that may be begun and not yet consumed, for each thread.
    fn allowance_per_thread(&self) -> usize;
    /// Whether moving the state of `fetch` from core to core would cost more than it could gain.
    fn has_one_fetcher(&self) -> bool {
        false
    }
    /// Begins the next job and returns its number, counted from 0, or `None` if there are no more.
    fn fetch(
        &self,
        worker: &mut Self::Worker,
        product: &mut Self::Product,
        queue: &Queue<Self::Product>,
    ) -> Option<u64>;
    fn work(
        &self,
        worker: &mut Self::Worker,
        number: u64,
        product: &mut Self::Product,
        queue: &Queue<Self::Product>,
    );
    /// Whether there is nothing in it to consume.
    fn is_blank(&self, _product: &Self::Product) -> bool {
        false
    }
    fn consume(
        &self,
        worker: &mut Self::Worker,
        number: u64,
        product: &mut Self::Product,
    ) -> ControlFlow<()>;
}

/// A panic ends the run by itself, so what it left half done is never used.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The time for which a thread takes jobs.
pub(super) struct Shift<'a, P>(&'a Queue<P>);

impl<'a, P> Shift<'a, P> {
    pub fn begin(queue: &'a Queue<P>, allowance: usize) -> Self {
        let mut state = lock(&queue.state);
        state.threads += 1;
        state.allowance += allowance;
        Self(queue)
    }
}

impl<P> Drop for Shift<'_, P> {
    fn drop(&mut self) {
        lock(&self.0.state).threads -= 1;
        // The job of a thread that panics is never handed in, so the others must not wait for it.
        if thread::panicking() {
            self.0.end();
        }
    }
}

/// What the threads of one run share.
pub(super) struct Queue<P> {
    state: Mutex<State<P>>,
    changed: Condvar,
    has_ended: AtomicBool,
}

struct State<P> {
    /// The job whose turn it is.
    due: u64,
    /// Jobs that the one fetcher has begun for the others, and whether there are no more to begin.
    fetched: VecDeque<(u64, P)>,
    is_exhausted: bool,
    /// `None` for a blank one.
    ready: BTreeMap<u64, Option<P>>,
    spare: Vec<P>,
    /// How many more jobs may be begun.
    allowance: usize,
    threads: usize,
    /// Those of them that wait.
    sleepers: usize,
}

impl<P> State<P> {
    fn take_back(&mut self, product: P) {
        self.spare.push(product);
        self.allowance += 1;
    }
}

impl<P> Queue<P> {
    pub fn new() -> Self {
        Self {
            state: Mutex::new(State {
                due: 0,
                ready: BTreeMap::new(),
                fetched: VecDeque::new(),
                is_exhausted: false,
                spare: Vec::new(),
                allowance: 0,
                threads: 0,
                sleepers: 0,
            }),
            changed: Condvar::new(),
            has_ended: AtomicBool::new(false),
        }
    }

    pub fn add_spare(&self, product: P) {
        lock(&self.state).spare.push(product);
    }

    pub fn take_spare(&self) -> Option<P> {
        lock(&self.state).spare.pop()
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::Relaxed)
    }

    /// If it is the turn of the job with this number, how many threads are at work on later ones. Until
    /// that job is done they can only get fewer.
    pub fn busy_beside(&self, number: u64) -> Option<usize> {
        let state = lock(&self.state);
        (state.due == number).then(|| state.threads.saturating_sub(state.sleepers + 1))
    }

    /// Lets the job with this number act as the consumer, once all before it have been consumed.
    pub fn in_turn(&self, number: u64, act: impl FnOnce() -> ControlFlow<()>) -> ControlFlow<()> {
        if self.wait_until(|state| state.due == number).is_none() {
            return ControlFlow::Break(());
        }
        let flow = act();
        if flow.is_break() {
            self.end();
        }
        flow
    }

    /// These two return `None` if the thread has no more to do.
    pub fn do_job_alone<J: Jobs<Product = P>>(
        &mut self,
        jobs: &J,
        worker: &mut J::Worker,
        product: &mut P,
    ) -> Option<()> {
        let number = jobs.fetch(worker, product, self)?;
        jobs.work(worker, number, product, self);
        if self.has_ended() || jobs.consume(worker, number, product).is_break() {
            return None;
        }
        self.state.get_mut().ok()?.due = number + 1;
        Some(())
    }

    pub fn do_job<J: Jobs<Product = P>>(
        &self,
        jobs: &J,
        worker: &mut J::Worker,
        fetches: bool,
    ) -> Option<()> {
        let can_fetch = |state: &State<P>| fetches && state.allowance > 0 && !state.is_exhausted;
        let mut state = self.wait_until(|state| {
            can_fetch(state) || !state.fetched.is_empty() || state.is_exhausted
        })?;
        let is_helped = state.threads > 1 && jobs.has_one_fetcher();
        let (number, mut product) = if can_fetch(&state) {
            state.allowance -= 1;
            let spare = state.spare.pop();
            drop(state);
            let mut product = spare.unwrap_or_else(|| jobs.new_product());
            match jobs.fetch(worker, &mut product, self) {
                Some(number) if !is_helped => (number, product),
                number => {
                    let mut state = lock(&self.state);
                    match number {
                        Some(number) => state.fetched.push_back((number, product)),
                        None => {
                            state.is_exhausted = true;
                            state.take_back(product);
                        }
                    }
                    self.announce(&state);
                    return Some(());
                }
            }
        } else {
            let job = state.fetched.pop_front()?;
            drop(state);
            job
        };
        jobs.work(worker, number, &mut product, self);
        self.hand_in(jobs, worker, number, product);
        Some(())
    }

    fn hand_in<J: Jobs<Product = P>>(
        &self,
        jobs: &J,
        worker: &mut J::Worker,
        number: u64,
        product: P,
    ) {
        let mut state = lock(&self.state);
        // A long line is followed by many blank blocks, and the next line should not wait for it.
        if jobs.is_blank(&product) && state.ready.len() < MAX_WAITING {
            state.ready.insert(number, None);
            state.take_back(product);
            self.announce(&state);
        } else {
            state.ready.insert(number, Some(product));
        }
        // While the product that is due is out of `ready`, no other thread finds one to consume.
        while !self.has_ended()
            && let due = state.due
            && let Some(product) = state.ready.remove(&due)
        {
            if let Some(mut product) = product {
                drop(state);
                if jobs.consume(worker, due, &mut product).is_break() {
                    self.end();
                }
                state = lock(&self.state);
                state.take_back(product);
            }
            state.due += 1;
            self.announce(&state);
        }
    }

    /// The state once `condition` holds, unless the run ends first.
    fn wait_until(
        &self,
        condition: impl Fn(&State<P>) -> bool,
    ) -> Option<MutexGuard<'_, State<P>>> {
        let mut state = lock(&self.state);
        state.sleepers += 1;
        let mut state = self
            .changed
            .wait_while(state, |state| !self.has_ended() && !condition(state))
            .unwrap_or_else(PoisonError::into_inner);
        state.sleepers -= 1;
        (!self.has_ended()).then_some(state)
    }

    fn end(&self) {
        let state = lock(&self.state);
        self.has_ended.store(true, Ordering::Relaxed);
        self.announce(&state);
    }

    /// Waking costs a system call even when nobody sleeps.
    fn announce(&self, state: &State<P>) {
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }
}
