//! The sieves that could serve a pass, each as it did on a sample.

use super::byte_dfa::ByteDfa;
use super::finder::Finder;
use super::look::Look;
use super::needles::NeedleSearch;
use super::pass::Pass;
use super::sample::Sample;
use super::sieve::{Sieve, SieveRoom};
use super::spelling::Spelling;
use crate::kernels::{BUCKETS, Bitmap, LEAST_SHUFFLES, MAX_COMPARES, MAX_SHUFFLES};
use crate::pattern::{Literals, Needle};
use crate::tuning::Tuning;

/// Probes that should hit this often in 64 bytes are not worth a trial if there can be more of them,
/// and this often not at all.
const MANY_HITS: f64 = 0.5;
const FLOOD: f64 = 1.5;

pub(super) struct Trial {
    pub sieve: Sieve,
    pub cycles: f64,
    /// Of the bytes, those that it left undecided.
    pub share: f64,
}

pub(super) fn try_sieves(pass: &Pass, sample: &Sample, dfa: &mut ByteDfa) -> Vec<Trial> {
    let tuning = &pass.tuning;
    let mut sieves = Vec::from_iter(pass.words.clone().map(|words| Sieve::of_words(words, true)));
    if let Some(literals) = pass.literals() {
        let needle_count = literals.requirement.needle_count();
        if !pass.isa.abilities().has_vectors {
            sieves.extend(Sieve::of_substring(literals));
        } else if needle_count <= BUCKETS * tuning.max_probed_needles {
            sieves.extend(needle_sieves(pass, literals, sample));
        }
        if needle_count >= tuning.min_listed_words && pass.words.is_none() {
            let words = pass.required_words().cloned();
            sieves.extend(words.map(|words| Sieve::of_words(words, false)));
        }
    }
    Vec::from_iter(
        sieves
            .into_iter()
            .map(|sieve| run(sieve, sample, Some(dfa), tuning)),
    )
}

fn run(sieve: Sieve, sample: &Sample, dfa: Option<&mut ByteDfa>, tuning: &Tuning) -> Trial {
    let (mut accepted, mut possible, lines) = (Bitmap::default(), Bitmap::default(), &sample.lines);
    let room = &mut SieveRoom::default();
    let (cycles, count) = sieve.find(lines, room, dfa, &mut accepted, &mut possible);
    let passed: usize = possible
        .ones()
        .map(|end| lines.range_to(end).len() + 1)
        .sum();
    // The lines that pass are surveyed once they are packed, and if they are dense so is their block.
    let are_dense = count * tuning.dense_line_bytes > lines.len();
    let (costs, surveyed) = (
        lines.isa.abilities(),
        passed + if are_dense { lines.len() } else { 0 },
    );
    Trial {
        sieve,
        cycles: cycles + costs.packed_line * count as f64 + costs.survey * (surveyed / 64) as f64,
        share: passed as f64 / lines.len() as f64,
    }
}

/// For the needles that decide alone, and for the rarest of those that are required.
fn needle_sieves(pass: &Pass, literals: &Literals, sample: &Sample) -> Vec<Sieve> {
    let tuning = &pass.tuning;
    let spell = |needle: &Needle| Spelling::of(needle, pass.line_end.symbol());
    // A CR at the end of a needle may be that of a CRLF.
    let is_plain = |needle: &Needle| needle.last().is_some_and(|set| !set.contains('\r'));
    let exact = literals
        .exact
        .as_ref()
        .filter(|needles| needles.iter().all(is_plain));
    let mut choices = Vec::from_iter(exact.map(|needles| (Vec::from_iter(needles), true)));
    if exact.is_none_or(|needles| needles.len() > 1) {
        let cost = |needle: &Needle| {
            best_finder(&[spell(needle)], sample, tuning)
                .map_or(f64::INFINITY, |(_, cycles)| cycles)
        };
        let required = literals
            .requirement
            .cheapest(&cost)
            .map(|(_, needles)| needles);
        let is_fewer = |needles: &Vec<&Needle>| exact.is_none_or(|all| needles.len() < all.len());
        choices.extend(required.filter(is_fewer).map(|needles| (needles, false)));
    }
    let lengths = pass.local_lengths.as_ref();
    let lengths = lengths.filter(|_| sample.mean_line() >= tuning.bytes_per_look);
    let look = lengths.and_then(|lengths| Look::new(lengths, tuning));

    let mut sieves = Vec::new();
    for (mut needles, is_exact) in choices {
        // Those that share a pass had better be of one length.
        needles.sort_by_key(|&needle| (needle.len(), needle));
        needles.dedup();
        if needles.len() > tuning.max_probed_needles {
            continue;
        }
        let spellings = Vec::from_iter(needles.into_iter().map(spell));
        for size in group_sizes(spellings.len()) {
            let best = |group| Some(best_finder(group, sample, tuning)?.0);
            let Some(finders) = spellings.chunks(size).map(best).collect() else {
                continue;
            };
            let search = NeedleSearch::new(finders, pass.isa, tuning)
                .with_strays(pass.line_end, &sample.frequencies);
            sieves.push(Sieve::of_needles(search, is_exact, look));
        }
    }
    sieves
}

/// How many of `count` needles one pass might look for.
fn group_sizes(count: usize) -> Vec<usize> {
    let even = |most: usize| count.div_ceil(count.div_ceil(most).max(1)).max(1);
    let mut sizes = [1, 2, 4].map(|share| even(share * BUCKETS)).to_vec();
    sizes.dedup();
    sizes
}

/// The finder with the best number of probes, and the cycles that it and its lines took. `None` if the
/// needles are far too common.
fn best_finder(spellings: &[Spelling], sample: &Sample, tuning: &Tuning) -> Option<(Finder, f64)> {
    let frequencies = &sample.frequencies;
    let with = |count: usize| match spellings {
        [one] => Finder::of_one(one, count, frequencies),
        _ => Finder::of_several(spellings, count, frequencies),
    };
    let counts = match spellings {
        [one] => 1..=MAX_COMPARES.min(one.len()),
        _ => LEAST_SHUFFLES..=MAX_SHUFFLES,
    };
    let (mut best, most): (Option<(usize, f64)>, usize) = (None, *counts.end());
    for count in counts {
        let finder = with(count);
        let too_many = if count < most {
            MANY_HITS
        } else if sample.mean_line() > tuning.dense_line_bytes {
            // The rest of a long line is not probed once it has a needle.
            f64::INFINITY
        } else {
            FLOOD * tuning.sieve_bias.max(1.0)
        };
        if 64.0 * finder.expected_hits > too_many {
            continue;
        }
        let search = NeedleSearch::new(vec![finder], sample.lines.isa, tuning);
        let trial = run(Sieve::of_needles(search, false, None), sample, None, tuning);
        let walk = sample.lines.isa.abilities().least_lanes * sample.lines.chunks() as f64;
        let cycles = trial.cycles + trial.share * walk;
        if best.is_some_and(|(_, least)| cycles >= least) {
            break;
        }
        best = Some((count, cycles));
    }
    best.map(|(count, cycles)| (with(count), cycles))
}
