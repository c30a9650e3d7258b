//! The lines in which a sieve has found something.

use crate::kernels::{Bitmap, Lines};

pub(super) struct Marks<'a> {
    pub accepted: &'a mut Bitmap,
    /// It gets its words with its first mark.
    pub possible: &'a mut Bitmap,
    pub possible_count: usize,
    pub cycles: f64,
}

impl Marks<'_> {
    pub fn accept(&mut self, end: usize) {
        self.accepted.set(end);
        if self.possible_count > 0 && self.possible.get(end) {
            self.possible.unset(end);
            self.possible_count -= 1;
        }
    }

    pub fn suspect(&mut self, lines: &Lines, end: usize) {
        if self.possible.words.is_empty() {
            self.possible.reset(lines.len());
        }
        if !self.accepted.get(end) && !self.possible.get(end) {
            self.possible.set(end);
            self.possible_count += 1;
        }
    }
}
