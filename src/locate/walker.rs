//! A walk over the table from one place in a line, for as long as a thread lives.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::machine::Machine;
use super::table::{Note, Row, Table, Transition};
use super::text::{Found, Text};
use super::threads::{Item, START_SLOT, slots_of};
use super::trail::{self, Trail, UNSET};
use crate::charset::{ClassId, utf8};
use crate::kernels::Isa;

/// A step before which a match ended. Most are outdone by a later one, so they are not traced at once.
#[derive(Clone, Copy, Debug, Default)]
struct Ending {
    at: usize,
    note: Note,
    /// How long the trail was.
    steps: usize,
}

#[derive(Debug)]
pub(super) struct Walker {
    pub table: Table,
    /// The next symbol to be read.
    pub at: usize,
    /// Those of the last match.
    pub slots: Box<[usize]>,
    isa: Isa,
    row: Row,
    trail: Trail,
    /// Where the walk began, if it needs no trail: it does not seek, and tracks no group.
    known_start: Option<usize>,
    ending: Ending,
    best: Option<Found>,
}

impl Walker {
    pub fn new(machine: Arc<Machine>, isa: Isa, cache_bytes: usize, trail_steps: usize) -> Self {
        let slot_count = slots_of(machine.groups + 1)[0] as usize;
        Self {
            table: Table::new(machine, cache_bytes),
            at: 0,
            slots: vec![UNSET; slot_count].into(),
            isa,
            row: 0,
            trail: Trail::new(trail_steps),
            known_start: None,
            ending: Ending::default(),
            best: None,
        }
    }

    /// If it `seeks`, a match may also start at any later place that the walk gets to.
    #[inline(always)]
    pub fn begin(&mut self, text: Text, start: usize, seeks: bool) {
        let before = self.table.machine.last_kind(&text.onwards[..start]);
        self.row = self.table.entry(before, seeks);
        self.at = start;
        self.known_start = (!seeks && self.slots.len() == 1).then_some(start);
        self.trail.length = 0;
    }

    /// Whether the line has a match. The machine's preference must be `Any`.
    #[inline(always)]
    pub fn finds_any(&mut self, text: Text) -> bool {
        self.begin(text, 0, !self.table.machine.is_anchored);
        self.known_start = Some(0);
        self.advance(text, text.beyond());
        self.take_match().is_some()
    }

    pub fn items(&self) -> impl Iterator<Item = Item> + Clone {
        self.table.items(self.row)
    }

    /// Reads the symbols before `limit`. Returns whether the walk can go on.
    #[inline(always)]
    pub fn advance(&mut self, text: Text, limit: usize) -> bool {
        loop {
            let end = limit.min(text.length);
            let stop = match self.known_start {
                Some(_) => self.glide::<false>(text, end),
                None => self.glide::<true>(text, end),
            };
            if self.trail.length + 1 == self.trail.steps.len() {
                self.settle();
                continue;
            }
            let (class, width) = match stop {
                Some(stop) => stop,
                None if limit > text.length => (self.table.machine.edge(), 1),
                None => return true,
            };
            let transition = self.table.get(self.row, class);
            if transition == Transition::UNKNOWN {
                self.learn(class);
                continue;
            }
            debug_assert!(transition.note.stops());
            if transition.note.accepts() {
                self.ending = Ending {
                    at: self.at,
                    note: transition.note,
                    steps: self.trail.length,
                };
            }
            self.at += width;
            return false;
        }
    }

    /// The inner loop. Returns the class and the width of a symbol whose transition stops it, or `None`
    /// at `end` or when the trail is full.
    #[inline(always)]
    fn glide<const TRACKS: bool>(&mut self, text: Text, end: usize) -> Option<(ClassId, usize)> {
        let (table, steps) = (&self.table, &mut self.trail.steps[..]);
        let (mut at, mut row, mut ending, mut length) =
            (self.at, self.row, self.ending, self.trail.length);
        let (bytes, mut stop) = (&text.onwards[..end], None);
        while at < end && !(TRACKS && length + 1 >= steps.len()) {
            let (class, width) = match table.ascii_class(bytes[at]) {
                Some(class) => (class, 1),
                None => {
                    let (symbol, width) = utf8::first_symbol(&bytes[at..]);
                    (table.machine.alphabet.class_of(symbol), width)
                }
            };
            let Transition { to, note } = table.get(row, class);
            if note.stops() {
                stop = Some((class, width));
                break;
            }
            let here = Ending {
                at,
                note,
                steps: length,
            };
            ending = select_unpredictable(note.accepts(), here, ending);
            if TRACKS {
                steps[length] = (at, note);
                length += usize::from(note.is_loud());
            }
            (at, row) = (at + width, to);
            if let Some(run) = table.loop_of(row) {
                let run_end = run.bytes.run_end(self.isa, text.onwards, at, end);
                if run.note.accepts() && run_end > at {
                    ending = Ending {
                        at: run_end - utf8::last_symbol(&bytes[..run_end]).1,
                        note: run.note,
                        steps: length,
                    };
                }
                at = run_end;
            }
        }
        (self.at, self.row, self.ending, self.trail.length) = (at, row, ending, length);
        stop
    }

    #[cold]
    fn learn(&mut self, class: ClassId) {
        if self.table.is_full() {
            self.settle();
            self.row = self.table.keep_only(self.row);
        }
        self.table.learn(self.row, class);
    }

    /// After this nothing refers to the notes of the table.
    #[cold]
    fn settle(&mut self) {
        self.trace_ending();
        if self.known_start.is_none() {
            let threads = self
                .table
                .items(self.row)
                .map(|item| matches!(item, Item::Thread(_)));
            self.trail.settle(&self.table, threads, self.slots.len());
        }
    }

    #[inline(always)]
    fn trace_ending(&mut self) {
        let Ending { at, note, steps } = std::mem::take(&mut self.ending);
        if !note.accepts() {
            return;
        }
        let (rule, parent, set) = self.table.accepted(note);
        let start = self.known_start.unwrap_or_else(
            #[inline(always)]
            || {
                self.slots.fill(UNSET);
                trail::fill(&mut self.slots, set, at);
                self.trail
                    .trace(&self.table, steps, parent, &mut self.slots);
                self.slots[START_SLOT as usize] - 1
            },
        );
        self.best = Some(Found {
            start,
            end: at,
            rule,
        });
    }

    /// The best match so far, unless it has been taken. It must be asked for before the next walk.
    #[inline(always)]
    pub fn take_match(&mut self) -> Option<Found> {
        self.trace_ending();
        self.best.take()
    }
}
