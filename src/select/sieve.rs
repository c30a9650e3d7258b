//! Sieves: searches for what every matching line must contain, which pass over most lines faster
//! than any automaton can.

use std::sync::Arc;

use memchr::memmem;

use super::byte_dfa::ByteDfa;
use super::words::{WordList, WordScratch};
use crate::charset::CharSet;
use crate::kernels::{BUCKETS, Bitmap, ByteSet, Lines, Teddy};
use crate::pattern::{Literals, Needle};

/// Buckets that hold more than this in all let nearly everything through.
pub(super) const MAX_WINDOW_NEEDLES: usize = 64;

/// How far around a hit a match is looked for.
const NEAR_BEFORE: usize = 24;
const NEAR_AFTER: usize = 56;
/// A line gets one such look, and one more for each so many of its bytes.
pub(super) const LONG_LINE: usize = 1_000;

#[derive(Debug)]
enum Search {
    Teddy(Teddy),
    Substring(Box<memmem::Finder<'static>>),
    Words(Arc<WordList>),
}

#[derive(Debug)]
pub(super) struct Sieve {
    search: Search,
    /// Whether the lines that it finds are accepted, rather than just possible.
    pub is_exact: bool,
}

/// The share of a sample that each byte makes up; never zero.
pub(super) struct Frequencies([f64; 256]);

impl Frequencies {
    pub fn of(counts: &[u32; 256]) -> Self {
        let total = f64::from(counts.iter().sum::<u32>() + 1);
        Self(counts.map(|count| (f64::from(count) + 0.25) / total))
    }

    /// The rarest `width` places in a row, and how often they might be found.
    fn rarest<'a>(&self, sequence: &'a [ByteSet], width: usize) -> (f64, &'a [ByteSet]) {
        let shares: Vec<f64> = sequence
            .iter()
            .map(|set| set.bytes().map(|byte| self.0[usize::from(byte)]).sum())
            .collect();
        let width = width.min(sequence.len());
        let windows = shares
            .windows(width)
            .map(|shares| shares.iter().product::<f64>())
            .zip(sequence.windows(width));
        windows
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a needle is not empty")
    }
}

/// A needle in UTF-8.
struct Spelling {
    /// With the shortest symbols of each set.
    sequence: Vec<ByteSet>,
    /// The symbols left out of that.
    long_symbols: Vec<char>,
    /// Whether `sequence` is found just where the needle is.
    is_exact: bool,
}

impl Spelling {
    fn of(needle: &Needle, terminator: char) -> Self {
        let mut spelling = Self {
            sequence: Vec::new(),
            long_symbols: Vec::new(),
            is_exact: true,
        };
        for set in needle {
            let length = set.first().map_or(1, char::len_utf8);
            let mut places = vec![ByteSet::default(); length];
            for symbol in set.symbols() {
                if symbol.len_utf8() == length {
                    places
                        .iter_mut()
                        .zip(symbol.encode_utf8(&mut [0; 4]).bytes())
                        .for_each(|(place, byte)| place.insert(byte));
                } else {
                    spelling.long_symbols.push(symbol);
                }
            }
            let spelled: usize = places.iter().map(|place| place.bytes().count()).product();
            spelling.is_exact &=
                spelled == set.len() && !set.contains('\r') && !set.contains(terminator);
            spelling.sequence.extend(places);
        }
        spelling.is_exact &= spelling.long_symbols.is_empty();
        spelling
    }
}

impl Sieve {
    pub fn of_words(words: Arc<WordList>, is_exact: bool) -> Self {
        Self {
            search: Search::Words(words),
            is_exact,
        }
    }

    /// The best that Teddy with a window of `width` bytes can do.
    pub fn of_teddy(
        literals: &Literals,
        width: usize,
        frequencies: &Frequencies,
        terminator: char,
    ) -> Option<Self> {
        let spell = |needle: &Needle| Spelling::of(needle, terminator);
        let fits = |needle: &Needle| {
            !needle.is_empty() && spell(needle).is_exact && spell(needle).sequence.len() <= width
        };
        let exact = literals
            .exact
            .as_ref()
            .filter(|needles| needles.len() <= BUCKETS && needles.iter().all(fits));
        let needles = match exact {
            Some(needles) => needles.iter().collect(),
            None => {
                literals
                    .requirement
                    .cheapest(&|needle| frequencies.rarest(&spell(needle).sequence, width).0)?
                    .1
            }
        };
        if needles.len() > MAX_WINDOW_NEEDLES {
            return None;
        }
        let spellings: Vec<Spelling> = needles.into_iter().map(spell).collect();
        let mut sequences: Vec<&[ByteSet]> = spellings
            .iter()
            .map(|spelling| frequencies.rarest(&spelling.sequence, width).1)
            .collect();
        // A line that holds a needle with a long symbol holds that symbol's first two bytes.
        let mut long_starts = [ByteSet::default(); 2];
        for symbol in spellings.iter().flat_map(|spelling| &spelling.long_symbols) {
            long_starts
                .iter_mut()
                .zip(symbol.encode_utf8(&mut [0; 4]).bytes())
                .for_each(|(place, byte)| place.insert(byte));
        }
        if long_starts != [ByteSet::default(); 2] {
            sequences.push(&long_starts[..width.min(2)]);
        }
        // Those that must share a bucket had better be alike.
        sequences.sort_by_key(|&sequence| (sequence.len(), sequence));
        sequences.dedup();
        let count = sequences.len();
        let bucketed = sequences
            .into_iter()
            .enumerate()
            .map(|(index, sequence)| (index * BUCKETS / count, sequence));
        Some(Self {
            search: Search::Teddy(Teddy::new(width, exact.is_some(), bucketed)),
            is_exact: exact.is_some(),
        })
    }

