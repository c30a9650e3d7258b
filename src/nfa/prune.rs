//! Thompson's NFA without the states that only pass control on. The lanes and Shift-And need a small
//! automaton, and a `.*` at the end is seen to be a sink only once it is a single state.
//!
//! ```text
//!            ┌─────ε─────┐                         ┌a┐
//!            ↓           │                         │ ↓
//!   0 ──ε──→ 1 ────a───→ 2 ──ε──→ 3 ──b──→ 4       └─0 ──b──→ 1
//!   └────────────ε────────────────┘
//! ```
//!
//! In this `a*b`, 0 and 2 have the same moves and become one state. Then it is the only way into 1
//! and into 3, so it takes over their moves.

use super::{Builder, Move, On, StateId};

/// The language stays. The order of preference among moves, and the tags, do not.
pub(super) fn prune(nfa: &mut Builder) {
    nfa.tags.clear();
    if empty_edges(nfa).next().is_none() {
        return;
    }
    merge_twins(nfa);
    close_short_loops(nfa);
    let entries = count_entries(nfa);
    merge_across(nfa, |_, to| entries[to as usize] == 1);
    let exits = count_exits(nfa);
    merge_across(nfa, |from, _| exits[from as usize] == 1);
}

/// The ways into each state. Starting there is one.
fn count_entries(nfa: &Builder) -> Vec<u32> {
    let targets = nfa.edges.iter().map(|(_, step)| step.to);
    tally(nfa, targets.chain(nfa.starts.iter().copied()))
}

/// The ways out of each state. Ending there is one.
fn count_exits(nfa: &Builder) -> Vec<u32> {
    let sources = nfa.edges.iter().map(|&(from, _)| from);
    tally(nfa, sources.chain(nfa.finals.iter().copied()))
}

fn tally(nfa: &Builder, states: impl Iterator<Item = StateId>) -> Vec<u32> {
    let mut counts = vec![0; nfa.state_count as usize];
    for state in states {
        counts[state as usize] += 1;
    }
    counts
}

fn empty_edges(nfa: &Builder) -> impl Iterator<Item = (StateId, StateId)> + '_ {
    let empty = nfa.edges.iter().filter(|(_, step)| step.on == On::Nothing);
    empty.map(|&(from, step)| (from, step.to))
}

/// Before a star and after each pass there is the same choice: once more, or on.
fn merge_twins(nfa: &mut Builder) {
    let exits = count_exits(nfa);
    let mut forks = Vec::from_iter(empty_edges(nfa).filter(|&(from, _)| exits[from as usize] == 2));
    forks.sort();
    let mut choices: Vec<([StateId; 2], StateId)> = forks
        .array_windows()
        .filter(|[first, second]| first.0 == second.0)
        .map(|[first, second]| ([first.1, second.1], first.0))
        .collect();
    choices.sort();
    let twins: Vec<(StateId, StateId)> = choices
        .array_windows()
        .filter(|[first, second]| first.0 == second.0)
        .map(|[first, second]| (first.1, second.1))
        .collect();
    let later = tally(nfa, twins.iter().map(|&(_, later)| later));
    nfa.edges.retain(|&(from, _)| later[from as usize] == 0);
    merge(nfa, twins);
}

/// After a pass of `x+`, the way back only reads `x` and returns. That is a loop on `x`.
fn close_short_loops(nfa: &mut Builder) {
    let (entries, exits) = (count_entries(nfa), count_exits(nfa));
    let mut only_moves: Vec<(StateId, Move)> = nfa
        .edges
        .iter()
        .filter(|&&(from, _)| exits[from as usize] == 1 && entries[from as usize] > 1)
        .copied()
        .collect();
    only_moves.sort_by_key(|&(from, _)| from);
    for (from, step) in &mut nfa.edges {
        if step.on == On::Nothing
            && let Ok(index) = only_moves.binary_search_by_key(&step.to, |&(state, _)| state)
            && only_moves[index].1.to == *from
        {
            *step = only_moves[index].1;
        }
    }
}

/// Merges the two ends of each move on nothing that is `chosen`.
fn merge_across(nfa: &mut Builder, chosen: impl Fn(StateId, StateId) -> bool) {
    let pairs = Vec::from_iter(empty_edges(nfa).filter(|&(from, to)| chosen(from, to)));
    merge(nfa, pairs);
}

/// By union-find. The states that are left keep their order, which is that of the expression.
fn merge(nfa: &mut Builder, pairs: Vec<(StateId, StateId)>) {
    if pairs.is_empty() {
        return;
    }
    // Each state points to itself, or to an earlier one that it was merged with.
    let mut parents = Vec::from_iter(0..nfa.state_count);
    for (a, b) in pairs {
        let [a, b] = [a, b].map(|mut state| {
            while parents[state as usize] != state {
                parents[state as usize] = parents[parents[state as usize] as usize];
                state = parents[state as usize];
            }
            state
        });
        parents[a.max(b) as usize] = a.min(b);
    }
    let mut numbers = parents;
    nfa.state_count = 0;
    for state in 0..numbers.len() {
        let parent = numbers[state] as usize;
        if parent == state {
            numbers[state] = nfa.state_count;
            nfa.state_count += 1;
        } else {
            numbers[state] = numbers[parent];
        }
    }
    nfa.edges.retain_mut(|(from, step)| {
        *from = numbers[*from as usize];
        step.to = numbers[step.to as usize];
        step.on != On::Nothing || step.to != *from
    });
    for state in nfa.starts.iter_mut().chain(&mut nfa.finals) {
        *state = numbers[*state as usize];
    }
}
