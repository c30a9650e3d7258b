//! The inputs of a run as jobs, a few for each. The job whose turn it is splits its input into blocks among
//! the threads that the others leave idle, so a large file gets them all and a small one costs none.

use std::io;
use std::ops::ControlFlow;

use super::blocks::{Company, Worker};
use super::desk::{Desk, Pending, Searched};
use super::entries::Entries;
use super::hints::Findings;
use super::options::Hinting;
use super::queue::{Jobs, Queue};
use super::relay::Relay;
use super::report::{Fate, Outcome, RenderNamed, Report, RunReport};
use super::searcher::Searcher;
use crate::input::{Entry, Feed, Found, Opener, Walk};
use crate::system;

/// Those that a walk has open at a time, and that we may open beside the inputs.
const RESERVED_DESCRIPTORS: usize = 4;

impl Searcher {
    /// Searches all that `walk` finds. A `renderer` must make of a line what `report` would. An error is
    /// the report's.
    pub fn search(
        &self,
        walk: Walk,
        opener: &Opener,
        renderer: Option<&impl RenderNamed>,
        report: &mut impl RunReport,
    ) -> io::Result<()> {
        let threads = match walk.useful_threads(self.options.shared_bytes) {
            ..=1 => 1,
            useful => {
                let wanted = useful.min(self.scheduler.threads()) + RESERVED_DESCRIPTORS;
                system::free_descriptors(wanted).saturating_sub(RESERVED_DESCRIPTORS)
            }
        };
        let jobs = FileJobs {
            searcher: self,
            opener,
            renderer,
            takes_pages: report.takes_pages(),
            useful_threads: threads,
            entries: Entries::new(walk, threads > 1, &self.options),
            desk: Desk::new(report, &self.hints, &self.options),
        };
        self.with_worker(|worker| self.scheduler.run(&jobs, worker, &mut None));
        jobs.desk.finish()
    }
}

#[derive(Default)]
struct Batch {
    entries: Vec<Entry>,
    searched: Vec<Searched>,
}

struct FileJobs<'a, R, D> {
    searcher: &'a Searcher,
    opener: &'a Opener,
    renderer: Option<&'a D>,
    takes_pages: bool,
    useful_threads: usize,
    entries: Entries,
    desk: Desk<'a, R>,
}

/// The place of a job among the others.
struct Seat<'a> {
    searcher: &'a Searcher,
    queue: &'a Queue<Batch>,
    number: u64,
}

impl Company for Seat<'_> {
    fn free_threads(&self) -> usize {
        let busy = self.queue.busy_beside(self.number);
        busy.map_or(1, |busy| self.searcher.scheduler.threads() - busy)
    }

    fn has_ended(&self) -> bool {
        self.queue.has_ended()
    }
}

impl<R: RunReport, D: RenderNamed> FileJobs<'_, R, D> {
    fn search(
        &self,
        Entry { path, found, .. }: Entry,
        worker: &mut Worker,
        relay: &mut Relay<R, D, Batch>,
        renderer: Option<&D>,
    ) -> io::Result<(Outcome, Option<Findings>)> {
        let Searcher {
            options, program, ..
        } = self.searcher;
        let unsearched = |fate, error| {
            let outcome = Outcome {
                fate,
                error,
                ..Outcome::default()
            };
            Ok((outcome, None))
        };
        let is_operand = matches!(found, Found::Operand);
        let opened = match found {
            Found::Operand => {
                if self.opener.may_wait(&path) {
                    relay.take_turn()?.flush()?;
                }
                self.opener.open(&path).map(Some)
            }
            Found::InTree => self.opener.open_in_tree(&path),
            Found::Failure(error) => Err(error),
            Found::Warning(warning) => {
                if options.hinting != Hinting::None {
                    relay.hint(&warning)?;
                }
                Ok(None)
            }
        };
        let opened = match opened {
            Ok(Some(opened)) => opened,
            other => return unsearched(Fate::Unopened, other.err().map(Into::into)),
        };
        let feed = match Feed::open(&opened, options.input, program.line_end.byte()) {
            Ok(Some(feed)) => feed,
            // As in grep, an operand then counts as an input without a match.
            Ok(None) if is_operand => return unsearched(Fate::Searched, None),
            Ok(None) => return unsearched(Fate::Binary, None),
            Err(error) => return unsearched(Fate::Searched, Some(error)),
        };
        if self.useful_threads <= 1 || feed.useful_readers >= Some(options.readers_worth_waiting) {
            relay.take_turn()?;
        }
        let seat = Seat {
            searcher: self.searcher,
            queue: relay.queue,
            number: relay.number,
        };
        let watch = self.searcher.hints.watch(is_operand);
        let renderer = renderer.filter(|_| self.takes_pages);
        (self.searcher).search_feed(&feed, watch, worker, &seat, renderer, relay)
    }
}

impl<R: RunReport, D: RenderNamed> Jobs for FileJobs<'_, R, D> {
    type Worker = Worker;
    type Product = Batch;

    fn new_worker(&self) -> Worker {
        Worker::new(&self.searcher.program)
    }

    fn new_product(&self) -> Batch {
        Batch::default()
    }

    fn useful_threads(&self) -> usize {
        self.useful_threads
    }

    fn allowance_per_thread(&self) -> usize {
        self.searcher.options.batches_per_thread
    }

    fn fetch(&self, _: &mut Worker, batch: &mut Batch, _: &Queue<Batch>) -> Option<u64> {
        self.entries.next(&mut batch.entries)
    }

    fn work(&self, worker: &mut Worker, number: u64, batch: &mut Batch, queue: &Queue<Batch>) {
        let mut renderer = self.renderer.cloned();
        for entry in batch.entries.drain(..).take_while(|_| !queue.has_ended()) {
            let name = Box::from(self.opener.name_of(&entry));
            if let Some(renderer) = &mut renderer {
                renderer.set_name(&name);
            }
            let mut pending = Pending::default();
            let mut relay = Relay {
                desk: &self.desk,
                queue,
                number,
                earlier: &mut batch.searched,
                name: &name,
                // What has been counted of a line could not be taken back if the rest did not fit.
                renderer: (renderer.as_ref()).filter(|_| !self.searcher.program.options.tallies),
                pending: &mut pending,
                report: None,
            };
            let result = self.search(entry, worker, &mut relay, renderer.as_ref());
            drop(relay);
            batch.searched.push(Searched {
                name,
                pending,
                result,
            });
        }
    }

    fn consume(&self, _: &mut Worker, _: u64, batch: &mut Batch) -> ControlFlow<()> {
        self.desk.conclude(&mut batch.searched)
    }
}
