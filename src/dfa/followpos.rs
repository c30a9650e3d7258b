//! The DFA built directly from the tree, with no NFA between: section 3.9 of Aho, Lam, Sethi and
//! Ullman's *Compilers*.

use super::functions::{AT_EDGE, Functions, INSIDE, Position};
use super::table::STEPS_PER_TRANSITION;
use super::{Dfa, Moved};
use crate::charset::{Alphabet, ClassId, SetId, SetTable, Universe};
use crate::limits::{Budget, LimitError};
use crate::nfa::{StateId, SubsetTable};
use crate::observer::Observer;
use crate::syntax::{Assertion, Ast, Kind, Repeat, label::label};

const WHAT: &str = "the followpos table";

/// Each follower is copied and sorted.
const STEPS_PER_FOLLOWER: usize = 4;

/// A node of the tree with its counts written out, and its functions inside a line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotated {
    pub depth: usize,
    pub label: String,
    pub position: Option<Position>,
    pub nullable: bool,
    pub firstpos: Vec<Position>,
    pub lastpos: Vec<Position>,
}

impl Annotated {
    fn fill(&mut self, position: Option<Position>, functions: &Functions) {
        self.position = position;
        self.nullable = functions.nullable[INSIDE][INSIDE];
        self.firstpos.clone_from(&functions.firstpos[INSIDE]);
        self.lastpos.clone_from(&functions.lastpos[INSIDE]);
    }
}

/// What an observer sees of the walk: the nodes of the binary tree in postorder.
pub(crate) enum Computed {
    /// With how many of the subtrees before it are its operands. It has no depth.
    Node(Annotated, usize),
    /// The next operator lets each of the first positions be followed by the second.
    Follows(Vec<Position>, Vec<Position>),
}

pub(crate) struct Followpos {
    pub alphabet: Alphabet,
    /// The set of each position from 1; the end has none.
    sets: Vec<SetId>,
    /// What follows each position from 1, the end included.
    pub table: Vec<Vec<Position>>,
    start: Vec<Position>,
    /// The tree in preorder, if it was asked for.
    pub nodes: Vec<Annotated>,
}

impl Followpos {
    /// The label of the last position.
    pub const END: &str = "end";

    /// The binary operators, as an observer sees them.
    pub const THEN: &str = "·";
    pub const OR: &str = "|";

    /// `tree` must have no groups, and no assertions about words. An observer needs `annotate`.
    pub fn of(
        tree: &Ast,
        universe: &Universe,
        annotate: bool,
        observer: &mut Observer<Computed>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let nodes = annotate.then(Vec::new);
        let mut walk = Walk {
            budget,
            universe,
            sets: Vec::new(),
            set_table: SetTable::default(),
            table: Vec::new(),
            held: 0,
            nodes,
            observer,
        };
        let root = walk.open(0, "concatenation");
        let whole = walk.visit(tree, 1)?;
        let end = walk.table.len() as Position + 1;
        walk.follow(&whole.lastpos[AT_EDGE], &[end])?;
        walk.table.push(Vec::new());
        let marker = walk.open(1, Self::END);
        walk.close(marker, Some(end), &Functions::leaf(end))?;
        walk.report(Self::END, 0, Some(end), &Functions::leaf(end));
        let mut start = whole.firstpos[AT_EDGE].clone();
        start.extend(whole.nullable[AT_EDGE][AT_EDGE].then_some(end));
        let marked = Functions {
            firstpos: [start.clone(), Vec::new()],
            ..Functions::leaf(end)
        };
        walk.close(root, None, &marked)?;
        walk.report(Self::THEN, 2, None, &marked);

        for row in &mut walk.table {
            row.sort_unstable();
            row.dedup();
        }
        let alphabet = Alphabet::new(&walk.set_table.into_sets(), universe);
        Ok(Self {
            alphabet,
            sets: walk.sets,
            table: walk.table,
            start,
            nodes: walk.nodes.unwrap_or_default(),
        })
    }

    /// The set of a position; the end has none.
    pub(super) fn set_of(&self, position: Position) -> Option<SetId> {
        self.sets.get(position as usize - 1).copied()
    }

