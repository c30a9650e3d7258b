//! The search of one input after another, with what is worth keeping between them.

use std::fs::File;
use std::io;

use super::alternatives::Alternatives;
use super::hints::Hints;
use super::job::{BlockJobs, Scanned, Worker};
use super::options::Options;
use super::report::{Outcome, Report, Reporter};
use super::scheduler::Scheduler;
use crate::input::Feed;
use crate::pattern::Language;
use crate::scan::{Program, Render, Sequencer};
use crate::select::Stats;

pub(crate) struct Searcher {
    program: Program,
    options: Options,
    scheduler: Scheduler<Worker, Scanned>,
    hints: Hints,
    alternatives: Alternatives,
    pub bytes_read: u64,
}

impl Searcher {
    pub fn new(language: &Language, program: Program, options: Options) -> Self {
        let worker = Worker::new(&program);
        Self {
            scheduler: Scheduler::new(worker, options.threads, options.jobs_per_thread),
            hints: Hints::new(language, &program, &options),
            alternatives: Alternatives::new(language, &program, options.hinting),
            program,
            options,
            bytes_read: 0,
        }
    }

    /// Searches `file` from its offset, and leaves that after the last line it needed. A `renderer`
    /// must make of a line what `report` would. An error is the report's.
    pub fn search(
        &mut self,
        name: &str,
        file: &File,
        renderer: Option<&impl Render>,
        report: &mut impl Report,
    ) -> io::Result<Outcome> {
        match Feed::open(file, self.options.input, self.program.line_end.byte()) {
            Ok(feed) => self.search_feed(name, &feed, renderer, report),
            Err(error) => Ok(Outcome {
                error: Some(error),
                ..Outcome::default()
            }),
        }
    }

    pub(super) fn search_feed(
        &mut self,
        name: &str,
        feed: &Feed,
        renderer: Option<&impl Render>,
        report: &mut impl Report,
    ) -> io::Result<Outcome> {
        let (program, options) = (&self.program, &self.options);
        let alternatives = &self.alternatives;
        let reporter = Reporter {
            report,
            sequencer: Sequencer::new(program.options, feed.skipped),
            watch: self.hints.watch(alternatives),
            flush_bytes: options.flush_bytes,
            input_error: None,
        };
        let jobs = BlockJobs::new(
            program,
            alternatives,
            feed,
            renderer,
            reporter,
            options.help_after,
        );
        self.scheduler.run(&jobs);
        let has_counted = jobs.counts_lines();
        let mut reporter = jobs.into_reporter()?;
        if !has_counted && reporter.input_error.is_some() {
            let place = &mut reporter.sequencer.place;
            place.lines = feed.recount(program.line_end.byte(), place.bytes);
        }
        let sequencer = &reporter.sequencer;
        let read = feed.uncounted_end().unwrap_or(sequencer.place.bytes);
        self.bytes_read += read;
        let end = sequencer.stop_offset.unwrap_or(read);
        // Offsets in normalized text are not those of the file.
        feed.leave_at((!program.options.normalize).then_some(end));
        reporter.finish(name)
    }

    /// If nothing matched: an input, and a small change that would match some of it.
    pub fn near_miss(&self) -> Option<(&str, String)> {
        self.hints.near_miss()
    }

    /// What the kernels did, and on how many threads.
    pub fn stats(&self) -> (Stats, usize) {
        let mut stats = Stats::default();
        for worker in self.scheduler.workers() {
            stats.merge(worker.scanner.stats());
        }
        (stats, self.scheduler.most_threads)
    }
}
