//! Long lists of plain words, matched by hashing instead of by an automaton. Building takes one
//! pass over the list, and the tables stay small enough for the processor's caches far longer.
//!
//! A whole line is simply looked up. For a search, a few bytes at each place are tried in a Bloom
//! filter; where that hits, each length that a word with such a start has is looked up. Words that
//! share a long prefix make those lookups many and long, and then Aho-Corasick takes the hits over.

use std::char::REPLACEMENT_CHARACTER;
use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::aho_corasick::AhoCorasick;
use super::fold::append_folded;
use super::tier::{GRAM, RANKS, Tier, Word};
use crate::charset::{unicode, utf8};
use crate::dfa::bits;
use crate::kernels::{BATCH_WORDS, Batch, Bitmap, Bloom, Lines, gram, list_ones};
use crate::limits::Size;
use crate::pattern::{Extent, Pattern, RuleId, Setting};
use crate::tuning::Tuning;

/// Building Aho-Corasick on a byte of the list takes as long as searching this many.
const BUILDING_FACTOR: usize = 24;

/// One thread's side of a list.
#[derive(Debug, Default)]
pub(super) struct WordScratch {
    /// The folded copy of a block, and the lines of it that match.
    text: Vec<u8>,
    folded: Option<Lines>,
    found: Bitmap,
    probing: Probing,
}

impl WordScratch {
    pub fn uses_aho_corasick(&self) -> bool {
        self.probing.spending.uses_aho_corasick
    }
}

#[derive(Debug, Default)]
struct Probing {
    hits: Bitmap,
    spending: Spending,
}

#[derive(Debug, Default)]
struct Spending {
    /// All the bytes that were searched, the cycles that went into their hits, and how many of those
    /// may go into lookups.
    bytes: usize,
    cycles: usize,
    allowance: usize,
    uses_aho_corasick: bool,
}

#[derive(Debug)]
pub(crate) struct WordList {
    /// The words in a row, folded if case is ignored.
    text: Vec<u8>,
    words: HashTable<Word>,
    setting: Setting,
    /// For whole lines: the first bytes and the length of each word.
    line_starts: Bloom,
    tiers: Vec<Tier>,
    /// The ASCII bytes after which no word counts.
    barring_bytes: [bool; 256],
    /// `None` if Aho-Corasick would not fit in memory.
    lookup_cycles_per_byte: Option<usize>,
    aho_corasick: OnceLock<AhoCorasick>,
}

#[inline(always)]
fn line_key(bytes: &[u8], length: usize) -> u64 {
    // The length goes where the gram of a short line has only zeros.
    gram(bytes, length).wrapping_add((length as u64) << 40)
}

impl WordList {
    pub fn can_hold(pattern: Pattern) -> bool {
        pattern
            .word()
            .is_some_and(|word| Self::is_plain(word, pattern.setting))
    }

    /// Whether the word is found just where its bytes are. A CR may end a line, and U+FFFD also
    /// stands for bytes that do not spell it.
    pub fn is_plain(word: &str, setting: &Setting) -> bool {
        let may_be_odd =
            |byte: u8| byte == b'\r' || byte == setting.line_end.byte() || !byte.is_ascii();
        let odd = ['\r', setting.line_end.symbol(), REPLACEMENT_CHARACTER];
        !(word.bytes().fold(false, |any, byte| any | may_be_odd(byte)) && word.contains(odd))
            && (!word.is_empty() || setting.extent == Extent::WholeLine)
    }

