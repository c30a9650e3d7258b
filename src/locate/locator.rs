//! The matches of a line, one after another.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::finders::{Finders, Plans};
use super::machine::{Locating, Preference};
use super::shares::Shares;
use super::text::{Found, Text};
use super::threads::{KEEP_SLOT, UNSET, slots_of};
use super::words::WordFinder;
use crate::kernels::Isa;
use crate::limits::{LimitError, Size};
use crate::pattern::{Extent, Language, Need, RuleId};
use crate::select::WordList;
use crate::syntax::Ast;
use crate::tuning::Tuning;

/// Its places are counted from the start of the `Text`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match<'a> {
    pub start: usize,
    pub end: usize,
    pub rule: RuleId,
    line: &'a [u8],
    slots: &'a [usize],
}

impl<'a> Match<'a> {
    #[inline(always)]
    fn new(Found { start, end, rule }: Found, text: Text<'a>, slots: &'a [usize]) -> Self {
        let kept = slots
            .get(KEEP_SLOT as usize)
            .and_then(|slot| slot.checked_sub(1));
        Self {
            start: kept.unwrap_or(start),
            end,
            rule,
            line: text.bytes(),
            slots,
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        &self.line[self.start..self.end]
    }

    /// The same in `line`, of which the text was a changed copy. `place` leads back from that, and `room`
    /// is only used again.
    pub fn moved<'b>(
        &self,
        line: &'b [u8],
        place: impl Fn(usize) -> usize,
        room: &'b mut Vec<usize>,
    ) -> Match<'b> {
        let moved = |slot: &usize| slot.checked_sub(1).map_or(UNSET, |at| place(at) + 1);
        room.clear();
        room.extend(self.slots.iter().map(moved));
        Match {
            start: place(self.start),
            end: place(self.end),
            rule: self.rule,
            line,
            slots: room,
        }
    }

    /// Where a group lies, if it took part. Group 0 is the match.
    #[inline(always)]
    pub fn span(&self, number: u32) -> Option<Range<usize>> {
        if number == 0 {
            return Some(self.start..self.end);
        }
        let place = |slot: u32| self.slots.get(slot as usize)?.checked_sub(1);
        let [open, close] = slots_of(number);
        Some(place(open)?..place(close)?)
    }

    /// What it holds.
    #[inline(always)]
    pub fn group(&self, number: u32) -> Option<&'a [u8]> {
        Some(&self.line[self.span(number)?])
    }
}

/// What all threads share of a `Locator`.
#[derive(Clone, Debug)]
pub(crate) struct Locators {
    /// Both are `None` if the match of a selected line is all of it, and no more need be known.
    plans: Option<Arc<Plans>>,
    words: Option<WordFinder>,
    wanted: Locating,
    isa: Isa,
    tuning: Tuning,
}

impl Locators {
    pub fn new(
        language: &Language,
        wanted: Locating,
        memory: Size,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let mut locators = Self {
            plans: None,
            words: None,
            wanted,
            isa,
            tuning,
        };
        let is_whole_line = language.extent == Extent::WholeLine
            && !language.main.expressions.has_tree(Ast::has_keep);
        if is_whole_line && wanted.groups == 0 && !wanted.needs_rule {
            return Ok(locators);
        }
        let mut patterns = language.rules(Need::Matches);
        let word_count = patterns.iter().filter(|&it| WordList::can_hold(it)).count();
        let tree_count = patterns.len() - word_count;
        let is_by_rule = tree_count >= tuning.min_separate_rules.max(1)
            && wanted.preference != Preference::Every;
        // Unless the longest wins, a word could beat a long match of a finder again and again.
        let can_split = wanted.preference == Preference::Longest || tree_count == 0;
        let least_hashed = if is_by_rule {
            tuning.max_sieved_words + 1
        } else {
            tuning.min_listed_words
        };
        if can_split && word_count >= least_hashed {
            let words = patterns.split_off(WordList::can_hold);
            let numbered = words.iter().filter_map(|it| Some((it.rule, it.word()?)));
            let list = WordList::new(numbered, words.setting, memory, &tuning);
            locators.words = Some(WordFinder::new(list));
        }
        if is_by_rule {
            locators.plans = Some(Arc::new(Plans::by_rule(patterns, wanted, memory)?));
        } else if patterns.len() > 0 || locators.words.is_none() {
            locators.plans = Some(Arc::new(Plans::together(&patterns, wanted, memory)?));
        }
        Ok(locators)
    }

    /// Whether a locator must be told all the rules that match a line.
    pub fn needs_rules(&self) -> bool {
        self.plans.as_ref().is_some_and(|plans| plans.is_by_rule())
    }
}

#[derive(Debug)]
pub(crate) struct Locator {
    pub needs_rules: bool,
    /// As in `Locating`. It may change from line to line.
    pub only_first: bool,
    finders: Option<Finders>,
    words: Option<WordFinder>,
    wanted: Locating,
    /// The bytes that a sample should have, and that the last one had.
    sample_bytes: usize,
    sampled: usize,
    /// How many matches are found at a time.
    batch: usize,
}

impl Locator {
    pub fn new(shared: Locators) -> Self {
        Self {
            needs_rules: shared.needs_rules(),
            finders: shared
                .plans
                .map(|plans| Finders::new(plans, shared.isa, shared.tuning)),
            words: shared.words,
            wanted: shared.wanted,
            sample_bytes: shared.tuning.sample_bytes,
            sampled: 0,
            only_first: shared.wanted.only_first,
            batch: shared.tuning.matches_at_a_time,
        }
    }

