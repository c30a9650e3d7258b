//! The blocks of one input as jobs: each is read, scanned and rendered, and then reported in turn.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::alternatives::{Alternatives, Change, Lookout};
use super::ledger::Ledger;
use super::options::Options;
use super::queue::{Jobs, Queue, lock};
use super::report::{Report, Reporter};
use crate::input::{Feed, InputError, Pace, Pause};
use crate::scan::{Block, Program, Render, Scanner, Wanted};
use crate::system;

pub(super) struct Worker {
    pub scanner: Scanner,
    lookout: Lookout,
    /// A block for the next input, which is still in the cache of this thread's core.
    pub spare: Option<Scanned>,
    pub bytes_read: u64,
}

impl Worker {
    pub fn new(program: &Program) -> Self {
        Self {
            scanner: Scanner::new(program),
            lookout: Lookout::default(),
            spare: None,
            bytes_read: 0,
        }
    }
}

/// What the search of one input must know of the others.
pub(super) trait Company: Sync {
    /// How many threads it may have.
    fn free_threads(&self) -> usize;
    /// Whether an earlier one has ended the run.
    fn has_ended(&self) -> bool;
}

pub(super) struct Scanned {
    block: Block,
    ending: Option<Result<(), InputError>>,
    /// What the lookout made of all its lines, if it was asked.
    sighting: Option<Option<Change>>,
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

    /// Whether a decoder should go on while another thread scans. Passing its text to another core
    /// slows it by up to a tenth.
    fn would_repay_overlap(&self, after: Duration) -> bool {
        self.scanning > after.max(self.reading / 8)
    }
}

pub(super) struct BlockJobs<'a, 'f, R, D> {
    program: &'a Program,
    alternatives: &'a Alternatives,
    feed: &'a Feed<'f>,
    renderer: Option<&'a D>,
    options: &'a Options,
    company: &'a dyn Company,
    times: Mutex<Times>,
    ledger: Mutex<Ledger>,
    /// Whether the sample for hints needs no more of the input.
    is_sampled: AtomicBool,
    /// How many of the alternatives are watched. While any is, no text may be dropped unseen.
    watched: AtomicUsize,
    /// The reporter, until its report fails.
    reporter: Mutex<io::Result<Reporter<'a, R>>>,
}

