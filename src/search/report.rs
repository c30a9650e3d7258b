//! What a search does with its blocks in order: lines to the report, and hints in their place.

use std::ffi::OsStr;
use std::io;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use super::alternatives::Change;
use super::hints::{Findings, Watch};
use crate::input::{InputError, Pause};
use crate::scan::{Block, Matches, Render, Sequencer, Sink, Stop};

/// A sink that someone may be waiting on.
pub(crate) trait Report: Sink + Send {
    fn flush(&mut self) -> io::Result<()>;
    /// A likely misread of the input.
    fn hint(&mut self, message: &str) -> io::Result<()>;
}

/// One that is told of several inputs, one after another.
pub(crate) trait RunReport: Report {
    /// Whether it can do with lines that were rendered many at a time.
    fn takes_pages(&self) -> bool;
    fn open(&mut self, name: &OsStr);
    /// Says whether to go on to the next input.
    fn close(&mut self, outcome: &Outcome) -> io::Result<ControlFlow<()>>;
}

/// A renderer of lines that may show where they come from.
pub(crate) trait RenderNamed: Render + Clone {
    fn set_name(&mut self, name: &OsStr);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fate {
    #[default]
    Searched,
    /// It is not to be taken for an input without a match. Either there is an error, or it is a part of a
    /// tree that holds no text.
    Unopened,
    Binary,
}

/// How the search of one input went.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub fate: Fate,
    pub selected: u64,
    /// May be too low if there is no error, and the options do not want it.
    pub lines: u64,
    pub bytes: u64,
    pub elapsed: Duration,
    /// What kept it from its end. The lines before that were searched.
    pub error: Option<InputError>,
}

pub(super) struct Reporter<'a, R> {
    pub report: &'a mut R,
    pub sequencer: Sequencer,
    pub watch: Watch<'a>,
    pub flush_bytes: u64,
    pub began: Instant,
    pub input_error: Option<InputError>,
}

impl<R: Report> Reporter<'_, R> {
    /// Whether the next block must come with all its lines.
    pub fn is_sampling(&self) -> bool {
        self.watch.is_sampling()
    }

    /// `ending` is set on the last block of the input. `look` holds some of its lines against so many
    /// of the alternatives.
    pub fn take(
        &mut self,
        block: &mut Block,
        ending: Option<Result<(), InputError>>,
        matches: &mut Matches,
        look: impl FnOnce(usize, &Block, Range<usize>) -> Option<Change>,
    ) -> io::Result<ControlFlow<()>> {
        for text in block.opening() {
            let hint = self.watch.see(text);
            self.hint(hint)?;
        }
        let offset = self.sequencer.place.bytes;
        let counted = self.sequencer.cut(block);
        let look = |watched| look(watched, block, counted.clone());
        self.watch.see_lines(block, counted.clone(), look);
        let flow = self.sequencer.take(block, counted, matches, self.report)?;
        if offset / self.flush_bytes != self.sequencer.place.bytes / self.flush_bytes {
            self.report.flush()?;
        }
        self.input_error = match (flow.break_value(), ending) {
            (Some(Stop::Satisfied), _) => None,
            (_, Some(ending)) => ending.err(),
            (Some(Stop::Limit(limit)), None) => Some(limit.into()),
            (None, None) => return Ok(ControlFlow::Continue(())),
        };
        Ok(ControlFlow::Break(()))
    }

    pub fn pause(&mut self, pause: Pause) -> io::Result<()> {
        self.report.flush()?;
        if pause == Pause::Long {
            let hint = self.watch.wait();
            self.hint(hint)?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> io::Result<(Outcome, Option<Findings>)> {
        let (hint, findings) = self.watch.finish();
        self.hint(hint)?;
        let outcome = Outcome {
            fate: Fate::Searched,
            selected: self.sequencer.selected_count,
            lines: self.sequencer.place.lines,
            bytes: self.sequencer.place.bytes,
            elapsed: self.began.elapsed(),
            error: self.input_error.take(),
        };
        Ok((outcome, findings))
    }

    fn hint(&mut self, hint: Option<String>) -> io::Result<()> {
        hint.map_or(Ok(()), |hint| self.report.hint(&hint))
    }
}
