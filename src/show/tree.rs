//! A syntax tree as it is shown, with or without the functions that followpos is made from.

use crate::charset::Universe;
use crate::dfa::{Annotated, set_name};
use crate::syntax::label::label;
use crate::syntax::{Ast, Kind};

pub(crate) struct Tree {
    /// In preorder.
    pub(super) nodes: Vec<Annotated>,
    /// The label of each position from 1, and what follows it. Without it, nodes have only labels.
    pub(super) followpos: Option<Vec<(String, Vec<u32>)>>,
}

impl Tree {
    pub fn of_ast(root: &Ast, universe: &Universe) -> Self {
        let mut nodes = Vec::new();
        let mut pending = vec![(root, 0)];
        while let Some((tree, depth)) = pending.pop() {
            let label = match &tree.kind {
                Kind::Repeat(_, repeat, _) => repeat.to_string(),
                kind => tree
                    .symbols()
                    .map_or(kind.name().into(), |set| label(&set, universe)),
            };
            nodes.push(Annotated {
                depth,
                label,
                ..Annotated::default()
            });
            pending.extend(tree.children().iter().rev().map(|child| (child, depth + 1)));
        }
        Self {
            nodes,
            followpos: None,
        }
    }

    /// `table` has what follows each position of the nodes.
    pub(super) fn with_followpos(nodes: Vec<Annotated>, table: Vec<Vec<u32>>) -> Self {
        let labels = nodes
            .iter()
            .filter(|node| node.position.is_some())
            .map(|node| node.label.clone());
        Self {
            followpos: Some(labels.zip(table).collect()),
            nodes,
        }
    }

    /// The index of each node's parent.
    pub(super) fn parents(&self) -> Vec<Option<usize>> {
        let mut ancestors = Vec::new();
        let parent = |(index, node): (usize, &Annotated)| {
            ancestors.truncate(node.depth);
            ancestors.push(index);
            node.depth.checked_sub(1).map(|above| ancestors[above])
        };
        self.nodes.iter().enumerate().map(parent).collect()
    }

    /// What is said of a node besides its label.
    pub(super) fn notes(&self, node: &Annotated) -> Vec<String> {
        let mut notes = Vec::from_iter(node.position.map(|at| format!("position={at}")));
        if self.followpos.is_some() {
            notes.extend([
                format!("nullable={}", if node.nullable { "yes" } else { "no" }),
                format!("firstpos={}", set_name(&node.firstpos)),
                format!("lastpos={}", set_name(&node.lastpos)),
            ]);
        }
        notes
    }
}
