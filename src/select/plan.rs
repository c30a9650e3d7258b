//! The planner: which kernels run, and why. It is asked once for each block, before any of them.
//!
//! A plan is a sieve or none, and a walker for what that leaves. Every sieve is tried on a sample,
//! and so are the bit streams; the pair that takes the fewest cycles wins.
//!
//! | Kernel | Chosen when |
//! |---|---|
//! | lazy-dfa | The input is too short to pay for any table |
//! | sieve | It and the lines that it lets through cost less than walking them all |
//! | bit-streams | The expression is short, and its starred groups seldom go round |
//! | lanes | The DFA for the bytes in the sample is small |
//! | pairs | It is small, but too large for the lanes to be fast |
//! | streams | None is cheaper, with what the DFA has spent on learning counted in |
//! | shift-and | The DFA keeps growing faster than the input repays, and no other plan is left |
//! | byte-dfa | All else: one line at a time, learning the transitions that the streams lacked |
//!
//! A plan is reviewed at growing intervals, and sooner when it takes longer than its sample promised.
//! No choice here can change a result.

use super::bit_walk::BitRoom;
use super::byte_dfa::ByteDfa;
use super::pass::Pass;
use super::sample::Sample;
use super::sieve::Sieve;
use super::small_table::SmallTables;
use super::trials::{Trial, try_sieves};
use crate::kernels::{Bitmap, Lines, STREAMS, overrun_factor, repays_slicing};
use crate::tuning::{Tuning, Walker};

/// The DFA may spend on learning one part in so many of what it saves.
pub(super) const LEARNING_SHARE: f64 = 4.0;
/// Saving fewer cycles on each 64 bytes would not repay building small tables.
const LEAST_SAVING: f64 = 1.0;
/// A plan is failing where it takes this many times what it promised.
const TOLERANCE: f64 = 1.5;
/// A plan that does well is kept for this many times the input so far.
const REVIEW_GROWTH: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub sieve: Option<Sieve>,
    /// Whether the sieve may list its lines ahead of all else, since they are few.
    pub skims: bool,
    pub walker: Walker,
    pub tables: SmallTables,
    /// If the plan learns and another does not: the cycles that it saves on each 64 bytes.
    pub saving: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Planner {
    pub plan: Plan,
    /// The bytes of all blocks, with the one in hand.
    pub seen: usize,
    /// The cycles for 64 bytes of the sample, and those spent beyond tolerance since.
    promised: f64,
    excess: f64,
    /// What the bit streams last took for 64 bytes of a whole block.
    bit_cycles: f64,
    reviews: usize,
    next_review: usize,
}

/// One way to plan: the number of its sieve, its walker, and the cycles for 64 bytes.
#[derive(Clone, Copy)]
struct Choice {
    sieve: Option<usize>,
    walker: Walker,
    cycles: f64,
    learns: bool,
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

    /// Hears what following the plan took on a block of this length.
    pub fn charge(&mut self, cycles: f64, length: usize) {
        self.excess += (cycles - TOLERANCE * self.promised * length.div_ceil(64) as f64).max(0.0);
    }

    /// Hears what the bit streams took on a block of this length.
    pub fn note_bit_cycles(&mut self, cycles: f64, length: usize) {
        if cycles > 0.0 {
            self.bit_cycles = cycles / length.div_ceil(64) as f64;
        }
    }

    /// What the DFA may have spent on learning by now, before the plan is given up.
    pub fn learning_allowance(&self, pass: &Pass) -> f64 {
        let earned = |saving: f64| saving * (self.seen / 64) as f64 / LEARNING_SHARE;
        pass.tuning.free_learning as f64 + self.plan.saving.map_or(f64::INFINITY, earned)
    }

    /// Whether a review is due once so many more bytes are seen.
    pub fn is_due(&self, pass: &Pass, more: usize) -> bool {
        // Input that no sample foretells gets ever fewer reviews.
        let is_failing =
            self.excess > pass.tuning.review_cycles as f64 * (self.reviews as f64).powi(2);
        is_failing || self.seen.saturating_add(more) >= self.next_review
    }

    /// Plans afresh by a sample of `lines`, if that is due.
    pub fn review(&mut self, pass: &Pass, dfa: &mut ByteDfa, lines: &Lines) {
        let tuning = &pass.tuning;
        if self.is_due(pass, 0)
            && self.seen >= tuning.min_planned_bytes
            && lines.len() >= tuning.min_sliced_bytes.max(1)
        {
            self.replan(pass, dfa, lines);
        }
    }

    pub fn replan(&mut self, pass: &Pass, dfa: &mut ByteDfa, lines: &Lines) {
        let (tuning, seen) = (&pass.tuning, self.seen);
        // The input may have changed, so a planned review gives the bit streams another chance.
        if seen >= self.next_review {
            self.bit_cycles = 0.0;
        }
        self.next_review = next_review(seen, tuning);
        (self.reviews, self.excess) = (self.reviews + 1, 0.0);

        let sample = Sample::of(lines, tuning.sample_bytes);
        let mut trials = try_sieves(pass, &sample, dfa);
        let walkers = self.walkers(pass, dfa, lines, &sample, &trials);
        let mut choices = choices(pass, &sample, &trials, &walkers);
        // A sample that lacks the start of a long line shows nothing of the loops that run along it.
        for choice in choices
            .iter_mut()
            .filter(|it| it.walker == Walker::BitStreams)
        {
            choice.cycles = choice.cycles.max(self.bit_cycles);
        }
        // Learning so far is the best guess at learning to come.
        let learning = LEARNING_SHARE * dfa.learning_cycles() / seen.div_ceil(64) as f64;
        let worth = |choice: &Choice| choice.cycles + if choice.learns { learning } else { 0.0 };
        let best = *choices
            .iter()
            .min_by(|a, b| worth(a).total_cmp(&worth(b)))
            .expect("some walker can serve");
        let others = choices
            .iter()
            .filter(|choice| best.learns && !choice.learns);
        self.plan.saving = others
            .map(|other| other.cycles - best.cycles)
            .reduce(f64::min);
        self.plan.sieve = best.sieve.map(|number| trials.swap_remove(number).sieve);
        self.plan.skims = self.plan.sieve.as_ref().and_then(Sieve::needles).is_some();
        (self.plan.walker, self.promised) = (best.walker, best.cycles);
    }

