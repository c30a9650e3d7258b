//! A reader whose first bytes can be looked at, and are then still to be read.

use std::cell::Cell;
use std::io::{self, Read};

use super::source::Pause;

/// One read brings all of a small file, and all that tells whether a larger one is binary.
pub(super) const HEAD_BYTES: usize = 8 << 10;

thread_local! {
    /// The room of the last one. Making it anew would take a twentieth of the search of a tree.
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

pub(super) struct Head<'a> {
    room: Vec<u8>,
    /// The bytes in it that have been looked at, and those of them that have been read.
    length: usize,
    taken: usize,
    /// What ended the looking, which comes after those.
    error: Option<io::Error>,
    /// `None` at its end, which a terminal reports only once.
    rest: Option<Box<dyn Read + Send + 'a>>,
}

impl<'a> Head<'a> {
    pub fn new(reader: impl Read + Send + 'a) -> Self {
        Self {
            room: SPARE.take(),
            length: 0,
            taken: 0,
            error: None,
            rest: Some(Box::new(reader)),
        }
    }

    /// The bytes that are next. It reads until they are `enough`, or until the input ends or fails.
    /// `enough` is also told whether the input has paused for long.
    pub fn look(&mut self, enough: impl Fn(&[u8], bool) -> bool) -> &[u8] {
        self.room.resize(self.taken + HEAD_BYTES, 0);
        while let Some(rest) = self.rest.as_mut().filter(|_| self.error.is_none())
            && let (seen, room @ [_, ..]) =
                self.room[self.taken..].split_at_mut(self.length - self.taken)
            && !enough(seen, false)
        {
            match rest.read(room) {
                Ok(0) => self.rest = None,
                Ok(count) => self.length += count,
                Err(error) => match Pause::of(&error) {
                    Some(pause) if !enough(seen, pause == Pause::Long) => {}
                    _ => self.error = Some(error),
                },
            }
        }
        &self.room[self.taken..self.length]
    }
}

impl Drop for Head<'_> {
    fn drop(&mut self) {
        SPARE.set(std::mem::take(&mut self.room));
    }
}

impl Read for Head<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken < self.length {
            let count = (&self.room[self.taken..self.length]).read(buffer)?;
            self.taken += count;
            return Ok(count);
        }
        match (self.error.take(), &mut self.rest) {
            (Some(error), _) => Err(error),
            (None, Some(rest)) => rest.read(buffer),
            (None, None) => Ok(0),
        }
    }
}
