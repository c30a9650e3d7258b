//! Lines of a block rendered into its page. What does not fit is left to the sequencer.

use super::block::{Block, Place};
use super::line::LineWrite;
use super::matches::Matches;
use super::page::Page;
use super::sink::Render;
use super::tally::Tally;
use crate::kernels::Bitmap;
use crate::limits::Size;

pub(super) struct Rendering<'a, R> {
    pub block: &'a Block,
    /// Where the block starts.
    pub place: Place,
    /// Those of the lines to render.
    pub ends: &'a Bitmap,
    pub matches: &'a mut Matches,
    pub renderer: &'a R,
}

impl<R: Render> Rendering<'_, R> {
    pub fn print(&mut self, page: &mut Page, room: usize) {
        let (first_count, mut whole_length) = (self.matches.count, 0);
        page.make_room(room);
        let is_complete = self.write(page, |page, end, count| {
            (page.covered, page.match_count) = (end + 1, count - first_count);
            whole_length = page.length;
        });
        page.length = whole_length;
        if is_complete {
            page.covered = self.block.lines.len();
        }
    }

    /// What was counted of a line cannot be taken back, so it is all the lines or none.
    pub fn tally(&mut self, page: &mut Page, room: usize) {
        let tally = page.tally.get_or_insert_with(|| Tally::new(Size(room)));
        tally.clear();
        if self.write(tally, |_, _, _| {}) {
            page.covered = self.block.lines.len();
        }
    }

    /// Returns whether all the lines fit. After each, `done` gets its end and the count of matches.
    fn write<W: LineWrite>(
        &mut self,
        out: &mut W,
        mut done: impl FnMut(&mut W, usize, u64),
    ) -> bool {
        self.block.lines.isa.tuned(
            #[inline(always)]
            || {
                let mut walk = self.block.walk(self.place);
                for end in self.ends.ones() {
                    if self
                        .renderer
                        .line(&walk.line_to(end), self.matches, out)
                        .is_err()
                    {
                        return false;
                    }
                    done(out, end, self.matches.count);
                }
                true
            },
        )
    }
}