    /// The DFA, and the positions of each of its states. To an observer the targets of a step are the positions that
    /// read its symbol, and its closure is what follows those.
    pub(super) fn dfa(
        &self,
        observer: &mut Observer<Moved>,
        budget: &Budget,
    ) -> Result<(Dfa, SubsetTable), LimitError> {
        let (mut dfa, mut states) = (Dfa::default(), SubsetTable::default());
        observer.see(self.start.len(), || Moved {
            on: None,
            targets: Vec::new(),
            closure: self.start.clone(),
        });
        if !self.start.is_empty() {
            states.intern(&self.start);
        }
        while dfa.len() < states.len() {
            let positions = states.get(dfa.len() as u32);
            let accepts = positions.last() == Some(&(self.table.len() as Position));
            let with_sets = positions
                .iter()
                .filter_map(|&position| Some((position, self.set_of(position)?)));
            let readers = with_sets.flat_map(|(position, set)| {
                self.alphabet
                    .classes_in(set)
                    .iter()
                    .map(move |&class| (class, position))
            });
            let mut readers: Vec<(ClassId, Position)> = readers.collect();
            readers.sort_unstable();
            let mut transitions = Vec::new();
            for group in readers.chunk_by(|a, b| a.0 == b.0) {
                let rows = || {
                    group
                        .iter()
                        .map(|&(_, position)| &self.table[position as usize - 1])
                };
                let followers: usize = rows().map(Vec::len).sum();
                budget.spend(
                    STEPS_PER_TRANSITION + STEPS_PER_FOLLOWER * followers,
                    "the DFA",
                )?;
                let mut next: Vec<Position> = rows().flatten().copied().collect();
                next.sort();
                next.dedup();
                observer.see(group.len() + next.len(), || Moved {
                    on: Some((dfa.len() as StateId, group[0].0)),
                    targets: group.iter().map(|&(_, position)| position).collect(),
                    closure: next.clone(),
                });
                if !next.is_empty() {
                    transitions.push((group[0].0, states.intern(&next).0));
                }
            }
            dfa.push(accepts, transitions);
            budget.hold(states.bytes() + dfa.bytes_to_minimize(), "the DFA")?;
        }
        Ok((dfa, states))
    }
}

struct Walk<'a> {
    budget: &'a Budget,
    universe: &'a Universe,
    sets: Vec<SetId>,
    set_table: SetTable,
    table: Vec<Vec<Position>>,
    held: usize,
    nodes: Option<Vec<Annotated>>,
    observer: &'a mut Observer<Computed>,
}

type Visited = Result<Functions, LimitError>;

