//! `--which` outside the filter: the names of the rules that match one string.

use std::sync::Arc;

use crate::kernels::Isa;
use crate::limits::{LimitError, Size};
use crate::locate::{Classifier, Classifiers, Text, Which};
use crate::pattern::{Language, RuleId};
use crate::print::Names;
use crate::tuning::Tuning;

pub(super) struct Namer {
    classifier: Classifier,
    names: Names,
    which: Which,
}

impl Namer {
    pub fn new(language: &Language, which: Which, memory: Size) -> Result<Self, LimitError> {
        let shared = Classifiers::new(language, which, memory, Isa::best(), Tuning::default())?;
        Ok(Self {
            classifier: Classifier::new(Arc::new(shared)),
            names: Names::of(&language.main),
            which,
        })
    }

    /// The rule that was given after so many others.
    pub fn name(&self, place: RuleId) -> String {
        String::from_utf8_lossy(self.names.get(place)).into()
    }

    /// `None` if no rule of the main operand matches.
    pub fn matching(&mut self, line: &[u8]) -> Option<Vec<String>> {
        let text = Text {
            onwards: line,
            length: line.len(),
        };
        let rules = self.which.of(self.classifier.rules(text)).to_vec();
        let names = Vec::from_iter(rules.into_iter().map(|rule| self.name(rule)));
        (!names.is_empty()).then_some(names)
    }
}
