//! Follows a plan: each kernel decides what it can of a block, and the rest is packed for the next.

use std::sync::Arc;

use super::bit_walk::BitRoom;
use super::byte_dfa::ByteDfa;
use super::pass::Pass;
use super::plan::{LEARNING_SHARE, Plan};
use super::sieve::{Sieve, SieveRoom};
use super::stats::{Kernel, PassStats};
use crate::kernels::{Bitmap, Lines, STREAMS, repays_slicing};
use crate::tuning::Walker;

/// The DFA has spent more on learning than the plan allows, and the block is not decided.
#[derive(Debug)]
pub(super) struct Overspent;

#[derive(Debug)]
pub(super) struct Runner {
    pass: Arc<Pass>,
    pub byte_dfa: Option<ByteDfa>,
    pub stats: PassStats,
    /// The cycles that the bit streams took for the block in hand.
    pub bit_cycles: f64,
    /// For the block in hand: the cycles that the DFA may have spent by its end, and those that all
    /// else has taken.
    allowance: f64,
    cycles: f64,
    /// All the bytes that were left to the DFA.
    walked: usize,
    spare_bitmaps: Vec<Bitmap>,
    spare_lines: Vec<Lines>,
    sieve_room: SieveRoom,
    bit_room: BitRoom,
}

impl Runner {
    pub fn new(pass: Arc<Pass>) -> Self {
        Self {
            pass,
            byte_dfa: None,
            stats: PassStats::default(),
            bit_cycles: 0.0,
            allowance: 0.0,
            cycles: 0.0,
            walked: 0,
            spare_bitmaps: Vec::new(),
            spare_lines: Vec::new(),
            sieve_room: SieveRoom::default(),
            bit_room: BitRoom::default(),
        }
    }

    /// The DFA over bytes, which is begun at the first call.
    pub fn table(&mut self) -> &mut ByteDfa {
        (self.byte_dfa).get_or_insert_with(|| ByteDfa::new(&self.pass))
    }

    pub fn stats(&self, plan: &Plan) -> PassStats {
        let mut stats = self.stats.clone();
        if let Some(sieve) = &plan.sieve {
            stats.describe(Kernel::Sieve, sieve.describe(&self.sieve_room));
        }
        if stats.has_run(Kernel::BitStreams)
            && let Some(walk) = self.pass.bit_walk()
        {
            stats.describe(Kernel::BitStreams, walk.describe());
        }
        if let Some(pairs) = &plan.tables.pairs {
            stats.describe(Kernel::Pairs, pairs.description.clone());
        }
        if let Some(lanes) = &plan.tables.lanes {
            stats.describe(Kernel::Lanes, lanes.description.clone());
        }
        if let Some(dfa) = &self.byte_dfa {
            let (states, columns, kibibytes) =
                (dfa.states(), dfa.columns(), dfa.bytes().div_ceil(1024));
            let table = format!("{states} states, {columns} columns, {kibibytes} KiB");
            stats.describe(
                Kernel::ByteDfa,
                format!("{table}, {} transitions learned", dfa.learned),
            );
            stats.describe(Kernel::Streams, table);
        }
        stats
    }

    /// Marks the ends of the lines that are accepted, and returns about how many cycles that took.
    pub fn run(
        &mut self,
        plan: &Plan,
        allowance: f64,
        lines: &Lines,
        accepted: &mut Bitmap,
    ) -> Result<f64, Overspent> {
        (self.allowance, self.cycles, self.bit_cycles) = (allowance, 0.0, 0.0);
        self.decide(plan, Kernel::Sieve, lines, accepted)?;
        Ok(self.cycles)
    }

    /// The same, whatever it costs.
    pub fn run_to_end(&mut self, plan: &Plan, lines: &Lines, accepted: &mut Bitmap) {
        self.run(plan, f64::INFINITY, lines, accepted)
            .expect("it may learn without end");
    }

    /// Decides a line that is in no block. The DFA may learn as much as `walked` bytes repay.
    pub fn accepts(&mut self, content: &[u8], walked: usize) -> bool {
        (self.allowance, self.walked) = (f64::INFINITY, self.walked.max(walked));
        let verdict = self.decide_alone(content);
        verdict.expect("it may learn without end").1
    }

