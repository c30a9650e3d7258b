//! An automaton with its labels spelled, once for all the arrows that share each.

use crate::charset::{CharSet, Universe};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram};
use crate::syntax::label::label;

/// A longer run of symbols in a caption is written `a-e`.
const MAX_LISTED_RUN: usize = 4;

pub(super) struct Labelled<'a> {
    universe: &'a Universe,
    pub diagram: &'a Diagram,
    labels: Vec<String>,
}

impl<'a> Labelled<'a> {
    pub fn new(diagram: &'a Diagram, universe: &'a Universe) -> Self {
        let labels = Vec::from_iter(diagram.sets.iter().map(|set| label(set, universe)));
        Self {
            universe,
            diagram,
            labels,
        }
    }

    pub fn name(&self, state: StateId) -> &str {
        &self.diagram.nodes[state as usize].name
    }

    pub fn label(&self, arrow: &Arrow) -> &str {
        arrow.label.map_or("ε", |set| &self.labels[set as usize])
    }

    /// What is written on the one edge that a picture has for these arrows.
    pub fn caption(&self, arrows: &[&Arrow]) -> String {
        if !self.universe.is_narrowed() {
            return Vec::from_iter(arrows.iter().map(|arrow| self.label(arrow))).join(", ");
        }
        let sets = arrows
            .iter()
            .filter_map(|arrow| Some(&self.diagram.sets[arrow.label? as usize]));
        let symbols = Some(CharSet::union_of(sets)).filter(|symbols| !symbols.is_empty());
        let empty = arrows
            .iter()
            .any(|arrow| arrow.label.is_none())
            .then(|| "ε".into());
        Vec::from_iter(
            empty
                .into_iter()
                .chain(symbols.map(|symbols| caption(&symbols, self.universe))),
        )
        .join(",")
    }
}

/// A set of symbols as a picture or a table shows it: under an alphabet `0,1`, and else as its label.
pub(crate) fn caption(set: &CharSet, universe: &Universe) -> String {
    let set = universe.cut(set);
    if !universe.is_narrowed() || set.is_empty() {
        return label(&set, universe);
    }
    let symbol = |symbol| match symbol {
        ',' => "[,]".into(),
        _ => label(&CharSet::single(symbol), universe),
    };
    let run = |&(first, last): &(char, char)| match (first..=last).nth(MAX_LISTED_RUN) {
        Some(_) => format!("{}-{}", symbol(first), symbol(last)),
        None => Vec::from_iter((first..=last).map(symbol)).join(","),
    };
    Vec::from_iter(set.ranges().iter().map(run)).join(",")
}
