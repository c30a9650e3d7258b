//! The table that the page's script steps through. `stepper.js` gives its types.
//!
//! A row is a state of a DFA, with the states of the picture that it lights. A DFA lights its own.
//! An NFA is lit by the DFA of its subsets, so the script never works out a closure.

use serde_json::{Value, json};

use crate::charset::{CharSet, SetTable, Universe};
use crate::dfa::set_name;
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram};

pub(super) fn of_dfa(dfa: &Diagram, universe: &Universe) -> Value {
    table(dfa, dfa, universe, |state| {
        (dfa.nodes[state].name.clone(), vec![state])
    })
}

/// `members` names the states of `nfa` that a state of `subsets` holds.
pub(super) fn of_nfa(
    nfa: &Diagram,
    subsets: &Diagram,
    members: impl Fn(StateId) -> Vec<String>,
    universe: &Universe,
) -> Value {
    table(nfa, subsets, universe, |subset| {
        let names = members(subset as StateId);
        let states = (0..nfa.nodes.len()).filter(|&state| names.contains(&nfa.nodes[state].name));
        (set_name(&names), states.collect())
    })
}

pub(super) fn ranges(set: &CharSet) -> Value {
    let codes = |&(first, last): &(char, char)| json!([u32::from(first), u32::from(last)]);
    set.ranges().iter().map(codes).collect()
}

/// `lights` gives a state of `dfa` its name, and its states in `picture`.
fn table(
    picture: &Diagram,
    dfa: &Diagram,
    universe: &Universe,
    lights: impl Fn(usize) -> (String, Vec<usize>),
) -> Value {
    let mut sets = SetTable::default();
    let [drawn_sets, dfa_sets] = [picture, dfa].map(|diagram| {
        Vec::from_iter(diagram.sets.iter().map(|it| sets.intern(&universe.cut(it))))
    });
    let mut moves = vec![Vec::new(); dfa.nodes.len()];
    for &Arrow { from, label, to } in &dfa.arrows {
        moves[from as usize].extend(label.map(|set| [dfa_sets[set as usize], to]));
    }
    let rows = dfa.nodes.iter().enumerate().map(|(index, node)| {
        let (name, states) = lights(index);
        json!({"name": name, "accepts": node.is_final, "states": states, "moves": moves[index]})
    });
    let arrow = |&Arrow { from, label, to }: &Arrow| {
        json!([from, label.map(|set| drawn_sets[set as usize]), to])
    };
    json!({
        "sets": Value::from_iter(sets.into_sets().iter().map(ranges)),
        "rows": Value::from_iter(rows),
        "start": dfa.nodes.iter().position(|node| node.is_start),
        "arrows": Value::from_iter(picture.arrows.iter().map(arrow)),
    })
}
