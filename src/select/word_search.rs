//! The lines of a block that a list of words matches.
//!
//! A whole line is simply looked up. For a search, a few bytes at each place are tried in a Bloom
//! filter; where that hits, each length that a word with such a start has is looked up. Words that
//! share a long prefix make those lookups many and long, and then Aho-Corasick takes the hits over.

use std::ops::ControlFlow;

use super::fold::append_folded;
use super::tier::{GRAM, Tier};
use super::words::{WordList, line_key};
use crate::dfa::bits;
use crate::kernels::{BATCH_WORDS, Batch, Bitmap, Lines, list_ones};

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

impl WordList {
    /// Marks the ends of the lines that match. Returns about how many cycles that took.
    pub(super) fn find(&self, lines: &Lines, scratch: &mut WordScratch, found: &mut Bitmap) -> f64 {
        if !self.ignores_case() {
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
}
