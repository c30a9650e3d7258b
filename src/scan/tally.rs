//! How often each distinct thing was written.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::io::{self, Write};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::line::LineWrite;
use crate::limits::Size;

#[derive(Clone, Copy, Debug)]
struct Thing {
    start: usize,
    end: usize,
    count: u64,
}

/// A writer for which each line of output is a thing.
#[derive(Debug)]
pub(crate) struct Tally {
    /// The distinct things in a row, and from `settled` on the one that is being written.
    text: Vec<u8>,
    settled: usize,
    things: HashTable<Thing>,
    /// Seeded at random, since the things come from the input.
    hasher: RandomState,
    memory: Size,
}

impl Tally {
    pub fn new(memory: Size) -> Self {
        Self {
            text: Vec::new(),
            settled: 0,
            things: HashTable::new(),
            hasher: RandomState::default(),
            memory,
        }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.settled = 0;
        self.things.clear();
    }

    pub fn add(&mut self, thing: &[u8], count: u64) -> io::Result<()> {
        self.write_all(thing)?;
        self.settle(count)
    }

    pub fn merge(&mut self, other: &Self) -> io::Result<()> {
        other
            .things()
            .try_for_each(|(thing, count)| self.add(thing, count))
    }

    fn things(&self) -> impl Iterator<Item = (&[u8], u64)> {
        (self.things.iter()).map(|thing| (&self.text[thing.start..thing.end], thing.count))
    }

    /// The most frequent first, and those that tie by their bytes without the last, which ends each.
    pub fn sorted(&self) -> impl Iterator<Item = (&[u8], u64)> {
        // Most comparisons are decided by the first bytes, which spares a look at the text.
        let mut rows = Vec::from_iter(self.things().map(|(thing, count)| {
            let bare = &thing[..thing.len() - 1];
            let first = std::array::from_fn(|at| bare.get(at).copied().unwrap_or(0));
            (Reverse(count), u64::from_be_bytes(first), bare, thing)
        }));
        rows.sort_unstable();
        rows.into_iter()
            .map(|(Reverse(count), .., thing)| (thing, count))
    }

    #[inline]
    fn settle(&mut self, count: u64) -> io::Result<()> {
        let (text, start) = (&self.text, self.settled);
        let bytes = |thing: &Thing| &text[thing.start..thing.end];
        let hash = |thing: &Thing| self.hasher.hash_one(bytes(thing));
        let new = Thing {
            start,
            end: text.len(),
            count,
        };
        match self
            .things
            .entry(hash(&new), |known| bytes(known) == bytes(&new), hash)
        {
            Entry::Occupied(known) => {
                known.into_mut().count += count;
                self.text.truncate(start);
                Ok(())
            }
            Entry::Vacant(room) => {
                room.insert(new);
                self.settled = new.end;
                self.hold()
            }
        }
    }

    /// About how much memory it takes. The table is about half full, and sorting takes as much again.
    pub fn size(&self) -> usize {
        self.text.len() + 4 * size_of::<Thing>() * self.things.len()
    }

    fn hold(&self) -> io::Result<()> {
        self.memory
            .hold(self.size(), "the tally")
            .map_err(io::Error::other)
    }
}

impl Write for Tally {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.text.extend_from_slice(bytes);
        if self.text.len() > self.memory.0 {
            return self.hold();
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl LineWrite for Tally {
    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        self.settle(1)
    }
}
