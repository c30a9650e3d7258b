//! The threads that do the jobs of a queue. They are started as they come to be of use.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::queue::{Jobs, Queue, Shift, lock};
use crate::system;

/// One consumer cannot keep up with more.
const MAX_THREADS: usize = 16;

/// Keeps the workers of its threads from one run to the next. A job may start a run of its own.
pub(super) struct Scheduler<W> {
    /// `None` is as many as there are cores.
    threads: Option<usize>,
    pub idle: Mutex<Vec<W>>,
    /// The most that have worked in one run.
    pub most_threads: AtomicUsize,
}

impl<W: Send> Scheduler<W> {
    pub fn new(threads: Option<usize>) -> Self {
        Self {
            threads,
            idle: Mutex::default(),
            most_threads: AtomicUsize::new(1),
        }
    }

    /// How many may work at once.
    pub fn threads(&self) -> usize {
        (self.threads.unwrap_or_else(system::cores)).clamp(1, MAX_THREADS)
    }

    /// Does all the jobs, or those up to the one that ends the run. `first` is the worker of the calling
    /// thread, and `spare` holds a product to use again.
    pub fn run<J: Jobs<Worker = W>>(
        &self,
        jobs: &J,
        first: &mut W,
        spare: &mut Option<J::Product>,
    ) {
        let mut queue = Queue::new();
        // One thread needs no queue, and most files are done before a second would pay.
        let mut product = spare.take().unwrap_or_else(|| jobs.new_product());
        while jobs.useful_threads() < 2 || self.threads() < 2 {
            if queue.do_job_alone(jobs, first, &mut product).is_none() {
                *spare = Some(product);
                return;
            }
        }
        queue.add_spare(product);
        let help = || {
            let idle = lock(&self.idle).pop();
            let mut worker = idle.unwrap_or_else(|| jobs.new_worker());
            let _shift = Shift::begin(&queue, jobs.allowance_per_thread());
            while queue
                .do_job(jobs, &mut worker, !jobs.has_one_fetcher())
                .is_some()
            {}
            lock(&self.idle).push(worker);
        };
        thread::scope(|scope| {
            let _shift = Shift::begin(&queue, jobs.allowance_per_thread());
            let (mut asked, mut started) = (1, 1);
            loop {
                let useful = jobs.useful_threads();
                if useful > asked && self.threads() > asked {
                    let more = useful.min(self.threads()) - asked;
                    asked += more;
                    started += system::start_threads(scope, more, help);
                    self.most_threads.fetch_max(started, Ordering::Relaxed);
                }
                if queue.do_job(jobs, first, true).is_none() {
                    break;
                }
            }
        });
        // Any thread may come to start a run, and they must not each keep all its products.
        *spare = queue.take_spare();
    }
}
