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

    /// Marks the line of each of the `places`, which are used up.
    pub fn add_lines(&mut self, lines: &Lines, places: &mut Bitmap, are_accepted: bool) {
        let isa = lines.isa;
        places.carry_to(lines.ends());
        if are_accepted {
            self.accepted.combine(places, isa, |a, b| a | b);
        } else {
            places.combine(self.possible, isa, |a, b| a | b);
            std::mem::swap(self.possible, places);
        }
        self.possible
            .combine(self.accepted, isa, |possible, accepted| {
                possible & !accepted
            });
        self.possible_count = self.possible.count(isa);
        self.cycles += isa.abilities().survey * lines.chunks() as f64;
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
