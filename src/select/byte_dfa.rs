//! The DFA over bytes: the subset construction composed with the decoder, filled in as the
//! input asks for it.
//!
//! The terminator is folded in. From every state it leads back to the start, or to `hit`, a copy of
//! the start that says the line was accepted. A transition that is not known yet leads to
//! `UNKNOWN`, which lasts until the end of the line. Those two are the marked states.

use rustc_hash::FxHashMap;

use super::pass::Pass;
use crate::charset::{Decoded, Decoder, DecoderState, LineEnd, utf8};
use crate::dfa::Determinizer;
use crate::kernels::{Bitmap, Isa, Lines, StreamTable};
use crate::nfa::SubsetId;

pub(super) type Row = u32;

/// The first row, at the first odd index.
pub(super) const UNKNOWN: Row = 1;

#[derive(Debug)]
pub(super) struct ByteDfa {
    determinizer: Determinizer,
    decoder: Decoder,
    line_end: LineEnd,
    table: StreamTable,
    rows: FxHashMap<(SubsetId, DecoderState), Row>,
    meanings: FxHashMap<Row, (SubsetId, DecoderState)>,
    pub start: Row,
    pub hit: Row,
    /// The dead state, in which a walk waits for its first line.
    pub asleep: Row,
    /// The state that accepts whatever follows, once there is a row for it.
    sink: Row,
    capacity: usize,
    /// How many transitions were ever worked out.
    pub learned: usize,
    isa: Isa,
}

impl ByteDfa {
    /// The query of the pass must not accept in its dead state.
    pub fn new(pass: &Pass) -> Self {
        let (query, line_end) = (pass.automaton().clone(), pass.line_end);
        let capacity = query.nfa.cache_bytes(&pass.tuning);
        let decoder = Decoder::new(&query.alphabet, line_end);
        let mut dfa = Self {
            determinizer: Determinizer::new(query),
            line_end,
            table: StreamTable::new(decoder.byte_classes()),
            decoder,
            rows: FxHashMap::default(),
            meanings: FxHashMap::default(),
            start: UNKNOWN,
            hit: UNKNOWN,
            asleep: UNKNOWN,
            sink: UNKNOWN,
            capacity,
            learned: 0,
            isa: pass.isa,
        };
        dfa.lay_first_rows();
        dfa
    }

    fn lay_first_rows(&mut self) {
        let start = (self.determinizer.start(), Decoder::READY);
        self.sink = self.table.push_row(true, UNKNOWN);
        self.hit = self.table.push_row(true, UNKNOWN);
        self.start = self.table.push_row(false, UNKNOWN);
        self.table.set(UNKNOWN, self.line_end.byte(), self.start);
        self.define(self.hit, start);
        self.define(self.start, start);
        self.asleep = self.row((Determinizer::DEAD, Decoder::READY));
    }

    /// The terminator's column is always known: a walk could not mark it as unknown.
    fn define(&mut self, row: Row, meaning: (SubsetId, DecoderState)) {
        self.rows.insert(meaning, row);
        self.meanings.insert(row, meaning);
        let (last, _) = self.after(meaning, self.line_end.byte());
        let accepts = self.determinizer.verdict(last).accepts;
        self.table.set(
            row,
            self.line_end.byte(),
            if accepts { self.hit } else { self.start },
        );
    }

    fn row(&mut self, meaning: (SubsetId, DecoderState)) -> Row {
        self.rows.get(&meaning).copied().unwrap_or_else(|| {
            let row = self.table.push_row(false, UNKNOWN);
            let verdict = self.determinizer.verdict(meaning.0);
            if verdict.is_settled {
                // A single walk stops here, so it would never learn these for the streams.
                for byte in 0..=u8::MAX {
                    self.table.set(row, byte, row);
                }
                self.sink = if verdict.accepts { row } else { self.sink };
            }
            self.define(row, meaning);
            row
        })
    }

    fn after(
        &mut self,
        (mut subset, state): (SubsetId, DecoderState),
        byte: u8,
    ) -> (SubsetId, DecoderState) {
        let (completed, decoded) = self.decoder.step(state, byte);
        if let Some(class) = completed {
            subset = self.determinizer.step(subset, class);
        }
        match decoded {
            Decoded::Symbol(class) => (self.determinizer.step(subset, class), Decoder::READY),
            // Once the line's fate is settled, it no longer matters where symbols begin.
            Decoded::Pending(state) if !self.determinizer.verdict(subset).is_settled => {
                (subset, state)
            }
            _ => (subset, Decoder::READY),
        }
    }

    /// Unlike `accepts`, this never empties the cache.
    #[inline]
    pub fn step(&mut self, row: Row, byte: u8) -> Row {
        match self.table.get(row, byte) {
            UNKNOWN => self.learn(row, byte),
            next => next,
        }
    }

