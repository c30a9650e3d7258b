//! The moves that the engine really tries, after Sugiyama and Minamide.
//!
//! A vertex is a state with the future that the rest of the line is. That tells which moves would
//! succeed, and the engine tries none after the first of those. So `(a|a)*.*` has two ways round its
//! loop, but only one is left here.

use super::futures::{Future, Futures};
use super::graph::Graph;
use super::positions::{Letter, Positions, Stance, State};
use crate::limits::{Budget, LimitError};

/// A letter, and the future after it. Paths with the same labels are tried on the same line.
pub(super) type Label = (Letter, Future);

/// The edges of a vertex ascend by label. States that `matter` does not hold of are left out.
pub(super) fn tried_moves(
    positions: &Positions,
    futures: &Futures,
    stance: Stance,
    matters: impl Fn(State) -> bool,
    budget: &Budget,
) -> Result<Graph<(State, Future), Label>, LimitError> {
    let expand = |(state, future), edges: &mut Vec<(Label, _)>| {
        for &(letter, rest) in futures.onwards(future) {
            for &(way, to) in positions.moves(state, letter) {
                if stance.tries(way.is_certain) && matters(to) {
                    edges.push(((letter, rest), (to, rest)));
                }
                if stance.counts_on(way.is_certain) && futures.succeeds(to, rest) {
                    break;
                }
            }
        }
        edges.sort_by_key(|&(label, _)| label);
    };
    let starts = futures.all().map(|future| (Positions::START, future));
    Graph::explore(starts, expand, budget)
}