    /// The words must be plain.
    pub fn new<'a>(
        words: impl Iterator<Item = (RuleId, &'a str)>,
        setting: Setting,
        memory: Size,
        tuning: &Tuning,
    ) -> Self {
        let (mut text, mut all) = (Vec::new(), Vec::new());
        for (rule, word) in words {
            let start = text.len();
            if setting.ignore_case {
                append_folded(word.as_bytes(), &mut text)
            } else {
                text.extend(word.as_bytes())
            }
            let (start, length) = (start as u32, (text.len() - start) as u32);
            all.push(Word {
                start,
                length,
                rule,
            });
        }
        text.extend([0; GRAM]);
        let hash = |word: &Word| FxBuildHasher.hash_one(word.bytes(&text));
        let mut words = HashTable::with_capacity(all.len());
        for word in &all {
            let is_it = |known: &Word| known.bytes(&text) == word.bytes(&text);
            words.entry(hash(word), is_it, hash).or_insert(*word);
        }

        let is_search = setting.extent != Extent::WholeLine;
        let lines = if is_search { &[] } else { &all[..] };
        let line_starts = Bloom::new(
            lines
                .iter()
                .map(|word| line_key(word.onwards(&text), word.length as usize)),
        );
        let tiers = if is_search {
            Tier::all_of(&text, &mut all, tuning)
        } else {
            Vec::new()
        };
        let has_room = text.len() <= memory.0 / AhoCorasick::BYTES_PER_NODE;
        Self {
            line_starts,
            tiers,
            barring_bytes: std::array::from_fn(|byte| {
                let symbol = char::from(byte as u8);
                setting.extent == Extent::WholeWords
                    && symbol.is_ascii()
                    && unicode::is_word(symbol)
            }),
            text,
            words,
            setting,
            lookup_cycles_per_byte: has_room.then_some(tuning.lookup_cycles_per_byte),
            aho_corasick: OnceLock::new(),
        }
    }

    pub fn ignores_case(&self) -> bool {
        self.setting.ignore_case
    }

    /// They are folded if case is ignored.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().map(|word| word.bytes(&self.text))
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn is_of_whole_lines(&self) -> bool {
        self.setting.extent == Extent::WholeLine
    }

    /// The first rule that is this word, which must be folded if case is ignored.
    #[inline(always)]
    pub fn rule_of(&self, bytes: &[u8]) -> Option<RuleId> {
        let is_it = |word: &Word| word.bytes(&self.text) == bytes;
        let word = self.words.find(FxBuildHasher.hash_one(bytes), is_it)?;
        Some(word.rule)
    }

    /// Whether `line` is one of the words. `room` is only used again.
    #[inline]
    pub fn holds(&self, line: &[u8], room: &mut Vec<u8>) -> bool {
        if !self.setting.ignore_case {
            return self.rule_of(line).is_some();
        }
        let length = self.prepare(line, room);
        self.rule_of(&room[..length]).is_some()
    }

    /// Makes `copy` a line as `each_at` wants it: folded if case is ignored, and padded. Returns its length
    /// without the padding.
    pub fn prepare(&self, line: &[u8], copy: &mut Vec<u8>) -> usize {
        copy.clear();
        if self.setting.ignore_case {
            append_folded(line, copy)
        } else {
            copy.extend(line)
        }
        copy.extend([0; GRAM]);
        copy.len() - GRAM
    }

    /// Gives `found` the length and the rule of each word that matches at `start` in a prepared line. Those
    /// of fewer than `least` bytes may be passed over.
    #[inline(always)]
    pub fn each_at(
        &self,
        padded: &[u8],
        length: usize,
        start: usize,
        least: usize,
        mut found: impl FnMut(usize, RuleId),
    ) {
        if self.is_of_whole_lines()
            && start == 0
            && let Some(rule) = self.rule_of(&padded[..length])
        {
            found(length, rule);
        }
        for tier in self.tiers.iter().filter(|tier| {
            tier.lengths.last() >= Some(&least) && self.may_start(tier, padded, start)
        }) {
            let _ = self.look_up(tier, padded, length, start, |length, rule| {
                if let Some(rule) = rule {
                    found(length, rule);
                }
                ControlFlow::Continue(())
            });
        }
    }

