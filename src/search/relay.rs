//! The way from the search of one input to the report that all of them share.
//!
//! Until it is the input's turn, what it reports goes to a draft. If the drafts together grow too large,
//! it waits for its turn, and from then on reports directly. So a slow reader holds the threads back.

use std::ffi::OsStr;
use std::io;
use std::mem::{replace, take};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::draft::{Draft, Event};
use super::report::{Report, RunReport};
use super::scheduler::{Queue, lock};
use crate::scan::{Line, Matches, Page, Render, Sink};

/// What the relays of a run share.
pub(super) struct Desk<'r, R> {
    /// The relay whose turn it is takes it away, and so needs no lock for each line.
    report: Mutex<Option<&'r mut R>>,
    /// The memory of all drafts, and how much that may be.
    drafted: AtomicUsize,
    draft_bytes: usize,
}

impl<'r, R: RunReport> Desk<'r, R> {
    pub fn new(report: &'r mut R, draft_bytes: usize) -> Self {
        Self {
            report: Mutex::new(Some(report)),
            drafted: AtomicUsize::new(0),
            draft_bytes,
        }
    }

    /// In the turn of an input: reports what is `pending` of it, and then lets `act` go on.
    pub fn in_turn<T>(
        &self,
        name: &OsStr,
        pending: &mut Pending,
        act: impl FnOnce(&mut R) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut report = lock(&self.report);
        let report = report.as_deref_mut().expect("the last turn gave it back");
        if !replace(&mut pending.is_open, true) {
            report.open(name);
            if pending.charged > 0 {
                self.drafted.fetch_sub(pending.charged, Ordering::Relaxed);
            }
            take(&mut pending.draft).replay(report)?;
        }
        act(report)
    }
}

/// What the report has yet to hear of an input.
#[derive(Default)]
pub(super) struct Pending {
    /// Whether it has heard the name, and the draft.
    is_open: bool,
    draft: Draft,
    /// The part of the desk's `drafted` that is this draft.
    charged: usize,
}

pub(super) struct Relay<'a, 'r, R, D, P> {
    pub desk: &'a Desk<'r, R>,
    pub queue: &'a Queue<P>,
    pub number: u64,
    pub name: &'a OsStr,
    /// Without one, only the report can make anything of a single line.
    pub renderer: Option<&'a D>,
    pub pending: &'a mut Pending,
    /// Once its turn has come.
    pub report: Option<&'r mut R>,
}

impl<R: RunReport, D, P> Relay<'_, '_, R, D, P> {
    /// The report, once all earlier inputs are done. It fails if one of them ends the run.
    pub fn take_turn(&mut self) -> io::Result<&mut R> {
        if self.report.is_none() {
            let go_on = || ControlFlow::Continue(());
            if self.queue.in_turn(self.number, go_on).is_break() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            self.desk.in_turn(self.name, self.pending, |_| Ok(()))?;
            self.report = lock(&self.desk.report).take();
        }
        Ok(self.report.as_deref_mut().expect("it has just been taken"))
    }

    /// Takes it if there is no need to wait.
    pub fn try_turn(&mut self) -> io::Result<()> {
        if self.report.is_none() && self.queue.busy_beside(self.number).is_some() {
            self.take_turn()?;
        }
        Ok(())
    }

    /// The draft, if it has room for so many more bytes and the turn has not come.
    fn draft(&mut self, bytes: usize) -> Option<&mut Draft> {
        let (Desk { drafted, .. }, pending) = (self.desk, &mut *self.pending);
        if pending.is_open {
            return None;
        }
        let more = (pending.draft.size() + bytes).saturating_sub(pending.charged);
        pending.charged += more;
        let fits =
            more == 0 || drafted.fetch_add(more, Ordering::Relaxed) + more <= self.desk.draft_bytes;
        fits.then_some(&mut pending.draft)
    }
}

impl<R, D, P> Drop for Relay<'_, '_, R, D, P> {
    fn drop(&mut self) {
        if self.report.is_some() {
            *lock(&self.desk.report) = self.report.take();
        }
    }
}

impl<R: RunReport, D: Render, P> Relay<'_, '_, R, D, P> {
    #[inline(never)]
    fn early_line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        let room = self.desk.draft_bytes / LINES_IN_DRAFTS;
        if let Some(renderer) = self.renderer
            && let Some(draft) = self.draft(0)
            && draft.add_line(line, matches, renderer, room)
        {
            return Ok(());
        }
        self.take_turn()?.line(line, matches)
    }
}

/// How long the output of a line is can be told only afterwards, so each may take just a part of the room.
const LINES_IN_DRAFTS: usize = 16;

impl<R: RunReport, D: Render, P> Sink for Relay<'_, '_, R, D, P> {
    #[inline]
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        match &mut self.report {
            Some(report) => report.line(line, matches),
            None => self.early_line(line, matches),
        }
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        let drafted = self.draft(lines.len()).map(|it| it.add_output(lines));
        drafted.map_or_else(|| self.take_turn()?.output(lines), Ok)
    }

    fn page(&mut self, page: &Page) -> io::Result<()> {
        let drafted = self.draft(page.size()).map(|it| it.add_page(page));
        drafted.unwrap_or_else(|| self.take_turn()?.page(page))
    }

    fn header(&mut self, lines: &[u8]) -> io::Result<()> {
        let drafted = (self.draft(lines.len())).map(|it| it.add(Event::Header(lines.into())));
        drafted.map_or_else(|| self.take_turn()?.header(lines), Ok)
    }

    fn gap(&mut self) -> io::Result<()> {
        let drafted = self.draft(0).map(|it| it.add(Event::Gap));
        drafted.map_or_else(|| self.take_turn()?.gap(), Ok)
    }
}

impl<R: RunReport, D: Render, P: Send> Report for Relay<'_, '_, R, D, P> {
    fn flush(&mut self) -> io::Result<()> {
        self.try_turn()?;
        self.report.as_mut().map_or(Ok(()), |it| it.flush())
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        let drafted = self.draft(0).map(|it| it.add(Event::Hint(message.into())));
        drafted.map_or_else(|| self.take_turn()?.hint(message), Ok)
    }
}
