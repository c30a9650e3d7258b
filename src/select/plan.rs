//! The planner: which kernels run, and why.
//!
//! | Kernel | Chosen when |
//! |---|---|
//! | symbols | The input is too short to pay for any table |
//! | sieve | On a sample, it and the lines it lets through cost less than walking them all |
//! | lanes | The DFA for the bytes in the sample is small enough to beat the streams |
//! | streams | Lines are left, and enough of them to walk side by side |
//! | bits | The DFA keeps growing faster than the input repays |
//! | lazy | All else: one line at a time, learning the transitions that the streams lacked |
//!
//! A plan is reviewed at growing intervals, and sooner when it lets more through than its sample
//! promised. Costs are rough counts of cycles. No choice here can change a result.

use super::byte_dfa::ByteDfa;
use super::sieve::{Frequencies, MAX_WINDOW_NEEDLES, Sieve};
use super::words::WordScratch;
use super::{Compiled, lane_table};
use crate::kernels::{Bitmap, Lanes, Lines, Teddy};
use crate::tuning::Tuning;

const SAMPLE_BYTES: usize = 32 << 10;
const LEAST_REVIEW_INTERVAL: usize = 1 << 20;
const GREATEST_REVIEW_INTERVAL: usize = 64 << 20;
/// A sieve that passes a smaller share of the bytes is kept without a look at the lanes.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// The DFA of a larger NFA will fit neither the lanes nor the first cache.
const SMALL_NFA_STATES: usize = 600;

impl Tuning {
    /// Slices pay if most lines are much shorter than one.
    pub(super) fn wants_slices(&self, lines: &Lines, line_count: usize, slices: usize) -> bool {
        lines.len() >= self.min_sliced_bytes
            && (line_count >= slices / 2 || lines.len() <= 256 * line_count)
    }

