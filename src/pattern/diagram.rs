//! An automaton as people see it: named states and labelled arrows. Every format reads or writes
//! this, whether the automaton is deterministic or not.

use crate::charset::{CharSet, SetId};
use crate::nfa::{Nfa, On, StateId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: String,
    pub is_start: bool,
    pub is_final: bool,
    /// For a state of a minimal DFA, the names of the DFA's states that it stands for.
    pub merges: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    pub from: StateId,
    /// `None` is ε.
    pub label: Option<SetId>,
    pub to: StateId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub sets: Vec<CharSet>,
}

impl Diagram {
    /// The diagram of an NFA without assertions.
    pub fn of_nfa(nfa: &Nfa, name: impl Fn(StateId) -> String) -> Self {
        let node = |state| Node {
            name: name(state),
            is_final: nfa.is_final(state),
            ..Node::default()
        };
        let mut nodes: Vec<Node> = nfa.states().map(node).collect();
        for &(start, _) in &nfa.starts {
            nodes[start as usize].is_start = true;
        }
        let arrows = nfa.edges().map(|(from, step)| {
            let label = if let On::Symbols(set) = step.on {
                Some(set)
            } else {
                None
            };
            Arrow {
                from,
                label,
                to: step.to,
            }
        });
        let mut diagram = Self {
            nodes,
            arrows: arrows.collect(),
            sets: nfa.sets.clone(),
        };
        diagram.sort_arrows();
        diagram
    }

    /// By state; within a state loops first, then by least symbol, with ε before all.
    pub fn sort_arrows(&mut self) {
        let least = |arrow: &Arrow| arrow.label.map(|set| self.sets[set as usize].first());
        self.arrows
            .sort_by_key(|arrow| (arrow.from, arrow.from != arrow.to, least(arrow), arrow.to));
    }
}
