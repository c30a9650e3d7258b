//! What a sink may ask about the matches of a line. They are found as it asks, on the thread that renders,
//! and never stored: a line can hold a match at every byte, or with `--overlapping` far more.

use std::io;

use super::sink::Line;
use crate::locate::{Locator, Match};

pub(crate) struct Matches {
    /// `None` if they are not wanted.
    pub(super) locator: Option<Locator>,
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
        take: impl FnMut(Match) -> io::Result<bool>,
    ) -> io::Result<()> {
        match &mut self.locator {
            Some(locator) if line.has_match => locator.each(line.text(), take),
            _ => Ok(()),
        }
    }
}
