//! Lines that come one at a time, as the library's `is_match` gets them.
//!
//! No kernel can spread its work over many lines then, so the plan is simple: a sieve or none, and the
//! DFA for what that leaves. It is made from the lines that came last, at growing intervals.

use super::byte_dfa::ByteDfa;
use super::pass::Pass;
use super::plan::next_review;
use super::runner::Runner;
use super::sample::Sample;
use super::sieve::Sieve;
use super::trials::try_sieves;
use crate::dfa::LazyDfa;
use crate::kernels::Lines;

#[derive(Debug)]
pub(super) struct Singles {
    lazy_dfa: Option<LazyDfa>,
    sieve: Option<Sieve>,
    /// Room for a line, with the padding that the sieve reads.
    copy: Vec<u8>,
    /// The bytes of all lines so far, and from how many on they go into `sample`.
    seen: usize,
    sampled_from: usize,
    sample: Vec<u8>,
}

impl Singles {
    pub fn new(pass: &Pass) -> Self {
        Self {
            lazy_dfa: None,
            sieve: None,
            copy: Vec::new(),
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
        if let Some(sieve) = &self.sieve
            && let Some(accepts) = sieve.judge(content, pass.line_end, &mut self.copy)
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
        self.sample.extend(content);
        self.sample.push(pass.line_end.byte());
        if self.sample.len() < pass.tuning.sample_bytes {
            return;
        }
        let mut lines = Lines::new(pass.line_end, pass.isa);
        lines.fill(&std::mem::take(&mut self.sample));
        let sample = Sample::of(&lines, lines.len());
        self.sieve = self.cheapest_sieve(pass, &sample, runner.table());
        self.sampled_from = next_review(self.seen, &pass.tuning);
    }

    /// `None` if the DFA is faster alone, as where it settles most lines at their start.
    fn cheapest_sieve(&mut self, pass: &Pass, sample: &Sample, dfa: &mut ByteDfa) -> Option<Sieve> {
        let (costs, lines) = (pass.isa.abilities(), &sample.lines);
        let mut trials = try_sieves(pass, sample, dfa);
        trials.retain(|trial| trial.sieve.can_judge());
        let contents = || lines.ranges().map(|line| lines.content(line));
        let walking = |content| {
            let bytes = dfa.bytes_to_settle(content) + 1;
            costs.walk_byte * bytes as f64 * pass.tuning.sieve_bias
        };
        let (mut least, mut best) = (contents().map(walking).sum::<f64>(), None);
        for trial in trials {
            let is_left = |content: &&[u8]| {
                let verdict = trial.sieve.judge(content, pass.line_end, &mut self.copy);
                verdict.is_none()
            };
            let walks: f64 = contents().filter(is_left).map(walking).sum();
            let cycles = trial.cycles + costs.sieved_line * lines.count() as f64 + walks;
            if cycles < least {
                (least, best) = (cycles, Some(trial.sieve));
            }
        }
        best
    }
}
