//! A block of whole lines, in a buffer that kernels may read some way past.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::bitmap::{BATCH_WORDS, Batch, list_ones};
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

fn first_page(storage: &[u8]) -> usize {
    storage.as_ptr().addr().wrapping_neg() % PAGE
}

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

    /// Gives its buffer, cut after the last line, for `other`. No lines are left.
    pub fn trade_buffer(&mut self, other: Vec<u8>) -> Vec<u8> {
        let mut buffer = std::mem::replace(&mut self.storage, other);
        buffer.truncate(self.range.end);
        self.origin = first_page(&self.storage);
        (self.range, self.survey) = (0..0, OnceCell::new());
        buffer
    }

    /// The addresses of all its memory.
    pub fn allocation(&self) -> Range<usize> {
        let start = self.storage.as_ptr().addr();
        start..start + self.storage.capacity()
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
            self.origin = first_page(&self.storage);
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

    /// Makes the block a copy of these lines of `text`, which are given without their terminators.
    pub fn fill_with_lines(&mut self, text: &[u8], lines: &[Range<usize>]) {
        let (terminator, total) = (
            self.line_end.byte(),
            lines.iter().map(|line| line.len() + 1).sum(),
        );
        let mut rest = self.buffer(total);
        for line in lines {
            let copy = rest.split_off_mut(..=line.len()).expect("there is room");
            copy[..line.len()].copy_from_slice(&text[line.clone()]);
            copy[line.len()] = terminator;
        }
        self.seal(0..total);
    }

    /// Drops all but these lines, which ascend and are given without their terminators.
    pub fn keep_lines(&mut self, lines: &[Range<usize>]) {
        let (text, mut length) = (&mut self.storage[self.range.clone()], 0);
        for line in lines {
            text.copy_within(line.start..=line.end, length);
            length += line.len() + 1;
        }
        let start = self.range.start - self.origin;
        self.seal(start..start + length);
    }

    /// Makes the block a copy of `bytes`, which are whole lines.
    pub fn fill(&mut self, bytes: &[u8]) {
        self.buffer(bytes.len()).copy_from_slice(bytes);
        self.seal(0..bytes.len());
    }

    /// Makes the block one line, all of which is symbols, even a CR at its end.
    pub fn fill_with_content(&mut self, content: &[u8]) {
        let ending: &[u8] = match self.line_end {
            LineEnd::LfOrCrlf if content.ends_with(b"\r") => b"\r\n",
            other => &[other.byte()],
        };
        let length = content.len() + ending.len();
        let (copy, rest) = self.buffer(length).split_at_mut(content.len());
        copy.copy_from_slice(content);
        rest.copy_from_slice(ending);
        self.seal(0..length);
    }

    /// Makes the block a copy of `bytes` that has a terminator at each of `ends`.
    pub fn fill_with_ends(&mut self, bytes: &[u8], ends: &Bitmap) {
        let (terminator, isa) = (self.line_end.byte(), self.isa);
        let copies = self.buffer(bytes.len()).chunks_mut(64 * BATCH_WORDS);
        let parts = bytes
            .chunks(64 * BATCH_WORDS)
            .zip(ends.words.chunks(BATCH_WORDS));
        isa.tuned(
            #[inline(always)]
            || {
                let batch: &mut Batch = &mut [0; _];
                for (copy, (bytes, ends)) in copies.zip(parts) {
                    copy.copy_from_slice(bytes);
                    for &mut end in list_ones::<2>(ends, batch) {
                        copy[usize::from(end)] = terminator;
                    }
                }
            },
        );
        self.seal(0..bytes.len());
    }

    /// Makes the block the whole lines that `write` puts in a buffer, whose length it returns. There is
    /// room for `most` bytes, and 64 more that may be overwritten.
    pub fn fill_with(&mut self, most: usize, write: impl FnOnce(&mut [u8]) -> usize) {
        let length = write(self.buffer(most + 64));
        self.seal(0..length);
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

    /// Makes longer lines, which end only at `ends`, and leaves there the ends that it had. Kernels would
    /// still stop at each terminator, so none may select from it any more.
    pub fn join(&mut self, ends: &mut Bitmap) {
        self.survey();
        let survey = self.survey.get_mut().expect("it has just been made");
        survey.line_count = ends.count(self.isa);
        std::mem::swap(&mut survey.ends, ends);
    }

    /// How many lines there are.
    pub fn count(&self) -> usize {
        self.survey().line_count
    }

    /// The same, if it takes no pass over the block.
    pub fn known_count(&self) -> Option<usize> {
        self.survey.get().map(|survey| survey.line_count)
    }

    /// These two say so wrongly only where there are no vectors.
    pub fn may_have_crlf(&self) -> bool {
        self.line_end == LineEnd::LfOrCrlf && self.survey().has_cr
    }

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
        marks.carry_to(self.ends());
    }

    /// Marks the CR of each CRLF.
    pub(super) fn find_ending_crs(&self, marks: &mut Bitmap) {
        self.mark_bytes(0xFF, b'\r', marks);
        let ends = &self.ends().words;
        if let Some((last, others)) = marks.words.split_last_mut() {
            *last &= ends[others.len()] >> 1;
            self.isa.tuned(|| {
                for (crs, ends) in others.iter_mut().zip(ends.windows(2)) {
                    *crs &= ends[0] >> 1 | ends[1] << 63;
                }
            });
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
