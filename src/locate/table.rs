//! The steps of Pike's machine, remembered: a DFA that is built as far as the input leads, whose
//! transitions carry notes of where each thread came from.

use std::ops::Range;
use std::sync::Arc;

use super::machine::{Machine, Preference};
use super::threads::{Item, Origin, Step, Stepper};
use crate::charset::{CharSet, ClassId};
use crate::dfa::SubsetTable;
use crate::kernels::ByteSet;
use crate::pattern::RuleId;
use crate::syntax::Neighbours;

/// Some flags, and above them where its origins start: that of the match, and then those of the threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Note(u32);

impl Note {
    /// The threads do not just stay as they were.
    const LOUD: u32 = 1;
    const ACCEPTS: u32 = 2;
    /// No thread is left, or the transition has yet to be learned.
    const STOPS: u32 = 4;
    const FLAG_BITS: u32 = 3;

    #[inline(always)]
    pub fn is_loud(self) -> bool {
        self.0 & Self::LOUD != 0
    }

    #[inline(always)]
    pub fn accepts(self) -> bool {
        self.0 & Self::ACCEPTS != 0
    }

    #[inline(always)]
    pub fn stops(self) -> bool {
        self.0 & Self::STOPS != 0
    }

    #[inline(always)]
    fn first_origin(self) -> usize {
        (self.0 >> Self::FLAG_BITS) as usize
    }
}

/// Where the transitions of a state start in the table.
pub(super) type Row = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub to: Row,
    pub note: Note,
}

impl Transition {
    pub const UNKNOWN: Self = Self {
        to: Row::MAX,
        note: Note(Note::STOPS),
    };
}

/// The bytes on which a state quietly leads to itself, so that vectors can pass over them.
#[derive(Debug)]
pub(super) struct Loop {
    pub bytes: ByteSet,
    pub note: Note,
}

#[derive(Clone, Debug)]
struct Stored {
    parent: u32,
    slots: Range<u32>,
    /// Only for the origin of a match.
    rule: RuleId,
}

/// A row begins with the number of the state's loop, and goes on with a transition for each class.
const FIRST_CLASS: usize = 1;
const NO_LOOP: u32 = u32::MAX;
const NEIGHBOUR_SETS: usize = Neighbours::ANY.0 as usize + 1;

#[derive(Debug)]
pub(super) struct Table {
    pub machine: Arc<Machine>,
    transitions: Vec<Transition>,
    row_length: usize,
    ascii_classes: [u8; 128],
    lists: SubsetTable,
    origins: Vec<Stored>,
    slots: Vec<u32>,
    loops: Vec<Loop>,
    /// By whether it seeks, and by what stands before it.
    entries: [[Option<Row>; NEIGHBOUR_SETS]; 2],
    stepper: Stepper,
    capacity: usize,
}

impl Table {
    pub fn new(machine: Arc<Machine>, capacity: usize) -> Self {
        let class_of = |byte| machine.alphabet.class_of(char::from(byte as u8));
        Self {
            transitions: Vec::new(),
            row_length: FIRST_CLASS + machine.edge() as usize + 1,
            // Classes are numbered by their least symbol. Only the terminator's can be higher.
            ascii_classes: std::array::from_fn(|byte| class_of(byte) as u8),
            lists: SubsetTable::default(),
            origins: Vec::new(),
            slots: Vec::new(),
            loops: Vec::new(),
            entries: Default::default(),
            stepper: Stepper::default(),
            capacity,
            machine,
        }
    }

    /// How many states of the NFA it has visited to learn its transitions.
    pub fn work(&self) -> usize {
        self.stepper.work
    }

    #[inline(always)]
    pub fn ascii_class(&self, byte: u8) -> Option<ClassId> {
        self.ascii_classes
            .get(usize::from(byte))
            .map(|&class| class.into())
    }

    #[inline(always)]
    pub fn get(&self, row: Row, class: ClassId) -> Transition {
        self.transitions[row as usize + (FIRST_CLASS + class as usize)]
    }

    #[inline(always)]
    pub fn loop_of(&self, row: Row) -> Option<&Loop> {
        self.loops.get(self.transitions[row as usize].to as usize)
    }

    /// The rule of the match that a note accepts, its parent, and the slots that it sets.
    #[inline(always)]
    pub fn accepted(&self, note: Note) -> (RuleId, u32, &[u32]) {
        let origin = &self.origins[note.first_origin()];
        (origin.rule, origin.parent, self.slots_of(origin))
    }

    /// The parent of a thread after a loud note, and the slots that it sets.
    #[inline(always)]
    pub fn origin(&self, note: Note, thread: u32) -> (u32, &[u32]) {
        let origin = &self.origins[note.first_origin() + 1 + thread as usize];
        (origin.parent, self.slots_of(origin))
    }

    #[inline(always)]
    fn slots_of(&self, origin: &Stored) -> &[u32] {
        &self.slots[origin.slots.start as usize..origin.slots.end as usize]
    }

