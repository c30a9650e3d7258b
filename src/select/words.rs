//! Long lists of plain words, matched by hashing instead of by an automaton. Building takes one
//! pass over the list, and the tables stay small enough for the processor's caches far longer.
//!
//! A whole line is simply looked up. For a search, a few bytes at each place are hashed into a
//! bitmap; where that hits, each length that a word with such a start has is looked up.

use std::char::REPLACEMENT_CHARACTER;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::charset::{LineEnd, unicode, utf8};
use crate::kernels::{Bitmap, Bloom, Lines, find_grams, gram};
use crate::pattern::Extent;

/// Fewer long words than this can share the short start of the middling ones.
const LONG_WORDS_WORTH_A_TIER: usize = 4096;

/// Buffers for the folded copy of a block, and for the places that hit.
#[derive(Debug, Default)]
pub(super) struct WordScratch {
    text: Vec<u8>,
    folded: Option<Lines>,
    found: Bitmap,
    hits: Bitmap,
}

#[derive(Debug)]
pub(super) struct WordList {
    text: Vec<u8>,
    /// The start and the length of each word in `text`.
    words: HashTable<(u32, u32)>,
    extent: Extent,
    ignore_case: bool,
    /// For whole lines: the first bytes and the length of each word.
    line_starts: Bloom,
    tiers: Vec<Tier>,
}

#[inline(always)]
fn line_key(bytes: &[u8], length: usize) -> u64 {
    gram(bytes, length).wrapping_add((length as u64) << 40)
}

/// The words within a range of lengths.
#[derive(Debug)]
struct Tier {
    shortest: usize,
    /// Long words are sure to cover every second place, so only those need be tried.
    stride: usize,
    bloom: Bloom,
    /// The keys of `lengths_by_start`, which are slower to look up there.
    starts: Bloom,
    lengths: Vec<usize>,
    /// For the start of a word: bit `n` if one has the `n`th of `lengths`, modulo 64.
    lengths_by_start: FxHashMap<u64, u64>,
}

impl Tier {
    fn new(text: &[u8], words: &[(u32, u32)]) -> Option<Self> {
        let mut lengths: Vec<usize> = words.iter().map(|word| word.1 as usize).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let shortest = *lengths.first()?;
        let stride = if shortest >= 6 { 2 } else { 1 };
        let mut lengths_by_start = FxHashMap::default();
        for &(start, length) in words {
            let rank = lengths.partition_point(|&shorter| shorter < length as usize);
            *lengths_by_start
                .entry(gram(&text[start as usize..], shortest))
                .or_default() |= 1 << (rank % 64);
        }
        let grams = (0..words.len() * stride).map(|index| {
            gram(
                &text[words[index / stride].0 as usize + index % stride..],
                shortest + 1 - stride,
            )
        });
        Some(Self {
            shortest,
            stride,
            bloom: Bloom::new(grams),
            starts: Bloom::new(lengths_by_start.keys().copied()),
            lengths,
            lengths_by_start,
        })
    }
}

