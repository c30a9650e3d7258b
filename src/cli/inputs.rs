//! What the modes that read input share: the searcher, and the walk over the inputs.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context as _, Result};
use encoding_rs::Encoding;

use super::advice::advised;
use super::config::Config;
use crate::input::{self, Decoding, InputError, Opener};
use crate::kernels::Isa;
use crate::limits::LimitError;
use crate::pattern::Language;
use crate::print::{Printer, Renderer, STANDARD_INPUT, Status, say};
use crate::scan::{self, Detail, Line, LineWrite, Matches, Program, Sink};
use crate::search::{self, Hinting, Outcome, Report, Searcher};
use crate::tuning::Tuning;

/// What a mode prints of each line, in place of the line.
pub(super) trait Presenter: Send {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()>;
}

/// A report of lines through a presenter.
struct Presented<'p, 'a>(&'p mut Printer<'a>, &'p mut dyn Presenter);

impl Sink for Presented<'_, '_> {
    fn line(&mut self, line: &Line, _: &mut Matches) -> io::Result<()> {
        self.1.line(self.0, line)?;
        self.0.out.end_line()
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.0.output(lines)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.0.gap()
    }
}

impl Report for Presented<'_, '_> {
    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        self.0.hint(message)
    }
}

/// Which inputs are read, and how.
pub(super) struct InputOptions {
    /// None, or `-`, is standard input.
    pub paths: Vec<OsString>,
    /// EXPR, unless flags gave the expressions.
    pub bare_expression: Option<OsString>,
    /// The name for standard input.
    pub label: Option<OsString>,
    pub encoding: Option<&'static Encoding>,
    pub as_is: bool,
    pub trim: bool,
    pub skip: u64,
    pub max_count: Option<u64>,
    pub threads: Option<usize>,
    /// Only the status is wanted.
    pub quiet: bool,
    pub no_messages: bool,
    pub stats: bool,
}

impl InputOptions {
    pub fn scan_options(&self, config: &Config, detail: Detail) -> scan::Options {
        scan::Options {
            normalize: config.normalize,
            trim: self.trim,
            skip: self.skip,
            max_count: self.max_count,
            detail,
            memory: config.budget.memory(),
            ..scan::Options::default()
        }
    }

    pub fn search_options(&self, config: &Config) -> search::Options {
        let hinting = match self.quiet || self.no_messages {
            true => Hinting::None,
            false if io::stderr().is_terminal() => Hinting::InputAndFlags {
                extent: !config.is_extent_chosen,
                syntax: !config.is_syntax_chosen,
            },
            false => Hinting::Input,
        };
        search::Options {
            input: input::Options {
                decoding: Decoding {
                    encoding: self.encoding,
                    as_is: self.as_is,
                },
                longest_line: config.budget.memory(),
                ..input::Options::default()
            },
            hinting,
            threads: self.threads,
            ..search::Options::default()
        }
    }

    /// `regex notes.txt` would seem to hang.
    fn hint_at_keyboard(&self) {
        if self.paths.is_empty()
            && !(self.quiet || self.no_messages)
            && let Some(path) = self.bare_expression.as_ref().map(Path::new)
            && io::stdin().is_terminal()
            && io::stderr().is_terminal()
            && path.is_file()
        {
            let name = path.display();
            say(format_args!(
                "'{name}' was taken as the expression, so lines are being read from the keyboard; to search that file, type regex EXPR '{name}'"
            ));
        }
    }
}

pub(super) struct Inputs<'a> {
    input: &'a InputOptions,
    searcher: Searcher,
    isa: Isa,
    began: Instant,
    has_failed: bool,
}

impl<'a> Inputs<'a> {
    pub fn new(
        input: &'a InputOptions,
        language: &Language,
        wanted: scan::Options,
        options: search::Options,
    ) -> Result<Self> {
        let began = Instant::now();
        let isa = match env::var("REGEX_ISA").ok().filter(|name| !name.is_empty()) {
            Some(name) => Isa::at_most(&name).with_context(|| {
                format!(
                    "REGEX_ISA is {name:?}, not one of {}",
                    Isa::names().join(", ")
                )
            })?,
            None => Isa::best(),
        };
        let program = Program::new(language, wanted, isa, Tuning::default())?;
        let searcher = Searcher::new(language, program, options);
        Ok(Self {
            input,
            searcher,
            isa,
            began,
            has_failed: false,
        })
    }

