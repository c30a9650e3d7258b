//! The output that a block carries with it.

use std::io::{self, Write};

use super::line::LineWrite;
use super::tally::Tally;
use crate::kernels::{Bitmap, Lines};

/// A buffer that refuses to grow.
#[derive(Debug, Default)]
pub(crate) struct Page {
    room: Vec<u8>,
    pub(super) length: usize,
    /// It stands for the lines before this position in the block.
    pub(super) covered: usize,
    pub match_count: u64,
    /// If output is tallied, it is here instead.
    pub tally: Option<Tally>,
}

impl Page {
    /// One that holds this output, of no block in particular.
    pub fn of(output: Vec<u8>) -> Self {
        Self {
            length: output.len(),
            room: output,
            ..Self::default()
        }
    }

    /// About how much memory a copy would take.
    pub fn size(&self) -> usize {
        self.tally.as_ref().map_or(self.length, Tally::size)
    }

    pub fn clear(&mut self) {
        self.length = 0;
        self.covered = 0;
        self.match_count = 0;
    }

    pub fn make_room(&mut self, bytes: usize) {
        if self.room.len() < bytes {
            // Fresh pages are zero already, and cost nothing until they are used.
            self.room = vec![0; bytes];
        }
    }

    /// Makes it the `count` lines whose ends are `selected`.
    pub fn pack(&mut self, lines: &Lines, selected: &Bitmap, count: usize) {
        self.length = lines.pack(selected, count, &mut self.room);
        self.covered = lines.len();
    }

    pub(super) fn is_blank(&self) -> bool {
        self.covered == 0 || (self.length == 0 && self.tally.is_none())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.room[..self.length]
    }
}

impl Write for Page {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        let end = self.length + bytes.len();
        let room = self.room.get_mut(self.length..end);
        room.ok_or(io::ErrorKind::WriteZero)?.copy_from_slice(bytes);
        self.length = end;
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl LineWrite for Page {}
