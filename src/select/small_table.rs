//! The table for the lanes and the pairs, which must be small and complete.
//!
//! `\w` or `.` cost hundreds of states for text that a given input never holds. So the table covers
//! only the bytes that are expected, in well-formed order. Any other leaves its line undecided.

use rustc_hash::FxHashMap;

use super::byte_dfa::{ByteDfa, Row, UNKNOWN};
use super::pass::Pass;
use super::sample::Sample;
use crate::charset::ClassId;
use crate::dfa::{Dfa, equivalence_blocks};
use crate::kernels::{Lanes, Pairs, SmallDfa};
use crate::nfa::StateId;
use crate::tuning::Walker;

/// Minimizing seldom brings more states than this down to what fits.
const MAX_EXPLORED_STATES: usize = 3 * SmallDfa::MAX_STATES;

/// A share of the bytes that is too small to plan for.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// If more of the input lies in lines beyond ASCII, lanes for ASCII alone do not pay.
const MAX_NON_ASCII_SHARE: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct SmallTables {
    pub lanes: Option<Lanes>,
    pub pairs: Option<Pairs>,
    /// What they cost for the lines that they leave undecided, in cycles for 64 bytes of all lines.
    pub leak_cycles: f64,
    /// The bytes that they were last built for, whether that succeeded or not.
    bytes: Option<[bool; 256]>,
}

impl SmallTables {
    /// Builds them again if the sample has bytes that they should know. They must beat `rival`, in
    /// cycles for 64 bytes, and the DFA may learn until it has spent `allowance` in all. Returns false
    /// if that cut the building short; it then goes on at the next call.
    pub fn update(
        &mut self,
        pass: &Pass,
        dfa: &mut ByteDfa,
        sample: &Sample,
        rival: f64,
        allowance: f64,
    ) -> bool {
        // A CR costs states, and DEL shares its column with the bytes beyond ASCII unless it is seen.
        let ascii: [bool; 256] = std::array::from_fn(|byte| {
            byte < 128 && (!b"\r\x7F".contains(&(byte as u8)) || sample.counts[byte] > 0)
        });
        // Other symbols cost states too, which a few lines with them do not repay.
        let other_share = sample.share_of_non_ascii_lines();
        let wanted = std::array::from_fn(|byte| {
            ascii[byte]
                || (other_share > NEGLIGIBLE_SHARE && sample.counts[byte] > 0)
                || self.bytes.is_some_and(|known| known[byte])
        });
        if self.bytes == Some(wanted) {
            return true;
        }
        let (terminator, costs, tuning) =
            (pass.line_end.byte(), pass.isa.abilities(), &pass.tuning);
        let mut small = build(dfa, &wanted, terminator, allowance);
        self.leak_cycles = 0.0;
        if small.is_none() && wanted != ascii && other_share < MAX_NON_ASCII_SHARE {
            small = build(dfa, &ascii, terminator, allowance);
            // What leaks is copied, and then walked again.
            self.leak_cycles = 2.0 * other_share * costs.streams;
        }
        self.bytes = (small.is_some() || dfa.learning_cycles() <= allowance).then_some(wanted);
        self.lanes = small
            .as_ref()
            .filter(|_| costs.has_vectors)
            .and_then(|small| {
                let mut forms = Lanes::forms(small, pass.isa).into_iter();
                match tuning.lane_form {
                    Some(forced) => forms.nth(forced),
                    None => forms.min_by(|a, b| a.cost.total_cmp(&b.cost)),
                }
            });
        let rival = self
            .lanes
            .as_ref()
            .map_or(rival, |lanes| lanes.cost.min(rival));
        let wants_pairs = costs.pairs < rival || tuning.walker == Some(Walker::Pairs);
        self.pairs = small
            .filter(|_| wants_pairs)
            .and_then(|small| Pairs::new(&small));
        self.bytes.is_some()
    }
}

/// `expected` must include the terminator.
fn build(
    bytes: &mut ByteDfa,
    expected: &[bool; 256],
    terminator: u8,
    allowance: f64,
) -> Option<SmallDfa> {
    // One byte for each column that is expected. A last column is for all the other bytes.
    let mut samples: Vec<Option<u8>> = vec![None; bytes.columns() + 1];
    for byte in (0..=255).filter(|&byte| expected[usize::from(byte)]) {
        samples[bytes.column(byte)] = Some(byte);
    }

    let mut rows: Vec<Row> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut number = |rows: &mut Vec<Row>, row: Row| {
        *numbers.entry(row).or_insert_with(|| {
            rows.push(row);
            rows.len() as StateId - 1
        })
    };
    let [_, _, start, asleep] =
        [UNKNOWN, bytes.hit, bytes.start, bytes.asleep].map(|row| number(&mut rows, row));
    let mut dfa = Dfa::default();
    while let Some(&row) = rows.get(dfa.len()) {
        if rows.len() > MAX_EXPLORED_STATES || bytes.learning_cycles() > allowance {
            return None;
        }
        let is_settled = row != UNKNOWN && bytes.is_settled(row);
        let transitions = samples.iter().zip(0..).map(|(&sample, column)| {
            let next = match sample {
                Some(byte) if byte == terminator => bytes.step(row, byte),
                _ if row == UNKNOWN => UNKNOWN,
                _ if is_settled => bytes.step(row, b' '),
                Some(byte) if !bytes.is_odd(row, byte) => bytes.step(row, byte),
                _ => UNKNOWN,
            };
            (column, number(&mut rows, next))
        });
        let transitions: Vec<(ClassId, StateId)> = transitions.collect();
        dfa.push(false, transitions);
    }

    let blocks = equivalence_blocks(&dfa, |state| state.min(SmallDfa::MARKED_STATES.into()));
    let state_count = blocks.iter().max().map_or(0, |&last| last as usize + 1);
    if state_count > SmallDfa::MAX_STATES {
        return None;
    }
    // Numbered by their first members, so that the two marked states come first.
    let mut order: Vec<StateId> = Vec::new();
    for block in &blocks {
        if !order.contains(block) {
            order.push(*block);
        }
    }
    let merged = Vec::from_iter(
        blocks
            .iter()
            .filter_map(|block| order.iter().position(|known| known == block)),
    );
    let merged = |state: StateId| merged[state as usize] as u8;
    let mut columns: Vec<Vec<u8>> = Vec::new();
    let distinct_column = |column: usize| {
        let mut entries = vec![0; state_count];
        for state in dfa.states() {
            entries[usize::from(merged(state))] = merged(dfa.transitions(state)[column].1);
        }
        columns
            .iter()
            .position(|known| *known == entries)
            .unwrap_or_else(|| {
                columns.push(entries);
                columns.len() - 1
            })
    };
    let distinct: Vec<usize> = (0..samples.len()).map(distinct_column).collect();
    let column_of = std::array::from_fn(|byte| {
        distinct[if expected[byte] {
            bytes.column(byte as u8)
        } else {
            bytes.columns()
        }] as u8
    });
    Some(SmallDfa {
        columns,
        column_of,
        start: merged(start),
        asleep: merged(asleep),
    })
}
