//! The blocks of one input as jobs: each is read, scanned and rendered, and then reported in turn.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::ledger::Ledger;
use super::report::{Report, Reporter};
use super::scheduler::{Jobs, Queue, lock};
use crate::input::{Feed, InputError, Pace, Pause};
use crate::scan::{Block, Program, Render, Scanner, Wanted};
use crate::system;

pub(super) struct Scanned {
    block: Block,
    ending: Option<Result<(), InputError>>,
}

#[derive(Default)]
struct Times {
    reading: Duration,
    scanning: Duration,
}

impl Times {
    /// Whether a stream would go faster with more threads. One that takes its core from the pipe's
    /// writer slows the reading, and measured as a gain only where scanning takes twice as long.
    fn would_repay_help(&self, after: Duration, crowds_writer: impl FnOnce() -> bool) -> bool {
        self.scanning > self.reading.max(after)
            && (self.scanning > 2 * self.reading || !crowds_writer())
    }
}

pub(super) struct BlockJobs<'a, 'f, R, D> {
    program: &'a Program,
    feed: &'a Feed<'f>,
    renderer: Option<&'a D>,
    help_after: Option<Duration>,
    times: Mutex<Times>,
    ledger: Mutex<Ledger>,
    /// Whether hints need no more of the input.
    is_sampled: AtomicBool,
    /// The reporter, until its report fails.
    reporter: Mutex<io::Result<Reporter<'a, R>>>,
}

impl<'a, 'f, R: Report, D: Render> BlockJobs<'a, 'f, R, D> {
    pub fn new(
        program: &'a Program,
        feed: &'a Feed<'f>,
        renderer: Option<&'a D>,
        reporter: Reporter<'a, R>,
        help_after: Option<Duration>,
    ) -> Self {
        let mut ledger = Ledger::default();
        ledger.settle(0, reporter.sequencer.place);
        Self {
            program,
            feed,
            renderer,
            help_after,
            times: Mutex::default(),
            ledger: Mutex::new(ledger),
            is_sampled: AtomicBool::new(false),
            reporter: Mutex::new(Ok(reporter)),
        }
    }

    /// An error names its line. But errors are rare, so a file is rather read again for that.
    pub fn counts_lines(&self) -> bool {
        self.program.options.needs_line_counts() || !self.feed.can_recount()
    }

    pub fn into_reporter(self) -> io::Result<Reporter<'a, R>> {
        let reporter = self.reporter.into_inner();
        reporter.expect("a panic ends the search")
    }

    /// Takes a step in order, after which `due` is the next block to report.
    fn report(
        &self,
        due: u64,
        step: impl FnOnce(&mut Reporter<R>) -> io::Result<ControlFlow<()>>,
    ) -> ControlFlow<()> {
        let mut state = lock(&self.reporter);
        let Ok(reporter) = &mut *state else {
            return ControlFlow::Break(());
        };
        let flow = step(reporter);
        self.is_sampled
            .store(!reporter.is_sampling(), Ordering::Relaxed);
        lock(&self.ledger).settle(due, reporter.sequencer.place);
        flow.unwrap_or_else(|error| {
            *state = Err(error);
            ControlFlow::Break(())
        })
    }
}

impl<R: Report, D: Render> Jobs for BlockJobs<'_, '_, R, D> {
    type Worker = Scanner;
    type Product = Scanned;

    fn new_worker(&self) -> Scanner {
        Scanner::new(self.program)
    }

    fn new_product(&self) -> Scanned {
        Scanned {
            block: self.program.new_block(),
            ending: None,
        }
    }

    fn useful_threads(&self) -> usize {
        let crowds_writer = || self.feed.is_piped && system::cores() <= 2;
        let is_slow = |after| lock(&self.times).would_repay_help(after, crowds_writer);
        match self.feed.useful_readers {
            Some(readers) => readers,
            None if self.help_after.is_none_or(is_slow) => usize::MAX,
            None => 1,
        }
    }

    fn produce(
        &self,
        scanner: &mut Scanner,
        Scanned { block, ending }: &mut Scanned,
        queue: &Queue<Scanned>,
    ) -> Option<u64> {
        let began = Instant::now();
        let mut pace = Delays {
            jobs: self,
            scanner,
            queue,
        };
        let filled = self.feed.fill(block, &mut pace)?;
        *ending = filled.ending;
        let read = Instant::now();

        if self.is_sampled.load(Ordering::Relaxed) && !self.counts_lines() {
            scanner.thin_out(block);
        }
        let extent = scanner.prepare(block, self.counts_lines());
        lock(&self.ledger).enter(filled.number, extent);
        scanner.scan(block);
        let place = lock(&self.ledger).start_of(filled.number);
        if let Some((renderer, place)) = self.renderer.zip(place) {
            scanner.render(block, place, renderer);
        }

        let mut times = lock(&self.times);
        times.reading += read - began;
        times.scanning += read.elapsed();
        Some(filled.number)
    }

    fn is_blank(&self, Scanned { block, ending }: &Scanned) -> bool {
        block.lines.len() + block.gap.length == 0 && ending.is_none()
    }

    fn consume(
        &self,
        scanner: &mut Scanner,
        number: u64,
        Scanned { block, ending }: &mut Scanned,
    ) -> ControlFlow<()> {
        self.report(number + 1, |reporter| {
            reporter.take(block, ending.take(), &mut scanner.matches)
        })
    }
}

/// Reports all that is known before the feed waits or reads far, since that may be enough.
struct Delays<'a, 'j, 'f, R, D> {
    jobs: &'a BlockJobs<'j, 'f, R, D>,
    scanner: &'a mut Scanner,
    queue: &'a Queue<Scanned>,
}

impl<R: Report, D: Render> Pace for Delays<'_, '_, '_, R, D> {
    fn pause(&mut self, number: u64, pause: Pause) -> ControlFlow<()> {
        self.queue.in_turn(number, || {
            self.jobs.report(number, |reporter| {
                reporter.pause(pause).map(ControlFlow::Continue)
            })
        })
    }

    fn early_lines(&mut self, number: u64, lines: &[u8]) -> ControlFlow<()> {
        let mut block = self.jobs.program.new_block();
        block.lines.fill(lines);
        self.scanner.prepare(&mut block, self.jobs.counts_lines());
        self.scanner.scan(&mut block);
        self.queue.in_turn(number, || {
            self.jobs.report(number, |reporter| {
                reporter.take(&mut block, None, &mut self.scanner.matches)
            })
        })
    }

    fn judge(&mut self, start_of_line: &[u8]) -> Wanted {
        self.scanner.judge(start_of_line)
    }

    fn would_skim(&self, length: usize) -> bool {
        self.scanner.would_skim(length)
    }

    fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        self.scanner.skim(text, length)
    }

    fn is_called_off(&self) -> bool {
        self.queue.has_ended()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn help_that_crowds_the_writer_needs_slower_scanning() {
        // Milliseconds of reading and of scanning, and whether help pays with and without a spare core.
        for (reading, scanning, expected) in [
            (0, 1, [false, false]),
            (10, 9, [false, false]),
            (10, 11, [true, false]),
            (10, 21, [true, true]),
        ] {
            let [reading, scanning, after] = [reading, scanning, 2].map(Duration::from_millis);
            let times = Times { reading, scanning };
            let pays = [false, true].map(|crowds| times.would_repay_help(after, || crowds));
            assert_eq!(pays, expected, "{reading:?}, {scanning:?}");
        }
    }
}