    fn learn(&mut self, row: Row, byte: u8) -> Row {
        self.learned += 1;
        let meaning = self.after(self.meanings[&row], byte);
        let next = self.row(meaning);
        self.table.set(row, byte, next);
        next
    }

    /// About how many cycles went into those.
    pub fn learning_cycles(&self) -> f64 {
        let costs = self.isa.abilities();
        costs.transition * self.learned as f64
            + costs.subset_step * self.determinizer.steps() as f64
    }

    pub fn is_settled(&self, row: Row) -> bool {
        self.determinizer.verdict(self.meanings[&row].0).is_settled
    }

    /// Whether `byte` would show a broken sequence here, or a CR that ends no line.
    pub fn is_odd(&self, row: Row, byte: u8) -> bool {
        let state = self.meanings[&row].1;
        self.decoder.step(state, byte).0.is_some()
            || (state == Decoder::READY && utf8::is_continuation(byte))
    }

    /// Bytes that every state treats alike have the same column.
    pub fn column(&self, byte: u8) -> usize {
        self.table.column(byte)
    }

    pub fn columns(&self) -> usize {
        self.table.width()
    }

    pub fn states(&self) -> usize {
        self.meanings.len()
    }

    pub fn bytes(&self) -> usize {
        // A state is an entry in each of two maps, which are about half full.
        let entries = 4 * size_of::<(Row, SubsetId, DecoderState)>();
        self.table.bytes() + self.determinizer.bytes() + entries * self.states()
    }

    /// Marks the ends of accepted lines, and other bytes of lines that take unknown transitions.
    pub fn walk_streams(&self, lines: &Lines, max_overrun: usize, marks: &mut Bitmap) {
        self.table
            .walk(lines, self.start, self.asleep, max_overrun, marks);
    }

    /// Follows known transitions from `row` until the line's fate is settled. Returns the last state,
    /// and the bytes that are not read.
    #[inline(always)]
    fn follow<'a>(&self, row: Row, bytes: &'a [u8]) -> (Row, &'a [u8]) {
        (self.table).follow(row, bytes, UNKNOWN, [self.asleep, self.sink])
    }

    fn ends_walk(&self, row: Row) -> bool {
        row == self.asleep || row == self.sink
    }

    /// Whether the table would take the last symbol for the CR of a CRLF, unless another CR follows.
    #[inline(always)]
    fn ends_in_cr(&self, content: &[u8]) -> bool {
        self.line_end.content(content).len() < content.len()
    }

    #[inline(always)]
    fn is_final(&self, row: Row) -> bool {
        self.table.get(row, self.line_end.byte()) == self.hit
    }

    /// `accepts`, if that has nothing to learn.
    #[inline(always)]
    pub fn known_verdict(&self, content: &[u8]) -> Option<bool> {
        let (row, rest) = self.follow(self.start, content);
        let is_done = self.ends_walk(row) || (rest.is_empty() && !self.ends_in_cr(content));
        is_done.then(|| self.is_final(row))
    }

    /// How much of `content` a walk is likely to read.
    pub fn bytes_to_settle(&self, content: &[u8]) -> usize {
        let (row, rest) = self.follow(self.start, content);
        content.len() - if self.ends_walk(row) { rest.len() } else { 0 }
    }

    /// Walks one line, all of which is symbols. Gives up rather than learn more, once that has taken
    /// `limit` cycles in all.
    pub fn accepts(&mut self, content: &[u8], limit: f64) -> Option<bool> {
        let mut row = self.walk(self.start, content, limit)?;
        if self.ends_in_cr(content) {
            row = self.walk(row, b"\r", limit)?;
        }
        Some(self.is_final(row))
    }

    fn walk(&mut self, mut row: Row, mut bytes: &[u8], limit: f64) -> Option<Row> {
        loop {
            (row, bytes) = self.follow(row, bytes);
            let Some(&byte) = bytes.split_off_first().filter(|_| !self.ends_walk(row)) else {
                return Some(row);
            };
            if self.learning_cycles() >= limit {
                return None;
            }
            let kept = self.make_room(row);
            row = self.learn(kept, byte);
        }
    }

    /// Empties a full cache of all but one state, and returns its new row.
    fn make_room(&mut self, kept: Row) -> Row {
        if self.bytes() <= self.capacity {
            return kept;
        }
        let (subset, state) = self.meanings[&kept];
        let subset = self.determinizer.forget_all_but(subset);
        self.table.clear();
        self.rows.clear();
        self.meanings.clear();
        self.lay_first_rows();
        self.row((subset, state))
    }
}
