//! A block of whole lines, in a buffer that kernels may read some way past.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::find::find_bytes;
use super::survey::Survey;
use super::{Bitmap, Isa};
use crate::charset::LineEnd;
use crate::limits::LimitError;
use crate::system;

/// The bytes after the last line that exist, whatever they hold.
pub(super) const PADDING: usize = 32 << 10;
/// Some processors copy far slower to an address a few bytes past the source's place in its page.
const PAGE: usize = 4096;
/// Room for this much costs less than measuring what is needed.
const USUAL_BLOCK: usize = 1 << 20;
/// Copying one run of lines takes as long as compressing this many times 64 bytes.
const WORDS_PER_RUN: usize = 12;

#[derive(Debug)]
pub(crate) struct Lines {
    storage: Vec<u8>,
    /// Where the buffer starts in `storage`: at a page, as long as that has not moved.
    origin: usize,
    /// The lines, in `storage`.
    range: Range<usize>,
    /// Made when first needed: a search for something rare looks at few of the lines.
    survey: OnceCell<Survey>,
    spare_ends: RefCell<Bitmap>,
    pub line_end: LineEnd,
    pub isa: Isa,
}

impl Lines {
    pub fn new(line_end: LineEnd, isa: Isa) -> Self {
        Self {
            storage: Vec::new(),
            origin: 0,
            range: 0..0,
            survey: OnceCell::new(),
            spare_ends: RefCell::default(),
            line_end,
            isa,
        }
    }

    pub fn is_new(&self) -> bool {
        self.storage.is_empty()
    }

    /// The first `length` bytes of the buffer, to be filled and then sealed. It grows as needed.
    pub fn try_buffer(&mut self, length: usize) -> Result<&mut [u8], LimitError> {
        let missing = (self.origin + length + PADDING).saturating_sub(self.storage.len());
        if !self.storage.is_empty() {
            let reserve = || {
                self.storage
                    .try_reserve(missing)
                    .or_else(|_| self.storage.try_reserve_exact(missing))
            };
            system::fallibly(reserve).map_err(|_| LimitError::System { what: "the line" })?;
        }
        Ok(self.buffer(length))
    }

    fn buffer(&mut self, length: usize) -> &mut [u8] {
        if self.storage.is_empty() {
            // Fresh pages are zero already, and cost nothing until they are used.
            self.storage = vec![0; PAGE + length + length / 16 + PADDING];
            self.origin = self.storage.as_ptr().addr().wrapping_neg() % PAGE;
        } else if self.storage.len() < self.origin + length + PADDING {
            self.storage.resize(self.origin + length + PADDING, 0);
        }
        &mut self.storage[self.origin..][..length]
    }

    /// Makes `range` of the buffer the block. It must be empty or end with a terminator.
    pub fn seal(&mut self, range: Range<usize>) {
        let terminator = self.line_end.byte();
        let bytes = &self.buffer(range.end)[range.clone()];
        debug_assert!(bytes.last().is_none_or(|&last| last == terminator));
        self.range = self.origin + range.start..self.origin + range.end;
        if let Some(survey) = self.survey.take() {
            self.spare_ends.replace(survey.ends);
        }
    }

    /// Makes the block a copy of `bytes`, which are whole lines.
    pub fn fill(&mut self, bytes: &[u8]) {
        self.buffer(bytes.len()).copy_from_slice(bytes);
        self.seal(0..bytes.len());
    }

    /// Makes the block the whole lines that `write` puts in a buffer, whose length it returns. There is
    /// room for `most` bytes, and 64 more that may be overwritten.
    pub fn fill_with(&mut self, most: usize, write: impl FnOnce(&mut [u8]) -> usize) {
        let length = write(self.buffer(most + 64));
        self.seal(0..length);
    }

    /// Makes the block the `chosen` lines of `source`.
    pub fn fill_from(&mut self, source: &Lines, chosen: &Bitmap, count: usize) {
        let most = source.room_for(chosen);
        self.fill_with(most, |out| source.pack_into(chosen, count, out));
    }

    /// At least the length of the `chosen` lines, and just that if the block is large.
    pub fn room_for(&self, chosen: &Bitmap) -> usize {
        if self.len() <= USUAL_BLOCK {
            return self.len();
        }
        chosen.ones().map(|end| self.range_to(end).len() + 1).sum()
    }

    /// Copies the `count` lines whose ends are `chosen` to the start of `out`. Returns their length.
    pub fn pack(&self, chosen: &Bitmap, count: usize, out: &mut Vec<u8>) -> usize {
        if out.len() < self.len() + 64 {
            *out = vec![0; self.len() + self.len() / 16 + 64];
        }
        self.pack_into(chosen, count, out)
    }

    fn pack_into(&self, chosen: &Bitmap, count: usize, out: &mut [u8]) -> usize {
        let is_dense = count * WORDS_PER_RUN > chosen.words.len();
        let chunks = self.padded().as_chunks().0;
        if !is_dense && self.survey.get().is_none() {
            let mut length = 0;
            for line in chosen.ones().map(|end| self.range_to(end)) {
                out[length..][..=line.len()].copy_from_slice(&self.bytes()[line.start..=line.end]);
                length += line.len() + 1;
            }
            return length;
        }
        if is_dense
            && let Some(length) = self
                .isa
                .compress(chunks, &self.ends().words, &chosen.words, out)
        {
            return length;
        }
        self.pack_runs(chosen, out)
    }

