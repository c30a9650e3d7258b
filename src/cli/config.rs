//! The language of a run: as the flags describe it, and once its rules are read.

use std::ffi::OsString;

use anyhow::Result;

use super::operands::{Reading, Source};
use crate::Syntax;
use crate::charset::LineEnd;
use crate::limits::{Budget, Size};
use crate::pattern::{Extent, Language};
use crate::syntax::Dialect;

/// Where the rules are, and how they are read and joined.
pub(super) struct Rules {
    pub main: Vec<Source>,
    pub required: Vec<OsString>,
    pub excluded: Vec<OsString>,
    pub syntax: Syntax,
    pub ignore_case: bool,
    pub comments: bool,
    /// `None` if no flag chose one.
    pub extent: Option<Extent>,
    pub refuses_lazy: bool,
    pub reverse: bool,
    pub invert: bool,
    pub null_data: bool,
    pub keep_cr: bool,
    pub normalize: bool,
    pub memory: Size,
}

/// What every mode is given, beside its own options.
pub(super) struct Config {
    pub language: Language,
    pub budget: Budget,
    pub reading: Reading,
    /// Whether input is put in NFC, as the rules were.
    pub normalize: bool,
    /// Whether a flag chose the extent, so that it needs no hint.
    pub is_extent_chosen: bool,
}

impl Rules {
    pub fn read(self) -> Result<Config> {
        let extent = self.extent.unwrap_or_default();
        let list_line_end = if self.keep_cr {
            LineEnd::Lf
        } else {
            LineEnd::LfOrCrlf
        };
        let reading = Reading {
            dialect: Dialect {
                syntax: self.syntax,
                ignore_case: self.ignore_case,
                normalize: self.normalize,
            },
            normalize: self.normalize,
            comments: self.comments,
            list_line_end,
            refuses_lazy: false,
            is_search: extent == Extent::Anywhere,
            memory: self.memory,
        };
        let conditions = |texts: Vec<OsString>| {
            texts
                .into_iter()
                .map(|text| reading.operand(&[Source::Text(text)]))
                .collect::<Result<_>>()
        };
        let language = Language {
            main: Reading {
                refuses_lazy: self.refuses_lazy,
                ..reading
            }
            .operand(&self.main)?,
            required: conditions(self.required)?,
            excluded: conditions(self.excluded)?,
            extent,
            reverse: self.reverse,
            invert: self.invert,
            line_end: if self.null_data {
                LineEnd::Nul
            } else {
                list_line_end
            },
        };
        Ok(Config {
            language,
            budget: Budget::new(self.memory),
            reading,
            normalize: self.normalize,
            is_extent_chosen: self.extent.is_some(),
        })
    }
}