    /// Runs only `sieve`, and marks the lines that it does not rule out. Returns the cycles.
    pub fn sift(&mut self, sieve: &Sieve, lines: &Lines, suspects: &mut Bitmap) -> f64 {
        let mut possible = self.spare_bitmaps.pop().unwrap_or_default();
        let (cycles, _) = sieve.find(lines, &mut self.sieve_room, None, suspects, &mut possible);
        suspects.combine(&possible, lines.isa, |accepted, possible| {
            accepted | possible
        });
        self.spare_bitmaps.push(possible);
        self.stats.count(Kernel::Sieve, lines.len());
        cycles
    }

    /// Decides every line, with the kernels from `first` on.
    fn decide(
        &mut self,
        plan: &Plan,
        first: Kernel,
        lines: &Lines,
        accepted: &mut Bitmap,
    ) -> Result<(), Overspent> {
        let mut undecided = self.spare_bitmaps.pop().unwrap_or_default();
        let (next, count) = self.run_kernel(plan, first, lines, accepted, &mut undecided);
        let (tuning, costs) = (&self.pass.tuning, lines.isa.abilities());
        self.cycles += costs.packed_line * count as f64;
        let is_large = count > 0 && lines.room_for(&undecided) > tuning.max_packed_bytes;
        match next {
            _ if count == 0 => {}
            // They are faster on all of a block than the DFA is on its longest line.
            Kernel::BitStreams if is_large => self.decide(plan, next, lines, accepted)?,
            Kernel::Lanes | Kernel::Pairs | Kernel::Streams
                if is_large || count < tuning.min_packed_lines =>
            {
                self.decide_singly(lines, &undecided, first == Kernel::Sieve, accepted)?
            }
            Kernel::ByteDfa => self.decide_singly(lines, &undecided, false, accepted)?,
            _ => {
                let new = || Lines::new(lines.line_end, lines.isa);
                let mut rest = self.spare_lines.pop().unwrap_or_else(new);
                let mut rest_accepted = self.spare_bitmaps.pop().unwrap_or_default();
                rest.fill_from(lines, &undecided, count);
                self.decide(plan, next, &rest, &mut rest_accepted)?;
                rest.mark_originals(&rest_accepted, &undecided, accepted);
                self.spare_lines.push(rest);
                self.spare_bitmaps.push(rest_accepted);
            }
        }
        self.spare_bitmaps.push(undecided);
        Ok(())
    }

    /// Runs `kernel`, or the first after it that suits. Returns the next, and how many lines it is left.
    fn run_kernel(
        &mut self,
        plan: &Plan,
        kernel: Kernel,
        lines: &Lines,
        accepted: &mut Bitmap,
        undecided: &mut Bitmap,
    ) -> (Kernel, usize) {
        let (tuning, costs) = (&self.pass.tuning, lines.isa.abilities());
        let repays = |slices: usize| repays_slicing(lines, lines.count(), slices, tuning);
        let next = match (kernel, plan.walker) {
            (Kernel::Sieve, Walker::BitStreams) => Kernel::BitStreams,
            (Kernel::Sieve, Walker::Lanes) => Kernel::Lanes,
            (Kernel::Sieve, Walker::Pairs) => Kernel::Pairs,
            (Kernel::Streams, _) => Kernel::ByteDfa,
            _ => Kernel::Streams,
        };
        let chunks = lines.chunks() as f64;
        let walked = |cycles: f64, accepted: &mut Bitmap, undecided: &mut Bitmap| {
            (cycles * chunks, split_marks(lines, accepted, undecided))
        };
        let tables = &plan.tables;
        let outcome = match kernel {
            Kernel::Sieve => plan.sieve.as_ref().map(|sieve| {
                sieve.find(
                    lines,
                    &mut self.sieve_room,
                    self.byte_dfa.as_mut(),
                    accepted,
                    undecided,
                )
            }),
            Kernel::BitStreams => self.pass.bit_walk().and_then(|walk| {
                let outcome = walk.select(lines, tuning, &mut self.bit_room, accepted, undecided);
                let most = tuning.max_bit_cycles as f64 * chunks;
                self.bit_cycles += outcome.map_or(most, |(cycles, _)| cycles);
                if outcome.is_none() {
                    self.stats.count(kernel, lines.len());
                    self.cycles += most;
                }
                outcome
            }),
            Kernel::Pairs => (tables.pairs.as_ref().filter(|_| repays(STREAMS))).map(|pairs| {
                pairs.walk(lines, tuning.max_overrun, accepted);
                walked(costs.pairs, accepted, undecided)
            }),
            Kernel::Lanes => (tables.lanes.as_ref().filter(|_| repays(costs.lanes))).map(|lanes| {
                lanes.walk(lines, tuning.max_overrun, accepted);
                walked(lanes.cost, accepted, undecided)
            }),
            Kernel::Streams => {
                self.walked = self.walked.saturating_add(lines.len());
                (self.byte_dfa.as_ref().filter(|_| repays(STREAMS))).map(|dfa| {
                    dfa.walk_streams(lines, tuning.max_overrun, accepted);
                    walked(costs.streams, accepted, undecided)
                })
            }
            _ => {
                accepted.reset(lines.len());
                undecided.clone_from(lines.ends());
                return (Kernel::ByteDfa, lines.count());
            }
        };
        let Some((cycles, left)) = outcome else {
            return self.run_kernel(plan, next, lines, accepted, undecided);
        };
        self.stats.count(kernel, lines.len());
        self.cycles += cycles;
        (next, left)
    }

