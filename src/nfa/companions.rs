//! States that are always in a subset together, made one.
//!
//! In a search for 2,000 words, every subset holds the first state of each. But a state with one way
//! in is present just when that way has been taken. So one entered on nothing can join its source,
//! and those entered from one state on the same symbols can join each other. The words become a
//! trie, and the subset construction gives the very same table.

use rustc_hash::FxHashMap;

use super::{Move, Nfa, On, Query, StateId};

/// States keep their numbers, but one that has joined another is in no subset.
pub(crate) fn with_companions_joined(mut query: Query) -> Query {
    let hosts = hosts(&query);
    let (nfa, traits) = (&query.nfa, &mut query.traits);
    let mut finals = nfa.finals.clone();
    for (state, &host) in hosts.iter().enumerate() {
        finals[host as usize] |= finals[state];
        traits[host as usize].is_kept |= traits[state].is_kept;
    }
    let set_of = |on: On| {
        if let On::Symbols(set) = on {
            Some(set)
        } else {
            None
        }
    };
    let mut edges = Vec::from_iter(nfa.edges().filter_map(|(from, step)| {
        let (from, to) = (hosts[from as usize], hosts[step.to as usize]);
        (from != to || step.on != On::Nothing).then_some((from, Move::new(step.on, to)))
    }));
    edges.sort_unstable_by_key(|&(from, step)| (from, set_of(step.on), step.to));
    edges.dedup_by_key(|&mut (from, step)| (from, step.on, step.to));
    query.nfa = Nfa::new(&edges, nfa.starts.clone(), finals, nfa.sets.clone());
    for (state, traits) in (0..).zip(traits) {
        traits.has_empty_moves = query.nfa.empty_moves(state).next().is_some();
    }
    query
}

/// For each state, the one that it joins, or itself. A sink takes no part, since it is left alone in its subset.
fn hosts(Query { nfa, traits, .. }: &Query) -> Vec<StateId> {
    let mut ways_in = vec![0_u32; nfa.len()];
    for state in (nfa.edges().map(|(_, step)| step.to)).chain(nfa.starts.iter().copied()) {
        ways_in[state as usize] += 1;
    }
    let is_sink = |state: StateId| traits[state as usize].is_sink;
    let mut hosts = Vec::from_iter(nfa.states());
    let mut is_met = vec![false; nfa.len()];
    let mut entered_on = FxHashMap::default();
    let mut pending = nfa.starts.clone();
    while let Some(from) = pending.pop() {
        if std::mem::replace(&mut is_met[from as usize], true) {
            continue;
        }
        let host = hosts[from as usize];
        for &Move { on, to, .. } in nfa.moves(from) {
            if ways_in[to as usize] == 1 && !is_sink(from) && !is_sink(to) {
                hosts[to as usize] = match on {
                    On::Symbols(set) => *entered_on.entry((host, set)).or_insert(to),
                    _ => host,
                };
            }
            pending.push(to);
        }
    }
    hosts
}
