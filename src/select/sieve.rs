//! Sieves: searches for what every matching line must contain, which pass over most lines faster
//! than any automaton can.

use std::ops::ControlFlow;
use std::sync::Arc;

use memchr::memmem;

use super::byte_dfa::ByteDfa;
use super::look::Look;
use super::marks::Marks;
use super::needles::{Meaning, NeedleRoom, NeedleSearch};
use super::word_search::WordScratch;
use super::words::WordList;
use crate::charset::CharSet;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::pattern::{Literals, Needle, longest_string};

#[derive(Debug)]
enum Search {
    Needles(NeedleSearch, Option<Look>),
    Substring(Box<memmem::Finder<'static>>),
    Words(Arc<WordList>),
}

#[derive(Debug)]
pub(super) struct Sieve {
    search: Search,
    /// Whether the lines that it finds are accepted, rather than just possible.
    is_exact: bool,
}

/// One thread's side of it.
#[derive(Debug, Default)]
pub(super) struct SieveRoom {
    words: WordScratch,
    needles: NeedleRoom,
}

impl Sieve {
    pub fn of_words(words: Arc<WordList>, is_exact: bool) -> Self {
        Self {
            search: Search::Words(words),
            is_exact,
        }
    }

    pub fn of_needles(search: NeedleSearch, is_exact: bool, look: Option<Look>) -> Self {
        Self {
            search: Search::Needles(search, look.filter(|_| !is_exact)),
            is_exact,
        }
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

    /// Whether it leaves no line to another kernel, or next to none.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Its search, if that is for needles and needs no looks.
    pub fn needles(&self) -> Option<&NeedleSearch> {
        match &self.search {
            Search::Needles(search, None) => Some(search),
            _ => None,
        }
    }

    /// Whether it would find a line that it finds with white space around it, too.
    pub fn looks_within_lines(&self) -> bool {
        !matches!(&self.search, Search::Words(words) if words.is_of_whole_lines())
    }

    /// The least length of a line that it can `judge`. Hashing pays only on a block.
    pub fn shortest_line(&self, isa: Isa) -> usize {
        match &self.search {
            Search::Needles(search, _) => search.shortest_line(isa),
            Search::Substring(_) => 0,
            Search::Words(_) => usize::MAX,
        }
    }

    /// Of a line that is in no block: whether it is accepted, or else where it has what a match needs.
    #[inline(always)]
    pub fn judge(&self, isa: Isa, content: &[u8]) -> ControlFlow<bool, usize> {
        let hit = match &self.search {
            Search::Needles(search, _) => match search.find_in_line(isa, content) {
                Some((_, false)) if self.is_exact => return ControlFlow::Break(true),
                hit => hit.map(|(start, _)| start),
            },
            Search::Substring(finder) => finder.find(content),
            Search::Words(_) => Some(0),
        };
        hit.map_or(ControlFlow::Break(false), ControlFlow::Continue)
    }

    /// Marks the ends of the lines that are `accepted`, and of those that are `possible`. Returns about
    /// how many cycles that took, and how many lines are possible.
    pub fn find(
        &self,
        lines: &Lines,
        room: &mut SieveRoom,
        dfa: Option<&mut ByteDfa>,
        accepted: &mut Bitmap,
        possible: &mut Bitmap,
    ) -> (f64, usize) {
        accepted.reset(lines.len());
        possible.reset(0);
        let mut marks = Marks {
            accepted,
            possible,
            possible_count: 0,
            cycles: 0.0,
        };
        match &self.search {
            Search::Needles(search, look) => {
                let meaning = match look.zip(dfa) {
                    Some((look, dfa)) => Meaning::Looked(look.with(dfa)),
                    None if self.is_exact => Meaning::Accepted,
                    None => Meaning::Possible,
                };
                search.find(lines, meaning, &mut room.needles, &mut marks);
            }
            Search::Substring(finder) => {
                let (costs, mut from) = (lines.isa.abilities(), 0);
                marks.cycles = costs.substring * lines.chunks() as f64;
                while let Some(at) = finder.find(&lines.bytes()[from..]) {
                    let end = lines.end_from(from + at);
                    marks.suspect(lines, end);
                    marks.cycles += costs.substring_hit;
                    from = end + 1;
                }
            }
            Search::Words(words) if self.is_exact => {
                marks.cycles = words.find(lines, &mut room.words, marks.accepted);
            }
            Search::Words(words) => {
                marks.cycles = words.find(lines, &mut room.words, marks.possible);
                marks.possible_count = marks.possible.count(lines.isa);
            }
        }
        (marks.cycles, marks.possible_count)
    }

    pub fn describe(&self, room: &SieveRoom) -> String {
        let search = match &self.search {
            Search::Needles(search, None) => search.describe(),
            Search::Needles(search, Some(_)) => search.describe() + ", with looks",
            Search::Substring(finder) => {
                format!("substring {:?}", String::from_utf8_lossy(finder.needle()))
            }
            Search::Words(words) if room.words.uses_aho_corasick() => {
                format!("aho-corasick on {} words", words.len())
            }
            Search::Words(words) => format!("hashed list of {} words", words.len()),
        };
        search + if self.is_exact { ", exact" } else { "" }
    }
}
