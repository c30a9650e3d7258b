//! The flags resolved: the language, and the inputs.

use std::ffi::OsString;

use anyhow::{Result, bail};

use super::args::{Args, When};
use super::invocation::Invocation;
use super::mode::Mode;
use super::operands::{Reading, Source};
use crate::charset::LineEnd;
use crate::limits::Budget;
use crate::pattern::{Extent, Language};
use crate::print::Settings;
use crate::syntax::Dialect;
use crate::{Format, Syntax};

pub(super) struct Config<'a> {
    pub args: &'a Args,
    pub reading: Reading,
    pub language: Language,
    pub inputs: Vec<&'a OsString>,
    pub budget: Budget,
}

impl Args {
    pub fn has_expression(&self) -> bool {
        self.first_word.is_some() || self.names_expressions()
    }

    /// Whether flags give the language, so that every bare word is an input.
    fn names_expressions(&self) -> bool {
        !(self.regexp.is_empty() && self.file.is_empty() && self.load.is_empty())
    }

    pub fn wants_json(&self) -> bool {
        self.format == Some(Format::Json)
    }

    pub fn print_settings(&self, shows_name_by_default: bool) -> Settings {
        Settings {
            shows_name: self.with_filename || (shows_name_by_default && !self.no_filename),
            null_after_name: self.null,
            line_number: self.line_number,
            byte_offset: self.byte_offset,
            only_matching: self.only_matching,
            invert: self.invert_match,
            colour: self
                .color
                .filter(|&when| when != When::Auto)
                .map(|when| when == When::Always),
            line_buffered: self.line_buffered,
        }
    }

    fn resolved_syntax(&self) -> Result<Syntax> {
        let mut given = [
            self.syntax,
            self.extended_regexp.then_some(Syntax::Extended),
            self.fixed_strings.then_some(Syntax::Fixed),
        ]
        .into_iter()
        .flatten();
        let syntax = given.next().unwrap_or_default();
        if given.any(|other| other != syntax) {
            bail!("-E, -F and --syntax name different syntaxes; give one");
        }
        Ok(syntax)
    }

    fn extent(&self) -> Extent {
        match self {
            Self {
                line_regexp: true, ..
            } => Extent::WholeLine,
            Self {
                word_regexp: true, ..
            } => Extent::WholeWords,
            Self { search: true, .. }
            | Self {
                only_matching: true,
                ..
            } => Extent::Anywhere,
            _ => Extent::WholeLine,
        }
    }
}

impl<'a> Config<'a> {
    pub fn resolve(invocation: &'a Invocation, mode: Mode) -> Result<Self> {
        let args = &invocation.args;
        let mut words = args.first_word.iter().chain(&args.words);
        let typed = invocation
            .places("regexp")
            .zip(args.regexp.iter().map(|text| Source::Text(text)));
        let listed = invocation
            .places("file")
            .zip(args.file.iter().map(|path| Source::List(path)));
        let loaded = invocation
            .places("load")
            .zip(args.load.iter().map(|path| Source::Automaton(path)));
        let mut sources: Vec<(usize, Source)> = typed.chain(listed).chain(loaded).collect();
        sources.sort_by_key(|&(place, _)| place);
        if !args.names_expressions() {
            sources.extend(words.next().map(|text| (0, Source::Text(text))));
        }
        let inputs: Vec<&OsString> = words.collect();
        match inputs.first() {
            Some(input) if args.automaton => bail!(
                "-a prints the automaton and reads no input, yet {input:?} was given; unlike grep, regex needs no flag for binary files"
            ),
            Some(input) if !mode.reads_input() => bail!(
                "this mode reads no input, yet {input:?} was given; add expressions with -e, and a list with -f"
            ),
            _ => {}
        }

        let list_line_end = if args.keep_cr {
            LineEnd::Lf
        } else {
            LineEnd::LfOrCrlf
        };
        let reading = Reading {
            dialect: Dialect {
                syntax: args.resolved_syntax()?,
                ignore_case: args.ignore_case,
            },
            normalize: args.normalize,
            comments: args.comments,
            list_line_end,
            refuses_lazy: false,
            is_search: args.extent() == Extent::Anywhere,
            memory: args.max_memory,
        };
        let conditions = |texts: &[OsString]| {
            texts
                .iter()
                .map(|text| reading.operand([Source::Text(text)]))
                .collect::<Result<_>>()
        };
        let language = Language {
            main: Reading {
                refuses_lazy: args.only_matching && !args.shortest,
                ..reading
            }
            .operand(sources.into_iter().map(|(_, source)| source))?,
            required: conditions(&args.and)?,
            excluded: conditions(&args.not)?,
            extent: args.extent(),
            reverse: args.reverse,
            invert: args.invert_match,
            line_end: if args.null_data {
                LineEnd::Nul
            } else {
                list_line_end
            },
        };
        Ok(Self {
            args,
            reading,
            language,
            inputs,
            budget: Budget::new(args.max_memory),
        })
    }
}