    /// Learns from some of the input what is rare in it.
    pub fn see(&mut self, input: &[u8]) {
        let sample = &input[..input.len().min(self.sample_bytes)];
        if sample.len() > 2 * self.sampled
            && let Some(finders) = &mut self.finders
        {
            self.sampled = sample.len();
            finders.adapt_to(Shares::of(sample));
        }
    }

    /// These match the next line. It must be told so if it `needs_rules`.
    pub fn expect(&mut self, rules: &[RuleId]) {
        if let Some(finders) = &mut self.finders {
            finders.choose(rules);
        }
    }

    /// Gives `take` the matches of a line that has some, from left to right, for as long as it says true.
    #[inline(always)]
    pub fn each<E>(
        &mut self,
        text: Text,
        take: impl FnMut(Match) -> Result<bool, E>,
    ) -> Result<(), E> {
        self.each_after(text, &mut Progress::default(), take)
    }

    /// The same, going on from where an earlier call stopped. That may read the whole line again.
    #[inline(always)]
    pub fn each_after<E>(
        &mut self,
        text: Text,
        progress: &mut Progress,
        mut take: impl FnMut(Match) -> Result<bool, E>,
    ) -> Result<(), E> {
        if !self.wanted.takes_empty {
            progress.empty_from = usize::MAX;
        }
        let (Some(finder), None, false) = (
            self.finders.as_mut().and_then(Finders::only),
            &self.words,
            self.wanted.preference == Preference::Every,
        ) else {
            return self.each_otherwise(text, progress, &mut take);
        };
        finder.begin_line(text);
        let most = if self.only_first { 1 } else { self.batch };
        loop {
            let batch = finder.find(text, progress.from..=text.length, most);
            let is_last = batch.len() < most;
            for (found, slots) in batch {
                if let Some(next) = progress.admit(text, found, slots)
                    && !take(next)?
                {
                    return Ok(());
                }
            }
            if is_last {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn each_otherwise<E>(
        &mut self,
        text: Text,
        progress: &mut Progress,
        take: &mut dyn FnMut(Match) -> Result<bool, E>,
    ) -> Result<(), E> {
        if let Some(words) = &mut self.words {
            words.begin_line(text);
        }
        if let Some(finders) = &mut self.finders {
            finders.begin_line(text);
        }
        if self.wanted.preference == Preference::Every {
            return self.each_overlapping(text, take);
        }
        while progress.from <= text.length
            && let Some((found, slots)) = self.next_of_several(text, progress.from)
        {
            if let Some(next) = progress.admit(text, found, slots)
                && !take(next)?
            {
                break;
            }
        }
        Ok(())
    }

    fn next_of_several(&mut self, text: Text, from: usize) -> Option<(Found, &[usize])> {
        let whole = (self.words.is_none() && self.finders.is_none() && from == 0)
            .then(|| Found::all_of(text));
        let word = self.words.as_mut().map_or(whole, |words| {
            let here = words.next(text, from);
            match self.wanted.preference {
                Preference::Longest => here.last().copied(),
                Preference::First => here.iter().min_by_key(|found| found.rule).copied(),
                _ => here.first().copied(),
            }
        });
        let last_start = word.map_or(text.length, |word| word.start);
        let other =
            (self.finders.as_mut()).and_then(|finders| finders.next(text, from, last_start));
        let both = word.map(|word| (word, &[][..])).into_iter().chain(other);
        both.min_by_key(|(found, _)| (found.start, Reverse(found.end), found.rule))
    }

    fn each_overlapping<E>(
        &mut self,
        text: Text,
        take: &mut dyn FnMut(Match) -> Result<bool, E>,
    ) -> Result<(), E> {
        // `Err(None)` is to stop without an error.
        let mut give = |found: Found, slots: &[usize]| match found.start == found.end {
            true => Ok(()),
            false => take(Match::new(found, text, slots))
                .map_err(Some)?
                .then_some(())
                .ok_or(None),
        };
        let mut give_all = || {
            let mut from = 0;
            match (
                self.finders.as_mut().and_then(Finders::only),
                &mut self.words,
            ) {
                (Some(finder), _) => {
                    while let Some(start) = finder.next_start(text, from) {
                        finder.each_from(text, start, &mut give)?;
                        from = text.after(start);
                    }
                }
                (_, Some(words)) => {
                    while let here @ [first, ..] = words.next(text, from) {
                        from = text.after(first.start);
                        here.iter().try_for_each(|&found| give(found, &[]))?;
                    }
                }
                (None, None) => give(Found::all_of(text), &[])?,
            }
            Ok(())
        };
        give_all().or_else(|error: Option<E>| error.map_or(Ok(()), Err))
    }
}

/// How far the search of a line has got.
#[derive(Default)]
pub(crate) struct Progress {
    from: usize,
    /// An empty match counts from here on.
    empty_from: usize,
}

impl Progress {
    /// Moves past the next match, and returns it if it counts. An empty one does not directly after another.
    #[inline(always)]
    fn admit<'a>(&mut self, text: Text<'a>, found: Found, slots: &'a [usize]) -> Option<Match<'a>> {
        let next = Match::new(found, text, slots);
        let counts = next.start < next.end || next.end >= self.empty_from;
        (self.from, self.empty_from) =
            (text.after_match(found), self.empty_from.max(found.end + 1));
        counts.then_some(next)
    }
}