    /// Neighbours are copied together.
    fn pack_runs(&self, chosen: &Bitmap, out: &mut [u8]) -> usize {
        let (mut length, mut from) = (0, 0);
        while let Some(first_end) = chosen.next(from) {
            let mut index = first_end / 64;
            let mut others =
                (self.ends().words[index] ^ chosen.words[index]) & (u64::MAX << (first_end % 64));
            while others == 0 && index + 1 < chosen.words.len() {
                index += 1;
                others = self.ends().words[index] ^ chosen.words[index];
            }
            from = chosen.start_of(index * 64 + others.trailing_zeros() as usize);
            let run = &self.bytes()[self.ends().start_of(first_end)..from];
            out[length..length + run.len()].copy_from_slice(run);
            length += run.len();
        }
        length
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.range.len()
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.storage[self.range.clone()]
    }

    /// The lines and `PADDING` more bytes.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.storage[self.range.start..self.range.end + PADDING]
    }

    #[inline]
    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let room = self.spare_ends.take();
            Survey::of(self.bytes(), self.line_end.byte(), self.isa, room)
        })
    }

    /// The terminators.
    #[inline]
    pub fn ends(&self) -> &Bitmap {
        &self.survey().ends
    }

    /// How many lines there are.
    pub fn count(&self) -> usize {
        self.survey().line_count
    }

    /// The same, if it takes no pass over the block.
    pub fn known_count(&self) -> Option<usize> {
        self.survey.get().map(|survey| survey.line_count)
    }

    /// Wrongly so only where there are no vectors.
    pub fn may_exceed_ascii(&self) -> bool {
        !self.survey().is_ascii
    }

    /// How many times 64 bytes it has, which is what most costs are counted in.
    pub fn chunks(&self) -> usize {
        self.len().div_ceil(64)
    }

    /// The first terminator at or after `at`, which must lie in the block.
    #[inline]
    pub fn end_from(&self, at: usize) -> usize {
        let end = match self.survey.get() {
            Some(survey) => survey.ends.next(at),
            None => memchr(self.line_end.byte(), &self.bytes()[at..]).map(|length| at + length),
        };
        end.expect("a block ends with a terminator")
    }

    /// The line whose terminator is at `end`, without that.
    #[inline]
    pub fn range_to(&self, end: usize) -> Range<usize> {
        let start = match self.survey.get() {
            Some(survey) => survey.ends.start_of(end),
            None => memrchr(self.line_end.byte(), &self.bytes()[..end]).map_or(0, |last| last + 1),
        };
        start..end
    }

    /// Every line, without its terminator.
    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut start = 0;
        self.ends()
            .ones()
            .map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// The symbols of a line: without the CR of a CRLF.
    #[inline]
    pub fn content(&self, line: Range<usize>) -> &[u8] {
        self.line_end.content(&self.bytes()[line])
    }

    /// Marks the bytes whose bits in `mask` are `value`.
    fn mark_bytes(&self, mask: u8, value: u8, marks: &mut Bitmap) {
        marks.words.resize(self.chunks(), 0);
        find_bytes(
            self.isa,
            self.padded().as_chunks().0,
            mask,
            value,
            &mut marks.words,
        );
        marks.truncate(self.len());
    }

    /// Marks the ends of the lines that are not all ASCII.
    pub fn mark_non_ascii(&self, marks: &mut Bitmap) {
        self.mark_bytes(0x80, 0x80, marks);
        marks.carry_to(self.ends(), self.isa);
    }

    /// Marks the CR of each CRLF. If there can be none, `marks` gets no words at all.
    pub(super) fn find_ending_crs(&self, marks: &mut Bitmap) {
        if self.line_end != LineEnd::LfOrCrlf || !self.survey().has_cr {
            return marks.reset(0);
        }
        self.mark_bytes(0xFF, b'\r', marks);
        let ends = &self.ends().words;
        let next_ends = ends[1.min(ends.len())..].iter().chain(&[0]);
        for ((crs, ends), next) in marks.words.iter_mut().zip(ends).zip(next_ends) {
            *crs &= ends >> 1 | next << 63;
        }
    }

    /// Of the ends of lines, marks those that were not marked, and no others.
    pub fn complement(&self, marks: &mut Bitmap) {
        marks.combine(self.ends(), self.isa, |marks, ends| marks ^ ends);
    }

    /// This block stands for the lines of another whose ends are `originals`, one for one. Marks
    /// in `out` those whose stand-ins are `accepted`.
    pub fn mark_originals(&self, accepted: &Bitmap, originals: &Bitmap, out: &mut Bitmap) {
        if accepted.next(0).is_some() {
            for (original, end) in originals.ones().zip(self.ends().ones()) {
                out.set_if(original, accepted.get(end));
            }
        }
    }
}
