//! The language of a run: as the flags describe it, and once its rules are read.

use std::sync::Arc;

use super::collector::{Collector, Refused};
use super::operands::{Reading, Source};
use crate::Syntax;
use crate::charset::LineEnd;
use crate::limits::Budget;
use crate::pattern::{Extent, Language, Operand};

/// Where the rules are, and how they are read and joined.
pub(super) struct Rules {
    pub main: Vec<Source>,
    pub required: Vec<Source>,
    pub excluded: Vec<Source>,
    pub reading: Reading,
    pub skip_invalid: bool,
    /// `None` if no flag chose one.
    pub extent: Option<Extent>,
    pub is_syntax_chosen: bool,
    pub reverse: bool,
    pub invert: bool,
    pub line_end: LineEnd,
}

/// What every mode is given, beside its own options.
pub(super) struct Config {
    pub language: Language,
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
        let reading = self.reading;
        let frame = Language {
            extent: self.extent.unwrap_or_default(),
            reverse: self.reverse,
            invert: self.invert,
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
            budget: Budget::new(reading.memory),
            syntax: reading.dialect.syntax,
            normalize: reading.dialect.normalize,
            is_extent_chosen: self.extent.is_some(),
            is_syntax_chosen: self.is_syntax_chosen,
        };
        Ok((config, other))
    }
}
