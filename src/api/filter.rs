//! The lines of a language, for any number of threads: one line at a time, or a text block by block.

use std::cell::{RefCell, RefMut};
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};
use thread_local::ThreadLocal;

use super::error::{Error, past_limit};
use super::rules::Rules;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::select::{Compiled, Matcher};

/// The first block of a text is the largest over this, in case only its first lines are asked for.
const BLOCK_GROWTH: usize = 16;

pub(super) struct Filter {
    compiled: Arc<Compiled>,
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
            isa: rules.isa,
            rooms: ThreadLocal::new(),
        })
    }

    /// It is never held while the caller's code runs.
    #[inline(always)]
    fn room(&self) -> RefMut<'_, Room> {
        let new = || {
            RefCell::new(Room {
                matcher: Matcher::new(self.compiled.clone()),
                block: Lines::new(LineEnd::default(), self.isa),
                selected: Bitmap::default(),
            })
        };
        self.rooms.get_or(new).borrow_mut()
    }

    pub fn is_match(&self, line: &[u8]) -> bool {
        // A line that is rejected early need not be read to its end for an LF.
        self.room().matcher.is_match(line) && memchr(b'\n', line).is_none()
    }

    pub fn lines<'r, 't>(&'r self, text: &'t [u8]) -> SelectedLines<'r, 't> {
        SelectedLines {
            filter: self,
            text,
            decided: 0,
            block_bytes: self.compiled.tuning.block_bytes.div_ceil(BLOCK_GROWTH),
            ready: Vec::new(),
            given: 0,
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
    ready: Vec<Range<usize>>,
    given: usize,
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
        let (most, mut room) = (self.block_bytes.min(rest.len()), self.filter.room());
        if rest.len() >= tuning.min_sliced_bytes
            && let Some(last) = memrchr(b'\n', &rest[..most])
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
        self.given = 0;
        self.ready.clear();
        while self.ready.is_empty() {
            match self.decide_next()? {
                Decided::Line(None) => {}
                Decided::Line(line) => return line,
                Decided::Block(start, room) => room.list(start, &mut self.ready),
            }
        }
        self.next()
    }
}

impl Room {
    fn list(&self, offset: usize, lines: &mut Vec<Range<usize>>) {
        let Self {
            block, selected, ..
        } = self;
        block.isa.tuned(
            #[inline(always)]
            || {
                for line in selected.ones().map(|end| block.range_to(end)) {
                    let start = offset + line.start;
                    lines.push(start..start + block.content(line).len());
                }
            },
        );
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
        Some(line.clone())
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