    /// Marks the ends of the lines that match. Returns about how many cycles that took.
    pub(super) fn find(&self, lines: &Lines, scratch: &mut WordScratch, found: &mut Bitmap) -> f64 {
        if !self.setting.ignore_case {
            return self.find_as_written(lines, &mut scratch.probing, found);
        }
        let (costs, chunks) = (lines.isa.abilities(), lines.chunks() as f64);
        scratch.text.clear();
        append_folded(lines.bytes(), &mut scratch.text);
        let folded = scratch
            .folded
            .get_or_insert_with(|| Lines::new(lines.line_end, lines.isa));
        folded.fill(&scratch.text);
        if folded.ends() == lines.ends() {
            return costs.folding * chunks
                + self.find_as_written(folded, &mut scratch.probing, found);
        }
        let cycles = self.find_as_written(folded, &mut scratch.probing, &mut scratch.found);
        found.reset(lines.len());
        folded.mark_originals(&scratch.found, lines.ends(), found);
        (costs.folding + costs.moved_ends) * chunks + cycles
    }

    fn find_as_written(&self, lines: &Lines, probing: &mut Probing, found: &mut Bitmap) -> f64 {
        found.reset(lines.len());
        if self.is_of_whole_lines() {
            return self.look_lines_up(lines, found);
        }
        let spending = &mut probing.spending;
        spending.bytes = spending.bytes.saturating_add(lines.len());
        spending.allowance = self.lookup_cycles_per_byte.map_or(usize::MAX, |per_byte| {
            per_byte.saturating_mul(spending.bytes + BUILDING_FACTOR * self.text.len())
        });
        let search = |tier| self.search(tier, lines, probing, found);
        self.tiers.iter().map(search).sum()
    }

    fn look_lines_up(&self, lines: &Lines, found: &mut Bitmap) -> f64 {
        let (text, has_crs, line_starts) =
            (lines.padded(), lines.may_have_crlf(), &self.line_starts);
        let batch: &mut Batch = &mut [0; _];
        lines.isa.tuned(
            #[inline(always)]
            || {
                let mut start = 0;
                for (number, words) in lines.ends().words.chunks(BATCH_WORDS).enumerate() {
                    let (first, ends) = (64 * BATCH_WORDS * number, list_ones::<8>(words, batch));
                    for ends in ends.chunks(64) {
                        // A branch on each probe would often be mispredicted, so they are taken first.
                        let mut hits = 0;
                        for end in ends.iter().map(|&end| first + usize::from(end)) {
                            let length = match has_crs {
                                true => lines.line_end.content(&text[start..end]).len(),
                                false => end - start,
                            };
                            hits = 2 * hits
                                + u64::from(line_starts.may_hold(line_key(&text[start..], length)));
                            start = end + 1;
                        }
                        for end in
                            bits(hits).map(|bit| first + usize::from(ends[ends.len() - 1 - bit]))
                        {
                            found.set_if(
                                end,
                                self.rule_of(lines.content(lines.range_to(end))).is_some(),
                            );
                        }
                    }
                }
            },
        );
        lines.isa.abilities().line_lookups * lines.chunks() as f64
    }

    fn search(&self, tier: &Tier, lines: &Lines, probing: &mut Probing, found: &mut Bitmap) -> f64 {
        let Probing { hits, spending } = probing;
        tier.grams.find(lines, hits);
        for end in found.ones() {
            hits.clear(lines.range_to(end));
        }
        let (costs, cycles_before) = (lines.isa.abilities(), spending.cycles);
        let batch: &mut Batch = &mut [0; _];
        lines.isa.tuned(
            #[inline(always)]
            || {
                let mut wanted_from = 0;
                for (number, words) in hits.words.chunks(BATCH_WORDS).enumerate() {
                    let (first, bits) = (64 * BATCH_WORDS * number, list_ones::<2>(words, batch));
                    for &bit in self.weed(tier, lines.padded(), first, bits) {
                        let place = first + usize::from(bit);
                        if place < wanted_from {
                            continue;
                        }
                        wanted_from = match self.confirm(tier, lines, place, spending) {
                            ControlFlow::Continue(next) => next,
                            ControlFlow::Break(within_match) => {
                                let end = lines.end_from(within_match);
                                found.set(end);
                                end + 1
                            }
                        };
                    }
                }
            },
        );
        (lines.len() / tier.stride) as f64 * costs.gram_probe
            + hits.count(lines.isa) as f64 * costs.gram_hit
            + (spending.cycles - cycles_before) as f64
    }