    /// Those that can serve, each with its cycles for 64 bytes.
    fn walkers(
        &mut self,
        pass: &Pass,
        dfa: &mut ByteDfa,
        lines: &Lines,
        sample: &Sample,
        trials: &[Trial],
    ) -> Vec<(Walker, f64)> {
        let (tuning, costs) = (&pass.tuning, lines.isa.abilities());
        let streams = if pass.has_small_nfa() {
            costs.streams
        } else {
            costs.large_streams
        };
        let mean_line = sample.mean_line();
        let streams = streams * overrun_factor(lines, mean_line, STREAMS);
        let mut walkers = vec![(Walker::Streams, streams)];
        walkers.extend(try_bit_streams(pass, sample).map(|cycles| (Walker::BitStreams, cycles)));

        let least = |walkers: &[(Walker, f64)]| {
            let choices = choices(pass, sample, trials, walkers).into_iter();
            choices
                .map(|choice| choice.cycles)
                .fold(f64::INFINITY, f64::min)
        };
        let saving =
            least(&walkers) - least(&[(Walker::Lanes, costs.least_lanes.min(costs.pairs))]);
        let is_forced = matches!(tuning.walker, Some(Walker::Lanes | Walker::Pairs));
        let tables = &mut self.plan.tables;
        if pass.has_small_nfa() && (saving > LEAST_SAVING || is_forced) {
            let rival = walkers
                .iter()
                .map(|walker| walker.1)
                .fold(streams, f64::min);
            // The input so far is the best guess at the input to come.
            let allowance = match is_forced {
                true => f64::INFINITY,
                false => dfa.learning_cycles() + saving * (self.seen / 64) as f64,
            };
            let is_done = tables.update(pass, dfa, sample, rival, allowance);
            let cost_of_waiting = saving * ((self.next_review - self.seen) / 64) as f64;
            // The second review may come early to finish the table. One that needs more seldom fits.
            if !is_done && self.reviews == 1 && cost_of_waiting > tuning.review_cycles as f64 {
                self.next_review = self.next_review.min(2 * self.seen);
            }
        }
        let sliced = |walker: Walker, cycles: f64, slices: usize| {
            let cycles = cycles * overrun_factor(lines, mean_line, slices) + tables.leak_cycles;
            repays_slicing(lines, lines.len() / mean_line, slices, tuning)
                .then_some((walker, cycles))
        };
        if let Some(lanes) = &tables.lanes {
            walkers.extend(sliced(Walker::Lanes, lanes.cost, costs.lanes));
        }
        if tables.pairs.is_some() {
            walkers.extend(sliced(Walker::Pairs, costs.pairs, STREAMS));
        }

        let forced = walkers
            .iter()
            .find(|&&(walker, _)| Some(walker) == tuning.walker);
        forced.map_or_else(|| walkers.clone(), |&forced| vec![forced])
    }
}

/// When a plan that is made after so many bytes is made again, if it does well.
pub(super) fn next_review(seen: usize, tuning: &Tuning) -> usize {
    let interval = seen.saturating_mul(REVIEW_GROWTH);
    seen.saturating_add(interval.min(tuning.greatest_review_interval))
}

fn try_bit_streams(pass: &Pass, Sample { lines, .. }: &Sample) -> Option<f64> {
    let (room, accepted, undecided) = (
        &mut BitRoom::default(),
        &mut Bitmap::default(),
        &mut Bitmap::default(),
    );
    let (cycles, left) = pass
        .bit_walk()?
        .select(lines, &pass.tuning, room, accepted, undecided)?;
    let left_share = left as f64 / lines.count() as f64;
    Some(cycles / lines.chunks() as f64 + left_share * lines.isa.abilities().large_streams)
}

/// Each walker alone, and behind each sieve.
fn choices(
    pass: &Pass,
    sample: &Sample,
    trials: &[Trial],
    walkers: &[(Walker, f64)],
) -> Vec<Choice> {
    let mut choices = Vec::new();
    for &(walker, walk_cycles) in walkers {
        let (walk_cycles, learns) = (
            walk_cycles * pass.tuning.sieve_bias,
            walker == Walker::Streams,
        );
        choices.push(Choice {
            sieve: None,
            walker,
            cycles: walk_cycles,
            learns,
        });
        for (number, trial) in trials.iter().enumerate() {
            // The sample may have missed lines that it will let through.
            let share = trial.share + 1.0 / sample.lines.len() as f64;
            choices.push(Choice {
                sieve: Some(number),
                walker,
                cycles: trial.cycles / sample.lines.chunks() as f64 + share * walk_cycles,
                learns: learns && !trial.sieve.is_exact(),
            });
        }
    }
    choices
}
