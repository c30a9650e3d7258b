//! Where the words of a hashed list stand in a line.

use std::sync::Arc;

use super::openings::Openings;
use super::text::{Found, Text};
use crate::charset::utf8;
use crate::select::WordList;

/// Each thread has a clone.
#[derive(Clone, Debug)]
pub(super) struct WordFinder {
    list: Arc<WordList>,
    openings: Arc<Openings>,
    /// The line as the list wants it. Its symbols may be folded, and so of other lengths.
    copy: Vec<u8>,
    copy_length: usize,
    /// Whether none is, so that places in the two are the same.
    is_aligned: bool,
    /// The same place in the line and in the copy. No word starts between the last `from` and it.
    places: (usize, usize),
    /// The words that start there.
    found: Vec<Found>,
}

impl WordFinder {
    pub fn new(list: WordList) -> Self {
        Self {
            openings: Arc::new(Openings::of(list.iter())),
            list: Arc::new(list),
            copy: Vec::new(),
            copy_length: 0,
            is_aligned: true,
            places: (0, 0),
            found: Vec::new(),
        }
    }

    pub fn begin_line(&mut self, text: Text) {
        self.copy_length = self.list.prepare(text.bytes(), &mut self.copy);
        self.is_aligned = !self.list.ignores_case() || text.bytes().is_ascii();
        self.places = (0, 0);
        self.found.clear();
    }

    /// The words at the first place from `from` on that has any, shortest first. Within a line, `from` must
    /// not go back.
    pub fn next(&mut self, text: Text, from: usize) -> &[Found] {
        if self.found.first().is_some_and(|found| found.start >= from) {
            return &self.found;
        }
        self.found.clear();
        let (line, copy) = (text.bytes(), &self.copy[..self.copy_length]);
        let after = |(at, in_copy): (usize, usize)| {
            if self.is_aligned {
                return (at + 1, at + 1);
            }
            (
                at + utf8::first_symbol(&line[at..]).1,
                in_copy + utf8::first_symbol(&copy[in_copy..]).1,
            )
        };
        let mut places = self.places;
        loop {
            if self.is_aligned {
                let start = self
                    .openings
                    .find(&self.copy, places.0.max(from)..copy.len());
                places = (start, start);
            }
            let (start, in_copy) = places;
            if start >= from {
                let least = self.openings.least_length(&self.copy[in_copy..]);
                self.list
                    .each_at(&self.copy, copy.len(), in_copy, least, |length, rule| {
                        let mut ends = places;
                        while ends.1 < in_copy + length {
                            ends = after(ends);
                        }
                        self.found.push(Found {
                            start,
                            end: ends.0,
                            rule,
                        });
                    });
            }
            if !self.found.is_empty() || start == line.len() {
                break;
            }
            places = after(places);
        }
        self.places = places;
        self.found.sort_unstable_by_key(|found| found.end);
        &self.found
    }
}
