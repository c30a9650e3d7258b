//! Shift-And, after Baeza-Yates and Gonnet, for expressions whose DFA explodes: the NFA itself, with
//! one bit for each move.
//!
//! The state is the set of moves that may be taken next. In `a[ab][ab]` each move enables just the
//! one after it, and in `.*` a move enables itself, which a shift and a mask do for all moves at once.
//! The rest, such as the way back in `(ab)*`, are jumps, grouped by what they enable.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::charset::{SetId, utf8};
use crate::dfa::Determinizer;
use crate::nfa::{Query, StateId};

/// Past this many for each symbol, subset steps are no slower.
const MAX_OPERATIONS: usize = 400;
const MAX_WORDS: usize = 16;

pub(super) trait ShiftAnd: Send + Sync + std::fmt::Debug {
    fn accepts(&self, content: &[u8]) -> bool;
    /// The operations on words of masks that a symbol takes.
    fn operations(&self) -> usize;
}

/// The kernel for `query`, if its moves fit a few words.
pub(super) fn build(query: &Arc<Query>) -> Option<Box<dyn ShiftAnd>> {
    let moves = query.nfa.states().flat_map(|from| {
        query
            .nfa
            .symbol_moves(from)
            .map(move |(set, to)| (from, set, to))
    });
    let moves: Vec<_> = moves.take(64 * MAX_WORDS).collect();
    let kernel: Box<dyn ShiftAnd> = match (moves.len() + query.operand_count()).div_ceil(64) {
        1 => Box::new(Masks::<1>::new(query, &moves)),
        2 => Box::new(Masks::<2>::new(query, &moves)),
        3..=4 => Box::new(Masks::<4>::new(query, &moves)),
        5..=MAX_WORDS => Box::new(Masks::<MAX_WORDS>::new(query, &moves)),
        _ => return None,
    };
    (kernel.operations() <= MAX_OPERATIONS).then_some(kernel)
}

/// After the bits of the moves comes one for each operand, which says that it matches.
#[derive(Debug)]
struct Masks<const WORDS: usize> {
    query: Arc<Query>,
    move_count: usize,
    start: [u64; WORDS],
    /// The moves that read each class, and the terminator.
    readers: Vec<[u64; WORDS]>,
    enable_next: [u64; WORDS],
    enable_self: [u64; WORDS],
    /// Some moves, and what any one of them enables besides.
    jumps: Vec<([u64; WORDS], [u64; WORDS])>,
}

fn mask<const WORDS: usize>(bits: impl IntoIterator<Item = usize>) -> [u64; WORDS] {
    let mut words = [0; WORDS];
    for bit in bits {
        words[bit / 64] |= 1 << (bit % 64);
    }
    words
}

impl<const WORDS: usize> Masks<WORDS> {
    fn new(query: &Arc<Query>, moves: &[(StateId, SetId, StateId)]) -> Self {
        // Each operand is closed on its own: the formula applies only at the end of a line.
        let mut determinizer = Determinizer::new(Arc::new(
            Query::union(vec![query.nfa.clone()], query.alphabet.universe()).with_whole_closures(),
        ));
        let mut enabled_by = |roots: &mut dyn Iterator<Item = StateId>| {
            let closure = determinizer.closure_of(roots);
            let closure = determinizer.subset(closure);
            let enabled =
                (0..moves.len()).filter(|&bit| closure.binary_search(&moves[bit].0).is_ok());
            let finals = closure.iter().filter(|&&state| query.nfa.is_final(state));
            enabled
                .chain(finals.map(|&state| moves.len() + query.operand_of(state)))
                .collect::<Vec<usize>>()
        };
        let start = mask(enabled_by(
            &mut (0..query.operand_count()).flat_map(|operand| query.starts_of(operand)),
        ));
        let follows: Vec<Vec<usize>> = moves
            .iter()
            .map(|&(_, _, to)| enabled_by(&mut std::iter::once(to)))
            .collect();
        let enabling = |distance: usize| {
            mask((0..moves.len()).filter(|&bit| follows[bit].contains(&(bit + distance))))
        };
        let mut jumps: FxHashMap<[u64; WORDS], Vec<usize>> = FxHashMap::default();
        for (bit, follow) in follows.iter().enumerate() {
            jumps
                .entry(mask(
                    follow
                        .iter()
                        .copied()
                        .filter(|&next| next != bit && next != bit + 1),
                ))
                .or_default()
                .push(bit);
        }
        jumps.remove(&[0; WORDS]);
        let readers_of = |class| {
            mask((0..moves.len()).filter(|&bit| query.alphabet.contains(moves[bit].1, class)))
        };
        Self {
            query: query.clone(),
            move_count: moves.len(),
            start,
            readers: (0..=query.alphabet.len() as u32).map(readers_of).collect(),
            enable_next: enabling(1),
            enable_self: enabling(0),
            jumps: jumps
                .into_iter()
                .map(|(targets, sources)| (mask(sources), targets))
                .collect(),
        }
    }
}

impl<const WORDS: usize> ShiftAnd for Masks<WORDS> {
    fn accepts(&self, content: &[u8]) -> bool {
        let alphabet = &self.query.alphabet;
        let mut enabled = self.start;
        for symbol in utf8::symbols(content) {
            let readers = &self.readers[alphabet.class_of(symbol) as usize];
            let taken: [u64; WORDS] = std::array::from_fn(|word| enabled[word] & readers[word]);
            let mut carry = 0;
            for word in 0..WORDS {
                let moving = taken[word] & self.enable_next[word];
                enabled[word] = moving << 1 | carry | taken[word] & self.enable_self[word];
                carry = moving >> 63;
            }
            for (sources, targets) in &self.jumps {
                let is_taken =
                    (0..WORDS).fold(0, |any, word| any | taken[word] & sources[word]) != 0;
                for word in 0..WORDS {
                    enabled[word] |= std::hint::select_unpredictable(is_taken, targets[word], 0);
                }
            }
        }
        let bit = |index: usize| enabled[index / 64] >> (index % 64) & 1 == 1;
        self.query.accepts(|operand| bit(self.move_count + operand))
    }

    fn operations(&self) -> usize {
        // The shift and the loops, and then each jump.
        WORDS * (2 + self.jumps.len())
    }
}
