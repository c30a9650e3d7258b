//! The working of followpos: the binary tree with its end mark, node by node.

use super::Working;
use crate::dfa::{Annotated, Computed, Followpos, set_name, set_or_empty};
use crate::limits::{Budget, LimitError};
use crate::show::Tree;

const END_MARK: &str = "#";
/// Of a longer subexpression only the end is shown, since each node would repeat its left operand.
const SHOWN_SYMBOLS: usize = 30;

/// How tightly a subexpression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Union,
    Concatenation,
    Operand,
}

struct Node {
    functions: Annotated,
    operands: Vec<usize>,
    text: String,
    binding: Binding,
    /// What it adds to followpos.
    adds: String,
}

impl Working {
    /// Gives the binary tree too. `table` is what the `steps` came to.
    pub(in crate::show) fn add_followpos(
        &mut self,
        steps: Vec<Computed>,
        table: Vec<Vec<u32>>,
        budget: &Budget,
    ) -> Result<Tree, LimitError> {
        let nodes = nodes(steps, table.len() as u32);
        self.heading("The tree, node by node");
        self.sentence(format!("The end mark {END_MARK} is joined to the expression. Each node comes after its operands."));
        if nodes
            .iter()
            .any(|node| ["^", "$"].contains(&&*node.functions.label))
        {
            self.sentence("An anchor has no position, and holds only at an end of the line. Only the last node and followpos take that into account.");
        }
        let number = |index: usize| format!("n{}", index + 1);
        let rows = nodes.iter().enumerate().map(|(index, node)| {
            let Annotated {
                label,
                position,
                nullable,
                firstpos,
                lastpos,
                ..
            } = &node.functions;
            let made_of = match (&node.operands[..], position) {
                (&[left, right], _) => format!("{} {label} {}", number(left), number(right)),
                (&[operand], _) => format!("{}{label}", number(operand)),
                (_, Some(position)) => format!("position {position}"),
                (_, None) => "leaf".into(),
            };
            let nullable = if *nullable { "yes" } else { "no" }.into();
            let (firstpos, lastpos) = (set_or_empty(firstpos), set_or_empty(lastpos));
            vec![
                number(index),
                node.text.clone(),
                made_of,
                nullable,
                firstpos,
                lastpos,
                node.adds.clone(),
            ]
        });
        self.table(
            [
                "Node",
                "Expression",
                "Made of",
                "nullable",
                "firstpos",
                "lastpos",
                "Adds to followpos",
            ],
            rows,
            budget,
        )?;

        let tree = Tree::with_followpos(in_preorder(nodes), table);
        self.heading("followpos");
        let rows = (1..).zip(tree.followpos.iter().flatten());
        let row = |(position, (label, follow)): (u32, &(String, Vec<u32>))| {
            vec![position.to_string(), label.clone(), set_or_empty(follow)]
        };
        self.table(["Position", "Symbol", "followpos"], rows.map(row), budget)?;
        Ok(tree)
    }
}

/// In postorder, as they were seen.
fn nodes(steps: Vec<Computed>, end: u32) -> Vec<Node> {
    let (mut nodes, mut subtrees, mut adds) = (Vec::<Node>::new(), Vec::new(), String::new());
    for step in steps {
        let (mut functions, count) = match step {
            Computed::Node(functions, count) => (functions, count),
            Computed::Follows(positions, followers) => {
                adds = format!("{} → {}", set_name(positions), set_name(followers));
                continue;
            }
        };
        let label = &mut functions.label;
        match functions.position {
            Some(position) if position == end => *label = END_MARK.into(),
            Some(_) if [END_MARK, Followpos::THEN].contains(&&**label) => {
                *label = format!("[{label}]")
            }
            // In a textbook's notation '+' is union.
            None if label == "+" => *label = "⁺".into(),
            _ => {}
        }
        let operands = subtrees.split_off(subtrees.len() - count);
        let binding = match count {
            2 if label == Followpos::OR => Binding::Union,
            2 => Binding::Concatenation,
            _ => Binding::Operand,
        };
        let bound = |&operand: &usize| match &nodes[operand] {
            node if node.binding < binding => format!("({})", node.text),
            node => node.text.clone(),
        };
        let parts = Vec::from_iter(operands.iter().map(bound));
        let text = match binding {
            Binding::Union => parts.join(Followpos::OR),
            Binding::Concatenation => parts.concat(),
            Binding::Operand => parts.concat() + label,
        };
        subtrees.push(nodes.len());
        nodes.push(Node {
            functions,
            operands,
            text: shortened(text),
            binding,
            adds: if count > 0 {
                std::mem::take(&mut adds)
            } else {
                String::new()
            },
        });
    }
    nodes
}

fn shortened(text: String) -> String {
    match text.char_indices().nth_back(SHOWN_SYMBOLS) {
        Some((at, symbol)) => format!("…{}", &text[at + symbol.len_utf8()..]),
        None => text,
    }
}

fn in_preorder(mut nodes: Vec<Node>) -> Vec<Annotated> {
    let (mut pending, mut ordered) = (vec![(nodes.len() - 1, 0)], Vec::new());
    while let Some((index, depth)) = pending.pop() {
        let Node {
            functions,
            operands,
            ..
        } = &mut nodes[index];
        ordered.push(Annotated {
            depth,
            ..std::mem::take(functions)
        });
        pending.extend(operands.iter().rev().map(|&operand| (operand, depth + 1)));
    }
    ordered
}
