//! What the modes that read input share: the searcher, and the walk over the inputs.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::ops::{ControlFlow, Range};
use std::time::Instant;

use anyhow::{Context as _, Result};
use encoding_rs::Encoding;
use same_file::Handle;

use super::advice::advised;
use super::config::Config;
use crate::kernels::Isa;
use crate::limits::LimitError;
use crate::pattern::Language;
use crate::print::{Printer, STANDARD_INPUT, Status, say};
use crate::search::{
    Decoding, Detail, Hinting, InputError, Line, Options, Outcome, Report, Searcher,
};
use crate::select::Compiled;
use crate::system;
use crate::tuning::Tuning;

/// What a mode prints of each line.
pub(super) trait Presenter: Send {
    fn line(&mut self, printer: &mut Printer, line: &Line) -> io::Result<()>;
}

/// A report of lines through a presenter.
pub(super) struct Presented<'p, 'a, P>(pub &'p mut Printer<'a>, pub &'p mut P);

impl<P: Presenter> Report for Presented<'_, '_, P> {
    fn line(&mut self, line: &Line, _: impl Iterator<Item = Range<usize>>) -> io::Result<()> {
        self.1.line(self.0, line)?;
        self.0.end_line()
    }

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
    pub fn search_options(&self, config: &Config, detail: Detail) -> Options {
        let hinting = match self.quiet || self.no_messages {
            true => Hinting::None,
            false if !config.is_extent_chosen && io::stderr().is_terminal() => {
                Hinting::InputAndExtent
            }
            false => Hinting::Input,
        };
        Options {
            decoding: Decoding {
                encoding: self.encoding,
                as_is: self.as_is,
            },
            normalize: config.normalize,
            trim: self.trim,
            skip: self.skip,
            max_count: self.max_count,
            detail,
            hinting,
            threads: self.threads,
            memory: config.budget.memory(),
            ..Options::default()
        }
    }
}

pub(super) struct Inputs<'a> {
    input: &'a InputOptions,
    pub searcher: Searcher,
    isa: Isa,
    began: Instant,
    has_failed: bool,
}

impl<'a> Inputs<'a> {
    pub fn new(input: &'a InputOptions, language: &Language, options: Options) -> Result<Self> {
        let began = Instant::now();
        let isa = match env::var("REGEX_ISA").ok().filter(|name| !name.is_empty()) {
            Some(name) => Isa::at_most(&name).with_context(|| {
                format!(
                    "REGEX_ISA is {name:?}, not one of {}",
                    Isa::NAMES.join(", ")
                )
            })?,
            None => Isa::best(),
        };
        let searcher = Searcher::new(
            Compiled::new(language, options.memory, isa, Tuning::default())?,
            options,
        )?;
        Ok(Self {
            input,
            searcher,
            isa,
            began,
            has_failed: false,
        })
    }

    /// Opens each input in turn, names it to the printer, and gives it to `search`. Then `conclude`
    /// says whether to go on.
    pub fn for_each(
        &mut self,
        printer: &mut Printer,
        mut search: impl FnMut(&mut Searcher, &str, &File, &mut Printer) -> io::Result<Outcome>,
        mut conclude: impl FnMut(&Outcome, &mut Printer) -> io::Result<ControlFlow<()>>,
    ) -> io::Result<()> {
        let input = self.input;
        let is_written = !input.quiet
            && printer
                .out
                .file
                .metadata()
                .is_ok_and(|metadata| metadata.is_file());
        let output = is_written
            .then(|| {
                printer
                    .out
                    .file
                    .try_clone()
                    .and_then(Handle::from_file)
                    .ok()
            })
            .flatten();
        let standard_input = input.paths.is_empty().then_some(OsStr::new("-"));
        for path in input
            .paths
            .iter()
            .map(|path| path.as_os_str())
            .chain(standard_input)
        {
            let name = if path == "-" {
                input.label.as_deref().unwrap_or(STANDARD_INPUT.as_ref())
            } else {
                path
            };
            name.as_encoded_bytes().clone_into(&mut printer.name);
            // Even opening a pipe can block.
            if !printer.out.buffer.is_empty()
                && (path == "-" || !fs::metadata(path).is_ok_and(|metadata| metadata.is_file()))
            {
                printer.out.flush()?;
            }
            let file = match open(path, output.as_ref()) {
                Ok(file) => file,
                Err(error) => {
                    self.fail(printer, &error.into(), 0)?;
                    continue;
                }
            };
            let outcome = search(&mut self.searcher, &name.to_string_lossy(), &file, printer)?;
            outcome
                .error
                .iter()
                .try_for_each(|error| self.fail(printer, error, outcome.lines))?;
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

    /// Says why nothing was selected, if that can be told.
    pub fn hint_at_near_miss(&self) {
        self.searcher
            .near_miss()
            .inspect(|(name, hint)| say(format_args!("{name}: {hint}")));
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
            format!("{kernels}{totals}").lines().for_each(say);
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

fn open(path: &OsStr, output: Option<&Handle>) -> io::Result<File> {
    let file = if path == "-" {
        system::unbuffered(io::stdin())
    } else {
        File::open(path)
    }?;
    match output {
        Some(output)
            if Handle::from_file(file.try_clone()?).is_ok_and(|input| input == *output) =>
        {
            Err(io::Error::other("the input is also the output"))
        }
        _ => Ok(file),
    }
}
