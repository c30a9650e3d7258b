//! A language compiled for what is wanted of it.

use std::sync::Arc;

use super::block::Block;
use super::line::Reading;
use super::long_line::Cutting;
use super::options::{Detail, Options};
use crate::charset::LineEnd;
use crate::kernels::Isa;
use crate::limits::LimitError;
use crate::locate::{Classifiers, Locators, Which};
use crate::pattern::Language;
use crate::select::Compiled;
use crate::tuning::Tuning;

/// What all scanners share.
#[derive(Clone)]
pub(crate) struct Program {
    /// `None` if the classifier selects.
    pub compiled: Option<Arc<Compiled>>,
    pub isa: Isa,
    pub options: Options,
    pub line_end: LineEnd,
    pub(super) invert: bool,
    /// `None` if lines are wanted whole.
    pub(super) cutting: Option<Cutting>,
    pub(super) locators: Option<Locators>,
    pub(super) classifiers: Option<Arc<Classifiers>>,
}

impl Program {
    pub fn new(
        language: &Language,
        options: Options,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let memory = options.memory;
        let locators = |wanted| Locators::new(language, wanted, memory, isa, tuning);
        let locators = options.locating.map(locators).transpose()?;
        let needs_all = locators.as_ref().is_some_and(Locators::needs_rules);
        let which = if needs_all {
            Some(Which::All)
        } else {
            options.which
        };
        let classifiers =
            |which| Classifiers::new(language, which, memory, isa, tuning).map(Arc::new);
        let classifiers = which.map(classifiers).transpose()?;
        let needs_filter =
            language.has_formula() || !classifiers.as_ref().is_some_and(|it| it.selects_faster());
        let compiled = || Compiled::new(language, memory, isa, tuning).map(Arc::new);
        Ok(Self {
            compiled: needs_filter.then(compiled).transpose()?,
            isa,
            options,
            line_end: language.line_end,
            invert: language.invert,
            cutting: (options.detail == Detail::Count && !options.normalize)
                .then(|| Cutting::new(language, options)),
            locators,
            classifiers,
        })
    }

    pub fn new_block(&self) -> Block {
        let is_numbered = self.options.detail != Detail::Texts;
        Block::new(self.reading(), self.invert, is_numbered, self.isa)
    }

    /// The part of `line`, which comes without its terminator, that is matched against.
    pub fn content<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        &line[self.reading().content(line)]
    }

    fn reading(&self) -> Reading {
        Reading {
            line_end: self.line_end,
            trim: self.options.trim,
        }
    }
}
