//! The reference matcher: the NFA run on a set of states, with assertions judged as they are met.
//! It is slow and plain, and every engine is tested against it.

use std::ops::Range;

use super::{Nfa, On, StateId};
use crate::syntax::Neighbours;

/// Every `end` such that the NFA accepts `line[start..end]` in its place, ascending.
pub(crate) fn match_ends(nfa: &Nfa, line: &[char], start: usize) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut roots: Vec<StateId> = nfa.starts.iter().map(|&(state, _)| state).collect();
    for at in start..=line.len() {
        let (before, after) = neighbours(line, at..at);
        let reached = nfa.reachable(roots.drain(..), |on| match on {
            On::Nothing => true,
            On::Assertion(assertion) => assertion.allows_next(before).meets(after),
            On::Symbols(_) => false,
        });
        let states = || nfa.states().filter(|&state| reached[state as usize]);
        if states().any(|state| nfa.is_final(state)) {
            ends.push(at);
        }
        let takes = |set: u32| {
            line.get(at)
                .is_some_and(|&symbol| nfa.sets[set as usize].contains(symbol))
        };
        roots.extend(
            states()
                .flat_map(|state| nfa.symbol_moves(state))
                .filter(|&(set, _)| takes(set))
                .map(|(_, to)| to),
        );
        if roots.is_empty() {
            break;
        }
    }
    ends
}

/// What stands before and after a part of the line.
pub(crate) fn neighbours(line: &[char], part: Range<usize>) -> (Neighbours, Neighbours) {
    let kind =
        |symbol: Option<&char>| symbol.map_or(Neighbours::EDGE, |&symbol| Neighbours::of(symbol));
    (kind(line[..part.start].last()), kind(line.get(part.end)))
}
