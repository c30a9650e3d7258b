//! One thread's search of a line for the matches of a machine: it walks from each place where one may
//! start.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::dead_ends::DeadEnds;
use super::landmark::Landmark;
use super::machine::Machine;
use super::shares::Shares;
use super::starts::Starts;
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
    /// The last matches that it found, and all the slots of each if the machine tracks.
    found: Vec<Found>,
    slots: Vec<usize>,
    walker: Walker,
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
        shares: &Shares,
        isa: Isa,
        tuning: &Tuning,
    ) -> Self {
        Self {
            found: Vec::new(),
            slots: Vec::new(),
            starts: Starts::new(&landmarks, machine.is_anchored, shares, isa),
            walker: Walker::new(machine, isa, tuning),
            landmarks,
            isa,
            tuning: *tuning,
            credit: 0,
            rereads_left: 0,
            dead_ends: None,
        }
    }

    pub fn adapt_to(&mut self, shares: &Shares) {
        self.starts = Starts::new(
            &self.landmarks,
            self.walker.table.machine.is_anchored,
            shares,
            self.isa,
        );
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
        self.walker.begin_line();
    }

    pub fn next_start(&mut self, text: Text, from: usize) -> Option<usize> {
        self.starts.next(self.isa, text, from)
    }

    /// Finds up to `most` matches that follow each other and start within `starts`. Returns them with their
    /// slots.
    #[inline(always)]
    pub fn find(
        &mut self,
        text: Text,
        starts: RangeInclusive<usize>,
        most: usize,
    ) -> impl ExactSizeIterator<Item = (Found, &[usize])> {
        self.found.clear();
        self.slots.clear();
        let (from, last) = starts.into_inner();
        match self.walker.table.machine.tracks {
            false => self.fill::<false>(text, from, last, most),
            true => self.fill::<true>(text, from, last, most),
        }
        self.found()
    }

    /// What the last `find` returned.
    #[inline(always)]
    pub fn found(&self) -> impl ExactSizeIterator<Item = (Found, &[usize])> {
        let count = if self.slots.is_empty() {
            0
        } else {
            self.walker.slots.len()
        };
        let slots = &self.slots;
        (self.found.iter().enumerate())
            .map(move |(index, &found)| (found, &slots[index * count..][..count]))
    }

    #[inline(never)]
    fn fill<const TRACKS: bool>(
        &mut self,
        text: Text,
        mut from: usize,
        last_start: usize,
        most: usize,
    ) {
        self.isa.specialized(
            #[inline(always)]
            move |isa| {
                while let Some(start) = self
                    .starts
                    .next(isa, text, from)
                    .filter(|&start| start <= last_start)
                {
                    let seeks = self.credit < 0 && start > 0 && last_start >= text.length;
                    let quick = match seeks || self.dead_ends.is_some() {
                        true => None,
                        false => self.walker.try_at_once::<TRACKS>(isa, text, start),
                    };
                    let (found, tried_to) = match quick {
                        Some((found, reached)) => (self.conclude(start, found, reached), start),
                        None if seeks => self.seek(text, start),
                        None => (self.walk_from(text, start), start),
                    };
                    let Some(found) = found else {
                        from = if seeks { tried_to } else { text.after(start) };
                        continue;
                    };
                    self.found.push(found);
                    if TRACKS {
                        self.slots.extend_from_slice(&self.walker.slots);
                    }
                    if self.found.len() == most {
                        return;
                    }
                    from = text.after_match(found);
                }
            },
        );
    }

    #[inline(never)]
    fn walk_from(&mut self, text: Text, start: usize) -> Option<Found> {
        self.walker.begin(text, start, false);
        while self.advance(text, text.beyond()) {}
        let found = self.walker.take_match();
        self.conclude(start, found, self.walker.walk.at)
    }

    /// Charges a walk from one start for what it read in vain, and returns what it `found`.
    #[inline(always)]
    fn conclude(&mut self, start: usize, found: Option<Found>, reached: usize) -> Option<Found> {
        if found.is_none() {
            self.credit -= (reached - start + BYTES_PER_WALK) as isize;
        }
        self.note_vain(found.map_or(start, |found| found.end)..reached);
        found
    }

    /// Walks from all the starts in a stretch at once. Also returns where that ends. It is short, since the
    /// search for a landmark may do better on the next.
    #[inline(never)]
    fn seek(&mut self, text: Text, start: usize) -> (Option<Found>, usize) {
        let work = self.walker.table.work();
        self.walker.begin(text, start, true);
        let limit = text.symbol_from(start + self.tuning.sought_bytes);
        let (goes_on, end) = (self.walker.advance(text, limit), self.walker.walk.at);
        if goes_on {
            self.walker.stop_seeking();
            while self.advance(text, text.beyond()) {}
        }
        self.credit += (self.tuning.failed_walk_share * (self.walker.table.work() - work)) as isize;
        let found = self.walker.take_match();
        self.note_vain(found.map_or(end, |found| found.end)..self.walker.walk.at);
        (found, end)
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
            goes_on = self.advance(text, text.after(self.walker.walk.at));
            if let Some(found) = self.walker.take_match() {
                end = found.end;
                taken = take(found, &self.walker.slots);
            }
        }
        self.note_vain(end..self.walker.walk.at);
        taken
    }

    /// Walks on, at most to `limit`. Returns whether there may be more to find.
    fn advance(&mut self, text: Text, limit: usize) -> bool {
        let Self {
            walker, dead_ends, ..
        } = self;
        let checkpoint = dead_ends
            .as_ref()
            .map_or(usize::MAX, |it| it.checkpoint_after(text, walker.walk.at));
        walker.advance(text, limit.min(checkpoint))
            && (dead_ends.as_mut().filter(|_| walker.walk.at == checkpoint))
                .is_none_or(|dead_ends| dead_ends.pass(text, checkpoint, walker.items()))
    }

    /// A walk has read this part of the line, and found no match that ends in it.
    #[inline(always)]
    fn note_vain(&mut self, part: Range<usize>) {
        match (
            &mut self.dead_ends,
            self.rereads_left.checked_sub(part.end - part.start),
        ) {
            (Some(dead_ends), _) => dead_ends.forget_through(part.start),
            (None, Some(left)) => self.rereads_left = left,
            (None, None) => self.dead_ends = Some(DeadEnds::new(self.tuning.checkpoint_bytes)),
        }
    }
}
