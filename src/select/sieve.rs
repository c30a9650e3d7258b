//! Sieves: searches for what every matching line must contain, which pass over most lines faster
//! than any automaton can.

use std::ops::RangeInclusive;
use std::sync::Arc;

use memchr::memmem;

use super::byte_dfa::ByteDfa;
use super::words::{WordList, WordScratch};
use crate::charset::{CharSet, LineEnd, utf8};
use crate::kernels::{BUCKETS, Bitmap, ByteSet, Lines, Teddy};
use crate::pattern::{Literals, Needle, longest_string};
use crate::tuning::Tuning;

/// A look for a match just around each hit, which spares a long line most of its walk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    behind: usize,
    ahead: usize,
    /// A line gets one look, and one more for each so many of its bytes.
    bytes_per_look: usize,
}

impl Look {
    /// For matches of these `lengths`, in symbols, unless none is short enough to be seen.
    pub fn new(lengths: &RangeInclusive<usize>, tuning: &Tuning) -> Option<Self> {
        let longest = lengths.end().saturating_mul(char::MAX_LEN_UTF8);
        (*lengths.start() <= tuning.look_behind + tuning.look_ahead).then_some(Self {
            behind: tuning.look_behind.min(longest),
            ahead: tuning.look_ahead.min(longest),
            bytes_per_look: tuning.bytes_per_look,
        })
    }

    /// Moves the lines that show a match at one of the `hits` to `confirmed`. Returns about how many
    /// cycles that took.
    fn confirm(
        self,
        dfa: &mut ByteDfa,
        lines: &Lines,
        hits: &mut Bitmap,
        confirmed: &mut Bitmap,
    ) -> f64 {
        let (text, mut from, mut walked) = (lines.bytes(), 0, 0);
        let starts_symbol = |at: &usize| !utf8::is_continuation(text[*at]);
        while let Some(first_hit) = hits.next(from)
            && let Some(line) = lines.ends().next(first_hit).map(|end| lines.range_to(end))
        {
            let is_confirmed = |hit: usize| {
                let start = (hit.saturating_sub(self.behind).max(line.start)..=hit)
                    .find(starts_symbol)
                    .unwrap_or(line.end);
                let end = (start..=line.end.min(hit + self.ahead))
                    .rfind(starts_symbol)
                    .unwrap_or(start);
                walked += self.behind + self.ahead;
                dfa.accepts(&text[start..end], usize::MAX) == Some(true)
            };
            // A line with many hits that fail is better walked whole.
            let looks = 1 + line.len() / self.bytes_per_look;
            if hits.ones_within(line.clone()).take(looks).any(is_confirmed) {
                confirmed.set(line.end);
                hits.clear(line.clone());
            }
            from = line.end + 1;
        }
        lines.isa.abilities().walk_byte * walked as f64
    }
}

#[derive(Debug)]
enum Search {
    Teddy(Teddy, Option<Look>),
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

/// Adds each byte of `symbol` to its place, as far as there are places.
fn allow(places: &mut [ByteSet], symbol: char) {
    for (place, byte) in places
        .iter_mut()
        .zip(symbol.encode_utf8(&mut [0; 4]).bytes())
    {
        place.insert(byte);
    }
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
                    allow(&mut places, symbol);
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
        line_end: LineEnd,
        tuning: &Tuning,
        look: Option<Look>,
    ) -> Option<Self> {
        let spell = |needle: &Needle| Spelling::of(needle, line_end.symbol());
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
        if needles.len() > tuning.max_teddy_needles {
            return None;
        }
        let spellings: Vec<Spelling> = needles.into_iter().map(spell).collect();
        let mut sequences: Vec<&[ByteSet]> = spellings
            .iter()
            .map(|spelling| frequencies.rarest(&spelling.sequence, width).1)
            .collect();
        // A line that holds a needle with a long symbol holds that symbol's first two bytes.
        let mut long_starts = [ByteSet::default(); 2];
        for &symbol in spellings.iter().flat_map(|spelling| &spelling.long_symbols) {
            allow(&mut long_starts, symbol);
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
            search: Search::Teddy(Teddy::new(width, exact.is_some(), bucketed), look),
            is_exact: exact.is_some(),
        })
    }

    /// A search for one string, which needs no vector kernel of ours.
    pub fn of_substring(literals: &Literals) -> Option<Self> {
        let longest = |needle: &Needle| longest_string(needle, CharSet::only);
        // Any one needle is cheaper than two, and of single ones the longest is.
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
    /// `possible`. Returns about how many cycles it took.
    pub fn find(
        &self,
        lines: &Lines,
        scratch: &mut WordScratch,
        dfa: Option<&mut ByteDfa>,
        accepted: &mut Bitmap,
        possible: &mut Bitmap,
    ) -> f64 {
        let costs = lines.isa.abilities();
        let chunks = lines.chunks() as f64;
        let (found, confirmed) = if self.is_exact {
            (accepted, None)
        } else {
            accepted.reset(lines.len());
            (possible, Some(accepted))
        };
        match &self.search {
            Search::Teddy(teddy, look) => {
                teddy.find(lines, found);
                let mut cycles = chunks * teddy.cost(lines.isa);
                if let (Some(look), Some(dfa), Some(confirmed)) = (look, dfa, confirmed) {
                    cycles += look.confirm(dfa, lines, found, confirmed);
                }
                found.carry_to(lines.ends(), lines.isa);
                cycles
            }
            Search::Substring(finder) => {
                found.reset(lines.len());
                let (mut from, mut hits) = (0, 0.0);
                while let Some(end) = finder
                    .find(&lines.bytes()[from..])
                    .and_then(|at| lines.ends().next(from + at))
                {
                    found.set(end);
                    (from, hits) = (end + 1, hits + 1.0);
                }
                costs.substring * chunks + costs.substring_hit * hits
            }
            Search::Words(words) => words.find(lines, scratch, found),
        }
    }

    pub fn describe(&self, scratch: &WordScratch) -> String {
        let search = match &self.search {
            Search::Teddy(teddy, None) => format!("teddy on {} bytes", teddy.width()),
            Search::Teddy(teddy, Some(_)) => {
                format!("teddy on {} bytes, with looks", teddy.width())
            }
            Search::Substring(finder) => {
                format!("substring {:?}", String::from_utf8_lossy(finder.needle()))
            }
            Search::Words(words) if scratch.uses_aho_corasick() => {
                format!("aho-corasick on {} words", words.len())
            }
            Search::Words(words) => format!("hashed list of {} words", words.len()),
        };
        search + if self.is_exact { ", exact" } else { "" }
    }
}
