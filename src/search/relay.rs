//! The way from the search of one input to the report that all of them share.
//!
//! Until it is the input's turn, what it reports goes to a draft. If the drafts together grow too large,
//! it waits for its turn, and from then on reports directly. So a slow reader holds the threads back.

use std::ffi::OsStr;
use std::io;

use super::desk::{Desk, Pending, Searched};
use super::draft::{Draft, Event};
use super::queue::{Queue, lock};
use super::report::{Report, RunReport};
use crate::scan::{Line, Matches, Page, Render, Sink};

/// How long the output of a line is can be told only afterwards, so each may take just a part of the room.
const LINES_IN_DRAFTS: usize = 16;

pub(super) struct Relay<'a, 'r, R, D, P> {
    pub desk: &'a Desk<'r, R>,
    pub queue: &'a Queue<P>,
    /// That of the job, and the inputs that it has had before this one.
    pub number: u64,
    pub earlier: &'a mut Vec<Searched>,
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
            let conclude_earlier = || self.desk.conclude(self.earlier);
            if self.queue.in_turn(self.number, conclude_earlier).is_break() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            self.report = lock(&self.desk.report).take();
        }
        let report = self
            .report
            .as_deref_mut()
            .expect("the last turn gave it back");
        self.desk.open(report, self.name, self.pending)?;
        Ok(report)
    }

    /// The draft, if the turn has not been taken and there is room for so many more bytes.
    fn draft(&mut self, bytes: usize) -> Option<&mut Draft> {
        let has_room = !self.pending.is_open && self.desk.has_room(self.pending, bytes);
        has_room.then_some(&mut self.pending.draft)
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
        let room = self.desk.options.draft_bytes / LINES_IN_DRAFTS;
        if let Some(renderer) = self.renderer
            && let Some(draft) = self.draft(0)
            && draft.add_line(line, matches, renderer, room)
        {
            return Ok(());
        }
        self.take_turn()?.line(line, matches)
    }
}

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
    /// Before its turn there is nothing to flush that anyone could see.
    fn flush(&mut self) -> io::Result<()> {
        match self.queue.busy_beside(self.number) {
            Some(_) => self.take_turn()?.flush(),
            None => Ok(()),
        }
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        let drafted = self.draft(0).map(|it| it.add(Event::Hint(message.into())));
        drafted.map_or_else(|| self.take_turn()?.hint(message), Ok)
    }
}
