//! A search for a few needles: probes find candidates, and each is confirmed where it lies. Only then
//! is its line looked at.

use std::collections::BTreeMap;
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::finder::Finder;
use super::look::Looking;
use super::marks::Marks;
use super::spelling::{Frequencies, Spelling};
use crate::charset::{CharSet, LineEnd};
use crate::kernels::{Bitmap, Candidate, Isa, Lines};
use crate::tuning::Tuning;

/// The longest stretch of text that is probed at a time is so many times the shortest.
const STRETCH_GROWTH: usize = 64;

#[derive(Debug)]
pub(super) struct NeedleSearch {
    finders: Vec<Finder>,
    /// For the strays of the needles. They run only where the text is not ASCII.
    stray_finders: Vec<Finder>,
    isa: Isa,
    stretch_bytes: usize,
    dense_line_bytes: usize,
    max_candidates: usize,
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

impl Meaning<'_> {
    /// Marks the line that has a needle at the start of `rest`. Returns whether that is final.
    fn mark(
        &mut self,
        lines: &Lines,
        rest: Range<usize>,
        is_stray: bool,
        marks: &mut Marks,
    ) -> bool {
        match self {
            Self::Looked(looking) => return looking.look(lines, rest.start, rest.end, marks),
            Self::Accepted if !is_stray => marks.accept(rest.end),
            _ => marks.suspect(lines, rest.end),
        }
        true
    }
}