impl Walk<'_> {
    fn visit(&mut self, tree: &Ast, depth: usize) -> Visited {
        if let Kind::Repeat(operand, repeat, _) = &tree.kind {
            return self.repeat(operand, *repeat, depth);
        }
        let symbols = tree.symbols();
        let name = symbols
            .as_ref()
            .filter(|_| self.nodes.is_some())
            .map(|set| label(set, self.universe));
        let name = name.as_deref().unwrap_or(tree.kind.name());
        let node = self.open(depth, name);
        let position = symbols.map(|set| {
            self.sets.push(self.set_table.intern(&set));
            self.table.push(Vec::new());
            self.table.len() as Position
        });
        let mut children = tree.children().iter().enumerate();
        let functions = match &tree.kind {
            Kind::Empty | Kind::Keep => Functions::empty(),
            Kind::Assertion(Assertion::LineStart) => {
                Functions::without_positions(|at_start, _| at_start)
            }
            Kind::Assertion(_) => Functions::without_positions(|_, at_end| at_end),
            Kind::Union(_) => children.try_fold(Functions::default(), |left, (index, child)| {
                let either = left.or(self.visit(child, depth + 1)?);
                Ok(self.operator(Followpos::OR, 2, index > 0, either))
            })?,
            Kind::Concat(_) => children.try_fold(Functions::empty(), |left, (index, child)| {
                let right = self.visit(child, depth + 1)?;
                let both = self.concat(left, right)?;
                Ok(self.operator(Followpos::THEN, 2, index > 0, both))
            })?,
            _ => position.map(Functions::leaf).unwrap_or_default(),
        };
        self.close(node, position, &functions)?;
        if tree.children().is_empty() {
            self.report(name, 0, position, &functions);
        }
        Ok(functions)
    }

    /// `x{2,}` is `xx+`, and `x{1,3}` is `x(x(x)?)?`: one node, with the copies as its children.
    fn repeat(&mut self, operand: &Ast, repeat: Repeat, depth: usize) -> Visited {
        let node = self.open(depth, &repeat.to_string());
        let mut copies: Vec<Functions> = (0..repeat.copies())
            .map(|_| self.visit(operand, depth + 1))
            .collect::<Result<_, _>>()?;
        if let (None, Some(last)) = (repeat.max, copies.last()) {
            self.follow(&last.lastpos[INSIDE], &last.firstpos[INSIDE])?;
        }
        let mut rest = Functions::empty();
        let count = copies.len();
        if count == 0 {
            self.report(Kind::Empty.name(), 0, None, &rest);
        }
        while let Some(copy) = copies.pop() {
            let is_last = copies.len() + 1 == count;
            rest = self.concat(copy, rest)?;
            rest = self.operator(Followpos::THEN, 2, !is_last, rest);
            let (is_optional, loops) = (
                copies.len() >= repeat.min as usize,
                is_last && repeat.max.is_none(),
            );
            if is_optional {
                rest = rest.or(Functions::empty());
            }
            let sign = match (loops, is_optional) {
                (true, true) => "*",
                (true, false) => "+",
                (false, _) => "?",
            };
            rest = self.operator(sign, 1, loops || is_optional, rest);
        }
        self.close(node, None, &rest)?;
        Ok(rest)
    }

    fn concat(&mut self, left: Functions, right: Functions) -> Visited {
        self.follow(&left.lastpos[INSIDE], &right.firstpos[INSIDE])?;
        Ok(left.then(right))
    }

    fn follow(&mut self, positions: &[Position], followers: &[Position]) -> Result<(), LimitError> {
        self.hold(positions.len() * followers.len())?;
        if !positions.is_empty() && !followers.is_empty() {
            let follows = || Computed::Follows(positions.to_vec(), followers.to_vec());
            self.observer
                .see(positions.len() + followers.len(), follows);
        }
        for &position in positions {
            self.table[position as usize - 1].extend(followers);
        }
        Ok(())
    }

    /// Passes on the result of an operator, which is reported if the binary tree has a node for it.
    fn operator(
        &mut self,
        sign: &str,
        operands: usize,
        is_node: bool,
        result: Functions,
    ) -> Functions {
        if is_node {
            self.report(sign, operands, None, &result);
        }
        result
    }

    fn report(
        &mut self,
        label: &str,
        operands: usize,
        position: Option<Position>,
        functions: &Functions,
    ) {
        let members = functions.firstpos[INSIDE].len() + functions.lastpos[INSIDE].len();
        self.observer.see(members, || {
            let mut node = Annotated {
                label: label.into(),
                ..Annotated::default()
            };
            node.fill(position, functions);
            Computed::Node(node, operands)
        });
    }

    fn hold(&mut self, positions: usize) -> Result<(), LimitError> {
        // Lists grow by doubling.
        self.held += 2 * size_of::<Position>() * positions;
        self.budget.hold(self.held, WHAT)?;
        self.budget.spend(positions, WHAT)
    }

    /// Keeps a place for a node, which is printed before the children it is computed from.
    fn open(&mut self, depth: usize, label: &str) -> Option<usize> {
        let nodes = self.nodes.as_mut()?;
        nodes.push(Annotated {
            depth,
            label: label.into(),
            ..Annotated::default()
        });
        Some(nodes.len() - 1)
    }

    fn close(
        &mut self,
        node: Option<usize>,
        position: Option<Position>,
        functions: &Functions,
    ) -> Result<(), LimitError> {
        let mut kept = size_of::<Functions>() / size_of::<Position>();
        if let Some(node) = node
            .zip(self.nodes.as_mut())
            .map(|(node, nodes)| &mut nodes[node])
        {
            node.fill(position, functions);
            kept += node.firstpos.len() + node.lastpos.len();
        }
        self.hold(kept)
    }
}
