//! The scheduler alone.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use crate::search::queue::{Jobs, Queue};
use crate::search::scheduler::Scheduler;

/// Jobs that know nothing of blocks. Each reports its number, and every third also does so early.
#[derive(Default)]
struct Numbers {
    next: AtomicU64,
    consumed: Mutex<Vec<u64>>,
    has_one_fetcher: bool,
    panics_in_job: Option<u64>,
    panics_in_turn: Option<u64>,
}

impl Numbers {
    const LAST: u64 = 200;
    const THREADS: usize = 4;
    const JOBS_PER_THREAD: usize = 2;

    fn run(&self) {
        Scheduler::new(Some(Self::THREADS)).run(self, &mut (), &mut None);
    }
}

impl Jobs for Numbers {
    type Worker = ();
    type Product = u64;

    fn new_worker(&self) {}

    fn new_product(&self) -> u64 {
        0
    }

    fn useful_threads(&self) -> usize {
        usize::MAX
    }

    fn allowance_per_thread(&self) -> usize {
        Self::JOBS_PER_THREAD
    }

    fn has_one_fetcher(&self) -> bool {
        self.has_one_fetcher
    }

    fn fetch(&self, _: &mut (), product: &mut u64, queue: &Queue<u64>) -> Option<u64> {
        let number = self.next.fetch_add(1, Ordering::Relaxed);
        assert_ne!(Some(number), self.panics_in_job);
        thread::yield_now();
        *product = number;
        if number.is_multiple_of(3) {
            queue
                .in_turn(number, || self.consume(&mut (), number, product))
                .continue_value()?;
        }
        Some(number)
    }

    fn work(&self, _: &mut (), _: u64, _: &mut u64, _: &Queue<u64>) {
        thread::yield_now();
    }

    fn consume(&self, _: &mut Self::Worker, number: u64, product: &mut u64) -> ControlFlow<()> {
        assert_ne!(Some(number), self.panics_in_turn);
        self.consumed.lock().unwrap().push(*product);
        match number {
            Self::LAST => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }
}

#[test]
fn jobs_are_consumed_in_order_and_few_are_begun_in_vain() {
    for has_one_fetcher in [false, true] {
        let jobs = Numbers {
            has_one_fetcher,
            ..Numbers::default()
        };
        jobs.run();
        let expected =
            (0..=Numbers::LAST).flat_map(|number| vec![number; 1 + usize::from(number % 3 == 0)]);
        assert_eq!(
            jobs.consumed.into_inner().unwrap(),
            Vec::from_iter(expected)
        );
        let allowance = Numbers::THREADS * Numbers::JOBS_PER_THREAD;
        assert!(jobs.next.into_inner() <= Numbers::LAST + allowance as u64);
    }
}

#[test]
fn a_panic_on_any_thread_ends_the_run() {
    for number in (0..100).step_by(7) {
        for (panics_in_job, panics_in_turn) in [(Some(number), None), (None, Some(number))] {
            let jobs = Numbers {
                has_one_fetcher: number % 2 == 0,
                panics_in_job,
                panics_in_turn,
                ..Numbers::default()
            };
            assert!(catch_unwind(AssertUnwindSafe(|| jobs.run())).is_err());
        }
    }
}
