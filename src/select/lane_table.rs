//! The table for the lanes kernel, which must be small and complete.
//!
//! `\w` or `.` cost hundreds of states for text that a given input never holds. So the table covers
//! only the bytes that are expected, in well-formed order. Any other leaves its line undecided.

use rustc_hash::FxHashMap;

use super::byte_dfa::{ByteDfa, Row, UNKNOWN};
use super::pass::Pass;
use super::sample::Sample;
use crate::charset::ClassId;
use crate::dfa::{Dfa, equivalence_blocks};
use crate::kernels::{Isa, Lanes};
use crate::nfa::StateId;

/// Minimizing seldom brings more states than this down to what fits.
const MAX_EXPLORED_STATES: usize = 3 * Lanes::MAX_STATES;

const UNDECIDED: StateId = 0;
const HIT: StateId = 1;

/// A share of the bytes that is too small to plan for.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// If more of the input lies in lines beyond ASCII, lanes for ASCII alone do not pay.
const MAX_NON_ASCII_SHARE: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct LaneBuilder {
    /// The bytes that the last lanes were built for, whether that succeeded or not.
    bytes: Option<[bool; 256]>,
}

impl LaneBuilder {
    /// Builds `lanes` again if the sample has bytes that they should know.
    pub fn update(
        &mut self,
        lanes: &mut Option<Lanes>,
        pass: &Pass,
        dfa: &mut ByteDfa,
        sample: &Sample,
    ) {
        let isa = pass.isa;
        if !isa.abilities().has_vectors || !pass.has_small_nfa() {
            return;
        }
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
        if self.bytes.replace(wanted) == Some(wanted) {
            return;
        }
        let mut best = |expected: &[bool; 256], leak: f64| {
            let forms = build(dfa, expected, pass.line_end.byte(), isa)?.into_iter();
            let mut lanes = match pass.tuning.lane_form {
                Some(forced) => forms.into_iter().nth(forced),
                None => forms.min_by(|a, b| a.cost.total_cmp(&b.cost)),
            }?;
            // What leaks is copied, and then walked again.
            lanes.cost += 2.0 * leak * isa.abilities().streams;
            Some(lanes)
        };
        *lanes = best(&wanted, 0.0);
        let is_good = lanes
            .as_ref()
            .is_some_and(|lanes| lanes.cost < isa.abilities().streams);
        if !is_good && wanted != ascii && other_share < MAX_NON_ASCII_SHARE {
            *lanes = best(&ascii, other_share);
        }
    }
}

/// `expected` must include the terminator.
fn build(
    bytes: &mut ByteDfa,
    expected: &[bool; 256],
    terminator: u8,
    isa: Isa,
) -> Option<[Lanes; 2]> {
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
        if rows.len() > MAX_EXPLORED_STATES {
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

    let blocks = equivalence_blocks(&dfa, |state| state.min(HIT + 1));
    let state_count = blocks.iter().max().map_or(0, |&last| last as usize + 1);
    if state_count > Lanes::MAX_STATES {
        return None;
    }
    let merged = |state: StateId| blocks[state as usize] as u8;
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
    let is_marked = |state: u8| state == merged(UNDECIDED) || state == merged(HIT);
    Some(Lanes::forms(
        &columns,
        column_of,
        is_marked,
        [start, asleep].map(merged),
        isa,
    ))
}
