//! One thread's reading of the margins of a line: in what context a match starts, and whether the rest of the
//! line lets it end. However often they are asked, both take time linear in the line.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dead_ends::BYTES_PER_ENTRY;
use super::machine::Machine;
use super::margin::{Context, FAILS, FIRST, HOLDS};
use super::text::Text;
use crate::charset::utf8;

/// Room for so many verdicts is kept from line to line.
const KEPT_VERDICTS: usize = 64;

/// Places that one context passed without changing, as that of `(?=.*b)` does. They share its verdict.
#[derive(Debug, Default)]
struct Stretch {
    context: Context,
    places: Range<usize>,
    verdict: bool,
}

#[derive(Debug)]
pub(super) struct Surroundings {
    /// How far the margin before has read, and its context there.
    read: (usize, Context),
    /// What came of each context that the margin after had at a checkpoint. Without these,
    /// `a(?=a*$)` would read to the end of the line for each `a`.
    verdicts: FxHashMap<(usize, Context), bool>,
    undecided: Vec<(usize, Context)>,
    /// The one that reaches furthest. It spares the way to the next checkpoint.
    stretch: Stretch,
    /// From one checkpoint to the next: at the start of a line, and now. Both are powers of two.
    first_interval: usize,
    interval: usize,
}

impl Surroundings {
    pub fn new(interval: usize) -> Self {
        let interval = interval.next_power_of_two();
        Self {
            read: (0, FIRST),
            verdicts: FxHashMap::default(),
            undecided: Vec::new(),
            stretch: Stretch::default(),
            first_interval: interval,
            interval,
        }
    }

    #[inline(always)]
    pub fn begin_line(&mut self) {
        (self.read, self.stretch.places.end) = ((0, FIRST), 0);
        if !self.verdicts.is_empty() {
            self.start_afresh(self.first_interval);
        }
    }

    #[cold]
    fn start_afresh(&mut self, interval: usize) {
        self.verdicts.clear();
        self.verdicts.shrink_to(KEPT_VERDICTS);
        self.interval = interval;
    }

    /// The context of a match that starts at `start`. Within a line, that must not go back.
    #[inline(always)]
    pub fn context_at(&mut self, machine: &Machine, text: Text, start: usize) -> Context {
        let before = &text.onwards[..start];
        let Some(&last) = before.last() else {
            return FIRST;
        };
        match machine.context_after[usize::from(last)] {
            Some(context) => context,
            None if machine.memory == Some(1) => {
                let class = machine.alphabet.class_of(utf8::last_symbol(before).0);
                machine.before.next(FIRST, class)
            }
            None => self.read_through(machine, before),
        }
    }

    #[inline(never)]
    fn read_through(&mut self, machine: &Machine, before: &[u8]) -> Context {
        let (mut at, mut context) = self.read;
        debug_assert!(at <= before.len());
        if let Some(symbols) = machine.memory {
            // From any context, these last symbols lead to the right one.
            let (mut from, mut left) = (before.len(), symbols);
            while from > at && left > 0 {
                (from, left) = (from - utf8::last_symbol(&before[..from]).1, left - 1);
            }
            at = from;
        }
        while at < before.len() {
            let (class, width) = machine.first_class(&before[at..]);
            (at, context) = (at + width, machine.before.next(context, class));
        }
        self.read = (at, context);
        context
    }

    /// Whether the line from `at` on is as a match that ends in this `context` requires.
    pub fn allows(
        &mut self,
        machine: &Machine,
        mut context: Context,
        text: Text,
        mut at: usize,
    ) -> bool {
        if context == self.stretch.context && self.stretch.places.contains(&at) {
            return self.stretch.verdict;
        }
        // One call may leave a verdict at every checkpoint, so a long line has fewer.
        while self.interval < 2 * BYTES_PER_ENTRY && text.length > self.interval.pow(4) {
            self.start_afresh(2 * self.interval);
        }
        if self.verdicts.len() > text.length / BYTES_PER_ENTRY + self.interval * self.interval {
            self.start_afresh(2 * self.interval);
        }
        // Of the places where a symbol starts, a checkpoint is the first from a multiple of the interval on.
        let within_interval = self.interval - 1;
        let (asked, mut places) = (context, at..at + 1);
        let verdict = loop {
            let (class, width) = machine.first_class(&text.bytes()[at..]);
            let is_at_checkpoint = at + width > at | within_interval;
            (at, context) = (at + width, machine.after.next(context, class));
            if context == asked && places.end + width == at + 1 {
                places.end = at + 1;
            }
            if context == FAILS || context == HOLDS {
                break context == HOLDS;
            } else if is_at_checkpoint {
                match self.verdicts.get(&(at, context)) {
                    Some(&verdict) => break verdict,
                    None => self.undecided.push((at, context)),
                }
            }
        };
        while let Some(passed) = self.undecided.pop() {
            self.verdicts.insert(passed, verdict);
        }
        if places.end > self.stretch.places.end {
            self.stretch = Stretch {
                context: asked,
                places,
                verdict,
            };
        }
        verdict
    }
}
