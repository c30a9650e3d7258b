//! Identical workers, and output in order.
//!
//! Each worker reads a block, matches it, and hands it in. Whoever hands in the block that is due
//! becomes the writer until it finds none that is. Only the writer stops the search, so a block
//! beyond the stopping point has no effect, even if it holds an error. A read that could block
//! waits until all before it is written, so the search never stops while a worker is blocked.

use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Options;
use super::block::Block;
use super::feed::Feed;
use super::source::Pause;
use super::worker::Worker;
use crate::charset::LineEnd;
use crate::kernels::Isa;
use crate::system::BusyCore;

/// Enough that a worker seldom waits for a slower one, few enough to bound the memory.
const BLOCKS_PER_WORKER: usize = 2;
/// Deep expressions are analysed by recursion.
const STACK_BYTES: usize = 8 << 20;
/// A stream gets more workers once matching has taken this long, and longer than reading.
const MATCHING_WORTH_HELP: Duration = Duration::from_millis(2);

/// What takes the blocks, in order.
pub(super) trait Writer: Send {
    fn take(&mut self, block: &mut Block) -> io::Result<ControlFlow<()>>;
    fn pause(&mut self, pause: Pause) -> io::Result<()>;
}

#[derive(Default)]
struct Queue {
    due: u64,
    ready: BTreeMap<u64, Block>,
    spare: Vec<Block>,
    /// How many more blocks may be taken.
    allowance: usize,
    is_writing: bool,
    sleepers: usize,
    /// Set when the search is over.
    result: Option<io::Result<()>>,
}

pub(super) struct Crew<'a, 'f, W> {
    feed: Feed<'f>,
    options: &'a Options,
    format: (LineEnd, Isa),
    queue: Mutex<Queue>,
    changed: Condvar,
    writer: Mutex<&'a mut W>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, 'f, W: Writer> Crew<'a, 'f, W> {
    pub fn new(
        feed: Feed<'f>,
        options: &'a Options,
        format: (LineEnd, Isa),
        spare: Vec<Block>,
        writer: &'a mut W,
    ) -> Self {
        let queue = Mutex::new(Queue {
            spare,
            allowance: BLOCKS_PER_WORKER,
            ..Queue::default()
        });
        Self {
            feed,
            options,
            format,
            queue,
            changed: Condvar::new(),
            writer: Mutex::new(writer),
        }
    }

    /// Searches the whole feed with `first`, and with those that `hire` gives if help would pay.
    /// Returns the blocks for use again.
    pub fn run<'w>(
        self,
        first: &mut Worker,
        hire: impl FnOnce() -> &'w mut [Worker],
    ) -> io::Result<Vec<Block>> {
        let crew = &self;
        thread::scope(|scope| {
            let mut hire = Some(hire);
            let (mut reading, mut matching) = (Duration::ZERO, Duration::ZERO);
            loop {
                let wants_help = matches!(crew.feed, Feed::Parallel(_))
                    || matching > reading.max(MATCHING_WORTH_HELP);
                for helper in hire
                    .take_if(|_| wants_help)
                    .map_or(&mut [][..], |hire| hire())
                {
                    lock(&crew.queue).allowance += BLOCKS_PER_WORKER;
                    let core = BusyCore::current();
                    let help = move || {
                        core.leave();
                        while crew.turn(helper).is_some() {}
                    };
                    // If the system has no thread to spare, the others do its share.
                    drop(
                        thread::Builder::new()
                            .stack_size(STACK_BYTES)
                            .spawn_scoped(scope, help),
                    );
                    thread::yield_now();
                }
                let Some(times) = crew.turn(first) else { break };
                (reading, matching) = (reading + times.0, matching + times.1);
            }
        });
        let queue = self
            .queue
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        queue.result.unwrap_or(Ok(())).map(|()| queue.spare)
    }

    /// Does one block, if there is one. Returns how long reading and matching it took.
    fn turn(&self, worker: &mut Worker) -> Option<(Duration, Duration)> {
        let mut queue = self.wait_until(|queue| queue.allowance > 0)?;
        queue.allowance -= 1;
        let mut block = queue
            .spare
            .pop()
            .unwrap_or_else(|| Block::new(self.format.0, self.format.1));
        drop(queue);
        let began = Instant::now();
        let number = self
            .feed
            .fill(&mut block, |number, pause| self.pause(number, pause))?;
        let read = Instant::now();
        worker.process(&mut block, self.options);
        let times = (read - began, read.elapsed());
        self.hand_in(number, block);
        Some(times)
    }

    /// The queue once `condition` holds, unless the search is over first.
    fn wait_until(&self, condition: impl Fn(&Queue) -> bool) -> Option<MutexGuard<'_, Queue>> {
        let mut queue = lock(&self.queue);
        queue.sleepers += 1;
        let mut queue = self
            .changed
            .wait_while(queue, |queue| queue.result.is_none() && !condition(queue))
            .unwrap_or_else(PoisonError::into_inner);
        queue.sleepers -= 1;
        queue.result.is_none().then_some(queue)
    }

    /// Waking costs a system call even when nobody sleeps.
    fn announce(&self, queue: &Queue) {
        if queue.sleepers > 0 {
            self.changed.notify_all();
        }
    }

    fn hand_in(&self, number: u64, block: Block) {
        let mut queue = lock(&self.queue);
        queue.ready.insert(number, block);
        while !queue.is_writing && queue.result.is_none() {
            let due = queue.due;
            let Some(mut block) = queue.ready.remove(&due) else {
                break;
            };
            queue.is_writing = true;
            drop(queue);
            let flow = lock(&self.writer).take(&mut block);
            queue = lock(&self.queue);
            if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                queue.result = Some(flow.map(drop));
            }
            queue.spare.push(block);
            (queue.due, queue.allowance, queue.is_writing) = (due + 1, queue.allowance + 1, false);
            self.announce(&queue);
        }
    }

    fn pause(&self, number: u64, pause: Pause) -> ControlFlow<()> {
        let Some(mut queue) = self.wait_until(|queue| queue.due == number) else {
            return ControlFlow::Break(());
        };
        if let Err(error) = lock(&self.writer).pause(pause) {
            queue.result = Some(Err(error));
            self.announce(&queue);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