impl<'a, 'f, R: Report, D: Render> BlockJobs<'a, 'f, R, D> {
    pub fn new(
        program: &'a Program,
        alternatives: &'a Alternatives,
        feed: &'a Feed<'f>,
        renderer: Option<&'a D>,
        reporter: Reporter<'a, R>,
        options: &'a Options,
        company: &'a dyn Company,
    ) -> Self {
        let mut ledger = Ledger::default();
        ledger.settle(0, reporter.sequencer.place);
        Self {
            program,
            alternatives,
            feed,
            renderer,
            options,
            company,
            times: Mutex::default(),
            ledger: Mutex::new(ledger),
            is_sampled: AtomicBool::new(!reporter.is_sampling()),
            watched: AtomicUsize::new(reporter.watch.watched()),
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

    fn watched(&self) -> usize {
        self.watched.load(Ordering::Relaxed)
    }

    /// Reports a block in its turn. An earlier `sighting` serves unless some of the lines do not count.
    fn take(&self, due: u64, worker: &mut Worker, scanned: &mut Scanned) -> ControlFlow<()> {
        let (scanner, lookout) = (&mut worker.scanner, &mut worker.lookout);
        let sighting = scanned.sighting;
        let look = |watched, block: &Block, lines: Range<usize>| match sighting {
            Some(sighting) if lines.len() == block.lines.len() => sighting,
            _ => lookout.look(self.alternatives, watched, block, lines),
        };
        let (block, ending) = (&mut scanned.block, scanned.ending.take());
        self.report(due, |reporter| {
            reporter.take(block, ending, &mut scanner.matches, look)
        })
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
        if let Ok(ControlFlow::Break(())) = flow {
            return ControlFlow::Break(());
        }
        self.is_sampled
            .store(!reporter.is_sampling(), Ordering::Relaxed);
        self.watched
            .store(reporter.watch.watched(), Ordering::Relaxed);
        lock(&self.ledger).settle(due, reporter.sequencer.place);
        flow.unwrap_or_else(|error| {
            *state = Err(error);
            ControlFlow::Break(())
        })
    }
}

impl<R: Report, D: Render> Jobs for BlockJobs<'_, '_, R, D> {
    type Worker = Worker;
    type Product = Scanned;

    fn new_worker(&self) -> Worker {
        Worker::new(self.program)
    }

    fn new_product(&self) -> Scanned {
        Scanned {
            block: self.program.new_block(),
            ending: None,
            sighting: None,
        }
    }

    fn useful_threads(&self) -> usize {
        let crowds_writer = || self.feed.is_piped && system::cores() <= 2;
        let useful = match (self.feed.useful_readers, self.options.help_after) {
            (Some(readers), _) => readers,
            (None, None) => usize::MAX,
            (None, Some(after)) => match lock(&self.times) {
                times if times.would_repay_help(after, crowds_writer) => usize::MAX,
                times if self.feed.is_decoded && times.would_repay_overlap(after) => 2,
                _ => return 1,
            },
        };
        useful.min(self.company.free_threads())
    }

    fn allowance_per_thread(&self) -> usize {
        self.options.jobs_per_thread
    }

    fn has_one_fetcher(&self) -> bool {
        self.feed.is_decoded
    }

    fn fetch(
        &self,
        worker: &mut Worker,
        scanned: &mut Scanned,
        queue: &Queue<Scanned>,
    ) -> Option<u64> {
        let began = Instant::now();
        let mut pace = Delays {
            jobs: self,
            worker,
            queue,
        };
        let filled = self.feed.fill(&mut scanned.block, &mut pace)?;
        scanned.ending = filled.ending;
        if scanned.ending.is_none() {
            lock(&self.times).reading += began.elapsed();
        }
        Some(filled.number)
    }

    fn work(&self, worker: &mut Worker, number: u64, scanned: &mut Scanned, _: &Queue<Scanned>) {
        let Scanned {
            block,
            ending,
            sighting,
        } = scanned;
        let began = ending.is_none().then(Instant::now);
        let (scanner, lookout) = (&mut worker.scanner, &mut worker.lookout);
        let watched = self.watched();
        // Only a later block or an error needs the count, and most files of a tree are one block.
        let counts_lines = self.counts_lines()
            && (!matches!(ending, Some(Ok(()))) || self.program.options.needs_line_total());
        if self.is_sampled.load(Ordering::Relaxed) && watched == 0 && !counts_lines {
            scanner.thin_out(block);
        }
        let extent = scanner.prepare(block, counts_lines);
        if ending.is_none() {
            lock(&self.ledger).enter(number, extent);
        }
        scanner.scan(block);
        let all = 0..block.lines.len();
        *sighting = (watched > 0 && !block.has_match(all.clone()))
            .then(|| lookout.look(self.alternatives, watched, block, all));
        if let Some(renderer) = self.renderer {
            scanner.render(block, || lock(&self.ledger).start_of(number), renderer);
        }
        if let Some(began) = began {
            lock(&self.times).scanning += began.elapsed();
        }
    }

    fn is_blank(&self, Scanned { block, ending, .. }: &Scanned) -> bool {
        block.lines.len() + block.gap.length == 0 && ending.is_none() && !block.is_sequel()
    }

    fn consume(&self, worker: &mut Worker, number: u64, scanned: &mut Scanned) -> ControlFlow<()> {
        self.take(number + 1, worker, scanned)
    }
}

/// Reports all that is known before the feed waits or reads far, since that may be enough.
struct Delays<'a, 'j, 'f, R, D> {
    jobs: &'a BlockJobs<'j, 'f, R, D>,
    worker: &'a mut Worker,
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
        let mut early = self.jobs.new_product();
        let (scanner, block) = (&mut self.worker.scanner, &mut early.block);
        block.lines.fill(lines);
        scanner.prepare(block, self.jobs.counts_lines());
        scanner.scan(block);
        self.queue
            .in_turn(number, || self.jobs.take(number, self.worker, &mut early))
    }

    fn judge(&mut self, start_of_line: &[u8]) -> Wanted {
        match self.worker.scanner.judge(start_of_line) {
            Wanted::From(_) if self.jobs.watched() > 0 => Wanted::All,
            wanted => wanted,
        }
    }

    fn would_skim(&self, length: usize) -> bool {
        self.jobs.watched() == 0 && self.worker.scanner.would_skim(length)
    }

    fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        self.worker.scanner.skim(text, length)
    }

    fn starts_record(&mut self, line: &[u8]) -> bool {
        self.worker.scanner.starts_record(line)
    }

    fn hastens(&mut self, lines: &[u8]) -> bool {
        let is_eager = (lock(&self.jobs.reporter).as_ref()).is_ok_and(|it| it.sequencer.is_eager());
        is_eager && self.worker.scanner.selects_record(lines)
    }

    fn is_called_off(&self) -> bool {
        self.queue.has_ended() || self.jobs.company.has_ended()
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

    #[test]
    fn a_decoder_is_overlapped_once_scanning_is_a_fair_part_of_the_work() {
        for (reading, scanning, pays) in [(2, 1, false), (80, 9, false), (80, 11, true)] {
            let [reading, scanning, after] = [reading, scanning, 2].map(Duration::from_millis);
            let times = Times { reading, scanning };
            assert_eq!(times.would_repay_overlap(after), pays, "{scanning:?}");
        }
    }
}
