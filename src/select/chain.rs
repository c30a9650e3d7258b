//! One thread's side of a pass: it hands a block down the kernels of its plan until every line is
//! decided.

use std::ops::Range;
use std::sync::Arc;

use super::byte_dfa::ByteDfa;
use super::pass::Pass;
use super::plan::{Plan, Planner, Progress};
use super::stats::{Kernel, PassStats};
use super::words::WordScratch;
use crate::charset::LineEnd;
use crate::dfa::LazyDfa;
use crate::kernels::{Bitmap, Lines, STREAMS, repays_slicing};

/// The DFA may spend on learning one part in so many of what Shift-And would have taken.
const LEARNING_SHARE: usize = 4;

#[derive(Debug)]
pub(super) struct Chain {
    planner: Planner,
    runner: Runner,
    lazy_dfa: Option<LazyDfa>,
}

/// All that changes while a plan is followed.
#[derive(Debug)]
struct Runner {
    pass: Arc<Pass>,
    byte_dfa: Option<ByteDfa>,
    progress: Progress,
    spare_bitmaps: Vec<Bitmap>,
    spare_lines: Vec<Lines>,
    word_scratch: WordScratch,
    stats: PassStats,
}

impl Chain {
    pub fn new(pass: Arc<Pass>) -> Self {
        Self {
            planner: Planner::new(&pass),
            lazy_dfa: None,
            runner: Runner {
                pass,
                byte_dfa: None,
                progress: Progress::default(),
                spare_bitmaps: Vec::new(),
                spare_lines: Vec::new(),
                word_scratch: WordScratch::default(),
                stats: PassStats::default(),
            },
        }
    }

    pub fn stats(&self) -> PassStats {
        let (mut stats, plan) = (self.runner.stats.clone(), &self.planner.plan);
        if let Some(sieve) = &plan.sieve {
            stats.describe(Kernel::Sieve, sieve.describe(&self.runner.word_scratch));
        }
        if let Some(lanes) = &plan.lanes {
            stats.describe(Kernel::Lanes, lanes.description.clone());
        }
        if let Some(dfa) = &self.runner.byte_dfa {
            let kibibytes = dfa.bytes().div_ceil(1024);
            let table = format!(
                "{} states, {} columns, {kibibytes} KiB",
                dfa.states(),
                dfa.columns()
            );
            stats.describe(
                Kernel::ByteDfa,
                format!("{table}, {} transitions learned", dfa.learned),
            );
            stats.describe(Kernel::Streams, table);
        }
        stats
    }

    pub fn is_match(&mut self, content: &[u8]) -> bool {
        let pass = &self.runner.pass;
        if let Some(query) = &pass.query {
            let new = || LazyDfa::new(query.clone(), &pass.tuning);
            return self.lazy_dfa.get_or_insert_with(new).accepts(content);
        }
        let ending: &[u8] = match pass.line_end {
            LineEnd::LfOrCrlf => b"\r\n",
            other => &[other.byte()],
        };
        let (mut line, mut accepted) = (self.runner.spare_block(), Bitmap::default());
        line.fill(&[content, ending].concat());
        self.runner
            .decide(&self.planner.plan, Kernel::Sieve, &line, &mut accepted);
        self.runner.spare_lines.push(line);
        accepted.next(0).is_some()
    }

    /// Marks in `accepted` the ends of the lines that this pass accepts.
    pub fn select(&mut self, lines: &Lines, accepted: &mut Bitmap) {
        let Runner {
            pass,
            byte_dfa,
            progress,
            stats,
            ..
        } = &mut self.runner;
        progress.seen += lines.len();
        if let Some(query) = &pass.query {
            if progress.seen < pass.tuning.min_table_bytes {
                stats.count(Kernel::LazyDfa, lines.len());
                accepted.reset(lines.len());
                for line in lines.ranges() {
                    accepted.set_if(line.end, self.is_match(lines.content(line)));
                }
                return;
            }
            let new = || ByteDfa::new(query.clone(), lines.line_end, &pass.tuning);
            self.planner
                .review(pass, byte_dfa.get_or_insert_with(new), lines, progress);
        }
        let leaked = self
            .runner
            .decide(&self.planner.plan, Kernel::Sieve, lines, accepted);
        self.runner.progress.last_leak = leaked as f64 / lines.len().max(1) as f64;
    }
}

impl Runner {
    fn spare_block(&mut self) -> Lines {
        let new = || Lines::new(self.pass.line_end, self.pass.isa);
        self.spare_lines.pop().unwrap_or_else(new)
    }