impl NeedleSearch {
    /// Until `with_strays`, it misses a needle that holds one. That will do for a trial.
    pub fn new(finders: Vec<Finder>, isa: Isa, tuning: &Tuning) -> Self {
        Self {
            isa,
            finders,
            stray_finders: Vec::new(),
            stretch_bytes: tuning.stretch_bytes,
            dense_line_bytes: tuning.dense_line_bytes,
            max_candidates: tuning.max_candidates,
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

    /// Gives `confirm` the candidates of each finder in turn, and whether they are strays. Returns about
    /// how many cycles finding them took, or `None` if they are too many to confirm.
    fn probe(
        &self,
        text: &[u8],
        stretch: Range<usize>,
        found: &mut Vec<Candidate>,
        mut confirm: impl FnMut(&Finder, &[Candidate], bool),
    ) -> Option<f64> {
        let (mut cycles, mut is_ascii) = (0.0, true);
        for (index, finder) in self.finders.iter().chain(&self.stray_finders).enumerate() {
            let are_strays = index >= self.finders.len();
            if are_strays && is_ascii {
                break;
            }
            let searched = finder.probes.find(self.isa, text, stretch.clone(), found);
            if found.len() > self.max_candidates {
                return None;
            }
            is_ascii = searched.is_ascii;
            cycles += finder.probes.cost(self.isa, stretch.len(), searched.hits);
            confirm(finder, found, are_strays);
        }
        Some(cycles)
    }

    pub fn find(
        &self,
        lines: &Lines,
        mut meaning: Meaning,
        room: &mut NeedleRoom,
        marks: &mut Marks,
    ) {
        let (text, costs, NeedleRoom { found, starts }) =
            (lines.bytes(), lines.isa.abilities(), room);
        // Both spare a long line from being read again: how far the lines are marked for good, and
        // the last needle with the end of its line.
        let (mut done, mut last_line, mut marked) = (0, 0..0, 0);
        let shortest = self.stretch_bytes.div_ceil(STRETCH_GROWTH);
        let mut length = shortest;
        starts.reset(0);
        while done < text.len() {
            let is_dense = done >= self.stretch_bytes
                && marked * self.dense_line_bytes > done
                && !matches!(meaning, Meaning::Looked(_));
            if is_dense && starts.words.is_empty() {
                starts.reset(text.len());
            }
            let stretch = done..text.len().min(done + length);
            done = stretch.end;
            let cycles = self.probe(
                lines.padded(),
                stretch.clone(),
                found,
                |finder, found, are_strays| {
                    if !starts.words.is_empty() && !are_strays {
                        for &candidate in found {
                            starts.set_if(candidate.0, finder.confirms(text, candidate));
                        }
                        marks.cycles += costs.dense_candidate * found.len() as f64;
                        return;
                    }
                    let mut wanted_from = 0;
                    for &(start, number) in found {
                        if start < wanted_from {
                            continue;
                        }
                        marks.cycles += costs.needle_candidate;
                        if !finder.confirms(text, (start, number)) {
                            continue;
                        }
                        if !last_line.contains(&start) {
                            last_line = start..lines.end_from(start);
                        }
                        if meaning.mark(lines, start..last_line.end, are_strays, marks) {
                            wanted_from = last_line.end + 1;
                            (done, marked) = (done.max(wanted_from), marked + 1);
                        }
                    }
                },
            );
            let Some(cycles) = cycles else {
                for end in lines.ends().ones_from(stretch.start) {
                    marks.suspect(lines, end);
                }
                break;
            };
            marks.cycles += cycles;
            // Where long lines have a needle early, most of a long stretch would be probed in vain.
            length = match done - stretch.end > self.dense_line_bytes {
                true => shortest,
                false => self.stretch_bytes.min(2 * length),
            };
        }
        if !starts.words.is_empty() {
            marks.add_lines(lines, starts, matches!(meaning, Meaning::Accepted));
        }
    }

    /// The least length of a line that `find_in_line` takes.
    pub fn shortest_line(&self, isa: Isa) -> usize {
        let finders = self.finders.iter().chain(&self.stray_finders);
        let lengths = finders.map(|finder| finder.probes.shortest_line(isa));
        lengths.max().unwrap_or(0)
    }

    /// Where a needle starts in a line that is in no block, or else a stray, and whether it is one.
    #[inline(always)]
    pub fn find_in_line(&self, isa: Isa, line: &[u8]) -> Option<(usize, bool)> {
        for finder in &self.finders {
            if let Some(start) = finder.find_in_line(isa, line) {
                return Some((start, false));
            }
        }
        if self.stray_finders.is_empty() || line.is_ascii() {
            return None;
        }
        let mut finders = self.stray_finders.iter();
        finders.find_map(|finder| Some((finder.find_in_line(isa, line)?, true)))
    }

    /// Lists the lines with a needle among the first `length` bytes of `padded`, without their
    /// terminators, and returns about how many cycles that took. Gives up if needles are dense. Whatever
    /// the bytes are or become, the lines ascend and lie within `length`.
    pub fn list_lines(
        &self,
        padded: &[u8],
        length: usize,
        terminator: u8,
        lines: &mut Vec<Range<usize>>,
    ) -> Option<f64> {
        let (text, found, mut cycles) = (&padded[..length], &mut Vec::new(), 0.0);
        lines.clear();
        for from in (0..length).step_by(self.stretch_bytes) {
            let stretch = from..length.min(from + self.stretch_bytes);
            cycles += self.probe(padded, stretch, found, |finder, found, _| {
                let needles = found
                    .iter()
                    .filter(|&&candidate| finder.confirms(text, candidate));
                lines.extend(needles.map(|&(start, _)| start..start));
            })?;
            if lines.len() * self.dense_line_bytes > 2 * length {
                return None;
            }
        }
        lines.sort_by_key(|line| line.start);
        let mut next = 0;
        lines.retain_mut(|line| {
            let Some(before) = text.get(next..line.start) else {
                return false;
            };
            let start = memrchr(terminator, before).map_or(next, |end| next + end + 1);
            let end = memchr(terminator, &text[line.start..])
                .map_or(length - 1, |rest| line.start + rest);
            (*line, next) = (start..end, end + 1);
            true
        });
        Some(cycles + self.isa.abilities().needle_candidate * lines.len() as f64)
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
        let probes = Vec::from_iter(probes).join("+");
        match needles {
            1 => format!("one needle, by {probes}-byte compares"),
            _ => format!("{needles} needles, by {probes}-byte teddy"),
        }
    }
}
