//! The search of one input, with what is worth keeping for the others.

use std::io;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::blocks::{BlockJobs, Company, Worker};
use super::hints::{Findings, Hints, Watch};
use super::options::Options;
use super::queue::lock;
use super::report::{Outcome, Report, Reporter};
use super::scheduler::Scheduler;
use crate::input::Feed;
use crate::pattern::Language;
use crate::scan::{Program, Render, Sequencer};
use crate::select::Stats;

pub(crate) struct Searcher {
    pub(super) program: Program,
    pub(super) options: Options,
    pub(super) scheduler: Scheduler<Worker>,
    pub(super) hints: Hints,
}

impl Searcher {
    pub fn new(language: &Language, program: Program, options: Options) -> Self {
        Self {
            scheduler: Scheduler::new(options.threads),
            hints: Hints::new(language, &program, &options),
            program,
            options,
        }
    }

    /// Lends a worker to the calling thread. It is then kept as the first, since it has seen the most.
    pub(super) fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let idle = lock(&self.scheduler.idle).pop();
        let mut worker = idle.unwrap_or_else(|| Worker::new(&self.program));
        let result = work(&mut worker);
        lock(&self.scheduler.idle).insert(0, worker);
        result
    }

    /// Leaves the feed's file after the last line that was needed. A `renderer` must make of a line what
    /// `report` would. An error is the report's.
    pub(super) fn search_feed(
        &self,
        feed: &Feed,
        watch: Watch,
        worker: &mut Worker,
        company: &dyn Company,
        renderer: Option<&impl Render>,
        report: &mut impl Report,
    ) -> io::Result<(Outcome, Option<Findings>)> {
        let (program, options) = (&self.program, &self.options);
        let reporter = Reporter {
            report,
            sequencer: Sequencer::new(program.options, feed.skipped),
            watch,
            flush_bytes: options.flush_bytes,
            began: Instant::now(),
            input_error: None,
        };
        let alternatives = &self.hints.alternatives;
        let jobs = BlockJobs::new(
            program,
            alternatives,
            feed,
            renderer,
            reporter,
            options,
            company,
        );
        let mut spare = worker.spare.take();
        self.scheduler.run(&jobs, worker, &mut spare);
        worker.spare = spare;
        let has_counted = jobs.counts_lines();
        let mut reporter = jobs.into_reporter()?;
        if !has_counted && reporter.input_error.is_some() {
            let place = &mut reporter.sequencer.place;
            place.lines = feed.recount(program.line_end.byte(), place.bytes);
        }
        let sequencer = &reporter.sequencer;
        let read = feed.uncounted_end().unwrap_or(sequencer.place.bytes);
        worker.bytes_read += read;
        let end = sequencer.stop_offset.unwrap_or(read);
        // Offsets in normalized text are not those of the file.
        feed.leave_at((!program.options.normalize).then_some(end));
        reporter.finish()
    }

    /// If nothing matched: an input, and a small change that would match some of it.
    pub fn near_miss(&self) -> Option<(String, String)> {
        self.hints.near_miss()
    }

    /// What the kernels did, and on how many threads.
    pub fn stats(&self) -> (Stats, usize) {
        let mut stats = Stats::default();
        for worker in &*lock(&self.scheduler.idle) {
            stats.merge(worker.scanner.stats());
        }
        (stats, self.scheduler.most_threads.load(Ordering::Relaxed))
    }

    pub fn bytes_read(&self) -> u64 {
        lock(&self.scheduler.idle)
            .iter()
            .map(|it| it.bytes_read)
            .sum()
    }
}
