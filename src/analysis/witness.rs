//! The search for a string that some operands match and others do not, without their whole DFAs.
//!
//! A node holds one NFA state of each operand that must match, and the subset of those that must
//! fail. It is hopeless if an earlier node had the same states and a smaller subset, since that one
//! can do all that it can. So each level is taken smallest subsets first, and few nodes survive.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::antichain::{Antichain, Node, TupleId};
use super::order::SymbolOrder;
use crate::charset::ClassId;
use crate::dfa::Determinizer;
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, StateId, SubsetId, SubsetTable};
use crate::pattern::{Conjunction, OperandId};

const WHAT: &str = "the comparison";
/// About what a node costs, with its entries in the antichain.
const BYTES_PER_NODE: usize = 150;
/// An entry in a growing hash table.
const BYTES_PER_TRANSITION: usize = 32;
const STEPS_PER_NODE: usize = 80;

pub(super) type Word = Vec<ClassId>;

/// What one state can do, with the moves on nothing taken.
struct Outlook {
    is_final: bool,
    /// By the rank of the class.
    moves: Vec<(ClassId, StateId)>,
}

pub(super) struct Prover {
    query: Arc<Query>,
    pub order: SymbolOrder,
    determinizer: Determinizer,
    transitions: FxHashMap<(SubsetId, ClassId), SubsetId>,
    outlooks: FxHashMap<StateId, Rc<Outlook>>,
    outlook_bytes: usize,
    tuples: SubsetTable,
    /// The operands that `matchers_of` asks, and the subset that they start in.
    watched: Vec<OperandId>,
    watched_start: SubsetId,
}

impl Prover {
    /// `query` must be a union of its operands.
    pub fn new(query: Arc<Query>) -> Self {
        Self::watching(query, Vec::new())
    }

    pub fn watching(query: Arc<Query>, watched: Vec<OperandId>) -> Self {
        let mut determinizer = Determinizer::new(query.clone());
        let starts = watched.iter().flat_map(|&operand| query.starts_of(operand));
        Self {
            watched_start: determinizer.closure_of(starts),
            watched,
            order: SymbolOrder::new(&query.alphabet),
            query,
            determinizer,
            transitions: FxHashMap::default(),
            outlooks: FxHashMap::default(),
            outlook_bytes: 0,
            tuples: SubsetTable::default(),
        }
    }

    fn own_bytes(&self) -> usize {
        BYTES_PER_TRANSITION * self.transitions.len() + self.outlook_bytes + self.tuples.bytes()
    }

    /// Forgets what earlier searches learned, if it crowds the next.
    pub fn make_room(&mut self, budget: &Budget) {
        if self.own_bytes() + self.determinizer.bytes() > budget.memory().0 / 4 {
            *self = Self::watching(self.query.clone(), std::mem::take(&mut self.watched));
        }
    }

    fn step(&mut self, subset: SubsetId, class: ClassId) -> SubsetId {
        if subset == Determinizer::DEAD {
            return subset;
        }
        *self
            .transitions
            .entry((subset, class))
            .or_insert_with(|| self.determinizer.step(subset, class))
    }

    /// The watched operands that match `line`, ascending.
    pub fn matchers_of(&mut self, line: &str, budget: &Budget) -> Result<Vec<usize>, LimitError> {
        let mut subset = self.watched_start;
        for symbol in line.chars() {
            subset = self.step(subset, self.query.alphabet.class_of(symbol));
            self.determinizer.charge(budget, self.own_bytes(), WHAT)?;
        }
        let finals = self
            .determinizer
            .subset(subset)
            .iter()
            .filter(|&&state| self.query.nfa.is_final(state));
        let mut operands: Vec<usize> = finals.map(|&state| self.query.operand_of(state)).collect();
        operands.dedup();
        Ok(operands)
    }

    /// Some string of the least length that meets the goal.
    pub fn shortest(
        &mut self,
        goal: &Conjunction,
        budget: &Budget,
    ) -> Result<Option<Word>, LimitError> {
        let roots = self.roots(goal);
        Ok(self
            .search(roots, u32::MAX, &Antichain::default(), budget)?
            .0)
    }

