//! Walks from a place in a line for as long as a thread lives. It fills the table as they need it, and traces
//! their matches.

use std::sync::Arc;

use super::machine::Machine;
use super::surroundings::Surroundings;
use super::table::Table;
use super::text::{Found, Text};
use super::threads::{Item, START_SLOT, UNSET, slots_of};
use super::trail::Trail;
use super::walk::{Ending, Halt, Walk};
use crate::kernels::Isa;
use crate::tuning::Tuning;

#[derive(Debug)]
pub(super) struct Walker {
    pub table: Table,
    pub walk: Walk,
    /// Those of the last match.
    pub slots: Box<[usize]>,
    isa: Isa,
    trail: Trail,
    surroundings: Surroundings,
    /// Where the walk began, if it needs no trail: it does not seek, and tracks nothing.
    known_start: Option<usize>,
    best: Option<Found>,
}

impl Walker {
    pub fn new(machine: Arc<Machine>, isa: Isa, tuning: &Tuning) -> Self {
        let cache_bytes = machine.nfa.cache_bytes(tuning);
        let slot_count = slots_of(machine.groups + 1)[0] as usize;
        Self {
            table: Table::new(machine, cache_bytes),
            walk: Walk::default(),
            slots: vec![UNSET; slot_count].into(),
            isa,
            trail: Trail::new(tuning.trail_steps),
            surroundings: Surroundings::new(tuning.verdict_bytes),
            known_start: None,
            best: None,
        }
    }

    #[inline(always)]
    pub fn begin_line(&mut self) {
        self.surroundings.begin_line();
    }

    /// A whole walk from one start, unless it meets something to learn or fills the trail: its match, and how
    /// far it read. It `TRACKS` if the machine does.
    #[inline(always)]
    pub fn try_at_once<const TRACKS: bool>(
        &mut self,
        isa: Isa,
        text: Text,
        start: usize,
    ) -> Option<(Option<Found>, usize)> {
        let before = self
            .surroundings
            .context_at(&self.table.machine, text, start);
        let mut walk = Walk {
            at: start,
            row: self.table.known_entry(before, false)?,
            ending: Ending::default(),
        };
        let trail = TRACKS.then(|| {
            self.trail.steps.clear();
            &mut self.trail
        });
        let halt = walk.run(
            &self.table,
            trail,
            &mut self.surroundings,
            isa,
            text,
            text.beyond(),
        );
        if halt != Halt::NoThreads {
            return None;
        }
        Some((self.trace(walk.ending, (!TRACKS).then_some(start)), walk.at))
    }

    /// If it `seeks`, a match may also start at any later place that the walk gets to.
    pub fn begin(&mut self, text: Text, start: usize, seeks: bool) {
        let before = self
            .surroundings
            .context_at(&self.table.machine, text, start);
        self.walk = Walk {
            at: start,
            row: self.table.entry(before, seeks),
            ending: Ending::default(),
        };
        self.known_start = (!seeks && !self.table.machine.tracks).then_some(start);
        self.trail.steps.clear();
    }

    /// Whether the line has a match. The machine's preference must be `Any`.
    pub fn finds_any(&mut self, text: Text) -> bool {
        self.begin_line();
        self.begin(text, 0, !self.table.machine.is_anchored);
        self.known_start = Some(0);
        self.advance(text, text.beyond());
        self.take_match().is_some()
    }

    pub fn items(&self) -> impl Iterator<Item = Item> {
        self.table.items(self.walk.row)
    }

    pub fn stop_seeking(&mut self) {
        self.walk.row = self.table.without_entry(self.walk.row);
    }

    /// Reads the symbols before `limit`. Returns whether the walk can go on.
    #[inline(never)]
    pub fn advance(&mut self, text: Text, limit: usize) -> bool {
        loop {
            let (table, mut walk) = (&self.table, self.walk);
            let trail = self.known_start.is_none().then_some(&mut self.trail);
            let surroundings = &mut self.surroundings;
            let halt;
            (halt, self.walk) = self.isa.specialized(
                #[inline(always)]
                move |isa| (walk.run(table, trail, surroundings, isa, text, limit), walk),
            );
            match halt {
                Halt::NoThreads => return false,
                Halt::Limit => return true,
                Halt::FullTrail => self.settle(),
                Halt::Unknown(class) => {
                    if self.table.is_full() {
                        self.settle();
                        self.walk.row = self.table.keep_only(self.walk.row);
                    }
                    let (machine, at) = (self.table.machine.clone(), self.walk.at);
                    let mut ask = |context| self.surroundings.allows(&machine, context, text, at);
                    self.table.learn(self.walk.row, class, &mut ask);
                }
            }
        }
    }

    /// After this nothing refers to the notes of the table.
    fn settle(&mut self) {
        self.best = self.take_match();
        if self.known_start.is_none() {
            let threads = self
                .table
                .items(self.walk.row)
                .map(|item| matches!(item, Item::Thread(_)));
            self.trail.settle(&self.table, threads, self.slots.len());
        }
    }

    /// The best match so far, unless it has been taken. It must be asked for before the next walk.
    pub fn take_match(&mut self) -> Option<Found> {
        let (ending, earlier) = (std::mem::take(&mut self.walk.ending), self.best.take());
        self.trace(ending, self.known_start).or(earlier)
    }

    #[inline(always)]
    fn trace(
        &mut self,
        Ending { at, note, steps }: Ending,
        known_start: Option<usize>,
    ) -> Option<Found> {
        if !note.accepts() {
            return None;
        }
        let start = match known_start {
            Some(start) => start,
            None => {
                self.slots.fill(UNSET);
                let parent = self.table.undo(at, note, None, &mut self.slots);
                self.trail
                    .trace(&self.table, steps as usize, parent, &mut self.slots);
                self.slots[START_SLOT as usize] - 1
            }
        };
        Some(Found {
            start,
            end: at,
            rule: self.table.rule_of(note),
        })
    }
}
