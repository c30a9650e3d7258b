//! The steps of Pike's machine, remembered: a DFA that is built as far as the input leads, whose
//! transitions carry notes of where each thread came from.

use std::ops::Range;
use std::sync::Arc;

use super::machine::{Machine, Preference};
use super::margin::Context;
use super::threads::{Ask, Item, Step, Stepper};
use super::transition::{Note, Row, Transition};
use crate::charset::ClassId;
use crate::kernels::ByteSet;
use crate::nfa::SubsetTable;
use crate::pattern::RuleId;

/// The bytes on which a state quietly leads to itself, so that vectors can pass over them.
#[derive(Debug)]
pub(super) struct Loop {
    pub bytes: ByteSet,
    pub goes_beyond_ascii: bool,
    pub note: Note,
}

/// An `Origin` as the table keeps it.
#[derive(Clone, Debug)]
struct Stored {
    parent: u32,
    slots: Range<u32>,
    /// Only for the origin of a match.
    rule: RuleId,
}

/// A fork in a transition: whether the rest of the line allows a match to end in this context.
#[derive(Debug)]
struct Question {
    context: Context,
    /// If not, and if so. Either may ask in turn.
    outcomes: [Transition; 2],
}

/// A row has a transition for each class and for the edge. Then comes one that is never learned, for the
/// bytes beyond ASCII, and last the number of the state's loop.
const EXTRA_COLUMNS: usize = 3;
/// The transitions into a state are mostly among the last so many when its loop is found.
const RECENT_TRANSITIONS: usize = 8 << 10;

#[derive(Debug)]
pub(super) struct Table {
    pub machine: Arc<Machine>,
    transitions: Vec<Transition>,
    row_length: usize,
    columns: [u32; 256],
    lists: SubsetTable,
    origins: Vec<Stored>,
    slots: Vec<u32>,
    loops: Vec<Loop>,
    questions: Vec<Question>,
    /// By its context, and by whether it seeks.
    entries: Vec<[Option<Row>; 2]>,
    stepper: Stepper,
    capacity: usize,
}

impl Table {
    pub fn new(machine: Arc<Machine>, capacity: usize) -> Self {
        let column_of = |byte: usize| match char::from(byte as u8) {
            symbol if symbol.is_ascii() => machine.alphabet.class_of(symbol),
            _ => machine.edge() + 1,
        };
        Self {
            transitions: Vec::new(),
            row_length: machine.edge() as usize + EXTRA_COLUMNS,
            columns: std::array::from_fn(column_of),
            lists: SubsetTable::default(),
            origins: Vec::new(),
            slots: Vec::new(),
            loops: Vec::new(),
            questions: Vec::new(),
            entries: vec![[None; 2]; machine.before.len()],
            stepper: Stepper::default(),
            capacity,
            machine,
        }
    }

    /// How many states of the NFA it has visited to learn its transitions.
    pub fn work(&self) -> usize {
        self.stepper.work
    }

    /// Takes the plain transitions on ASCII from `at` on. Returns the first that is not, unless `bytes` end.
    #[inline(always)]
    pub fn glide(
        &self,
        bytes: &[u8],
        at: &mut usize,
        row: &mut Row,
        tracks: bool,
    ) -> Option<Transition> {
        loop {
            let next = self.get(*row, self.columns[usize::from(*bytes.get(*at)?)]);
            if !next.note.is_plain(tracks) {
                return Some(next);
            }
            (*at, *row) = (*at + 1, next.to);
        }
    }

    #[inline(always)]
    pub fn get(&self, row: Row, class: ClassId) -> Transition {
        self.transitions[(row + class) as usize]
    }

    /// What a transition comes to once its questions, if any, are answered.
    pub fn answered(
        &self,
        mut next: Transition,
        mut ask: impl FnMut(Context) -> bool,
    ) -> Transition {
        while let Some(number) = next.question() {
            let Question { context, outcomes } = self.questions[number];
            next = outcomes[usize::from(ask(context))];
        }
        next
    }

    /// The state must have one.
    #[inline(always)]
    pub fn loop_of(&self, row: Row) -> &Loop {
        &self.loops[self.transitions[self.loop_index(row)].to as usize]
    }

    #[inline(always)]
    fn loop_index(&self, row: Row) -> usize {
        row as usize + self.row_length - 1
    }

    /// That of the match that a note accepts.
    #[inline(always)]
    pub fn rule_of(&self, note: Note) -> RuleId {
        self.origins[note.first_origin()].rule
    }

    /// Sets the slots that a thread set by a loud step at `at`, or without one those of the match that the
    /// step accepts. Returns its parent.
    #[inline(always)]
    pub fn undo(&self, at: usize, note: Note, thread: Option<u32>, slots: &mut [usize]) -> u32 {
        let origin = &self.origins[note.first_origin() + thread.map_or(0, |it| it as usize + 1)];
        for index in origin.slots.clone() {
            let slot = &mut slots[self.slots[index as usize] as usize];
            *slot = (at + 1).max(*slot);
        }
        origin.parent
    }

