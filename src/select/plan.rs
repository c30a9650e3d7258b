//! The planner: which kernels run, and why. It is asked once for each block, before any of them.
//!
//! | Kernel | Chosen when |
//! |---|---|
//! | lazy-dfa | The input is too short to pay for any table |
//! | sieve | On a sample, it and the lines it lets through cost less than walking them all |
//! | lanes | The DFA for the bytes in the sample is small enough to beat the streams |
//! | streams | Lines are left, and enough of them to walk side by side |
//! | shift-and | The DFA keeps growing faster than the input repays |
//! | byte-dfa | All else: one line at a time, learning the transitions that the streams lacked |
//!
//! A plan is reviewed at growing intervals, and sooner when it lets more through than its sample
//! promised. No choice here can change a result.

use super::byte_dfa::ByteDfa;
use super::lane_table;
use super::pass::Pass;
use super::sieve::{Frequencies, Look, Sieve};
use super::words::WordScratch;
use crate::kernels::{BUCKETS, Bitmap, Lanes, Lines, Teddy, repays_slicing};

/// A share of the bytes that is too small to plan for.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// A plan has failed if it lets through twice what it promised, and this share more.
const LEAK_MARGIN: f64 = 0.05;
/// A plan that does well is kept for this many times the input so far.
const REVIEW_GROWTH: usize = 8;
/// If more of the input lies in lines beyond ASCII, lanes for ASCII alone do not pay.
const MAX_NON_ASCII_SHARE: f64 = 0.3;
/// With fewer lines for each of their slices, the lanes overrun so far that they gain nothing.
const ROOMY_SLICES: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub sieve: Option<Sieve>,
    pub lanes: Option<Lanes>,
}

/// What following the plans has shown.
#[derive(Debug, Default)]
pub(super) struct Progress {
    /// The bytes of all blocks, with the one in hand, and those of them that no sieve decided.
    pub seen: usize,
    pub walked: usize,
    /// The share of the last block that the first kernel left to the next.
    pub last_leak: f64,
}

#[derive(Debug, Default)]
pub(super) struct Planner {
    pub plan: Plan,
    /// The bytes that the last lanes were built for, whether that succeeded or not.
    lane_bytes: Option<[bool; 256]>,
    /// The share of the sample that the first kernel left to the next.
    promised_leak: f64,
    last_review: usize,
    next_review: usize,
}

impl Planner {
    /// Without an automaton there is one plan for good.
    pub fn new(pass: &Pass) -> Self {
        let mut planner = Self::default();
        if let (None, Some(words)) = (&pass.query, &pass.words) {
            planner.plan.sieve = Some(Sieve::of_words(words.clone(), true));
        }
        planner
    }

    /// Plans afresh by a sample of `lines`, if that is due.
    pub fn review(&mut self, pass: &Pass, dfa: &mut ByteDfa, lines: &Lines, progress: &Progress) {
        let (tuning, seen) = (&pass.tuning, progress.seen);
        if progress.last_leak > 2.0 * self.promised_leak + LEAK_MARGIN {
            self.next_review = self
                .next_review
                .min(self.last_review + tuning.least_review_interval);
        }
        if seen >= self.next_review.max(tuning.min_planned_bytes)
            && lines.len() >= tuning.min_sliced_bytes.max(1)
        {
            self.last_review = seen;
            self.next_review = seen + (REVIEW_GROWTH * seen).min(tuning.greatest_review_interval);
            self.replan(pass, dfa, lines, progress);
        }
    }

    fn replan(&mut self, pass: &Pass, dfa: &mut ByteDfa, lines: &Lines, progress: &Progress) {
        let (tuning, costs) = (&pass.tuning, lines.isa.abilities());
        let sample = Sample::of(lines, tuning.sample_bytes);
        let line_count = lines.count();
        let has_long_lines = lines.len() / line_count >= tuning.bytes_per_look;
        let lengths = pass.local_lengths.as_ref().filter(|_| has_long_lines);
        let look = lengths.and_then(|lengths| Look::new(lengths, tuning));
        let try_out = |sieve| Trial::run(sieve, dfa, &sample.lines);
        let trials: Vec<Trial> = sieves(pass, &sample, look)
            .into_iter()
            .map(try_out)
            .collect();

        let least_share = trials.iter().map(|trial| trial.share).fold(1.0, f64::min);
        if least_share > NEGLIGIBLE_SHARE || progress.walked >= tuning.min_planned_bytes {
            self.build_lanes(pass, dfa, &sample);
        }
        let walk_cost = match &self.plan.lanes {
            Some(lanes)
                if repays_slicing(lines, line_count, ROOMY_SLICES * costs.lanes, tuning) =>
            {
                lanes.cost
            }
            _ if pass.has_small_nfa() => costs.streams,
            _ => costs.large_streams,
        };
        let walk_cycles = walk_cost * tuning.sieve_bias * sample.lines.chunks() as f64;
        let total = |trial: &Trial| trial.cycles + trial.share * walk_cycles;
        let best = trials
            .into_iter()
            .min_by(|a, b| total(a).total_cmp(&total(b)))
            .filter(|trial| total(trial) < walk_cycles);
        self.promised_leak = best.as_ref().map_or(0.0, |trial| trial.share);
        self.plan.sieve = best.map(|trial| trial.sieve);
    }

