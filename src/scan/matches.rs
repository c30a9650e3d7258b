//! What a sink may ask about the matches of a line. They are found as it asks, on the thread that renders,
//! and never stored: a line can hold a match at every byte, or with `--overlapping` far more.

use std::io;

use super::joining::{Copied, Joiner};
use super::line::Line;
use crate::locate::{Classifier, Locator, Match, Text, Which};
use crate::pattern::RuleId;

pub(crate) struct Matches {
    /// Each is `None` if it is not wanted.
    pub(super) locator: Option<Locator>,
    pub(super) classifier: Option<Classifier>,
    pub(super) which: Option<Which>,
    /// `None` unless the lines are records.
    pub(super) joiner: Option<Joiner>,
    pub(super) only_first: bool,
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
            locator.expect(rules_of(&mut self.classifier, &mut self.joiner, line));
        }
        let count = &mut self.count;
        let text = line.text();
        match (self.joiner.as_mut()).and_then(|joiner| joiner.copy_of(text.bytes())) {
            None => locator.each(
                text,
                #[inline(always)]
                |found| {
                    *count += u64::from(line.is_selected);
                    take(found)
                },
            ),
            // The first match of a sequel's record has been given already.
            Some(copied) if copied.earlier > 0 && self.only_first => Ok(()),
            Some(copied) => each_of_copy(locator, &copied, text, &mut |found| {
                *count += u64::from(line.is_selected);
                take(found)
            }),
        }
    }

    /// The rules that match the line, in the order that they were given.
    #[inline(always)]
    pub fn rules<'a>(&'a mut self, line: &Line<'a>) -> &'a [RuleId] {
        let rules = rules_of(&mut self.classifier, &mut self.joiner, line);
        match self.which {
            None => &[],
            Some(which) => which.of(rules),
        }
    }

    /// The next record goes on from these lines.
    pub(super) fn follow(&mut self, earlier: &[u8]) {
        if let Some(joiner) = &mut self.joiner {
            earlier.clone_into(&mut joiner.earlier);
        }
    }
}

/// Of a match that began in earlier lines, `take` gets the rest.
#[inline(never)]
fn each_of_copy(
    locator: &mut Locator,
    copied: &Copied,
    original: Text,
    take: &mut dyn FnMut(Match) -> io::Result<bool>,
) -> io::Result<()> {
    let mut room = Vec::new();
    locator.each(copied.text, |found| {
        if found.start < copied.earlier && found.end <= copied.earlier {
            return Ok(true);
        }
        take(found.moved(original.bytes(), |at| copied.original_place(at), &mut room))
    })
}

/// At least as many as are wanted.
#[inline(always)]
fn rules_of<'a>(
    classifier: &'a mut Option<Classifier>,
    joiner: &mut Option<Joiner>,
    line: &Line<'a>,
) -> &'a [RuleId] {
    match classifier {
        Some(classifier) if line.has_match => line.rules.unwrap_or_else(|| {
            let text = line.text();
            let copied = joiner.as_mut().and_then(|it| it.copy_of(text.bytes()));
            classifier.rules(copied.map_or(text, |copied| copied.text))
        }),
        _ => &[],
    }
}