    pub fn items(&self, row: Row) -> impl Iterator<Item = Item> {
        self.list(row).iter().copied().map(Item::of)
    }

    fn list(&self, row: Row) -> &[u32] {
        self.lists.get(row / self.row_length as Row)
    }

    #[inline(always)]
    pub fn known_entry(&self, before: Context, seeks: bool) -> Option<Row> {
        self.entries[before as usize][usize::from(seeks)]
    }

    pub fn entry(&mut self, before: Context, seeks: bool) -> Row {
        if let Some(row) = self.known_entry(before, seeks) {
            return row;
        }
        let row = self.row_of(&[Item::Entry { before, seeks }.code()]);
        *self.entries[before as usize][usize::from(seeks)].insert(row)
    }

    /// The state with the same threads, in which no further match starts.
    pub fn without_entry(&mut self, row: Row) -> Row {
        let is_entry = |code: &&u32| matches!(Item::of(**code), Item::Entry { .. });
        let threads = Vec::from_iter(
            self.list(row)
                .iter()
                .take_while(|code| !is_entry(code))
                .copied(),
        );
        self.row_of(&threads)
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
        let notes =
            size_of_val(&*self.origins) + size_of_val(&*self.slots) + size_of_val(&*self.questions);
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
        self.questions.clear();
        self.entries.fill([None; 2]);
        self.row_of(&list)
    }

    pub fn learn(&mut self, row: Row, class: ClassId, ask: &mut Ask) {
        self.take_step(row, class, ask);
        let step = std::mem::take(&mut self.stepper.step);
        let (to, note) = (self.row_of(&step.items), self.note_of(&step));
        let mut has_loop = self.transitions[self.loop_index(to)].is_known();
        if to == row && !note.is_loud() && !note.stops() && !has_loop && step.asked.is_empty() {
            self.add_loop(row, &step, note);
            has_loop = true;
        }
        let note = note.looping_if(has_loop);
        self.store((row + class) as usize, &step.asked, Transition { to, note });
        self.stepper.step = step;
    }

    /// Puts the transition where these answers lead from the one at `index`.
    fn store(&mut self, index: usize, asked: &[(Context, bool)], transition: Transition) {
        let mut place = &mut self.transitions[index];
        let mut count = self.questions.len();
        for &(context, answer) in asked {
            let number = place.question().unwrap_or(count);
            *place = Transition::asking(number);
            if number == count {
                let outcomes = [Transition::UNKNOWN; 2];
                self.questions.push(Question { context, outcomes });
                count += 1;
            }
            place = &mut self.questions[number].outcomes[usize::from(answer)];
        }
        *place = transition;
    }

    fn add_loop(&mut self, row: Row, step: &Step, note: Note) {
        let bytes = self.bytes_that_take(step, row);
        for known in self.transitions.iter_mut().rev().take(RECENT_TRANSITIONS) {
            known.note = known
                .note
                .looping_if(known.to == row && !known.note.stops());
        }
        let index = self.loop_index(row);
        self.transitions[index].to = self.loops.len() as u32;
        self.loops.push(Loop {
            bytes,
            goes_beyond_ascii: bytes.contains(u8::MAX),
            note,
        });
    }

    fn take_step(&mut self, row: Row, class: ClassId, ask: &mut Ask) {
        let list = self.lists.get(row / self.row_length as Row);
        self.stepper.take(&self.machine, list, class, ask);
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
        let note = Note::new(self.origins.len(), is_loud, step.accepted.is_some(), stops);
        if !is_loud && step.accepted.is_none() {
            return note;
        }
        let first = self.slots.len() as u32;
        self.slots.extend(&step.slots);
        let (rule, accepted) = step.accepted.clone().unwrap_or_default();
        for origin in [&accepted]
            .into_iter()
            .chain(step.origins.iter().filter(|_| is_loud))
        {
            let Range { start, end } = origin.slots;
            self.origins.push(Stored {
                parent: origin.parent,
                slots: first + start..first + end,
                rule,
            });
        }
        note
    }

    /// The bytes of the symbols on which a state takes this step. Beyond ASCII it is all or none.
    fn bytes_that_take(&mut self, step: &Step, row: Row) -> ByteSet {
        let machine = self.machine.clone();
        let mut takes = |class: ClassId| {
            // A step that asks differs from this one, whatever the answer.
            self.take_step(row, class, &mut |_| false);
            self.stepper.step == *step
        };
        let (mut bytes, mut takes_others) = (ByteSet::default(), true);
        for class in machine.alphabet.ids() {
            let symbols = machine.alphabet.symbols(class);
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