    fn decide_singly(
        &mut self,
        lines: &Lines,
        undecided: &Bitmap,
        is_unwalked: bool,
        accepted: &mut Bitmap,
    ) -> Result<(), Overspent> {
        for line in undecided.ones().map(|end| lines.range_to(end)) {
            self.walked = (self.walked).saturating_add(if is_unwalked { line.len() } else { 0 });
            let (kernel, accepts) = self.decide_alone(lines.content(line.clone()))?;
            accepted.set_if(line.end, accepts);
            self.stats.count(kernel, line.len() + 1);
            self.cycles += lines.isa.abilities().walk_byte * line.len() as f64;
        }
        Ok(())
    }

    /// Decides one line where it lies: by the DFA for as long as what that learns is repaid, and
    /// else by Shift-And, unless the planner knows something better.
    fn decide_alone(&mut self, content: &[u8]) -> Result<(Kernel, bool), Overspent> {
        let dfa = (self.byte_dfa).get_or_insert_with(|| ByteDfa::new(&self.pass));
        let mut walk = |limit: f64| Some((Kernel::ByteDfa, dfa.accepts(content, limit)?));
        let free = self.pass.tuning.free_learning as f64;
        if let Some(verdict) = walk(free) {
            return Ok(verdict);
        }
        let Some(shift_and) = self.pass.shift_and() else {
            return walk(self.allowance).ok_or(Overspent);
        };
        let symbol_cost = self.pass.isa.abilities().shift_and_symbol + shift_and.operations();
        let earned = free + self.walked as f64 * symbol_cost as f64 / LEARNING_SHARE;
        match walk(earned.min(self.allowance)) {
            Some(verdict) => Ok(verdict),
            None if self.allowance < earned => Err(Overspent),
            None => {
                self.cycles += symbol_cost as f64 * content.len() as f64;
                Ok((Kernel::ShiftAnd, shift_and.accepts(content)))
            }
        }
    }
}

/// A walk of the DFA marks the end of a line that it accepts, and any other byte of one that it cannot
/// decide. Leaves only the former in `marks`, and returns how many lines are `undecided`.
fn split_marks(lines: &Lines, marks: &mut Bitmap, undecided: &mut Bitmap) -> usize {
    let (ends, isa) = (lines.ends(), lines.isa);
    let words = marks.words.iter().zip(&ends.words);
    if isa.tuned(|| words.fold(0, |strays, (marks, ends)| strays | marks & !ends)) == 0 {
        return 0;
    }
    undecided.words.clone_from(&marks.words);
    undecided.carry_to(ends);
    marks.combine(ends, isa, |marks, ends| marks & ends);
    undecided.count(isa)
}
