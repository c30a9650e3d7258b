//! What the modes that read input do with each one, in order: its lines, its error, and its conclusion.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::ops::ControlFlow;

use super::advice::advised;
use crate::input::InputError;
use crate::limits::LimitError;
use crate::print::Printer;
use crate::scan::{Line, LineWrite, Matches, Page, Sink};
use crate::search::{Fate, Outcome, Report, RunReport};

/// What a mode prints of each line, in place of the line.
pub(super) trait Presenter: Send {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()>;
}

/// What a mode does after an input that was searched. It says whether to go on.
pub(super) type Conclude<'a> =
    dyn FnMut(&Outcome, &mut Printer) -> io::Result<ControlFlow<()>> + Send + 'a;

/// Of the inputs so far.
#[derive(Default)]
pub(super) struct Counts {
    pub failed: u64,
    pub binary: u64,
    pub all: u64,
}

pub(super) struct Reporting<'a, 'p> {
    pub printer: &'a mut Printer<'p>,
    pub presenter: Option<&'a mut dyn Presenter>,
    pub conclude: &'a mut Conclude<'a>,
    pub no_messages: bool,
    pub counts: &'a mut Counts,
}

/// What is said of an input that failed after so many lines. `-s` silences only what the system reports,
/// as in grep.
pub(super) fn complaint(error: &InputError, lines: u64, no_messages: bool) -> Option<String> {
    Some(match error {
        InputError::Read(cause)
            if no_messages
                && (cause.raw_os_error().is_some()
                    || cause.kind() == io::ErrorKind::TooManyLinks) =>
        {
            return None;
        }
        InputError::Read(cause) if cause.kind() == io::ErrorKind::IsADirectory => {
            format!("{error}; pass -r to search it")
        }
        InputError::Limit(limit @ (LimitError::Memory { .. } | LimitError::System { .. })) => {
            format!("line {}: {}", lines + 1, advised(limit))
        }
        _ => advised(error),
    })
}

impl Sink for Reporting<'_, '_> {
    #[inline]
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        let Some(presenter) = &mut self.presenter else {
            return self.printer.line(line, matches);
        };
        presenter.line(self.printer, line)?;
        self.printer.out.end_line()
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.printer.output(lines)
    }

    fn page(&mut self, page: &Page) -> io::Result<()> {
        self.printer.page(page)
    }

    fn header(&mut self, lines: &[u8]) -> io::Result<()> {
        self.printer.header(lines)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.printer.gap()
    }
}

impl Report for Reporting<'_, '_> {
    fn flush(&mut self) -> io::Result<()> {
        self.printer.out.flush()
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        self.printer.say_of_input(message)
    }
}

impl RunReport for Reporting<'_, '_> {
    fn takes_pages(&self) -> bool {
        self.printer.takes_pages()
    }

    fn open(&mut self, name: &OsStr) {
        (name.as_encoded_bytes()).clone_into(&mut self.printer.style.name);
    }

    fn close(&mut self, outcome: &Outcome) -> io::Result<ControlFlow<()>> {
        self.counts.all += 1;
        self.counts.binary += u64::from(outcome.fate == Fate::Binary);
        if let Some(error) = &outcome.error {
            self.counts.failed += 1;
            if let Some(complaint) = complaint(error, outcome.lines, self.no_messages) {
                self.printer.say_of_input(complaint)?;
            }
        }
        match outcome.fate {
            Fate::Searched => (self.conclude)(outcome, self.printer),
            Fate::Unopened | Fate::Binary => Ok(ControlFlow::Continue(())),
        }
    }
}