    /// The least of the shortest strings that meet the goal. One of them is improved from the left,
    /// with what failed before as the measure of what is hopeless.
    pub fn least(
        &mut self,
        goal: &Conjunction,
        budget: &Budget,
    ) -> Result<Option<Word>, LimitError> {
        let (mut frontier, mut hopeless) = (self.roots(goal), Antichain::default());
        let (Some(mut word), visited) =
            self.search(frontier.clone(), u32::MAX, &hopeless, budget)?
        else {
            return Ok(None);
        };
        // To reach any of those later than they were is to miss the least length.
        for mut node in visited {
            node.depth += 1;
            hopeless.insert(node, &self.determinizer);
        }
        for index in 0..word.len() {
            let mut steps = Vec::new();
            for &node in &frontier {
                self.expand(node, 0, &mut steps, budget)?;
                self.determinizer.charge(
                    budget,
                    self.own_bytes() + 4 * size_of_val(&*steps),
                    WHAT,
                )?;
            }
            let class_of = |node: &Node| node.source.map_or(0, |source| source.1);
            steps.sort_by_key(|node| (self.order.rank(class_of(node)), node.tuple));
            steps.dedup_by_key(|node| (class_of(node), node.tuple));
            for group in steps.chunk_by(|a, b| class_of(a) == class_of(b)) {
                frontier = group
                    .iter()
                    .map(|&node| Node {
                        source: None,
                        ..node
                    })
                    .collect();
                if class_of(&group[0]) == word[index] {
                    break;
                }
                let (rest, visited) =
                    self.search(frontier.clone(), word.len() as u32, &hopeless, budget)?;
                if let Some(rest) = rest {
                    word.splice(index.., [class_of(&group[0])].into_iter().chain(rest));
                    break;
                }
                for node in visited {
                    hopeless.insert(node, &self.determinizer);
                }
                budget.hold(BYTES_PER_NODE * hopeless.len(), WHAT)?;
            }
        }
        Ok(Some(word))
    }

    fn roots(&mut self, goal: &Conjunction) -> Vec<Node> {
        let subset = self.determinizer.closure_of(
            goal.failing
                .iter()
                .flat_map(|&operand| self.query.starts_of(operand)),
        );
        let choices: Vec<Vec<StateId>> = goal
            .matching
            .iter()
            .map(|&operand| self.query.starts_of(operand).collect())
            .collect();
        let mut roots = Vec::new();
        for_each_tuple(&choices, &mut Vec::new(), &mut |tuple| {
            roots.push(Node {
                tuple: self.tuples.intern(tuple).0,
                subset,
                depth: 0,
                source: None,
            })
        });
        roots
    }

    /// Breadth first. Returns the classes from a root to the goal, and the nodes that it kept.
    fn search(
        &mut self,
        mut level: Vec<Node>,
        max_depth: u32,
        hopeless: &Antichain,
        budget: &Budget,
    ) -> Result<(Option<Word>, Vec<Node>), LimitError> {
        let (mut nodes, mut seen) = (Vec::<Node>::new(), Antichain::default());
        while !level.is_empty() {
            level.sort_by_key(|node| self.determinizer.subset(node.subset).len());
            let first = nodes.len();
            for node in level.drain(..) {
                let mut steps = STEPS_PER_NODE;
                let is_covered = [&seen, hopeless]
                    .iter()
                    .any(|known| known.covers(node, &self.determinizer, &mut steps));
                budget.spend(steps, WHAT)?;
                self.determinizer.charge(
                    budget,
                    self.own_bytes() + BYTES_PER_NODE * nodes.len(),
                    WHAT,
                )?;
                if is_covered {
                    continue;
                }
                if !self.determinizer.verdict(node.subset).accepts
                    && self
                        .outlooks(node.tuple)
                        .iter()
                        .all(|outlook| outlook.is_final)
                {
                    let mut word: Word = std::iter::successors(node.source, |&(index, _)| {
                        nodes[index as usize].source
                    })
                    .map(|source| source.1)
                    .collect();
                    word.reverse();
                    return Ok((Some(word), nodes));
                }
                seen.insert(node, &self.determinizer);
                nodes.push(node);
            }
            for (index, &node) in nodes
                .iter()
                .enumerate()
                .skip(first)
                .filter(|(_, node)| node.depth < max_depth)
            {
                self.expand(node, index as u32, &mut level, budget)?;
                self.determinizer.charge(
                    budget,
                    self.own_bytes() + BYTES_PER_NODE * nodes.len() + 4 * size_of_val(&*level),
                    WHAT,
                )?;
            }
        }
        Ok((None, nodes))
    }

