//! One thread's side of a pass: it has a plan made, and hands each block down the kernels of that plan
//! until every line is decided.

use std::ops::Range;
use std::sync::Arc;

use super::pass::Pass;
use super::plan::Planner;
use super::runner::{Overspent, Runner};
use super::singles::Singles;
use super::stats::{Kernel, PassStats};
use crate::kernels::{Bitmap, Lines};

#[derive(Debug)]
pub(super) struct Chain {
    pass: Arc<Pass>,
    planner: Planner,
    runner: Runner,
    singles: Singles,
    /// Room for a line that is given alone: as a block with its verdict, and with its case folded.
    alone: (Lines, Bitmap),
    folded: Vec<u8>,
    /// What `skim` listed, and whether the next block is made of that, and so no sample of the input.
    skimmed: Vec<Range<usize>>,
    has_skimmed: bool,
}

impl Chain {
    pub fn new(pass: Arc<Pass>) -> Self {
        Self {
            planner: Planner::new(&pass),
            runner: Runner::new(pass.clone()),
            singles: Singles::new(&pass),
            alone: (Lines::new(pass.line_end, pass.isa), Bitmap::default()),
            folded: Vec::new(),
            skimmed: Vec::new(),
            has_skimmed: false,
            pass,
        }
    }

    pub fn stats(&self) -> PassStats {
        self.runner.stats(&self.planner.plan)
    }

    /// Whether this pass accepts `content`, all of which is symbols. It may say anything if that holds
    /// a terminator.
    #[inline(always)]
    pub fn is_match(&mut self, content: &[u8]) -> bool {
        let pass = &*self.pass;
        if pass.query.is_some() {
            self.singles.is_match(pass, &mut self.runner, content)
        } else if let Some(words) = (pass.words.as_ref()).filter(|it| it.is_of_whole_lines()) {
            words.holds(content, &mut self.folded)
        } else {
            self.selects_copy(content)
        }
    }

    /// A list of words is searched for only in a block.
    #[inline(never)]
    fn selects_copy(&mut self, content: &[u8]) -> bool {
        let (line, accepted) = &mut self.alone;
        line.fill_with_content(content);
        self.runner.run_to_end(&self.planner.plan, line, accepted);
        accepted.get(line.len() - 1)
    }

    /// Marks the ends of the lines that contain what this pass needs. False if it has no such sieve.
    pub fn sift(&mut self, lines: &Lines, suspects: &mut Bitmap) -> bool {
        self.review(lines);
        let sieve = self.planner.plan.sieve.as_ref();
        let Some(sieve) = sieve.filter(|sieve| sieve.looks_within_lines()) else {
            return false;
        };
        let cycles = self.runner.sift(sieve, lines, suspects);
        self.planner.charge(cycles, lines.len());
        true
    }

    pub fn would_skim(&self, length: usize) -> bool {
        self.planner.plan.skims && !self.planner.is_due(&self.pass, length)
    }

    /// Of the lines in the first `length` bytes of `text`, those that pass the sieve, unless they are
    /// many. `text` must be `PROBE_OVERREAD` longer, and may change as it is read.
    pub fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        let Self {
            pass,
            planner,
            runner,
            skimmed,
            ..
        } = self;
        let search = planner.plan.sieve.as_ref()?.needles()?;
        let Some(cycles) = search.list_lines(text, length, pass.line_end.byte(), skimmed) else {
            planner.plan.skims = false;
            return None;
        };
        planner.seen += length;
        planner.charge(cycles, length);
        let kept: usize = skimmed.iter().map(|line| line.len() + 1).sum();
        // What is kept is sieved again, and a few long lines may be most of the text.
        planner.plan.skims = 2 * kept < length;
        runner.stats.count(Kernel::Sieve, length - kept);
        self.has_skimmed = true;
        Some(skimmed)
    }

    /// Has the plan brought up to date for `lines`. False if there is too little input for one.
    fn review(&mut self, lines: &Lines) -> bool {
        let Self {
            pass,
            planner,
            runner,
            ..
        } = self;
        planner.seen = planner.seen.saturating_add(lines.len());
        if pass.query.is_none() {
            return true;
        }
        let repays_table = planner.seen >= pass.tuning.min_table_bytes;
        if repays_table {
            planner.review(pass, runner.table(), lines);
        }
        repays_table
    }

    /// Marks in `accepted` the ends of the lines that this pass accepts.
    pub fn select(&mut self, lines: &Lines, accepted: &mut Bitmap) {
        let is_skimmed = std::mem::take(&mut self.has_skimmed);
        if !is_skimmed && !self.review(lines) {
            self.runner.stats.count(Kernel::LazyDfa, lines.len());
            accepted.reset(lines.len());
            for line in lines.ranges() {
                let (end, content) = (line.end, lines.content(line));
                accepted.set_if(end, self.singles.walk_symbols(&self.pass, content));
            }
            return;
        }
        let Self {
            pass,
            planner,
            runner,
            ..
        } = self;
        let outcome = runner.run(
            &planner.plan,
            planner.learning_allowance(pass),
            lines,
            accepted,
        );
        match outcome {
            Ok(_) if is_skimmed => {}
            Ok(cycles) => {
                planner.charge(cycles, lines.len());
                planner.note_bit_cycles(runner.bit_cycles, lines.len());
            }
            Err(Overspent) if is_skimmed => {
                planner.plan.skims = false;
                runner.run_to_end(&planner.plan, lines, accepted);
            }
            Err(Overspent) => {
                planner.replan(pass, runner.table(), lines);
                runner.run_to_end(&planner.plan, lines, accepted);
            }
        }
    }
}
