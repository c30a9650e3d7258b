//! Where a block may end if it must hold whole records: only before a line that starts one.

use std::mem::take;
use std::ops::Range;

use memchr::{memchr_iter, memrchr};

use super::filling::{Filling, Pace};
use crate::limits::LimitError;
use crate::scan::Live;

/// Of the whole lines in this `range` of `text`, where the first that starts a record begins.
pub(super) fn first_start(text: &[u8], range: Range<usize>, pace: &mut impl Pace) -> Option<usize> {
    let mut start = range.start;
    for end in memchr_iter(b'\n', &text[range.clone()]).map(|at| range.start + at) {
        if pace.starts_record(&text[start..=end]) {
            return Some(start);
        }
        start = end + 1;
    }
    None
}

fn last_start(text: &[u8], mut range: Range<usize>, pace: &mut impl Pace) -> Option<usize> {
    while !range.is_empty() {
        let lines = &text[range.clone()];
        let start = memrchr(b'\n', &lines[..lines.len() - 1]).map_or(0, |end| end + 1);
        range.end = range.start + start;
        if pace.starts_record(&lines[start..]) {
            return Some(range.end);
        }
    }
    None
}

/// The last record of a stream, whose end is not known until the next one starts.
///
/// If the stream pauses and the record is selected already, it is given out as it is. Its later lines then
/// come in blocks of their own, the sequels, and the last of those may be empty.
#[derive(Default)]
pub(super) struct Pending {
    /// After the last terminator in the block.
    whole: usize,
    /// What has been given out of the record, or the last part of that.
    given: Vec<u8>,
    /// Whether the block must end where its complete lines do.
    pub is_cut: bool,
    goes_on: bool,
}

impl Pending {
    /// For the next block.
    pub fn begin(&mut self) {
        (self.whole, self.is_cut) = (0, false);
    }

    /// Takes note of the bytes from `at` on.
    pub fn extend(
        &mut self,
        at: usize,
        filling: &mut Filling,
        pace: &mut impl Pace,
    ) -> Result<(), LimitError> {
        let text = filling.bytes()?;
        let whole = memrchr(b'\n', &text[at..]).map_or(self.whole, |end| at + end + 1);
        let (fresh, open_line) = (self.whole..whole, text.len() - whole);
        self.whole = whole;
        if !self.goes_on {
            filling.complete = last_start(text, fresh, pace).unwrap_or(filling.complete);
        } else if let Some(start) = first_start(text, fresh, pace) {
            (filling.complete, self.goes_on, self.is_cut) = (start, false, true);
            return Ok(());
        } else {
            filling.complete = whole;
        }
        filling.hold_record(whole - filling.complete)?;
        filling.hold_line(open_line)
    }

    /// The input has paused for long, and the block has nothing complete.
    pub fn hasten(
        &mut self,
        filling: &mut Filling,
        pace: &mut impl Pace,
    ) -> Result<(), LimitError> {
        if self.whole > 0 && pace.hastens(&filling.bytes()?[..self.whole]) {
            (filling.complete, self.goes_on, self.is_cut) = (self.whole, true, true);
        }
        Ok(())
    }

    /// At the end of the input. A last line without a terminator is no part of a sequel if it starts a record.
    pub fn end(&mut self, filling: &mut Filling, pace: &mut impl Pace) -> Result<(), LimitError> {
        filling.complete = self.whole;
        let open = &filling.bytes()?[self.whole..];
        self.is_cut = take(&mut self.goes_on) && !open.is_empty() && pace.starts_record(open);
        Ok(())
    }

    /// After an error, every whole line counts.
    pub fn give_up(&self, filling: &mut Filling) {
        filling.complete = self.whole;
    }

    /// For the block, whose lines are these. About `most` bytes of them are remembered.
    pub fn ties(&mut self, lines: &[u8], most: usize) -> Live {
        let earlier = take(&mut self.given);
        if self.goes_on {
            let kept = if earlier.len() > most {
                &[][..]
            } else {
                &earlier
            };
            self.given = [kept, lines].concat();
        }
        Live {
            earlier,
            is_open: self.goes_on,
        }
    }
}
