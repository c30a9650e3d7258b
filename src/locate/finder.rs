//! One thread's search of a line for the matches of a machine: it walks from each place where one may
//! start.

use std::sync::Arc;

use super::dead_ends::DeadEnds;
use super::machine::Machine;
use super::shares::Shares;
use super::starts::{Landmark, Starts};
use super::text::{Found, Text};
use super::walker::Walker;
use crate::kernels::Isa;
use crate::tuning::Tuning;

/// A shorter line may be read again as much as one of this length.
const SHORT_LINE: usize = 32;
/// Beginning a walk takes as long as reading so many bytes.
const BYTES_PER_WALK: usize = 8;
/// So many bytes of credit, or of debt, are carried to the next line.
const CARRIED_CREDIT: isize = 1 << 20;

#[derive(Debug)]
pub(super) struct Finder {
    pub walker: Walker,
    landmarks: Arc<[Landmark]>,
    starts: Starts,
    isa: Isa,
    tuning: Tuning,
    /// A walk from one start has a small DFA and knows where its match starts, but each that fails reads
    /// in vain. A walk that seeks reads all once, but has more to learn. So failures may cost about what
    /// the lines and that learning do, in bytes. Beyond that, walks seek.
    credit: isize,
    /// What may still be read in vain in this line, and after that, what did come to nothing.
    rereads_left: usize,
    dead_ends: Option<DeadEnds>,
}

impl Finder {
    pub fn new(
        machine: Arc<Machine>,
        landmarks: Arc<[Landmark]>,
        isa: Isa,
        tuning: &Tuning,
    ) -> Self {
        let cache_bytes = machine.nfa.cache_bytes(tuning);
        Self {
            walker: Walker::new(machine, isa, cache_bytes, tuning.trail_steps),
            starts: Starts::new(&landmarks[..1], &Shares::of(&[])),
            landmarks,
            isa,
            tuning: *tuning,
            credit: 0,
            rereads_left: 0,
            dead_ends: None,
        }
    }

    pub fn adapt_to(&mut self, shares: &Shares) {
        self.starts = Starts::new(&self.landmarks, shares);
    }

    #[inline(always)]
    pub fn begin_line(&mut self, text: Text) {
        let earned = self.tuning.failed_walk_share * text.length;
        self.credit = self.credit.clamp(-CARRIED_CREDIT, CARRIED_CREDIT) + earned as isize;
        self.rereads_left = self.tuning.max_rereads * (text.length + SHORT_LINE);
        if self.dead_ends.is_some() {
            self.dead_ends = None;
        }
        self.starts.begin_line();
    }

    #[inline(always)]
    pub fn next_start(&mut self, text: Text, from: usize) -> Option<usize> {
        match self.walker.table.machine.is_anchored {
            true => (from == 0).then_some(0),
            false => self.starts.next(self.isa, text, from),
        }
    }

    /// The preferred match of those that start first, from `from` up to `last_start`.
    pub fn next(&mut self, text: Text, mut from: usize, last_start: usize) -> Option<Found> {
        self.isa.tuned(
            #[inline(always)]
            || loop {
                let start = self
                    .next_start(text, from)
                    .filter(|&start| start <= last_start)?;
                let seeks = self.credit < 0 && last_start >= text.length && start > 0;
                let work = self.walker.table.work();
                self.walker.begin(text, start, seeks);
                while self.advance(text, text.beyond()) {}
                let (found, reached) = (self.walker.take_match(), self.walker.at);
                if seeks {
                    self.credit += (self.walker.table.work() - work) as isize
                        * self.tuning.failed_walk_share as isize;
                }
                match found {
                    Some(found) => {
                        self.end_walk(found.end);
                        return Some(found);
                    }
                    None if seeks => from = reached,
                    None => {
                        self.credit -= (reached - start + BYTES_PER_WALK) as isize;
                        self.end_walk(start);
                        from = text.after(start);
                    }
                }
            },
        )
    }

    /// Gives `take` each match from `start`, shortest first, with its slots.
    pub fn each_from<E>(
        &mut self,
        text: Text,
        start: usize,
        mut take: impl FnMut(Found, &[usize]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.walker.begin(text, start, false);
        let (mut end, mut goes_on, mut taken) = (start, true, Ok(()));
        while goes_on && taken.is_ok() {
            goes_on = self.advance(text, text.after(self.walker.at));
            if let Some(found) = self.walker.take_match() {
                end = found.end;
                taken = take(found, &self.walker.slots);
            }
        }
        self.end_walk(end);
        taken
    }

    /// Walks on, at most to `limit`. Returns whether there may be more to find.
    #[inline(always)]
    fn advance(&mut self, text: Text, limit: usize) -> bool {
        let Self {
            walker, dead_ends, ..
        } = self;
        let checkpoint = dead_ends
            .as_ref()
            .map_or(usize::MAX, |it| it.checkpoint_after(text, walker.at));
        walker.advance(text, limit.min(checkpoint))
            && (dead_ends.as_mut().filter(|_| walker.at == checkpoint))
                .is_none_or(|dead_ends| dead_ends.pass(text, checkpoint, walker.items()))
    }

    /// What the walk read after `end` was in vain.
    #[inline(always)]
    fn end_walk(&mut self, end: usize) {
        match (
            &mut self.dead_ends,
            self.rereads_left.checked_sub(self.walker.at - end),
        ) {
            (Some(dead_ends), _) => dead_ends.forget_through(end),
            (None, Some(left)) => self.rereads_left = left,
            (None, None) => self.dead_ends = Some(DeadEnds::new(self.tuning.checkpoint_bytes)),
        }
    }
}
