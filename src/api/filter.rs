//! The lines of a language, for any number of threads: one line at a time, or a text block by block.

use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};

use super::error::{Error, past_limit};
use super::rules::Rules;
use crate::charset::LineEnd;
use crate::kernels::{Bitmap, Isa, Lines, Listing, PROBE_OVERREAD};
use crate::select::{Compiled, Matcher};
use crate::system::Pool;

/// The first block of a text is the largest over this, in case only its first lines are asked for.
const BLOCK_GROWTH: usize = 16;

pub(super) struct Filter {
    compiled: Arc<Compiled>,
    /// A shorter line is rejected at sight.
    shortest: usize,
    isa: Isa,
    rooms: Pool<Room>,
}

/// One thread's side of it.
struct Room {
    matcher: Matcher,
    block: Lines,
    selected: Bitmap,
    /// Where the lines of `block` lie in the text, if they are only those that pass the sieve.
    skimmed: Vec<Range<usize>>,
}

impl Room {
    /// Counts the selected lines in the first `length` bytes of `text`, and lists them if asked to.
    fn select(&mut self, text: &[u8], length: usize, listing: Option<&mut Listing>) -> usize {
        let Self {
            matcher,
            block,
            selected,
            skimmed,
        } = self;
        // Kernels read far past the end of a block, so they need a copy. A sieve reads only a little.
        let may_skim = length + PROBE_OVERREAD <= text.len() && matcher.would_skim(length);
        let few = may_skim.then(|| matcher.skim(text, length)).flatten();
        let is_skimmed = few.map(|few| few.clone_into(skimmed)).is_some();
        match is_skimmed {
            true => block.fill_with_lines(text, skimmed),
            false => block.fill(&text[..length]),
        }
        matcher.select(block, selected);
        match listing {
            Some(listing) if is_skimmed => {
                let pairs = skimmed.iter().zip(block.ranges());
                let chosen = pairs.filter(|(_, copy)| selected.get(copy.end));
                listing.fill_with(
                    chosen.map(|(line, copy)| line.start..line.start + block.content(copy).len()),
                );
            }
            Some(listing) => listing.fill(block, selected),
            None => {}
        }
        selected.count(block.isa)
    }
}

impl Filter {
    pub fn new(rules: &Rules) -> Result<Self, Error> {
        let compiled = Compiled::new(&rules.language, rules.memory, rules.isa, rules.tuning);
        Ok(Self {
            compiled: Arc::new(compiled.map_err(past_limit)?),
            shortest: rules.language.main.shortest(),
            isa: rules.isa,
            rooms: Pool::default(),
        })
    }

    #[inline(always)]
    fn in_room<T>(&self, work: impl FnOnce(&mut Room) -> T) -> T {
        let new = || Room {
            matcher: Matcher::new(self.compiled.clone()),
            block: Lines::new(LineEnd::default(), self.isa),
            selected: Bitmap::default(),
            skimmed: Vec::new(),
        };
        self.rooms.with(new, work)
    }

    #[inline]
    pub fn is_match(&self, line: &[u8]) -> bool {
        line.len() >= self.shortest && self.accepts(line)
    }

    fn accepts(&self, line: &[u8]) -> bool {
        // A line that is rejected early need not be read to its end for an LF.
        self.in_room(|room| room.matcher.is_match(line)) && memchr(b'\n', line).is_none()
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
enum Decided {
    /// With how many of its lines are selected.
    Block(usize),
    /// It is `None` if it is not selected.
    Line(Option<Range<usize>>),
}

impl SelectedLines<'_, '_> {
    /// The selected lines of a block become `ready` if it `lists` them.
    fn decide_next(&mut self, lists: bool) -> Option<Decided> {
        let (start, filter) = (self.decided, self.filter);
        let tuning = &filter.compiled.tuning;
        let rest = Some(&self.text[start..]).filter(|rest| !rest.is_empty())?;
        // A line that no block holds is a block of its own, unless its copy would cost too much.
        let longest = &rest[..rest.len().min(tuning.max_packed_bytes)];
        let usual = &longest[..longest.len().min(self.block_bytes)];
        if rest.len() >= tuning.min_sliced_bytes
            && let Some(last) = memrchr(b'\n', usual).or_else(|| memchr(b'\n', longest))
        {
            self.decided += last + 1;
            self.block_bytes = tuning.block_bytes.min(2 * self.block_bytes);
            if lists {
                (self.offset, self.given) = (start, 0);
            }
            let listing = lists.then_some(&mut self.ready);
            let count = filter.in_room(|room| room.select(rest, last + 1, listing));
            return Some(Decided::Block(count));
        }
        let (content, length) = match memchr(b'\n', rest) {
            Some(end) => (LineEnd::default().content(&rest[..end]), end + 1),
            None => (rest, rest.len()),
        };
        self.decided += length;
        let is_selected = filter.in_room(|room| room.matcher.is_match(content));
        Some(Decided::Line(
            is_selected.then(|| start..start + content.len()),
        ))
    }

    #[inline(never)]
    fn next_of_later_block(&mut self) -> Option<Range<usize>> {
        loop {
            match self.decide_next(true)? {
                Decided::Line(None) | Decided::Block(0) => {}
                Decided::Line(line) => return line,
                Decided::Block(_) => return self.next(),
            }
        }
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

    /// Within a block it keeps its place in a register, which shows where lines are short.
    fn fold<B, F: FnMut(B, Range<usize>) -> B>(mut self, mut result: B, mut add: F) -> B {
        while let Some(first) = self.next() {
            let moved = |line: Range<usize>| self.offset + line.start..self.offset + line.end;
            let rest = self.ready.onwards(self.given).map(moved);
            result = std::iter::once(first).chain(rest).fold(result, &mut add);
            self.given = self.ready.len();
        }
        result
    }

    fn count(mut self) -> usize {
        let mut count = self.ready.len() - self.given;
        while let Some(decided) = self.decide_next(false) {
            count += match decided {
                Decided::Block(selected) => selected,
                Decided::Line(line) => usize::from(line.is_some()),
            };
        }
        count
    }
}
