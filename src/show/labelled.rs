//! An automaton with its labels spelled, once for all the arrows that share each.

use crate::charset::Universe;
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