    /// Keeps the `hits`, counted from `first`, at which a word may start. It has no branch on any.
    #[inline(always)]
    fn weed<'a>(&self, tier: &Tier, text: &[u8], first: usize, hits: &'a mut [u16]) -> &'a [u16] {
        let mut kept = 0;
        for index in 0..hits.len() {
            let [at, before] = tier.starts_at(first + usize::from(hits[index]));
            hits[kept] = hits[index];
            let may_start = |start| self.may_start(tier, text, start);
            kept += usize::from(may_start(at) | (tier.stride > 1 && may_start(before)));
        }
        &hits[..kept]
    }

    #[inline(always)]
    fn may_start(&self, tier: &Tier, text: &[u8], start: usize) -> bool {
        let is_barred = self.barring_bytes[usize::from(text[start.saturating_sub(1)])];
        tier.may_start(&text[start..]) & !(is_barred & (start > 0))
    }

    /// Breaks with a place within a match, or else gives the first where a hit still matters.
    #[inline(always)]
    fn confirm(
        &self,
        tier: &Tier,
        lines: &Lines,
        hit: usize,
        spending: &mut Spending,
    ) -> ControlFlow<usize, usize> {
        let starts = tier.starts_at(hit);
        spending.uses_aho_corasick |= spending.cycles > spending.allowance;
        if spending.uses_aho_corasick {
            let walk = self.aho_corasick().walk(lines.bytes(), starts[1], hit);
            let (ControlFlow::Break(reached) | ControlFlow::Continue(reached)) = walk;
            spending.cycles += lines.isa.abilities().aho_corasick_byte * (reached - starts[1]);
            return walk;
        }
        for &start in &starts[..tier.stride] {
            // Of one start, `weed` has asked already.
            if (tier.stride == 1 || self.may_start(tier, lines.padded(), start))
                && self.is_at(tier, lines, start, &mut spending.cycles)
            {
                return ControlFlow::Break(hit);
            }
        }
        ControlFlow::Continue(hit + 1)
    }

    /// Whether a word of the tier starts at `start`.
    #[inline(always)]
    fn is_at(&self, tier: &Tier, lines: &Lines, start: usize, cycles: &mut usize) -> bool {
        let costs = lines.isa.abilities();
        let flow = self.look_up(tier, lines.padded(), lines.len(), start, |length, rule| {
            *cycles += costs.word_lookup + costs.word_hash * (length / GRAM);
            rule.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        });
        flow.is_break()
    }

    /// Gives `tried` each length that a word of the tier may have at `start`, and the rule if one has it.
    /// The text is the first `end` bytes.
    #[inline(always)]
    fn look_up(
        &self,
        tier: &Tier,
        padded: &[u8],
        end: usize,
        start: usize,
        mut tried: impl FnMut(usize, Option<RuleId>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (before, rest) = padded[..end].split_at(start);
        let needs_edges = self.setting.extent == Extent::WholeWords;
        if needs_edges && !before.is_empty() && unicode::is_word(utf8::last_symbol(before).0) {
            return ControlFlow::Continue(());
        }
        let starts_word = |after: &[u8]| utf8::symbols(after).next().is_some_and(unicode::is_word);
        for rank in bits(tier.ranks_at(&padded[start..])) {
            for &length in tier.lengths[rank..].iter().step_by(RANKS) {
                let parts = rest.split_at_checked(length);
                let fitting = parts.filter(|(_, after)| !(needs_edges && starts_word(after)));
                tried(length, fitting.and_then(|(word, _)| self.rule_of(word)))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn aho_corasick(&self) -> &AhoCorasick {
        self.aho_corasick.get_or_init(|| {
            AhoCorasick::new(
                self.iter().collect(),
                self.setting.extent == Extent::WholeWords,
            )
        })
    }
}