    /// Decides every line, with the kernels from `first` on. Returns how many bytes the first that
    /// ran left to the others.
    fn decide(
        &mut self,
        plan: &Plan,
        first: Kernel,
        lines: &Lines,
        accepted: &mut Bitmap,
    ) -> usize {
        let mut undecided = self.spare_bitmaps.pop().unwrap_or_default();
        let (next, count) = self.run_kernel(plan, first, lines, accepted, &mut undecided);
        let tuning = &self.pass.tuning;
        let repays_packing =
            count >= tuning.min_packed_lines && lines.len() <= tuning.max_packed_bytes;
        let mut leaked = 0;
        if count > 0 && next != Kernel::ByteDfa && repays_packing {
            let mut rest = self.spare_block();
            let mut rest_accepted = self.spare_bitmaps.pop().unwrap_or_default();
            rest.fill_from(lines, &undecided, count);
            self.decide(plan, next, &rest, &mut rest_accepted);
            rest.mark_originals(&rest_accepted, &undecided, accepted);
            leaked = rest.len();
            self.spare_lines.push(rest);
            self.spare_bitmaps.push(rest_accepted);
        } else if count > 0 {
            for line in undecided.ones().map(|end| lines.range_to(end)) {
                let (kernel, accepts) = self.decide_alone(lines, line.clone());
                accepted.set_if(line.end, accepts);
                self.stats.count(kernel, line.len() + 1);
                leaked += line.len() + 1;
            }
        }
        self.spare_bitmaps.push(undecided);
        leaked
    }

    /// Runs the first kernel that suits. Returns the one after it, and how many lines it left.
    fn run_kernel(
        &mut self,
        plan: &Plan,
        first: Kernel,
        lines: &Lines,
        accepted: &mut Bitmap,
        undecided: &mut Bitmap,
    ) -> (Kernel, usize) {
        let (tuning, isa) = (&self.pass.tuning, lines.isa);
        if let (Kernel::Sieve, Some(sieve)) = (first, &plan.sieve) {
            self.stats.count(Kernel::Sieve, lines.len());
            sieve.find(
                lines,
                &mut self.word_scratch,
                self.byte_dfa.as_mut(),
                accepted,
                undecided,
            );
            let left = if sieve.is_exact {
                0
            } else {
                undecided.count(isa)
            };
            return (Kernel::Lanes, left);
        }
        if first != Kernel::Streams {
            self.progress.walked += lines.len();
        }
        let line_count = lines.count();
        let repays = |slices: usize| repays_slicing(lines, line_count, slices, tuning);
        let (ran, next) = match (&plan.lanes, &self.byte_dfa) {
            (Some(lanes), _) if first != Kernel::Streams && repays(isa.abilities().lanes) => {
                lanes.walk(lines, tuning.max_overrun, accepted);
                (Kernel::Lanes, Kernel::Streams)
            }
            (_, Some(dfa)) if repays(STREAMS) => {
                dfa.walk_streams(lines, tuning.max_overrun, accepted);
                (Kernel::Streams, Kernel::ByteDfa)
            }
            _ => {
                accepted.reset(lines.len());
                undecided.clone_from(lines.ends());
                return (Kernel::ByteDfa, line_count);
            }
        };
        self.stats.count(ran, lines.len());
        // A walk marks the end of a line that it accepts, and any other byte of one that it cannot decide.
        let marks = accepted.words.iter().zip(&lines.ends().words);
        if isa.tuned(|| marks.fold(0, |strays, (marks, ends)| strays | marks & !ends)) == 0 {
            return (next, 0);
        }
        undecided.words.clone_from(&accepted.words);
        undecided.carry_to(lines.ends(), isa);
        accepted.combine(lines.ends(), isa, |marks, ends| marks & ends);
        (next, undecided.count(isa))
    }

    /// Decides one line where it lies: by the DFA for as long as what that learns is repaid, and
    /// else by Shift-And.
    fn decide_alone(&mut self, lines: &Lines, line: Range<usize>) -> (Kernel, bool) {
        let dfa = self
            .byte_dfa
            .as_mut()
            .expect("only an automaton leaves lines undecided");
        let mut walk = |allowance: usize| {
            let bytes = &lines.bytes()[line.clone()];
            let accepts = (dfa.learned < allowance).then(|| dfa.accepts(bytes, allowance))??;
            Some((Kernel::ByteDfa, accepts))
        };
        let free = self.pass.tuning.free_transitions;
        if let Some(verdict) = walk(free) {
            return verdict;
        }
        let Some(shift_and) = self.pass.shift_and() else {
            return walk(usize::MAX).expect("it may learn without end");
        };
        let costs = lines.isa.abilities();
        let symbol_cost = costs.shift_and_symbol + shift_and.operations();
        let earned = self.progress.walked / (LEARNING_SHARE * costs.transition) * symbol_cost;
        walk(free + earned)
            .unwrap_or_else(|| (Kernel::ShiftAnd, shift_and.accepts(lines.content(line))))
    }
}
