//! Lines that come one at a time, as the library's `is_match` gets them.
//!
//! No kernel can spread its work over many lines then, so the plan is simple: a sieve or none, and the
//! DFA for what that leaves. It is made from the lines that came last, at growing intervals.

use std::ops::ControlFlow;

use super::byte_dfa::ByteDfa;
use super::look::Look;
use super::pass::Pass;
use super::plan::next_review;
use super::runner::Runner;
use super::sample::Sample;
use super::sieve::Sieve;
use super::trials::try_sieves;
use crate::dfa::LazyDfa;
use crate::kernels::{Isa, Lines};

/// A line that fills no vector cannot be sieved. Few are that short if most fill so many.
const VECTORS_PER_LINE: usize = 3;

#[derive(Debug)]
pub(super) struct Singles {
    lazy_dfa: Option<LazyDfa>,
    plan: Option<Sifting>,
    /// The bytes of all lines so far, and from how many on they go into `sample`.
    seen: usize,
    sampled_from: usize,
    sample: Vec<u8>,
}

/// A sieve, as it is used on single lines.
#[derive(Debug)]
struct Sifting {
    sieve: Sieve,
    isa: Isa,
    shortest_line: usize,
    /// If the DFA is tried just around the needle first.
    look: Option<Look>,
}

impl Sifting {
    /// Whether the line is accepted, if that is known without a walk over all of it. `accepts` takes a look.
    #[inline(always)]
    fn judge(&self, content: &[u8], accepts: impl FnOnce(&[u8]) -> bool) -> Option<bool> {
        if content.len() < self.shortest_line {
            return None;
        }
        match self.sieve.judge(self.isa, content) {
            ControlFlow::Break(accepts) => Some(accepts),
            ControlFlow::Continue(hit) => accepts(self.look?.around(content, hit)).then_some(true),
        }
    }
}

impl Singles {
    pub fn new(pass: &Pass) -> Self {
        Self {
            lazy_dfa: None,
            plan: None,
            seen: 0,
            sampled_from: (pass.tuning.min_planned_bytes).max(pass.tuning.min_table_bytes),
            sample: Vec::new(),
        }
    }

    /// The pass must have an automaton.
    #[inline(always)]
    pub fn is_match(&mut self, pass: &Pass, runner: &mut Runner, content: &[u8]) -> bool {
        self.seen = self.seen.saturating_add(content.len() + 1);
        if self.seen > self.sampled_from {
            self.learn_from(pass, runner, content);
        }
        let look = |part: &[u8]| runner.table().accepts(part, f64::INFINITY) == Some(true);
        if let Some(plan) = &self.plan
            && let Some(accepts) = plan.judge(content, look)
        {
            return accepts;
        }
        let known = (runner.byte_dfa.as_ref()).and_then(|dfa| dfa.known_verdict(content));
        known.unwrap_or_else(|| self.decide_slowly(pass, runner, content))
    }

    /// By the DFA over symbols, which needs no table.
    pub fn walk_symbols(&mut self, pass: &Pass, content: &[u8]) -> bool {
        let new = || LazyDfa::new(pass.automaton().clone(), &pass.tuning);
        self.lazy_dfa.get_or_insert_with(new).accepts(content)
    }

    #[inline(never)]
    fn decide_slowly(&mut self, pass: &Pass, runner: &mut Runner, content: &[u8]) -> bool {
        if self.seen < pass.tuning.min_table_bytes {
            return self.walk_symbols(pass, content);
        }
        runner.accepts(content, self.seen)
    }

    #[cold]
    fn learn_from(&mut self, pass: &Pass, runner: &mut Runner, content: &[u8]) {
        let most = pass.tuning.sample_bytes;
        self.sample.extend(&content[..content.len().min(most)]);
        self.sample.push(pass.line_end.byte());
        if self.sample.len() < most {
            return;
        }
        let mut lines = Lines::new(pass.line_end, pass.isa);
        lines.fill(&std::mem::take(&mut self.sample));
        let sample = Sample::of(&lines, lines.len());
        self.plan = cheapest_sifting(pass, &sample, runner.table());
        self.sampled_from = next_review(self.seen, &pass.tuning);
    }
}

/// `None` if the DFA is faster alone, as where it settles most lines at their start.
fn cheapest_sifting(pass: &Pass, sample: &Sample, dfa: &mut ByteDfa) -> Option<Sifting> {
    let isa = (pass.isa).narrowed_to(sample.mean_line() / VECTORS_PER_LINE);
    let lines = &sample.lines;
    let (costs, trials) = (isa.abilities(), try_sieves(pass, sample, dfa));
    let contents = || lines.ranges().map(|line| lines.content(line));
    let walking = |dfa: &ByteDfa, content: &[u8]| {
        let bytes = dfa.bytes_to_settle(content) + 1;
        costs.walk_byte * bytes as f64 * pass.tuning.sieve_bias
    };
    let mut cycles_with = |plan: Option<&Sifting>| {
        let mut cycles = 0.0;
        for content in contents() {
            let look = |part: &[u8]| {
                let accepts = dfa.accepts(part, f64::INFINITY) == Some(true);
                cycles += walking(dfa, part);
                accepts
            };
            if plan.and_then(|plan| plan.judge(content, look)).is_none() {
                cycles += walking(dfa, content);
            }
        }
        cycles
    };
    let look = (pass.local_lengths.as_ref()).and_then(|lengths| Look::new(lengths, &pass.tuning));
    let (mut least, mut best) = (cycles_with(None), None);
    for trial in trials {
        let mut plan = Sifting {
            shortest_line: trial.sieve.shortest_line(isa),
            sieve: trial.sieve,
            isa,
            look: None,
        };
        let unlooked = cycles_with(Some(&plan));
        plan.look = look;
        let looked = cycles_with(Some(&plan));
        plan.look = look.filter(|_| looked < unlooked);
        let cycles = trial.cycles + costs.sieved_line * lines.count() as f64 + looked.min(unlooked);
        if cycles < least {
            (least, best) = (cycles, Some(plan));
        }
    }
    best
}