    fn build_lanes(&mut self, pass: &Pass, dfa: &mut ByteDfa, sample: &Sample) {
        let isa = pass.isa;
        if !isa.abilities().has_vectors || !pass.has_small_nfa() {
            return;
        }
        // A CR costs states, and DEL shares its column with the bytes beyond ASCII unless it is seen.
        let ascii: [bool; 256] = std::array::from_fn(|byte| {
            byte < 128 && (!b"\r\x7F".contains(&(byte as u8)) || sample.counts[byte] > 0)
        });
        // Other symbols cost states too, which a few lines with them do not repay.
        let other_share = sample.share_of_non_ascii_lines();
        let wanted = std::array::from_fn(|byte| {
            ascii[byte]
                || (other_share > NEGLIGIBLE_SHARE && sample.counts[byte] > 0)
                || self.lane_bytes.is_some_and(|known| known[byte])
        });
        if self.lane_bytes.replace(wanted) == Some(wanted) {
            return;
        }
        let mut build = |expected: &[bool; 256], leak: f64| {
            let forms = lane_table::build(dfa, expected, pass.line_end.byte(), isa)?.into_iter();
            if let Some(forced) = pass.tuning.lane_form {
                return forms.into_iter().nth(forced);
            }
            // What leaks is copied, and then walked again.
            let worth = isa.abilities().streams * (1.0 - 2.0 * leak);
            forms
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
                .filter(|lanes| lanes.cost < worth)
        };
        self.plan.lanes = build(&wanted, 0.0);
        if self.plan.lanes.is_none() && wanted != ascii && other_share < MAX_NON_ASCII_SHARE {
            self.plan.lanes = build(&ascii, other_share);
        }
    }
}

/// Every sieve that could serve.
fn sieves(pass: &Pass, sample: &Sample, look: Option<Look>) -> Vec<Sieve> {
    let tuning = &pass.tuning;
    let mut sieves = Vec::from_iter(pass.words.clone().map(|words| Sieve::of_words(words, true)));
    let Some(literals) = pass.literals() else {
        return sieves;
    };
    let needle_count = literals.requirement.needle_count();
    if !pass.isa.abilities().has_vectors {
        sieves.extend(Sieve::of_substring(literals));
    } else if needle_count <= BUCKETS * tuning.max_teddy_needles {
        let frequencies = Frequencies::of(&sample.counts);
        let teddy =
            |width| Sieve::of_teddy(literals, width, &frequencies, pass.line_end, tuning, look);
        sieves.extend(Teddy::WIDTHS.into_iter().filter_map(teddy));
    }
    if needle_count >= tuning.min_listed_words && pass.words.is_none() {
        let words = pass.required_words().cloned();
        sieves.extend(words.map(|words| Sieve::of_words(words, false)));
    }
    sieves
}

struct Sample {
    lines: Lines,
    counts: [u32; 256],
}

impl Sample {
    /// From the end of the block: a file's start is often a header, unlike the rest.
    fn of(block: &Lines, length: usize) -> Self {
        let mut lines = Lines::new(block.line_end, block.isa);
        lines.fill(&block.bytes()[block.len().saturating_sub(length)..]);
        let mut counts = [0; 256];
        for &byte in lines.bytes() {
            counts[usize::from(byte)] += 1;
        }
        Self { lines, counts }
    }

    fn share_of_non_ascii_lines(&self) -> f64 {
        let non_ascii = self
            .lines
            .ranges()
            .filter(|line| !self.lines.bytes()[line.clone()].is_ascii());
        non_ascii.map(|line| line.len()).sum::<usize>() as f64 / self.lines.len() as f64
    }
}

/// How a sieve did on the sample.
struct Trial {
    sieve: Sieve,
    cycles: f64,
    /// Of the bytes, those that it left undecided.
    share: f64,
}

impl Trial {
    fn run(sieve: Sieve, dfa: &mut ByteDfa, sample: &Lines) -> Self {
        let (mut accepted, mut possible) = (Bitmap::default(), Bitmap::default());
        let mut cycles = sieve.find(
            sample,
            &mut WordScratch::default(),
            Some(dfa),
            &mut accepted,
            &mut possible,
        );
        let mut passed = 0;
        for end in possible.ones() {
            passed += sample.range_to(end).len() + 1;
            cycles += sample.isa.abilities().packed_line;
        }
        Self {
            sieve,
            cycles,
            share: passed as f64 / sample.len() as f64,
        }
    }
}
