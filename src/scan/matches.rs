//! What a sink may ask about the matches of a line. They are found as it asks, on the thread that renders,
//! and never stored: a line can hold a match at every byte, or with `--overlapping` far more.

use std::io;

use super::line::Line;
use crate::locate::{Classifier, Locator, Match, Which};
use crate::pattern::RuleId;

pub(crate) struct Matches {
    /// Each is `None` if it is not wanted.
    pub(super) locator: Option<Locator>,
    pub(super) classifier: Option<Classifier>,
    pub(super) which: Option<Which>,
    /// How many it has given in all, of selected lines.
    pub count: u64,
}

impl Matches {
    /// Learns from some of the input what is rare in it.
    pub(super) fn see(&mut self, input: &[u8]) {
        if let Some(locator) = &mut self.locator {
            locator.see(input);
        }
    }

    /// Gives `take` the matches from left to right, for as long as it says true. Their places are counted
    /// from the start of the line's content.
    #[inline(always)]
    pub fn each(
        &mut self,
        line: &Line,
        mut take: impl FnMut(Match) -> io::Result<bool>,
    ) -> io::Result<()> {
        let Some(locator) = self.locator.as_mut().filter(|_| line.has_match) else {
            return Ok(());
        };
        if locator.needs_rules {
            locator.expect(rules_of(&mut self.classifier, line));
        }
        locator.each(
            line.text(),
            #[inline(always)]
            |found| {
                self.count += u64::from(line.is_selected);
                take(found)
            },
        )
    }

    /// The rules that match the line, in the order that they were given.
    #[inline(always)]
    pub fn rules<'a>(&'a mut self, line: &Line<'a>) -> &'a [RuleId] {
        let rules = rules_of(&mut self.classifier, line);
        match self.which {
            None => &[],
            Some(Which::First) => &rules[..rules.len().min(1)],
            Some(Which::All) => rules,
        }
    }
}

/// At least as many as are wanted.
#[inline(always)]
fn rules_of<'a>(classifier: &'a mut Option<Classifier>, line: &Line<'a>) -> &'a [RuleId] {
    match classifier {
        Some(classifier) if line.has_match => {
            line.rules.unwrap_or_else(|| classifier.rules(line.text()))
        }
        _ => &[],
    }
}