    fn expand(
        &mut self,
        node: Node,
        index: u32,
        out: &mut Vec<Node>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let outlooks = self.outlooks(node.tuple);
        let mut classes: Vec<ClassId> =
            match outlooks.iter().min_by_key(|outlook| outlook.moves.len()) {
                Some(narrowest) => narrowest.moves.iter().map(|&(class, _)| class).collect(),
                None => self.query.alphabet.ids().collect(),
            };
        classes.dedup();
        let mut choices = vec![Vec::new(); outlooks.len()];
        for class in classes {
            for (choice, outlook) in choices.iter_mut().zip(&outlooks) {
                let first = outlook
                    .moves
                    .partition_point(|step| self.order.rank(step.0) < self.order.rank(class));
                choice.clear();
                choice.extend(
                    outlook.moves[first..]
                        .iter()
                        .take_while(|step| step.0 == class)
                        .map(|step| step.1),
                );
            }
            let count = choices
                .iter()
                .fold(1_usize, |count, choice| count.saturating_mul(choice.len()));
            budget.spend(count.saturating_mul(STEPS_PER_NODE).max(1), WHAT)?;
            let subset = if count == 0 {
                continue;
            } else {
                self.step(node.subset, class)
            };
            let verdict = self.determinizer.verdict(subset);
            if !(verdict.is_settled && verdict.accepts) {
                let next = Node {
                    subset,
                    depth: node.depth + 1,
                    source: Some((index, class)),
                    ..node
                };
                for_each_tuple(&choices, &mut Vec::new(), &mut |tuple| {
                    out.push(Node {
                        tuple: self.tuples.intern(tuple).0,
                        ..next
                    })
                });
            }
        }
        Ok(())
    }

    fn outlooks(&mut self, tuple: TupleId) -> Vec<Rc<Outlook>> {
        let Query { nfa, alphabet, .. } = &*self.query;
        let mut outlook = |state: StateId| {
            let closure = self.determinizer.closure_of([state]);
            let moves = self
                .determinizer
                .subset(closure)
                .iter()
                .flat_map(|&member| nfa.symbol_moves(member));
            let mut moves: Vec<_> = moves
                .flat_map(|(set, to)| {
                    alphabet
                        .classes_in(set)
                        .iter()
                        .map(move |&class| (class, to))
                })
                .collect();
            moves.sort_unstable_by_key(|&(class, to)| (self.order.rank(class), to));
            moves.dedup();
            moves.shrink_to_fit();
            self.outlook_bytes += 100 + size_of_val(&*moves);
            Rc::new(Outlook {
                is_final: self.determinizer.verdict(closure).accepts,
                moves,
            })
        };
        self.tuples
            .get(tuple)
            .iter()
            .map(|&state| {
                self.outlooks
                    .entry(state)
                    .or_insert_with(|| outlook(state))
                    .clone()
            })
            .collect()
    }
}

/// Every way to follow `tuple` with one state from each of `choices`.
fn for_each_tuple(
    choices: &[Vec<StateId>],
    tuple: &mut Vec<StateId>,
    visit: &mut impl FnMut(&[StateId]),
) {
    let Some((first, rest)) = choices.split_first() else {
        return visit(tuple);
    };
    for &state in first {
        tuple.push(state);
        for_each_tuple(rest, tuple, visit);
        tuple.pop();
    }
}
