//! What the modes that read input share: the searcher, and the walk over the inputs.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context as _, Result};
use encoding_rs::Encoding;

use super::config::Config;
use super::files::Files;
use super::reporting::{Counts, Presenter, Reporting};
use crate::input::{self, Decoding, Opener};
use crate::kernels::Isa;
use crate::pattern::Language;
use crate::print::{Printer, Status, say};
use crate::scan::{self, Detail, Program};
use crate::search::{self, Hinting, Outcome, Searcher};
use crate::tuning::Tuning;

/// Which inputs are read, and how.
pub(super) struct InputOptions {
    pub files: Files,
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
            false if io::stderr().is_terminal() && config.record_start.is_none() => {
                Hinting::InputAndFlags {
                    extent: !config.is_extent_chosen,
                    syntax: !config.is_syntax_chosen,
                }
            }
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

    fn talks_to_person(&self) -> bool {
        !(self.quiet || self.no_messages) && io::stderr().is_terminal()
    }

    /// `regex notes.txt` would seem to hang.
    fn hint_at_keyboard(&self) {
        if self.files.operands.is_empty()
            && self.files.recursion.is_none()
            && let Some(path) = self.bare_expression.as_ref().map(Path::new)
            && io::stdin().is_terminal()
            && self.talks_to_person()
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
    counts: Counts,
}

impl<'a> Inputs<'a> {
    pub fn new(
        input: &'a InputOptions,
        language: &Language,
        record_start: Option<&Language>,
        wanted: scan::Options,
        mut options: search::Options,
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
        let tuning = Tuning::default();
        let program = match record_start {
            None => Program::new(language, wanted, isa, tuning)?,
            Some(start) => {
                options.input = options.input.for_records();
                Program::of_records(start, language, &language.joined()?, wanted, isa, tuning)?
            }
        };
        let searcher = Searcher::new(language, program, options);
        Ok(Self {
            input,
            searcher,
            isa,
            began,
            counts: Counts::default(),
        })
    }

    /// Searches each input, for `presenter` if there is one. Then `conclude` says whether to go on.
    pub fn for_each(
        &mut self,
        printer: &mut Printer,
        presenter: Option<&mut dyn Presenter>,
        mut conclude: impl FnMut(&Outcome, &mut Printer) -> io::Result<ControlFlow<()>> + Send,
    ) -> Result<()> {
        let (input, walk) = (self.input, self.input.files.walk()?);
        input.hint_at_keyboard();
        let output = (!input.quiet).then_some(&printer.out.output.file);
        let opener = Opener::new(output, input.label.clone(), input.files.skipped);
        let renderer = presenter.is_none().then(|| printer.renderer());
        let mut report = Reporting {
            printer,
            presenter: presenter.map(|it| it as _),
            conclude: &mut conclude,
            no_messages: input.no_messages,
            counts: &mut self.counts,
        };
        let searched = (self.searcher).search(walk, &opener, renderer.as_ref(), &mut report);
        Ok(self.unless_hiding_error(searched.and_then(|()| printer.out.flush()))?)
    }

    /// A closed pipe is no error, and must not hide one: `finish` gives the status.
    pub fn unless_hiding_error(&self, result: io::Result<()>) -> io::Result<()> {
        match result {
            Err(error) if self.has_failed() && error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result,
        }
    }

    fn has_failed(&self) -> bool {
        self.counts.failed > 0
    }

    /// Says why nothing matched, if that can be told.
    pub fn hint_at_near_miss(&self, has_selected: bool) {
        if let Some((name, hint)) = self.searcher.near_miss() {
            say(format_args!("{name}: {hint}"));
        }
        if has_selected || !self.input.talks_to_person() {
            return;
        }
        let ignored = self.input.files.has_ignored(self.counts.all);
        let kinds = match (ignored, self.counts.binary > 0) {
            (true, true) => "ignored and binary",
            (true, false) => "ignored",
            (false, true) => "binary",
            (false, false) => return,
        };
        say(format_args!(
            "no line was selected, but {kinds} files were passed over; pass -u to search them too"
        ));
    }

    /// The status: `answer`, unless an input failed.
    pub fn finish(self, answer: bool) -> Status {
        if self.input.stats {
            let (kernels, threads) = self.searcher.stats();
            let milliseconds = self.began.elapsed().as_secs_f64() * 1e3;
            let totals = format!(
                "instructions: {}\nthreads: {threads}\nbytes read: {}\ntime: {milliseconds:.1} ms",
                self.isa.name(),
                self.searcher.bytes_read()
            );
            for line in format!("{kernels}{totals}").lines() {
                say(line);
            }
        }
        let has_failed = self.has_failed();
        // The program ends next, which frees its tables faster than dropping them would.
        std::mem::forget(self.searcher);
        if has_failed {
            Status::Trouble
        } else {
            Status::of(answer)
        }
    }
}
