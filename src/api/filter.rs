//! The lines of a language, for any number of threads: one line at a time, or a text block by block.

use std::cell::{RefCell, RefMut};
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};
use thread_local::ThreadLocal;

use super::error::{Error, past_limit};
use super::rules::Rules;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines, Listing};
use crate::select::{Compiled, Matcher};

/// The first block of a text is the largest over this, in case only its first lines are asked for.
const BLOCK_GROWTH: usize = 16;

pub(super) struct Filter {
    compiled: Arc<Compiled>,
    /// A shorter line is rejected at sight.
    shortest: usize,
    isa: Isa,
    rooms: ThreadLocal<RefCell<Room>>,
}

/// One thread's side of it.
struct Room {
    matcher: Matcher,
    block: Lines,
    selected: Bitmap,
}

impl Filter {
    pub fn new(rules: &Rules) -> Result<Self, Error> {
        let compiled = Compiled::new(&rules.language, rules.memory, rules.isa, rules.tuning);
        Ok(Self {
            compiled: Arc::new(compiled.map_err(past_limit)?),
            shortest: rules.language.main.shortest(),
            isa: rules.isa,
            rooms: ThreadLocal::new(),
        })
    }

    /// It is never held while the caller's code runs.
    #[inline(always)]
    fn room(&self) -> RefMut<'_, Room> {
        let room = self.rooms.get().unwrap_or_else(|| self.new_room());
        room.borrow_mut()
    }

    #[cold]
    fn new_room(&self) -> &RefCell<Room> {
        self.rooms.get_or(|| {
            RefCell::new(Room {
                matcher: Matcher::new(self.compiled.clone()),
                block: Lines::new(LineEnd::default(), self.isa),
                selected: Bitmap::default(),
            })
        })
    }

    #[inline]
    pub fn is_match(&self, line: &[u8]) -> bool {
        line.len() >= self.shortest && self.accepts(line)
    }

    fn accepts(&self, line: &[u8]) -> bool {
        // A line that is rejected early need not be read to its end for an LF.
        self.room().matcher.is_match(line) && memchr(b'\n', line).is_none()
    }

    pub fn lines<'r, 't>(&'r self, text: &'t [u8]) -> SelectedLines<'r, 't> {
        SelectedLines {
            filter: self,
            text,
            decided: 0,
            block_bytes: self.compiled.tuning.block_bytes.div_ceil(BLOCK_GROWTH),
            ready: Listing::default(),
            given: 0,
            offset: 0,
        }
    }
}

/// Where each selected line of a text lies, without its ending.
pub(super) struct SelectedLines<'r, 't> {
    filter: &'r Filter,
    text: &'t [u8],
    decided: usize,
    block_bytes: usize,
    /// Those of the last block, and how many of them the caller has.
    ready: Listing,
    given: usize,
    /// Where that block starts.
    offset: usize,
}

/// What came of the next part of a text.
enum Decided<'a> {
    /// It starts at this place.
    Block(usize, RefMut<'a, Room>),
    /// It is `None` if it is not selected.
    Line(Option<Range<usize>>),
}

impl<'r> SelectedLines<'r, '_> {
    fn decide_next(&mut self) -> Option<Decided<'r>> {
        let (start, tuning) = (self.decided, &self.filter.compiled.tuning);
        let rest = Some(&self.text[start..]).filter(|rest| !rest.is_empty())?;
        let mut room = self.filter.room();
        // A line that no block holds is a block of its own, unless its copy would cost too much.
        let longest = &rest[..rest.len().min(tuning.max_packed_bytes)];
        let usual = &longest[..longest.len().min(self.block_bytes)];
        if rest.len() >= tuning.min_sliced_bytes
            && let Some(last) = memrchr(b'\n', usual).or_else(|| memchr(b'\n', longest))
        {
            // Kernels read past the end of a block, so they need a copy.
            let Room {
                matcher,
                block,
                selected,
            } = &mut *room;
            block.fill(&rest[..=last]);
            matcher.select(block, selected);
            self.decided += block.len();
            self.block_bytes = tuning.block_bytes.min(2 * self.block_bytes);
            return Some(Decided::Block(start, room));
        }
        let (content, length) = match memchr(b'\n', rest) {
            Some(end) => (LineEnd::default().content(&rest[..end]), end + 1),
            None => (rest, rest.len()),
        };
        self.decided += length;
        let is_selected = room.matcher.is_match(content);
        Some(Decided::Line(
            is_selected.then(|| start..start + content.len()),
        ))
    }

    #[inline(never)]
    fn next_of_later_block(&mut self) -> Option<Range<usize>> {
        while self.given == self.ready.len() {
            match self.decide_next()? {
                Decided::Line(None) => {}
                Decided::Line(line) => return line,
                Decided::Block(start, room) => {
                    (self.offset, self.given) = (start, 0);
                    self.ready.fill(&room.block, &room.selected);
                }
            }
        }
        self.next()
    }
}

impl Iterator for SelectedLines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let Some(line) = self.ready.get(self.given) else {
            return self.next_of_later_block();
        };
        self.given += 1;
        Some(self.offset + line.start..self.offset + line.end)
    }

    fn count(mut self) -> usize {
        let mut count = self.ready.len() - self.given;
        while let Some(decided) = self.decide_next() {
            count += match decided {
                Decided::Block(_, room) => room.selected.count(room.block.isa),
                Decided::Line(line) => usize::from(line.is_some()),
            };
        }
        count
    }
}