    /// A search for one string, which needs no vector kernel of ours.
    pub fn of_substring(literals: &Literals) -> Option<Self> {
        let longest = |needle: &Needle| longest_string(needle, CharSet::only);
        let (_, needles) = literals
            .requirement
            .cheapest(&|needle| 1.0 + 0.5_f64.powi(longest(needle).len() as i32))?;
        let [needle] = needles[..] else { return None };
        let string = Some(longest(needle)).filter(|string| !string.is_empty())?;
        Some(Self {
            search: Search::Substring(Box::new(memmem::Finder::new(&string).into_owned())),
            is_exact: false,
        })
    }

    /// Marks the ends of the lines that are `accepted`, and, unless it is exact, of those that are
    /// `possible`. It has a `confirmer` if a match in any part of a line is one in the line.
    /// Returns about how many cycles it took.
    pub fn find(
        &self,
        lines: &Lines,
        scratch: &mut WordScratch,
        confirmer: Option<&mut ByteDfa>,
        accepted: &mut Bitmap,
        possible: &mut Bitmap,
    ) -> f64 {
        let costs = lines.isa.abilities();
        let chunks = lines.ends.words.len() as f64;
        let (found, mut confirming) = if self.is_exact {
            (accepted, None)
        } else {
            (possible, Some(accepted))
        };
        confirming
            .iter_mut()
            .for_each(|confirmed| confirmed.reset(lines.len()));
        match &self.search {
            Search::Teddy(teddy) => {
                teddy.find(lines, found);
                let confirming_cycles =
                    confirmer.zip(confirming).map_or(0.0, |(dfa, confirmed)| {
                        confirm_near(dfa, lines, found, confirmed)
                    });
                found.carry_to(&lines.ends, lines.isa);
                confirming_cycles + chunks * teddy.cost(lines.isa)
            }
            Search::Substring(finder) => {
                found.reset(lines.len());
                let (mut from, mut hits) = (0, 0.0);
                while let Some(end) = finder
                    .find(&lines.bytes()[from..])
                    .and_then(|at| lines.ends.next(from + at))
                {
                    found.set(end);
                    (from, hits) = (end + 1, hits + 1.0);
                }
                costs.substring * chunks + costs.substring_hit * hits
            }
            Search::Words(words) => words.find(lines, scratch, found),
        }
    }

    pub fn describe(&self) -> String {
        let exactly = if self.is_exact { ", exact" } else { "" };
        match &self.search {
            Search::Teddy(teddy) => format!("teddy on {} bytes{exactly}", teddy.width()),
            Search::Substring(finder) => {
                format!("substring {:?}", String::from_utf8_lossy(finder.needle()))
            }
            Search::Words(words) => format!("hashed list of {} words{exactly}", words.len()),
        }
    }
}

/// Spares long lines a walk: looks for a match just around each of the `hits`, and moves the lines
/// that have one to `confirmed`. Returns about how many cycles it took.
fn confirm_near(
    dfa: &mut ByteDfa,
    lines: &Lines,
    hits: &mut Bitmap,
    confirmed: &mut Bitmap,
) -> f64 {
    let (text, mut from, mut walked) = (lines.bytes(), 0, 0);
    let starts_symbol = |at: &usize| text[*at] & 0xC0 != 0x80;
    while let Some(first_hit) = hits.next(from)
        && let Some(line) = lines.ends.next(first_hit).map(|end| lines.range_to(end))
    {
        let is_confirmed = |hit: usize| {
            let start = (hit.saturating_sub(NEAR_BEFORE).max(line.start)..=hit)
                .find(starts_symbol)
                .unwrap_or(line.end);
            let end = (start..=line.end.min(hit + NEAR_AFTER))
                .rfind(starts_symbol)
                .unwrap_or(start);
            walked += NEAR_BEFORE + NEAR_AFTER;
            dfa.accepts(&text[start..end], usize::MAX) == Some(true)
        };
        // A line with many hits that fail is better walked whole.
        if hits
            .ones_within(line.clone())
            .take(1 + line.len() / LONG_LINE)
            .any(is_confirmed)
        {
            confirmed.set(line.end);
            hits.clear(line.clone());
        }
        from = line.end + 1;
    }
    lines.isa.abilities().walk_byte * walked as f64
}

/// The longest stretch of `needle` in which `symbol_of` finds one symbol for each set.
pub(super) fn longest_string(
    needle: &Needle,
    symbol_of: impl Fn(&CharSet) -> Option<char>,
) -> String {
    let symbols: Vec<Option<char>> = needle.iter().map(symbol_of).collect();
    symbols
        .split(Option::is_none)
        .max_by_key(|stretch| stretch.len())
        .unwrap_or_default()
        .iter()
        .flatten()
        .collect()
}
