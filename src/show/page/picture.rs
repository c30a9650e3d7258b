//! A section's picture. Laying it out is most of the page's time, so that is done once, by
//! whichever thread asks first.

use std::sync::OnceLock;

use crate::charset::Universe;
use crate::limits::MAX_DRAWN_STATES;
use crate::pattern::{Arrow, Diagram, Node};
use crate::show::{FileFormat, Subject};

pub(super) struct Picture {
    subject: Subject,
    universe: Universe,
    svg: OnceLock<String>,
}

impl Picture {
    /// The error is the number of nodes, if they are too many.
    pub fn new(subject: Subject, universe: Universe) -> Result<Self, usize> {
        let nodes = match &subject {
            Subject::Automaton(diagram) => diagram.nodes.len(),
            Subject::Tree(tree) => tree.nodes.len(),
        };
        if nodes > MAX_DRAWN_STATES {
            return Err(nodes);
        }
        Ok(Self {
            subject,
            universe,
            svg: OnceLock::new(),
        })
    }

    pub fn svg(&self) -> &str {
        self.svg.get_or_init(|| {
            let mut svg = Vec::new();
            self.subject
                .write(FileFormat::Svg, &self.universe, &mut svg)
                .expect("it is within the limit");
            String::from_utf8(svg).expect("SVG is text")
        })
    }

    /// Two stages often reach the same automaton.
    pub fn looks_like(&self, other: &Self) -> bool {
        match (&self.subject, &other.subject) {
            (Subject::Automaton(ours), Subject::Automaton(theirs)) => are_alike(ours, theirs),
            _ => false,
        }
    }
}

fn are_alike(first: &Diagram, second: &Diagram) -> bool {
    fn look(node: &Node) -> (&str, Option<&str>, bool, bool) {
        let meaning = node.meaning.as_deref();
        (&node.name, meaning, node.is_start, node.is_final)
    }
    let [first_arrows, second_arrows] = [first, second].map(|diagram| {
        let symbols = |set| diagram.sets[set as usize].ranges();
        let arrow = |&Arrow { from, label, to }: &Arrow| (from, to, label.map(symbols));
        let mut arrows = Vec::from_iter(diagram.arrows.iter().map(arrow));
        arrows.sort_unstable();
        arrows
    });
    first_arrows == second_arrows
        && first
            .nodes
            .iter()
            .map(look)
            .eq(second.nodes.iter().map(look))
}
