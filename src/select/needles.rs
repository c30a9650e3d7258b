//! A search for a few needles: probes find candidates, and each is confirmed where it lies. Only then
//! is its line looked at.

use std::collections::BTreeMap;

use super::look::Looking;
use super::marks::Marks;
use super::spelling::{Frequencies, Spelling};
use crate::charset::{CharSet, LineEnd};
use crate::kernels::{Bitmap, Candidate, Lines, Probes};
use crate::tuning::Tuning;

/// Some needles, and the one pass that finds them.
#[derive(Debug)]
pub(super) struct Finder {
    probes: Probes,
    spellings: Vec<Spelling>,
    /// The share of places that should pass the probes, were bytes independent of their neighbours.
    pub expected_hits: f64,
}

impl Finder {
    /// Compares at the `count` rarest places.
    pub fn of_one(spelling: &Spelling, count: usize, frequencies: &Frequencies) -> Self {
        let mut places = frequencies.rarest_places(spelling, count);
        places.sort_by_key(|&(place, _)| place);
        let base = places[0].0;
        let offsets = Vec::from_iter(places.iter().map(|(place, _)| place - base));
        Self {
            probes: Probes::new(&[spelling.aim(base)], &offsets),
            spellings: vec![spelling.clone()],
            expected_hits: places.iter().map(|(_, share)| share).product(),
        }
    }

    /// Teddy with `count` probes in a row, or at every second byte if that passes less. The other
    /// bytes of Cyrillic or Greek say next to nothing.
    pub fn of_several(spellings: &[Spelling], count: usize, frequencies: &Frequencies) -> Self {
        let with_stride = |stride: usize| {
            let offsets = Vec::from_iter((0..count).map(|index| stride * index));
            let best = |spelling| frequencies.rarest_base(spelling, &offsets);
            let (bases, shares): (Vec<usize>, Vec<f64>) = spellings.iter().map(best).unzip();
            (shares.iter().sum::<f64>(), bases, offsets)
        };
        let (near, far) = (with_stride(1), with_stride(2));
        let (expected_hits, bases, offsets) = if far.0 < near.0 { far } else { near };
        let aims = Vec::from_iter(
            spellings
                .iter()
                .zip(bases)
                .map(|(spelling, base)| spelling.aim(base)),
        );
        Self {
            probes: Probes::new(&aims, &offsets),
            spellings: spellings.to_vec(),
            expected_hits,
        }
    }
}

#[derive(Debug)]
pub(super) struct NeedleSearch {
    finders: Vec<Finder>,
    /// For the strays of the needles. They run only where the text is not ASCII.
    stray_finders: Vec<Finder>,
    stretch_bytes: usize,
    dense_line_bytes: usize,
}

/// One thread's side of a search.
#[derive(Debug, Default)]
pub(super) struct NeedleRoom {
    found: Vec<Candidate>,
    /// Where needles start, once so many lines have one that they are better marked all at once.
    starts: Bitmap,
}

/// What a needle says of its line.
pub(super) enum Meaning<'a> {
    Accepted,
    Possible,
    /// Whatever a look around it shows.
    Looked(Looking<'a>),
}

impl NeedleSearch {
    /// Until `with_strays`, it misses a needle that holds one. That will do for a trial.
    pub fn new(finders: Vec<Finder>, tuning: &Tuning) -> Self {
        Self {
            finders,
            stray_finders: Vec::new(),
            stretch_bytes: tuning.stretch_bytes,
            dense_line_bytes: tuning.dense_line_bytes,
        }
    }

    pub fn with_strays(mut self, line_end: LineEnd, frequencies: &Frequencies) -> Self {
        let mut by_first_byte: BTreeMap<u8, Vec<char>> = BTreeMap::new();
        let spellings = self.finders.iter().flat_map(|finder| &finder.spellings);
        for &stray in spellings.flat_map(|spelling| &spelling.strays) {
            let first = stray.encode_utf8(&mut [0; 4]).as_bytes()[0];
            by_first_byte.entry(first).or_default().push(stray);
        }
        let stray_finder = |strays: Vec<char>| {
            let spelling = Spelling::of(&vec![CharSet::from_iter(strays)], line_end.symbol());
            Finder::of_one(&spelling, 1, frequencies)
        };
        self.stray_finders = by_first_byte.into_values().map(stray_finder).collect();
        self
    }

    pub fn find(
        &self,
        lines: &Lines,
        mut meaning: Meaning,
        room: &mut NeedleRoom,
        marks: &mut Marks,
    ) {
        let (text, costs) = (lines.bytes(), lines.isa.abilities());
        // Both spare a long line from being read again: how far the lines are marked for good, and
        // the last hit with the end of its line.
        let (mut done, mut last_line) = (0, 0..0);
        let (NeedleRoom { found, starts }, mut marked) = (room, 0);
        starts.reset(0);
        while done < text.len() {
            let is_dense = !starts.words.is_empty()
                || (marked * self.dense_line_bytes > done
                    && !matches!(meaning, Meaning::Looked(_)));
            if is_dense && starts.words.is_empty() {
                starts.reset(text.len());
            }
            let stretch = done..text.len().min(done + self.stretch_bytes);
            done = stretch.end;
            let mut is_ascii = true;
            for (index, finder) in self.finders.iter().chain(&self.stray_finders).enumerate() {
                let is_for_strays = index >= self.finders.len();
                if is_for_strays && is_ascii {
                    break;
                }
                let searched = finder.probes.find(lines, stretch.clone(), found);
                is_ascii = searched.is_ascii;
                marks.cycles += finder.probes.cost(lines.isa, stretch.len(), searched.hits);
                if is_dense && !is_for_strays {
                    for &(start, number) in found.iter() {
                        starts.set_if(start, finder.spellings[number].starts(&text[start..]));
                    }
                    marks.cycles += costs.dense_candidate * found.len() as f64;
                    continue;
                }
                let mut wanted_from = 0;
                for &(start, number) in found.iter() {
                    if start < wanted_from {
                        continue;
                    }
                    marks.cycles += costs.needle_candidate;
                    if !finder.spellings[number].starts(&text[start..]) {
                        continue;
                    }
                    if !last_line.contains(&start) {
                        last_line = start..lines.end_from(start);
                    }
                    let end = last_line.end;
                    let is_done = match &mut meaning {
                        Meaning::Accepted if !is_for_strays => {
                            marks.accept(end);
                            true
                        }
                        Meaning::Looked(looking) => looking.look(lines, start, end, marks),
                        _ => {
                            marks.suspect(lines, end);
                            true
                        }
                    };
                    if is_done {
                        wanted_from = end + 1;
                        done = done.max(wanted_from);
                        marked += 1;
                    }
                }
            }
        }
        if !starts.words.is_empty() {
            marks.add_lines(lines, starts, matches!(meaning, Meaning::Accepted));
        }
    }

    pub fn describe(&self) -> String {
        let needles: usize = self
            .finders
            .iter()
            .map(|finder| finder.spellings.len())
            .sum();
        let probes = self
            .finders
            .iter()
            .map(|finder| finder.probes.len().to_string());
        let kind = if needles == self.finders.len() {
            "compares"
        } else {
            "teddy"
        };
        format!(
            "{kind} at {} places for {needles} needles",
            Vec::from_iter(probes).join("+")
        )
    }
}
