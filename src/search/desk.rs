//! The report of a run, and what inputs do there when their turn has come.

use std::ffi::OsStr;
use std::io;
use std::mem::{replace, take};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::draft::Draft;
use super::hints::{Findings, Hints};
use super::options::Options;
use super::queue::lock;
use super::report::{Outcome, RunReport};

/// What the report has yet to hear of an input.
#[derive(Default)]
pub(super) struct Pending {
    /// Whether it has heard the name, and the draft.
    pub is_open: bool,
    pub draft: Draft,
    /// The part of the desk's `drafted` that is this draft.
    charged: usize,
}

/// An input that is done with, but for its turn.
pub(super) struct Searched {
    pub name: Box<OsStr>,
    pub pending: Pending,
    /// An error is the report's.
    pub result: io::Result<(Outcome, Option<Findings>)>,
}

pub(super) struct Desk<'a, R> {
    /// An input that reports directly takes it away, and so needs no lock for each line.
    pub report: Mutex<Option<&'a mut R>>,
    /// The bytes of input since the report was flushed, until it fails.
    unflushed: Mutex<io::Result<u64>>,
    /// The memory of all drafts.
    drafted: AtomicUsize,
    hints: &'a Hints,
    pub options: &'a Options,
}

impl<'a, R: RunReport> Desk<'a, R> {
    pub fn new(report: &'a mut R, hints: &'a Hints, options: &'a Options) -> Self {
        Self {
            report: Mutex::new(Some(report)),
            unflushed: Mutex::new(Ok(0)),
            drafted: AtomicUsize::new(0),
            hints,
            options,
        }
    }

    /// Whether the drafts have room for this one to grow by so many bytes.
    pub fn has_room(&self, pending: &mut Pending, bytes: usize) -> bool {
        let more = (pending.draft.size() + bytes).saturating_sub(pending.charged);
        pending.charged += more;
        more == 0
            || self.drafted.fetch_add(more, Ordering::Relaxed) + more <= self.options.draft_bytes
    }

    pub fn open(&self, report: &mut R, name: &OsStr, pending: &mut Pending) -> io::Result<()> {
        if replace(&mut pending.is_open, true) {
            return Ok(());
        }
        report.open(name);
        if pending.charged > 0 {
            self.drafted.fetch_sub(pending.charged, Ordering::Relaxed);
        }
        take(&mut pending.draft).replay(report)
    }

    /// Reports these inputs, and says whether to go on.
    pub fn conclude(&self, inputs: &mut Vec<Searched>) -> ControlFlow<()> {
        let (mut report, mut state) = (lock(&self.report), lock(&self.unflushed));
        let report = report.as_deref_mut().expect("the last turn gave it back");
        inputs.drain(..).try_for_each(|searched| {
            let Ok(unflushed) = &mut *state else {
                return ControlFlow::Break(());
            };
            self.close(report, searched, unflushed)
                .unwrap_or_else(|error| {
                    *state = Err(error);
                    ControlFlow::Break(())
                })
        })
    }

    fn close(
        &self,
        report: &mut R,
        mut searched: Searched,
        unflushed: &mut u64,
    ) -> io::Result<ControlFlow<()>> {
        let (name, (outcome, findings)) = (&searched.name, searched.result?);
        if outcome.selected > 0 || findings.is_some() {
            (self.hints).learn(&name.to_string_lossy(), outcome.selected > 0, findings);
        }
        self.open(report, name, &mut searched.pending)?;
        let flow = report.close(&outcome)?;
        *unflushed += outcome.bytes;
        if *unflushed >= self.options.flush_bytes {
            *unflushed = 0;
            report.flush()?;
        }
        Ok(flow)
    }

    /// The error of the report, if it failed.
    pub fn finish(self) -> io::Result<()> {
        let state = self.unflushed.into_inner();
        state.expect("a panic ends the search").map(drop)
    }
}
