//! Numbered jobs on identical threads, with their products consumed in order.
//!
//! Each thread does a job and hands its product in. Whoever hands in the one that is due consumes
//! it, and goes on until the next is missing. Only the job whose turn it is ends the run, so a job
//! beyond the stopping point has no effect, even if it failed. A job that might block, or that has
//! too much to hold, waits for its turn first.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::system;

/// One consumer cannot keep up with more.
const MAX_THREADS: usize = 16;
/// Blank jobs do not count against the allowance while fewer than so many wait for their turn.
const MAX_WAITING: usize = 32;

pub(super) trait Jobs: Sync {
    /// What a thread keeps from job to job.
    type Worker: Send;
    /// What a job makes. Its memory is used again.
    type Product: Send;

    fn new_worker(&self) -> Self::Worker;
    fn new_product(&self) -> Self::Product;
    /// How many threads would repay their start. Asked before each job until it is more than one.
    fn useful_threads(&self) -> usize;
    /// Does the next job and returns its number, counted from 0, or `None` if there are no more.
    fn produce(
        &self,
        worker: &mut Self::Worker,
        product: &mut Self::Product,
        queue: &Queue<Self::Product>,
    ) -> Option<u64>;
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

/// Keeps its workers and products from one run to the next.
pub(super) struct Scheduler<W, P> {
    /// `None` is as many as there are cores.
    threads: Option<usize>,
    jobs_per_thread: usize,
    /// That of the calling thread, which has seen the most.
    first: W,
    helpers: Vec<W>,
    spare: Vec<P>,
    pub most_threads: usize,
}

impl<W: Send, P: Send> Scheduler<W, P> {
    pub fn new(first: W, threads: Option<usize>, jobs_per_thread: usize) -> Self {
        Self {
            threads,
            jobs_per_thread,
            first,
            helpers: Vec::new(),
            spare: Vec::new(),
            most_threads: 1,
        }
    }

    pub fn workers(&self) -> impl Iterator<Item = &W> {
        [&self.first].into_iter().chain(&self.helpers)
    }

    /// Does all the jobs, or those up to the one that ends the run.
    pub fn run(&mut self, jobs: &impl Jobs<Worker = W, Product = P>) {
        let queue = Queue::new(std::mem::take(&mut self.spare), self.jobs_per_thread);
        let helpers = Mutex::new(&mut self.helpers);
        let help = || {
            let _guard = EndOnPanic(&queue);
            let idle = lock(&helpers).pop();
            let mut worker = idle.unwrap_or_else(|| jobs.new_worker());
            lock(&queue.state).allowance += self.jobs_per_thread;
            while queue.do_job(jobs, &mut worker).is_some() {}
            lock(&helpers).push(worker);
        };
        thread::scope(|scope| {
            let _guard = EndOnPanic(&queue);
            let mut has_hired = false;
            loop {
                if !has_hired && let useful @ 2.. = jobs.useful_threads() {
                    has_hired = true;
                    let allowed = self.threads.unwrap_or_else(system::cores);
                    let allowed = allowed.clamp(1, MAX_THREADS);
                    let started = system::start_threads(scope, allowed.min(useful) - 1, help);
                    self.most_threads = self.most_threads.max(1 + started);
                }
                if queue.do_job(jobs, &mut self.first).is_none() {
                    break;
                }
            }
        });
        self.spare = std::mem::take(&mut lock(&queue.state).spare);
    }
}

/// A panic ends the run by itself, so what it left half done is never used.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The job of a thread that panics is never handed in, so the others must not wait for it.
struct EndOnPanic<'a, P>(&'a Queue<P>);

impl<P> Drop for EndOnPanic<'_, P> {
    fn drop(&mut self) {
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
    /// `None` for a blank one.
    ready: BTreeMap<u64, Option<P>>,
    spare: Vec<P>,
    /// How many more jobs may be begun.
    allowance: usize,
    sleepers: usize,
}

impl<P> State<P> {
    fn take_back(&mut self, product: P) {
        self.spare.push(product);
        self.allowance += 1;
    }
}

impl<P> Queue<P> {
    fn new(spare: Vec<P>, allowance: usize) -> Self {
        Self {
            state: Mutex::new(State {
                due: 0,
                ready: BTreeMap::new(),
                spare,
                allowance,
                sleepers: 0,
            }),
            changed: Condvar::new(),
            has_ended: AtomicBool::new(false),
        }
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::Relaxed)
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

    fn do_job<J: Jobs<Product = P>>(&self, jobs: &J, worker: &mut J::Worker) -> Option<()> {
        let mut state = self.wait_until(|state| state.allowance > 0)?;
        state.allowance -= 1;
        let spare = state.spare.pop();
        drop(state);
        let mut product = spare.unwrap_or_else(|| jobs.new_product());
        let number = jobs.produce(worker, &mut product, self);
        let mut state = lock(&self.state);
        let Some(number) = number else {
            state.take_back(product);
            self.announce(&state);
            return None;
        };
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
        Some(())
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
