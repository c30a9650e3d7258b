//! Long lists of plain words, matched by hashing instead of by an automaton. Building takes one
//! pass over the list, and the tables stay small enough for the processor's caches far longer.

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
use crate::kernels::{Bloom, gram};
use crate::limits::Size;
use crate::pattern::{Extent, Pattern, RuleId, Setting};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(crate) struct WordList {
    /// The words in a row, folded if case is ignored.
    pub(super) text: Vec<u8>,
    words: HashTable<Word>,
    setting: Setting,
    /// For whole lines: the first bytes and the length of each word.
    pub(super) line_starts: Bloom,
    pub(super) tiers: Vec<Tier>,
    /// The ASCII bytes after which no word counts.
    barring_bytes: [bool; 256],
    /// `None` if Aho-Corasick would not fit in memory.
    pub(super) lookup_cycles_per_byte: Option<usize>,
    aho_corasick: OnceLock<AhoCorasick>,
}

#[inline(always)]
pub(super) fn line_key(bytes: &[u8], length: usize) -> u64 {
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

    #[inline(always)]
    pub(super) fn may_start(&self, tier: &Tier, text: &[u8], start: usize) -> bool {
        let is_barred = self.barring_bytes[usize::from(text[start.saturating_sub(1)])];
        tier.may_start(&text[start..]) & !(is_barred & (start > 0))
    }

    /// Gives `tried` each length that a word of the tier may have at `start`, and the rule if one has it.
    /// The text is the first `end` bytes.
    #[inline(always)]
    pub(super) fn look_up(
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

    pub(super) fn aho_corasick(&self) -> &AhoCorasick {
        self.aho_corasick.get_or_init(|| {
            AhoCorasick::new(
                self.iter().collect(),
                self.setting.extent == Extent::WholeWords,
            )
        })
    }
}