    pub fn items(&self, row: Row) -> impl ExactSizeIterator<Item = Item> + Clone {
        self.list(row).iter().copied().map(Item::of)
    }

    fn list(&self, row: Row) -> &[u32] {
        self.lists.get(row / self.row_length as Row)
    }

    #[inline(always)]
    pub fn entry(&mut self, before: Neighbours, seeks: bool) -> Row {
        match self.entries[usize::from(seeks)][usize::from(before.0)] {
            Some(row) => row,
            None => self.learn_entry(before, seeks),
        }
    }

    #[cold]
    fn learn_entry(&mut self, before: Neighbours, seeks: bool) -> Row {
        let row = self.row_of(&[Item::Entry { before, seeks }.code()]);
        *self.entries[usize::from(seeks)][usize::from(before.0)].insert(row)
    }

    fn row_of(&mut self, list: &[u32]) -> Row {
        let (id, is_new) = self.lists.intern(list);
        if is_new {
            let length = self.transitions.len() + self.row_length;
            self.transitions.resize(length, Transition::UNKNOWN);
        }
        id * self.row_length as Row
    }

    pub fn is_full(&self) -> bool {
        let notes = size_of_val(&*self.origins) + size_of_val(&*self.slots);
        size_of_val(&*self.transitions) + self.lists.bytes() + notes > self.capacity
    }

    /// Forgets every note, and every state but one. Returns its new row.
    pub fn keep_only(&mut self, row: Row) -> Row {
        let list = self.list(row).to_vec();
        self.transitions.clear();
        self.lists.clear();
        self.origins.clear();
        self.slots.clear();
        self.loops.clear();
        self.entries = Default::default();
        self.row_of(&list)
    }

    pub fn learn(&mut self, row: Row, class: ClassId) {
        self.take_step(row, class);
        let step = std::mem::take(&mut self.stepper.step);
        let transition = Transition {
            to: self.row_of(&step.items),
            note: self.note_of(&step),
        };
        self.transitions[row as usize + FIRST_CLASS + class as usize] = transition;
        let Transition { to, note } = transition;
        if to == row
            && !note.is_loud()
            && !note.stops()
            && self.transitions[row as usize].to == NO_LOOP
        {
            let bytes = self.bytes_that_take(&step, row);
            self.transitions[row as usize].to = self.loops.len() as u32;
            self.loops.push(Loop { bytes, note });
        }
        self.stepper.step = step;
    }

    fn take_step(&mut self, row: Row, class: ClassId) {
        let list = self.lists.get(row / self.row_length as Row);
        self.stepper.take(&self.machine, list, class);
    }

    fn note_of(&mut self, step: &Step) -> Note {
        let is_loud = !step.is_quiet();
        // With only an entry left, a search for the next start is faster than a walk. But a search for
        // any match has no such thing.
        let stops = match step.items[..] {
            [] => true,
            [only] => {
                matches!(Item::of(only), Item::Entry { .. })
                    && self.machine.preference != Preference::Any
            }
            _ => false,
        };
        let note = Note(
            (self.origins.len() as u32) << Note::FLAG_BITS
                | u32::from(is_loud) * Note::LOUD
                | u32::from(step.accepted.is_some()) * Note::ACCEPTS
                | u32::from(stops) * Note::STOPS,
        );
        if !is_loud && step.accepted.is_none() {
            return note;
        }
        let first = self.slots.len() as u32;
        self.slots.extend(&step.slots);
        let (rule, accepted) = step.accepted.clone().unwrap_or_default();
        let threads = step.origins.iter().filter(|_| is_loud);
        let stored = |origin: &Origin| Stored {
            parent: origin.parent,
            slots: first + origin.slots.start..first + origin.slots.end,
            rule,
        };
        self.origins
            .extend([&accepted].into_iter().chain(threads).map(stored));
        note
    }

    /// The bytes of the symbols on which a state takes this step. Beyond ASCII it is all or none.
    fn bytes_that_take(&mut self, step: &Step, row: Row) -> ByteSet {
        let machine = self.machine.clone();
        let mut takes = |class: ClassId| {
            self.take_step(row, class);
            self.stepper.step == *step
        };
        let (mut bytes, mut takes_others) = (ByteSet::default(), true);
        for class in machine.alphabet.ids() {
            let symbols: &CharSet = machine.alphabet.symbols(class);
            let mut ascii = symbols.symbols().take_while(char::is_ascii).peekable();
            let is_taken = (ascii.peek().is_some() || takes_others) && takes(class);
            if is_taken {
                bytes.add(&ascii.map(|symbol| symbol as u8).collect());
            } else {
                takes_others &= symbols
                    .ranges()
                    .last()
                    .is_none_or(|range| range.1.is_ascii());
            }
        }
        if takes_others {
            bytes.add(&ByteSet::BEYOND_ASCII);
        }
        bytes
    }
}
