//! A block of whole lines, in a buffer that kernels may read some way past.

use std::ops::Range;

use super::{Bitmap, Isa};
use crate::charset::LineEnd;
use crate::limits::LimitError;
use crate::system;

/// The bytes after the last line that exist, whatever they hold.
pub(super) const PADDING: usize = 32 << 10;

#[derive(Debug)]
pub(crate) struct Lines {
    buffer: Vec<u8>,
    range: Range<usize>,
    /// The terminators.
    pub ends: Bitmap,
    pub line_end: LineEnd,
    pub isa: Isa,
}

impl Lines {
    pub fn new(line_end: LineEnd, isa: Isa) -> Self {
        Self {
            buffer: Vec::new(),
            range: 0..0,
            ends: Bitmap::default(),
            line_end,
            isa,
        }
    }

    /// The first `length` bytes of the buffer, to be filled and then sealed. It grows as needed.
    pub fn try_buffer(&mut self, length: usize) -> Result<&mut [u8], LimitError> {
        let missing = (length + PADDING).saturating_sub(self.buffer.len());
        if !self.buffer.is_empty() {
            let reserve = || {
                self.buffer
                    .try_reserve(missing)
                    .or_else(|_| self.buffer.try_reserve_exact(missing))
            };
            system::fallibly(reserve).map_err(|_| LimitError::System { what: "the line" })?;
        }
        Ok(self.buffer(length))
    }

    pub(super) fn buffer(&mut self, length: usize) -> &mut [u8] {
        if self.buffer.is_empty() {
            // Fresh pages are zero already, and cost nothing until they are used.
            self.buffer = vec![0; length + PADDING];
        } else if self.buffer.len() < length + PADDING {
            self.buffer.resize(length + PADDING, 0);
        }
        &mut self.buffer[..length]
    }

    /// Makes `range` of the buffer the block. It must be empty or end with a terminator.
    pub fn seal(&mut self, range: Range<usize>) {
        self.buffer(range.end);
        self.range = range;
        let chunks = &self.buffer[self.range.start..].as_chunks().0[..self.len().div_ceil(64)];
        self.ends.words.resize(chunks.len(), 0);
        self.isa
            .find_bytes(chunks, 0xFF, self.line_end.byte(), &mut self.ends.words);
        self.ends.truncate(self.range.len());
    }

    /// Makes the block a copy of `bytes`, which are whole lines.
    pub fn fill(&mut self, bytes: &[u8]) {
        self.buffer(bytes.len()).copy_from_slice(bytes);
        self.seal(0..bytes.len());
    }

    /// Makes the block the `chosen` lines of `source`.
    pub(super) fn fill_from(&mut self, source: &Lines, chosen: &Bitmap, count: usize) {
        let length = source.pack(chosen, count, &mut self.buffer);
        self.seal(0..length);
    }

    /// Copies the `count` lines whose ends are `chosen` to the start of `out`. Returns their length.
    pub fn pack(&self, chosen: &Bitmap, count: usize, out: &mut Vec<u8>) -> usize {
        if out.len() < self.len() + PADDING {
            *out = vec![0; self.len() + PADDING + self.len() / 16];
        }
        let is_dense = count * 32 > chosen.words.len();
        is_dense
            .then(|| self.isa.compress(self, chosen, out))
            .flatten()
            .unwrap_or_else(|| self.pack_runs(chosen, out))
    }

    /// Neighbours are copied together.
    pub(super) fn pack_runs(&self, chosen: &Bitmap, out: &mut [u8]) -> usize {
        let (mut length, mut from) = (0, 0);
        while let Some(first_end) = chosen.next(from) {
            let mut index = first_end / 64;
            let mut others =
                (self.ends.words[index] ^ chosen.words[index]) & (u64::MAX << (first_end % 64));
            while others == 0 && index + 1 < chosen.words.len() {
                index += 1;
                others = self.ends.words[index] ^ chosen.words[index];
            }
            from = chosen.start_of(index * 64 + others.trailing_zeros() as usize);
            let run = &self.bytes()[self.ends.start_of(first_end)..from];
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
        &self.buffer[self.range.clone()]
    }

    /// The lines and `PADDING` more bytes.
    #[inline]
    pub(super) fn padded(&self) -> &[u8] {
        &self.buffer[self.range.start..self.range.end + PADDING]
    }

    /// The line whose terminator is at `end`, without that.
    #[inline]
    pub fn range_to(&self, end: usize) -> Range<usize> {
        self.ends.start_of(end)..end
    }

    /// Every line, without its terminator.
    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut start = 0;
        self.ends
            .ones()
            .map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// The symbols of a line: without the CR of a CRLF.
    #[inline]
    pub fn content(&self, line: Range<usize>) -> &[u8] {
        self.line_end.content(&self.bytes()[line])
    }

    /// This block stands for the lines of another whose ends are `originals`, one for one. Marks
    /// in `out` those whose stand-ins are `accepted`.
    pub fn mark_originals(&self, accepted: &Bitmap, originals: &Bitmap, out: &mut Bitmap) {
        for (original, end) in originals.ones().zip(self.ends.ones()) {
            out.set_if(original, accepted.get(end));
        }
    }
}
