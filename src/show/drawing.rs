//! What the pictures share: vertices with text in them, and one edge for each pair.

use rustc_hash::FxHashMap;

use super::labelled::Labelled;
use super::tree::Tree;
use crate::dfa::set_name;
use crate::pattern::Arrow;

/// A name of this many bytes fits a small circle, so it is never broken.
const SHORT_NAME: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outline {
    Circle,
    DoubleCircle,
    Box,
}

pub(super) struct Vertex {
    pub lines: Vec<String>,
    /// What the state stands for, if its name does not say.
    pub meaning: Option<String>,
    pub outline: Outline,
    pub is_start: bool,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

pub(super) struct Drawing {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// A tree grows downwards and has no arrowheads. An automaton runs from left to right.
    pub is_tree: bool,
}

impl Drawing {
    pub fn of_automaton(automaton: &Labelled) -> Self {
        let vertices = automaton.diagram.nodes.iter().map(|node| Vertex {
            lines: wrapped(&node.name),
            meaning: node.meaning.as_deref().map(String::from),
            outline: if node.is_final {
                Outline::DoubleCircle
            } else {
                Outline::Circle
            },
            is_start: node.is_start,
        });
        let (mut bundles, mut indexes) = (Vec::<Vec<&Arrow>>::new(), FxHashMap::default());
        for arrow in &automaton.diagram.arrows {
            let index = *indexes
                .entry((arrow.from, arrow.to))
                .or_insert(bundles.len());
            match bundles.get_mut(index) {
                Some(bundle) => bundle.push(arrow),
                None => bundles.push(vec![arrow]),
            }
        }
        let edges = bundles.into_iter().map(|bundle| Edge {
            from: bundle[0].from as usize,
            to: bundle[0].to as usize,
            label: automaton.caption(&bundle),
        });
        Self {
            vertices: vertices.collect(),
            edges: edges.collect(),
            is_tree: false,
        }
    }

    pub fn of_tree(tree: &Tree) -> Self {
        let vertices = tree.nodes.iter().map(|node| {
            let mut lines = vec![node.label.clone()];
            lines.extend(tree.notes(node));
            if let (Some(position), Some(table)) = (node.position, &tree.followpos) {
                let (_, follow) = &table[position as usize - 1];
                lines.push(format!("followpos={}", set_name(follow)));
            }
            Vertex {
                lines,
                meaning: None,
                outline: Outline::Box,
                is_start: false,
            }
        });
        let edge = |(to, parent): (usize, Option<usize>)| {
            let label = String::new();
            parent.map(|from| Edge { from, to, label })
        };
        let edges = tree.parents().into_iter().enumerate().filter_map(edge);
        Self {
            vertices: vertices.collect(),
            edges: edges.collect(),
            is_tree: true,
        }
    }

    /// For a format that has no place for a key: each meaning goes under its name.
    pub fn with_meanings_inside(mut self) -> Self {
        for vertex in &mut self.vertices {
            if let Some(meaning) = vertex.meaning.take() {
                vertex.lines.extend(wrapped(&meaning));
            }
        }
        self
    }

    /// Whether the vertices follow each other in one line, with nothing beside any of them.
    pub fn is_chain(&self) -> bool {
        let links = self.edges.iter().filter(|edge| edge.to == edge.from + 1);
        links.count() + 1 == self.vertices.len()
            && self
                .edges
                .iter()
                .all(|edge| edge.to.abs_diff(edge.from) <= 1)
            && !self.vertices[1..].iter().any(|vertex| vertex.is_start)
    }
}

/// A long name, broken after commas into lines that fill a circle.
fn wrapped(name: &str) -> Vec<String> {
    // A symbol is about twice as high as it is wide, so this makes a square.
    let width = (2 * name.len()).isqrt().max(SHORT_NAME);
    let mut lines = vec![String::new()];
    for piece in name.split_inclusive(',') {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.len() + piece.len() <= width => {
                line.push_str(piece)
            }
            _ => lines.push(piece.into()),
        }
    }
    lines
}
