//! The inputs of a run as jobs, one for each. The job whose turn it is splits its input into blocks among
//! the threads that the others leave idle, so a large file gets them all and a small one costs none.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::io;
use std::mem::take;
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::blocks::{Company, Worker};
use super::hints::Findings;
use super::options::Hinting;
use super::relay::{Desk, Pending, Relay};
use super::report::{Fate, Outcome, RenderNamed, Report, RunReport};
use super::scheduler::{Jobs, Queue, lock};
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
            entries: Entries {
                walk: Mutex::new(walk),
                ready: Mutex::default(),
                ahead: self.options.files_per_thread * usize::from(threads > 1),
            },
            desk: Desk::new(report, self.options.draft_bytes),
            progress: Mutex::new(Ok(0)),
        };
        self.with_worker(|worker| self.scheduler.run(&jobs, worker, &mut Vec::new()));
        let progress = jobs.progress.into_inner();
        progress.expect("a panic ends the search").map(drop)
    }
}

/// A walk that several threads take from. Reading a directory takes as long as searching several files,
/// so one thread does it ahead of need, and the others do not wait.
struct Entries {
    walk: Mutex<Walk>,
    /// The number of the first, and them.
    ready: Mutex<(u64, VecDeque<Entry>)>,
    ahead: usize,
}

impl Entries {
    fn next(&self) -> Option<(u64, Entry)> {
        loop {
            let mut ready = lock(&self.ready);
            if ready.1.len() <= self.ahead
                && let Ok(mut walk) = self.walk.try_lock()
            {
                drop(ready);
                let more = Vec::from_iter(walk.by_ref().take(self.ahead.max(1)));
                ready = lock(&self.ready);
                ready.1.extend(more);
                if ready.1.is_empty() {
                    return None;
                }
            }
            if let Some(entry) = ready.1.pop_front() {
                ready.0 += 1;
                return Some((ready.0 - 1, entry));
            }
            drop(ready);
            // The thread that walks has none ready yet, unless it has panicked.
            drop(self.walk.lock().ok()?);
        }
    }
}

#[derive(Default)]
struct Searched {
    name: Box<OsStr>,
    pending: Pending,
    /// An error is the report's.
    result: Option<io::Result<(Outcome, Option<Findings>)>>,
}

struct FileJobs<'a, R, D> {
    searcher: &'a Searcher,
    opener: &'a Opener,
    renderer: Option<&'a D>,
    takes_pages: bool,
    useful_threads: usize,
    entries: Entries,
    desk: Desk<'a, R>,
    /// The bytes of input since the report was flushed, until it fails.
    progress: Mutex<io::Result<u64>>,
}

/// The place of a job among the others.
struct Seat<'a> {
    searcher: &'a Searcher,
    queue: &'a Queue<Searched>,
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
        Entry { path, found }: Entry,
        worker: &mut Worker,
        relay: &mut Relay<R, D, Searched>,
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

    fn report(&self, searched: &mut Searched, unflushed: &mut u64) -> io::Result<ControlFlow<()>> {
        let Searched {
            name,
            mut pending,
            result,
        } = take(searched);
        let (outcome, findings) = result.expect("a job has a result")?;
        if outcome.selected > 0 || findings.is_some() {
            (self.searcher.hints).learn(&name.to_string_lossy(), outcome.selected > 0, findings);
        }
        self.desk.in_turn(&name, &mut pending, |report| {
            let flow = report.close(&outcome)?;
            *unflushed += outcome.bytes;
            if *unflushed >= self.searcher.options.flush_bytes {
                *unflushed = 0;
                report.flush()?;
            }
            Ok(flow)
        })
    }
}

impl<R: RunReport, D: RenderNamed> Jobs for FileJobs<'_, R, D> {
    type Worker = Worker;
    type Product = Searched;

    fn new_worker(&self) -> Worker {
        Worker::new(&self.searcher.program)
    }

    fn new_product(&self) -> Searched {
        Searched::default()
    }

    fn useful_threads(&self) -> usize {
        self.useful_threads
    }

    fn jobs_per_thread(&self) -> usize {
        self.searcher.options.files_per_thread
    }

    fn produce(
        &self,
        worker: &mut Worker,
        searched: &mut Searched,
        queue: &Queue<Searched>,
    ) -> Option<u64> {
        let (number, entry) = self.entries.next()?;
        searched.name = self.opener.name_of(&entry).into();
        let renderer = self.renderer.map(|it| it.named(&searched.name));
        let mut relay = Relay {
            desk: &self.desk,
            queue,
            number,
            name: &searched.name,
            // What has been counted of a line could not be taken back if the rest did not fit.
            renderer: (renderer.as_ref()).filter(|_| !self.searcher.program.options.tallies),
            pending: &mut searched.pending,
            report: None,
        };
        searched.result = Some(self.search(entry, worker, &mut relay, renderer.as_ref()));
        Some(number)
    }

    fn consume(&self, _: &mut Worker, _: u64, searched: &mut Searched) -> ControlFlow<()> {
        let mut progress = lock(&self.progress);
        let Ok(unflushed) = &mut *progress else {
            return ControlFlow::Break(());
        };
        self.report(searched, unflushed).unwrap_or_else(|error| {
            *progress = Err(error);
            ControlFlow::Break(())
        })
    }
}