    /// Searches each input in turn, for `presenter` if there is one. Then `conclude` says whether to
    /// go on.
    pub fn for_each(
        &mut self,
        printer: &mut Printer,
        presenter: Option<&mut dyn Presenter>,
        conclude: impl FnMut(&Outcome, &mut Printer) -> io::Result<ControlFlow<()>>,
    ) -> io::Result<()> {
        let result = self.search_each(printer, presenter, conclude);
        self.unless_hiding_error(result)
    }

    /// A closed pipe is no error, and must not hide one: `finish` gives the status.
    pub fn unless_hiding_error(&self, result: io::Result<()>) -> io::Result<()> {
        match result {
            Err(error) if self.has_failed && error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result,
        }
    }

    fn search_each(
        &mut self,
        printer: &mut Printer,
        mut presenter: Option<&mut dyn Presenter>,
        mut conclude: impl FnMut(&Outcome, &mut Printer) -> io::Result<ControlFlow<()>>,
    ) -> io::Result<()> {
        let input = self.input;
        input.hint_at_keyboard();
        let opener = Opener::new((!input.quiet).then_some(&printer.out.output.file))?;
        let standard_input = input.paths.is_empty().then_some(OsStr::new("-"));
        for path in input
            .paths
            .iter()
            .map(OsString::as_os_str)
            .chain(standard_input)
        {
            let name = if path == "-" {
                input.label.as_deref().unwrap_or(STANDARD_INPUT.as_ref())
            } else {
                path
            };
            name.as_encoded_bytes().clone_into(&mut printer.style.name);
            if !printer.out.output.is_flushed() && input::may_wait(path) {
                printer.out.flush()?;
            }
            let file = match opener.open(path) {
                Ok(file) => file,
                Err(error) => {
                    self.fail(printer, &error.into(), 0)?;
                    continue;
                }
            };
            let (searcher, name) = (&mut self.searcher, name.to_string_lossy());
            let outcome = match &mut presenter {
                Some(presenter) => {
                    let report = &mut Presented(printer, *presenter);
                    searcher.search(&name, &file, None::<&Renderer>, report)?
                }
                None => {
                    searcher.search(&name, &file, printer.shared_renderer().as_ref(), printer)?
                }
            };
            if let Some(error) = &outcome.error {
                self.fail(printer, error, outcome.lines)?;
            }
            if conclude(&outcome, printer)?.is_break() {
                break;
            }
        }
        printer.out.flush()
    }

    /// `-s` silences only what the system reports, as in grep.
    fn fail(
        &mut self,
        printer: &mut Printer,
        error: &InputError,
        lines_read: u64,
    ) -> io::Result<()> {
        self.has_failed = true;
        match error {
            InputError::Read(error) if self.input.no_messages && error.raw_os_error().is_some() => {
                Ok(())
            }
            InputError::Limit(limit @ (LimitError::Memory { .. } | LimitError::System { .. })) => {
                printer.say_of_input(format_args!("line {}: {}", lines_read + 1, advised(limit)))
            }
            _ => printer.say_of_input(advised(error)),
        }
    }

    /// Says why nothing matched, if that can be told.
    pub fn hint_at_near_miss(&self) {
        if let Some((name, hint)) = self.searcher.near_miss() {
            say(format_args!("{name}: {hint}"));
        }
    }

    /// The status: `answer`, unless an input failed.
    pub fn finish(self, answer: bool) -> Status {
        if self.input.stats {
            let (kernels, threads) = self.searcher.stats();
            let milliseconds = self.began.elapsed().as_secs_f64() * 1e3;
            let totals = format!(
                "instructions: {}\nthreads: {threads}\nbytes read: {}\ntime: {milliseconds:.1} ms",
                self.isa.name(),
                self.searcher.bytes_read
            );
            for line in format!("{kernels}{totals}").lines() {
                say(line);
            }
        }
        // The program ends next, which frees its tables faster than dropping them would.
        std::mem::forget(self.searcher);
        if self.has_failed {
            Status::Trouble
        } else {
            Status::of(answer)
        }
    }
}
