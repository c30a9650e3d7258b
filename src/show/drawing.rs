//! What the pictures share: shapes with text in them, and one edge for each pair.

use rustc_hash::FxHashMap;

use super::Tree;
use super::write::Labelled;
use crate::dfa::set_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outline {
    Circle,
    DoubleCircle,
    Box,
}

pub(super) struct Shape {
    pub lines: Vec<String>,
    pub outline: Outline,
    pub is_start: bool,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

pub(super) struct Drawing {
    pub shapes: Vec<Shape>,
    pub edges: Vec<Edge>,
    /// A tree grows downwards and has no arrowheads. An automaton runs from left to right.
    pub is_tree: bool,
}

impl Drawing {
    pub fn of_automaton(automaton: &Labelled) -> Self {
        let shapes = automaton.diagram.nodes.iter().map(|node| Shape {
            lines: wrapped(&node.name),
            outline: if node.is_final {
                Outline::DoubleCircle
            } else {
                Outline::Circle
            },
            is_start: node.is_start,
        });
        let (mut edges, mut indexes) = (Vec::new(), FxHashMap::default());
        for arrow in &automaton.diagram.arrows {
            let index = *indexes.entry((arrow.from, arrow.to)).or_insert(edges.len());
            match edges.get_mut(index) {
                Some(Edge { label, .. }) => label.extend([", ", automaton.label(arrow)]),
                None => edges.push(Edge {
                    from: arrow.from as usize,
                    to: arrow.to as usize,
                    label: automaton.label(arrow).into(),
                }),
            }
        }
        Self {
            shapes: shapes.collect(),
            edges,
            is_tree: false,
        }
    }

    pub fn of_tree(tree: &Tree) -> Self {
        let shapes = tree.nodes.iter().map(|node| {
            let row = node
                .position
                .zip(tree.followpos.as_ref())
                .map(|(position, table)| &table[position as usize - 1]);
            let follow = row.map(|(_, follow)| format!("followpos={}", set_name(follow)));
            Shape {
                lines: [node.label.clone()]
                    .into_iter()
                    .chain(tree.notes(node))
                    .chain(follow)
                    .collect(),
                outline: Outline::Box,
                is_start: false,
            }
        });
        let edges = tree
            .parents()
            .into_iter()
            .enumerate()
            .filter_map(|(to, from)| {
                Some(Edge {
                    from: from?,
                    to,
                    label: String::new(),
                })
            });
        Self {
            shapes: shapes.collect(),
            edges: edges.collect(),
            is_tree: true,
        }
    }
}

/// A long name, broken after commas into lines that fill a circle.
fn wrapped(name: &str) -> Vec<String> {
    let width = (2 * name.len()).isqrt().max(11);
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
