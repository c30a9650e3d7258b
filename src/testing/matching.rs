//! What the matches of a line are, said the plain way, and the locator held against that.

use std::convert::Infallible;
use std::ops::Range;

use super::Oracle;
use super::oracle::Way;
use crate::charset::utf8;
use crate::kernels::Isa;
use crate::limits::DEFAULT_MEMORY;
use crate::locate::{Locating, Locator, Locators, Match, Preference, Text};
use crate::pattern::{Extent, Language, RuleId};
use crate::tuning::Tuning;

/// All that is known of a match. Places are counted in bytes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Told {
    pub span: Range<usize>,
    rule: Option<RuleId>,
    pub groups: Vec<Option<Range<usize>>>,
}

impl Told {
    fn of(found: Match, line: &[u8], wanted: Locating) -> Self {
        let place = |bytes: &[u8]| {
            let start = bytes.as_ptr().addr() - line.as_ptr().addr();
            start..start + bytes.len()
        };
        Self {
            span: found.start..found.end,
            rule: wanted.needs_rule.then_some(found.rule),
            groups: Vec::from_iter((1..=wanted.groups).map(|group| found.group(group).map(place))),
        }
    }
}

impl Oracle {
    pub fn locate(&self, line: &[u8], wanted: Locating) -> Vec<Told> {
        let mut offsets = vec![0];
        while let Some(&at) = offsets.last().filter(|&&at| at < line.len()) {
            offsets.push(at + utf8::first_symbol(&line[at..]).1);
        }
        let symbols = Vec::from_iter(utf8::symbols(line));
        let (mut told, mut from, mut last_end) = (Vec::new(), 0, None);
        for start in 0..=symbols.len() {
            let ways = if start < from {
                Vec::new()
            } else {
                self.ways(&symbols, start)
            };
            for way in preferred(ways, start, wanted.preference) {
                let (start, end) = (way.reading.kept.unwrap_or(start), way.reading.end);
                if end > start || (wanted.takes_empty && last_end != Some(end)) {
                    let in_bytes = |part: &Range<usize>| offsets[part.start]..offsets[part.end];
                    let group = |number| way.reading.groups.get(&number).map(in_bytes);
                    told.push(Told {
                        span: in_bytes(&(start..end)),
                        rule: wanted.needs_rule.then_some(way.rule),
                        groups: (1..=wanted.groups).map(group).collect(),
                    });
                }
                if wanted.preference != Preference::Every {
                    (from, last_end) = (end, Some(end));
                }
            }
        }
        told
    }
}

/// Of ways that are as good, the first wins.
fn preferred(mut ways: Vec<Way>, start: usize, preference: Preference) -> Vec<Way> {
    match preference {
        Preference::First | Preference::Any => {}
        Preference::Longest => {
            ways.dedup_by(|later, first| later.rule == first.rule && first.is_lazy);
            ways.sort_by_key(|way| usize::MAX - way.reading.end);
        }
        Preference::Shortest => ways.sort_by_key(|way| (way.reading.end == start, way.reading.end)),
        Preference::Every => {
            ways.sort_by_key(|way| way.reading.end);
            ways.dedup_by_key(|way| way.reading.end);
            ways.retain(|way| way.reading.end > start);
            return ways;
        }
    }
    ways.truncate(1);
    ways
}

/// Panics unless the locator finds in each line what the oracle does. Returns how many matches that is.
pub(crate) fn check_matches(
    language: &Language,
    lines: &[&[u8]],
    wanted: Locating,
    isa: Isa,
    tuning: Tuning,
) -> usize {
    let (oracle, mut count) = (Oracle::new(language), 0);
    let shared = Locators::new(language, wanted, DEFAULT_MEMORY, isa, tuning);
    let mut locator = Locator::new(shared.expect("the language is small"));
    locator.see(&lines.concat());
    for line in lines {
        let expected = oracle.locate(line, wanted);
        if language.extent == Extent::WholeLine && expected.is_empty() {
            continue;
        }
        // What follows the line must not count, however well it would match.
        let onwards = &line.repeat(1 + 99 * (count % 2));
        let (text, mut found) = (
            Text {
                onwards,
                length: line.len(),
            },
            Vec::new(),
        );
        if locator.needs_rules {
            locator.expect(&oracle.rules(line));
        }
        let Ok(()) = locator.each::<Infallible>(text, |next| {
            found.push(Told::of(next, onwards, wanted));
            Ok(true)
        });
        assert_eq!(
            found,
            expected,
            "{language} in \"{}\"; {wanted:?}, {isa:?}, {tuning:?}",
            line.escape_ascii()
        );
        count += found.len();
    }
    count
}