impl WordList {
    /// `None` if some word needs the automaton's care.
    pub fn new<'a>(
        words: impl Iterator<Item = &'a str>,
        extent: Extent,
        ignore_case: bool,
        line_end: LineEnd,
    ) -> Option<Self> {
        let (mut text, mut spans) = (Vec::new(), Vec::new());
        for word in words {
            if word.contains(['\r', line_end.symbol(), REPLACEMENT_CHARACTER])
                || (word.is_empty() && extent != Extent::WholeLine)
            {
                return None;
            }
            let start = text.len();
            if ignore_case {
                append_folded(word.as_bytes(), &mut text)
            } else {
                text.extend(word.as_bytes())
            }
            spans.push((u32::try_from(start).ok()?, (text.len() - start) as u32));
        }
        text.extend([0; 8]);
        let word = |&(start, length): &(u32, u32)| &text[start as usize..][..length as usize];
        let hash = |span: &(u32, u32)| FxBuildHasher.hash_one(word(span));
        let mut words = HashTable::with_capacity(spans.len());
        for span in &spans {
            words
                .entry(hash(span), |known| word(known) == word(span), hash)
                .or_insert(*span);
        }

        let (lines, searched) = if extent == Extent::WholeLine {
            (&spans[..], &[][..])
        } else {
            (&[][..], &spans[..])
        };
        let line_starts = Bloom::new(
            lines
                .iter()
                .map(|&(start, length)| line_key(&text[start as usize..], length as usize)),
        );
        let has_long_tier =
            searched.iter().filter(|span| span.1 >= 8).count() >= LONG_WORDS_WORTH_A_TIER;
        let mut tiers = [Vec::new(), Vec::new(), Vec::new()];
        searched.iter().for_each(|&span| {
            tiers[usize::from(span.1 >= 4) + usize::from(span.1 >= 8 && has_long_tier)].push(span)
        });
        let tiers = tiers
            .iter()
            .filter_map(|words| Tier::new(&text, words))
            .collect();
        Some(Self {
            text,
            words,
            extent,
            ignore_case,
            line_starts,
            tiers,
        })
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    fn contains(&self, bytes: &[u8]) -> bool {
        let is_it = |&(start, length): &(u32, u32)| {
            self.text[start as usize..][..length as usize] == *bytes
        };
        self.words
            .find(FxBuildHasher.hash_one(bytes), is_it)
            .is_some()
    }

    /// Marks the ends of the lines that match. Returns about how many cycles that took.
    pub fn find(&self, lines: &Lines, scratch: &mut WordScratch, found: &mut Bitmap) -> f64 {
        if !self.ignore_case {
            return self.find_as_written(lines, &mut scratch.hits, found);
        }
        let (costs, chunks) = (lines.isa.abilities(), lines.ends.words.len() as f64);
        scratch.text.clear();
        append_folded(lines.bytes(), &mut scratch.text);
        let folded = scratch
            .folded
            .get_or_insert_with(|| Lines::new(lines.line_end, lines.isa));
        folded.fill(&scratch.text);
        if folded.ends == lines.ends {
            return costs.folding * chunks + self.find_as_written(folded, &mut scratch.hits, found);
        }
        let cycles = self.find_as_written(folded, &mut scratch.hits, &mut scratch.found);
        found.reset(lines.len());
        folded.mark_originals(&scratch.found, &lines.ends, found);
        (costs.folding + costs.moved_ends) * chunks + cycles
    }

    fn find_as_written(&self, lines: &Lines, hits: &mut Bitmap, found: &mut Bitmap) -> f64 {
        found.reset(lines.len());
        if self.extent != Extent::WholeLine {
            return self
                .tiers
                .iter()
                .map(|tier| self.search(tier, lines, hits, found))
                .sum();
        }
        // A branch on each hint would often be mispredicted, so they are all taken first.
        hits.reset(lines.len());
        let text = lines.padded();
        lines.isa.tuned(
            #[inline(always)]
            || {
                let mut start = 0;
                for (index, (&ends, hits)) in
                    lines.ends.words.iter().zip(&mut hits.words).enumerate()
                {
                    let (mut ends, mut found) = (ends, 0);
                    while ends != 0 {
                        let bit = ends.trailing_zeros();
                        let end = 64 * index + bit as usize;
                        let length = lines.line_end.content(&text[start..end]).len();
                        found |=
                            u64::from(self.line_starts.may_hold(line_key(&text[start..], length)))
                                << bit;
                        (start, ends) = (end + 1, ends & (ends - 1));
                    }
                    *hits = found;
                }
                hits.ones().for_each(|end| {
                    found.set_if(end, self.contains(lines.content(lines.range_to(end))))
                });
            },
        );
        lines.isa.abilities().line_lookups * lines.ends.words.len() as f64
    }

    fn search(&self, tier: &Tier, lines: &Lines, hits: &mut Bitmap, found: &mut Bitmap) -> f64 {
        find_grams(
            &tier.bloom,
            lines,
            tier.shortest + 1 - tier.stride,
            tier.stride,
            hits,
        );
        let (mut places, mut hit_count, text) = (hits.ones(), 0, lines.padded());
        while let Some(place) = places.next() {
            hit_count += 1;
            let starts = [place, (place + 1).saturating_sub(tier.stride)];
            let bloom = [0, 1].map(
                #[inline(always)]
                |index| {
                    tier.starts
                        .may_hold(gram(&text[starts[index]..], tier.shortest))
                },
            );
            if (bloom[0] | bloom[1])
                && (0..tier.stride)
                    .any(|index| bloom[index] && self.is_at(tier, lines, starts[index]))
                && let Some(end) = lines.ends.next(place)
            {
                found.set(end);
                places = hits.ones_from(end + 1);
            }
        }
        let costs = lines.isa.abilities();
        (lines.len() / tier.stride) as f64 * costs.gram_probe
            + f64::from(hit_count) * costs.gram_hit
    }

    /// Whether a word of the tier starts at `start`.
    #[inline]
    fn is_at(&self, tier: &Tier, lines: &Lines, start: usize) -> bool {
        let (before, rest) = lines.bytes().split_at(start);
        let needs_edges = self.extent == Extent::WholeWords;
        if needs_edges && !before.is_empty() && unicode::is_word(utf8::last_symbol(before).0) {
            return false;
        }
        let Some(&(mut ranks)) = tier
            .lengths_by_start
            .get(&gram(&lines.padded()[start..], tier.shortest))
        else {
            return false;
        };
        while ranks != 0 {
            for &length in tier.lengths[ranks.trailing_zeros() as usize..]
                .iter()
                .step_by(64)
                .take_while(|&&length| length < rest.len())
            {
                let (word, after) = rest.split_at(length);
                if !(needs_edges && unicode::is_word(utf8::first_symbol(after).0))
                    && self.contains(word)
                {
                    return true;
                }
            }
            ranks &= ranks - 1;
        }
        false
    }
}

/// How many bytes at the start of `text` are ASCII.
fn ascii_length(text: &[u8]) -> usize {
    const CHUNK: usize = 32;
    let chunks = text.as_chunks::<CHUNK>().0;
    let whole = CHUNK * chunks.iter().take_while(|chunk| chunk.is_ascii()).count();
    whole
        + text[whole..]
            .iter()
            .take_while(|byte| byte.is_ascii())
            .count()
}

/// Appends `text` with each symbol folded. Bytes that are not UTF-8 stay as they are.
fn append_folded(text: &[u8], out: &mut Vec<u8>) {
    static TWO_BYTES: LazyLock<Vec<char>> =
        LazyLock::new(|| ('\0'..'\u{800}').map(unicode::fold).collect());
    let mut rest = text;
    while !rest.is_empty() {
        let ascii = ascii_length(rest);
        out.extend(rest[..ascii].iter().map(u8::to_ascii_lowercase));
        rest = &rest[ascii..];
        while rest.first().is_some_and(|byte| !byte.is_ascii()) {
            let (symbol, length) = utf8::first_symbol(rest);
            match TWO_BYTES
                .get(symbol as usize)
                .copied()
                .unwrap_or_else(|| unicode::fold(symbol))
            {
                folded if folded == symbol => out.extend(rest[..length].iter().copied()),
                folded => out.extend(folded.encode_utf8(&mut [0; 4]).bytes()),
            }
            rest = &rest[length..];
        }
    }
}
