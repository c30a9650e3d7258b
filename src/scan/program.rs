//! A language compiled for what is wanted of it.

use std::sync::Arc;

use super::block::Block;
use super::line::Reading;
use super::long_line::Cutting;
use super::options::{Detail, Options};
use super::records::Records;
use crate::charset::LineEnd;
use crate::kernels::Isa;
use crate::limits::LimitError;
use crate::locate::{Classifiers, Locators, Which};
use crate::pattern::{Joined, Language};
use crate::select::Compiled;
use crate::tuning::Tuning;

/// What all scanners share.
#[derive(Clone)]
pub(crate) struct Program {
    /// `None` if the classifier selects, or there are records.
    pub compiled: Option<Arc<Compiled>>,
    pub(super) records: Option<Records>,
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
        let mut program = Self::locating(language, options, isa, tuning)?;
        let classifier_selects =
            (program.classifiers.as_ref()).is_some_and(|it| it.selects_faster());
        if language.has_formula() || language.alphabet.is_some() || !classifier_selects {
            let compiled = Compiled::new(language, options.memory, isa, tuning)?;
            program.compiled = Some(Arc::new(compiled));
        }
        program.cutting = (options.detail == Detail::Count && !options.normalize)
            .then(|| Cutting::new(language, options));
        Ok(program)
    }

    /// For records, each of which begins with a line of `start`. `joined` is made of `language`.
    pub fn of_records(
        start: &Language,
        language: &Language,
        joined: &Joined,
        options: Options,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        Ok(Self {
            records: Some(Records::new(
                start, language, joined, &options, isa, tuning,
            )?),
            line_end: language.line_end,
            ..Self::locating(&joined.language, options, isa, tuning)?
        })
    }

    /// One that can tell of selected lines, but not yet select.
    fn locating(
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
        Ok(Self {
            compiled: None,
            records: None,
            isa,
            options,
            line_end: language.line_end,
            invert: language.invert,
            cutting: None,
            locators,
            classifiers: which.map(classifiers).transpose()?,
        })
    }

    pub fn has_records(&self) -> bool {
        self.records.is_some()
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
            is_of_records: self.has_records(),
        }
    }
}
