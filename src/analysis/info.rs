//! The measures of a language, most of them read off its minimal DFA.

use std::sync::Arc;

use num_bigint::BigUint;

use super::order::SymbolOrder;
use crate::charset::{Alphabet, ClassId};
use crate::dfa::{Dfa, Naming, SubsetDfa};
use crate::limits::{Budget, LimitError};
use crate::nfa::StateId;
use crate::pattern::Language;

#[derive(Debug)]
pub(crate) struct Info {
    /// These two are `None` for a loaded automaton.
    pub length: Option<usize>,
    pub star_height: Option<usize>,
    pub nfa_states: usize,
    pub dfa_states: usize,
    pub minimal_states: usize,
    /// `None` is infinitely many.
    pub strings: Option<BigUint>,
    pub shortest: Option<String>,
    pub longest: Option<String>,
}

impl Info {
    /// With `complete`, the DFAs count a trap if they need one.
    pub fn of(language: &Language, complete: bool, budget: &Budget) -> Result<Self, LimitError> {
        let lists = language
            .operands()
            .map(|operand| operand.automata.is_empty().then_some(&operand.expressions));
        let lists: Option<Vec<_>> = lists.collect();
        let query = Arc::new(Naming::quickened(Naming::for_dfa(language, budget)?).0);
        let dfa = SubsetDfa::build(query.clone(), budget)?.into_dfa();
        let states =
            |dfa: &Dfa| dfa.len() + usize::from(complete && !dfa.is_complete(query.alphabet.len()));
        let (dfa_states, minimal) = (states(&dfa), dfa.minimize().0);
        drop(dfa);
        let order = SymbolOrder::new(&query.alphabet);
        let sorted = topological_order(&minimal);
        Ok(Self {
            length: lists
                .as_ref()
                .map(|lists| lists.iter().map(|list| list.length()).sum()),
            star_height: lists.and_then(|lists| lists.iter().map(|list| list.star_height()).max()),
            nfa_states: query.nfa.len(),
            dfa_states,
            minimal_states: states(&minimal),
            strings: sorted
                .as_ref()
                .map(|sorted| count(&minimal, sorted, &query.alphabet, budget))
                .transpose()?,
            shortest: shortest(&minimal, &order).map(|word| order.spell(&word)),
            longest: sorted
                .filter(|sorted| !sorted.is_empty())
                .map(|sorted| order.spell(&longest(&minimal, &sorted, &order))),
        })
    }
}

/// The states, each before those it leads to, unless there is a cycle.
fn topological_order(dfa: &Dfa) -> Option<Vec<StateId>> {
    let mut entries = vec![0_u32; dfa.len()];
    for &(_, to) in dfa.states().flat_map(|state| dfa.transitions(state)) {
        entries[to as usize] += 1;
    }
    let mut sorted: Vec<StateId> = dfa.states().take(1).filter(|_| entries[0] == 0).collect();
    for next in 0..dfa.len() {
        for &(_, to) in dfa.transitions(*sorted.get(next)?) {
            entries[to as usize] -= 1;
            sorted.extend((entries[to as usize] == 0).then_some(to));
        }
    }
    Some(sorted)
}

fn count(
    dfa: &Dfa,
    sorted: &[StateId],
    alphabet: &Alphabet,
    budget: &Budget,
) -> Result<BigUint, LimitError> {
    let sizes: Vec<usize> = alphabet
        .ids()
        .map(|class| alphabet.symbols(class).len())
        .collect();
    // The strings that lead to each state. A count is dropped once it has been passed on.
    let mut paths: Vec<BigUint> = dfa
        .states()
        .map(|state| u8::from(state == 0).into())
        .collect();
    let mut total = BigUint::ZERO;
    for &state in sorted {
        let here = std::mem::take(&mut paths[state as usize]);
        for run in dfa.transitions(state).chunk_by(|a, b| a.1 == b.1) {
            budget.spend(1 + here.bits() as usize / 64, "the count of strings")?;
            paths[run[0].1 as usize] += &here
                * run
                    .iter()
                    .map(|&(class, _)| sizes[class as usize])
                    .sum::<usize>();
        }
        if dfa.accepts(state) {
            total += here;
        }
    }
    Ok(total)
}

fn shortest(dfa: &Dfa, order: &SymbolOrder) -> Option<Vec<ClassId>> {
    // Each state as it is first reached, with the index of the entry before and the class between.
    let mut queue: Vec<(StateId, u32, ClassId)> =
        dfa.states().take(1).map(|start| (start, 0, 0)).collect();
    let mut is_queued: Vec<bool> = dfa.states().map(|state| state == 0).collect();
    let (mut index, mut transitions) = (0, Vec::new());
    while !dfa.accepts(queue.get(index)?.0) {
        dfa.transitions(queue[index].0).clone_into(&mut transitions);
        transitions.sort_unstable_by_key(|&(class, _)| order.rank(class));
        let fresh = transitions
            .iter()
            .filter(|&&(_, to)| !std::mem::replace(&mut is_queued[to as usize], true));
        queue.extend(fresh.map(|&(class, to)| (to, index as u32, class)));
        index += 1;
    }
    let path = std::iter::successors(Some(index), |&index| Some(queue[index].1 as usize))
        .take_while(|&index| index > 0);
    let mut word: Vec<ClassId> = path.map(|index| queue[index].2).collect();
    word.reverse();
    Some(word)
}

/// In a minimal DFA without cycles, a state without transitions accepts.
fn longest(dfa: &Dfa, sorted: &[StateId], order: &SymbolOrder) -> Vec<ClassId> {
    let mut heights = vec![0_u32; dfa.len()];
    for &state in sorted.iter().rev() {
        heights[state as usize] = dfa
            .transitions(state)
            .iter()
            .map(|&(_, to)| heights[to as usize] + 1)
            .max()
            .unwrap_or(0);
    }
    let best = |state: StateId| {
        dfa.transitions(state)
            .iter()
            .min_by_key(|&&(class, to)| (!heights[to as usize], order.rank(class)))
    };
    std::iter::successors(best(0), |&&(_, to)| best(to))
        .map(|&(class, _)| class)
        .collect()
}
