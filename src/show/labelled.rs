//! An automaton with its labels spelled, once for all the arrows that share each.

use crate::charset::{CharSet, Universe};
use crate::dfa::{EMPTY_SET, set_name};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram};
use crate::syntax::label::label;

pub(super) struct Labelled<'a> {
    pub diagram: &'a Diagram,
    labels: Vec<String>,
}

impl<'a> Labelled<'a> {
    pub fn new(diagram: &'a Diagram, universe: &Universe) -> Self {
        let labels = Vec::from_iter(diagram.sets.iter().map(|set| label(set, universe)));
        Self { diagram, labels }
    }

    pub fn name(&self, state: StateId) -> &str {
        &self.diagram.nodes[state as usize].name
    }

    pub fn label(&self, arrow: &Arrow) -> &str {
        arrow.label.map_or("ε", |set| &self.labels[set as usize])
    }
}

/// A set of symbols as a picture or a table shows it.
pub(super) fn caption(set: &CharSet, universe: &Universe) -> String {
    label(set, universe)
}

/// `{1,2}`, or `∅`.
pub(super) fn set_or_empty(members: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    Some(set_name(members))
        .filter(|name| name != "{}")
        .unwrap_or(EMPTY_SET.into())
}
