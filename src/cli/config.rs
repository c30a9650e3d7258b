//! The language of a run: as the flags describe it, and once its rules are read.

use std::mem::take;
use std::slice;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::args::Args;
use super::collector::{Collector, Refused};
use super::invocation::Invocation;
use super::operands::{Reading, Source};
use crate::Syntax;
use crate::charset::{CharSet, LineEnd, unicode};
use crate::limits::Budget;
use crate::pattern::{Extent, Language, Operand};
use crate::print::say;
use crate::syntax::{is_doubtful_alphabet, label::label, parse_alphabet};

/// Where the rules are, and how they are read and joined.
pub(super) struct Rules {
    pub main: Vec<Source>,
    pub required: Vec<Source>,
    pub excluded: Vec<Source>,
    pub record_start: Option<Source>,
    pub reading: Reading,
    pub skip_invalid: bool,
    /// `None` if no flag chose one.
    pub extent: Option<Extent>,
    pub is_syntax_chosen: bool,
    pub reverse: bool,
    pub invert: bool,
    pub line_end: LineEnd,
}

impl Args {
    /// EXPR, or every `-e`, `-f` and `--load` in the order typed.
    pub fn take_sources(&mut self, invocation: &Invocation) -> Vec<Source> {
        let typed = self.regexp.drain(..).map(Source::Text);
        let listed = self.file.drain(..).map(Source::List);
        let loaded = self.load.drain(..).map(Source::Automaton);
        let mut sources: Vec<_> = (invocation.places("regexp").zip(typed))
            .chain(invocation.places("file").zip(listed))
            .chain(invocation.places("load").zip(loaded))
            .collect();
        sources.sort_by_key(|&(place, _)| place);
        (self.first_word.take().map(Source::Text).into_iter())
            .chain(sources.into_iter().map(|(_, source)| source))
            .collect()
    }

    pub fn take_syntax(&mut self) -> Result<Option<Syntax>> {
        let given = [
            self.syntax.take().map(|syntax| ("--syntax", syntax)),
            take(&mut self.extended_regexp).then_some(("-E", Syntax::Extended)),
            take(&mut self.fixed_strings).then_some(("-F", Syntax::Fixed)),
            take(&mut self.basic_regexp).then_some(("-G", Syntax::Basic)),
            take(&mut self.perl_regexp).then_some(("-P", Syntax::Perl)),
        ];
        let mut given = given.into_iter().flatten();
        let Some((flag, syntax)) = given.next() else {
            return Ok(None);
        };
        if let Some((other, _)) = given.find(|other| other.1 != syntax) {
            bail!("{flag} and {other} name different syntaxes; give one");
        }
        Ok(Some(syntax))
    }

    /// It is kept for the whole run, so that dialects and languages can share it and still be copied.
    pub fn take_alphabet(&mut self) -> Result<Option<&'static CharSet>> {
        let Some(mut text) = self.alphabet.take() else {
            return Ok(None);
        };
        if self.normalize {
            text = unicode::nfc(&text).into_owned();
        }
        match parse_alphabet(&text) {
            Ok(symbols) if symbols.is_empty() => {
                bail!("--alphabet needs symbols, as in 01, a-c or {{0,1}}")
            }
            Ok(symbols) => {
                if is_doubtful_alphabet(&text, &symbols) {
                    let read = label(&symbols, &LineEnd::Lf.universe());
                    say(format_args!(
                        "warning: --alphabet is read as the single symbols {read}; its forms are 01, a-c and {{0,1}}"
                    ));
                }
                Ok(Some(Box::leak(Box::new(symbols))))
            }
            Err(error) => bail!("--alphabet: {error}; for the symbol, put the '-' last"),
        }
    }

    /// `-x` wins over `-w`, and that over `-S`.
    pub fn take_extent(&mut self) -> Option<Extent> {
        (take(&mut self.line_regexp).then_some(Extent::WholeLine))
            .or(take(&mut self.word_regexp).then_some(Extent::WholeWords))
            .or(take(&mut self.search).then_some(Extent::Anywhere))
    }
}

/// What every mode is given, beside its own options.
pub(super) struct Config {
    pub language: Language,
    /// The lines that start a record, if there are records.
    pub record_start: Option<Language>,
    pub budget: Budget,
    pub syntax: Syntax,
    /// Whether input is put in NFC, as the rules were.
    pub normalize: bool,
    /// Whether a flag chose the extent, so that it needs no hint.
    pub is_extent_chosen: bool,
    /// The same for the syntax.
    pub is_syntax_chosen: bool,
}

impl Rules {
    /// Also reads `other`, so that its errors are reported with the rest.
    pub fn read(&self, other: &[Source]) -> Result<(Config, Arc<Operand>), Refused> {
        let mut collector = Collector::new(self.skip_invalid);
        let mut reading = self.reading;
        let record_start = self.read_record_start(&mut collector)?;
        if record_start.is_some() {
            reading.dialect = reading.dialect.for_records();
        }
        let frame = Language {
            extent: self.extent.unwrap_or_default(),
            reverse: self.reverse,
            invert: self.invert,
            alphabet: reading.dialect.alphabet,
            line_end: self.line_end,
            ..Language::default()
        };
        let mut read = |sources: &[Source]| reading.operand(sources, &frame, &mut collector);
        let main = read(&self.main)?;
        let mut each =
            |sources: &[Source]| sources.chunks(1).map(&mut read).collect::<Result<_, _>>();
        let language = Language {
            main,
            required: each(&self.required)?,
            excluded: each(&self.excluded)?,
            ..frame
        };
        let other = read(other)?;
        collector.finish()?;
        let config = Config {
            language,
            record_start,
            budget: Budget::new(reading.memory),
            syntax: reading.dialect.syntax,
            normalize: reading.dialect.normalize,
            is_extent_chosen: self.extent.is_some(),
            is_syntax_chosen: self.is_syntax_chosen,
        };
        Ok((config, other))
    }

    /// It describes the log, so the flags for what is sought in that leave it alone. Only the notation is shared,
    /// if that can say where a line starts.
    fn read_record_start(&self, collector: &mut Collector) -> Result<Option<Language>, Refused> {
        let Some(source) = &self.record_start else {
            return Ok(None);
        };
        let frame = Language {
            extent: Extent::Anywhere,
            line_end: self.line_end,
            ..Language::default()
        };
        let mut reading = self.reading;
        reading.dialect.ignore_case = false;
        if !matches!(reading.dialect.syntax, Syntax::Basic | Syntax::Perl) {
            reading.dialect.syntax = Syntax::Extended;
        }
        let main = reading.operand(slice::from_ref(source), &frame, collector)?;
        Ok(Some(Language { main, ..frame }))
    }
}