    /// How many transitions the DFA may have learned once it has been given `walked` bytes: at some
    /// 500 cycles each, a quarter of what the bits kernel would have taken for them.
    pub(super) fn transition_allowance(
        &self,
        compiled: &Compiled,
        dfa: &ByteDfa,
        walked: usize,
    ) -> usize {
        if dfa.learned < self.free_transitions {
            return self.free_transitions;
        }
        compiled.shift_and().map_or(usize::MAX, |bits| {
            self.free_transitions
                + walked / (4 * compiled.isa.abilities().transition)
                    * (compiled.isa.abilities().shift_and_symbol + bits.operations())
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub sieve: Option<Sieve>,
    /// Whether the sieve looks for a match around each hit, before it has the whole line walked.
    pub confirms_hits: bool,
    pub lanes: Option<Lanes>,
    /// The bytes that the last lanes were built for, whether that succeeded or not.
    lane_bytes: Option<[bool; 256]>,
    /// The share of the sample that the first kernel left to the next.
    promised_leak: f64,
    last_review: usize,
    next_review: usize,
}

impl Plan {
    pub fn is_due(&self, seen: usize, tuning: &Tuning) -> bool {
        seen >= self.next_review.max(tuning.min_planned_bytes)
    }

    /// Takes note that the first kernel left `leaked` bytes of a block undecided.
    pub fn observe(&mut self, leaked: usize, lines: &Lines) {
        if leaked as f64 > (0.05 + 2.0 * self.promised_leak) * lines.len() as f64 {
            self.next_review = self
                .next_review
                .min(self.last_review + LEAST_REVIEW_INTERVAL);
        }
    }

    /// Plans afresh, by a sample of `lines`. There have been `seen` bytes with those, of which
    /// the sieves so far left `walked`.
    pub fn review(
        &mut self,
        compiled: &Compiled,
        dfa: &mut ByteDfa,
        lines: &Lines,
        seen: usize,
        walked: usize,
    ) {
        self.last_review = seen;
        self.next_review = seen + (8 * seen).min(GREATEST_REVIEW_INTERVAL);
        let sample = Sample::of(lines);
        let line_length = lines.len() / lines.ends.count(lines.isa);
        self.confirms_hits =
            line_length >= compiled.tuning.bytes_per_look && compiled.matches_are_local;
        let try_out = |sieve: Sieve| {
            Trial::run(
                sieve,
                self.confirms_hits.then_some(&mut *dfa),
                &sample.lines,
            )
        };
        let mut trials: Vec<Trial> = sieves(compiled, &sample).into_iter().map(try_out).collect();

        let least_share = trials.iter().map(|trial| trial.share).fold(1.0, f64::min);
        if least_share > NEGLIGIBLE_SHARE || walked >= compiled.tuning.min_planned_bytes {
            self.build_lanes(compiled, dfa, &sample);
        }
        let streams_cost = if is_small(compiled) {
            lines.isa.abilities().streams
        } else {
            lines.isa.abilities().large_streams
        };
        // Lanes still run on a few long lines, but overrun so far that they cost what streams do.
        let fits_lanes = compiled.tuning.wants_slices(
            lines,
            lines.len() / line_length,
            4 * lines.isa.abilities().lanes,
        );
        let walk_cost = self
            .lanes
            .as_ref()
            .filter(|_| fits_lanes)
            .map_or(streams_cost, |lanes| lanes.cost);
        let walk_cycles = walk_cost * compiled.tuning.sieve_bias * sample.lines.len() as f64 / 64.0;
        let total = |trial: &Trial| trial.cycles + trial.share * walk_cycles;
        trials.sort_by(|a, b| total(a).total_cmp(&total(b)));
        let best = trials
            .into_iter()
            .next()
            .filter(|trial| total(trial) < walk_cycles);
        self.promised_leak = best.as_ref().map_or(0.0, |trial| trial.share);
        self.sieve = best.map(|trial| trial.sieve);
    }

    fn build_lanes(&mut self, compiled: &Compiled, dfa: &mut ByteDfa, sample: &Sample) {
        let isa = sample.lines.isa;
        if !isa.abilities().has_vectors || !is_small(compiled) {
            return;
        }
        let ascii: [bool; 256] = std::array::from_fn(|byte| {
            byte < 128 && (!b"\r\x7F".contains(&(byte as u8)) || sample.counts[byte] > 0)
        });
        // Other symbols cost states, which a few lines with them do not repay.
        let other_share = sample.share_of_non_ascii_lines();
        let is_wanted = |byte: usize| {
            ascii[byte] || (other_share > NEGLIGIBLE_SHARE && sample.counts[byte] > 0)
        };
        let wanted = std::array::from_fn(|byte| {
            is_wanted(byte) || self.lane_bytes.is_some_and(|known| known[byte])
        });
        if self.lane_bytes.replace(wanted) == Some(wanted) {
            return;
        }
        let mut build = |expected: &[bool; 256], leak: f64| {
            let forms = lane_table::build(dfa, expected, sample.lines.line_end.byte(), isa)?;
            match compiled.tuning.lane_form {
                Some(forced) => forms.into_iter().nth(forced),
                None => forms
                    .into_iter()
                    .min_by(|a, b| a.cost.total_cmp(&b.cost))
                    .filter(|lanes| lanes.cost < isa.abilities().streams * (1.0 - 2.0 * leak)),
            }
        };
        self.lanes = build(&wanted, 0.0).or_else(|| {
            (wanted != ascii && other_share < 0.3).then(|| build(&ascii, other_share))?
        });
    }
}

fn is_small(compiled: &Compiled) -> bool {
    compiled
        .query
        .as_ref()
        .is_some_and(|query| query.nfa.len() <= SMALL_NFA_STATES)
}

/// Every sieve that could serve.
fn sieves(compiled: &Compiled, sample: &Sample) -> Vec<Sieve> {
    let mut sieves: Vec<Sieve> = compiled
        .words
        .iter()
        .map(|words| Sieve::of_words(words.clone(), true))
        .collect();
    let Some(literals) = compiled.literals() else {
        return sieves;
    };
    let needle_count = literals.requirement.needle_count();
    if !sample.lines.isa.abilities().has_vectors {
        sieves.extend(Sieve::of_substring(literals));
    } else if needle_count <= 8 * MAX_WINDOW_NEEDLES {
        let (frequencies, terminator) = (
            Frequencies::of(&sample.counts),
            compiled.language.line_end.symbol(),
        );
        sieves.extend(
            Teddy::WIDTHS
                .into_iter()
                .filter_map(|width| Sieve::of_teddy(literals, width, &frequencies, terminator)),
        );
    }
    if needle_count >= compiled.tuning.min_listed_words && compiled.words.is_none() {
        sieves.extend(
            compiled
                .required_words()
                .map(|words| Sieve::of_words(words.clone(), false)),
        );
    }
    sieves
}

struct Sample {
    lines: Lines,
    counts: [u32; 256],
}

impl Sample {
    /// From the end of the block: a file's start is often a header, unlike the rest.
    fn of(block: &Lines) -> Self {
        let mut lines = Lines::new(block.line_end, block.isa);
        lines.fill(&block.bytes()[block.len().saturating_sub(SAMPLE_BYTES)..]);
        let mut counts = [0; 256];
        lines
            .bytes()
            .iter()
            .for_each(|&byte| counts[usize::from(byte)] += 1);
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
    fn run(sieve: Sieve, confirmer: Option<&mut ByteDfa>, sample: &Lines) -> Self {
        let mut found = Bitmap::default();
        let mut cycles = sieve.find(
            sample,
            &mut WordScratch::default(),
            confirmer,
            &mut Bitmap::default(),
            &mut found,
        );
        let mut passed = 0;
        for end in found.ones() {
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
