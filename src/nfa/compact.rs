//! The tuned twin of Thompson's construction, for automata that nobody will look at.
//!
//! A fragment is built between two given states, so unions and options need no states of their
//! own, and branches that start alike share their start as in a trie. Subsets stay small: a list
//! of a million words starts in one state, not in a million.

use rustc_hash::FxHashMap;

use super::{Builder, On, StateId};
use crate::syntax::{Ast, Entry, Kind, Repeat};

/// How to read the words of a list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spelling {
    pub ignore_case: bool,
    pub mirror: bool,
}

/// Builds the union of `entries`. No move leads into `from` or out of `to`.
pub(crate) fn build<'a>(
    builder: &mut Builder,
    entries: impl Iterator<Item = Entry<'a>>,
    spelling: Spelling,
    from: StateId,
    to: StateId,
) {
    let mut branches = Branches::default();
    for entry in entries {
        match entry {
            Entry::Word(word) => branches.push_word(builder, word, spelling),
            Entry::Tree(tree) => branches.push_tree(builder, tree),
        }
    }
    branches.build(builder, from, to);
}

fn fragment(builder: &mut Builder, tree: &Ast, from: StateId, to: StateId) {
    // `a|b` is `[ab]`.
    if let Some(set) = builder
        .leaf_set(tree)
        .or_else(|| Some(builder.set(&tree.single_symbols()?)))
    {
        return builder.link(from, On::Symbols(set), to);
    }
    match &tree.kind {
        Kind::Empty => builder.empty(from, to),
        Kind::Assertion(assertion) => builder.link(from, On::Assertion(*assertion), to),
        Kind::Concat(factors) => {
            let mut state = from;
            for (index, factor) in factors.iter().enumerate() {
                let next = if index + 1 == factors.len() {
                    to
                } else {
                    builder.state()
                };
                fragment(builder, factor, state, next);
                state = next;
            }
        }
        Kind::Union(_) => build(
            builder,
            std::iter::once(Entry::Tree(tree)),
            Spelling::default(),
            from,
            to,
        ),
        Kind::Group(inside, _) => fragment(builder, inside, from, to),
        Kind::Repeat(operand, count, _) => repeat(builder, operand, *count, from, to),
        Kind::Nothing | Kind::Symbol { .. } | Kind::Class(_) => {}
    }
}

fn repeat(
    builder: &mut Builder,
    operand: &Ast,
    Repeat { min, max }: Repeat,
    from: StateId,
    to: StateId,
) {
    let mut state = from;
    for copy in 0..max.unwrap_or(min.saturating_sub(1)) {
        if copy >= min {
            builder.empty(state, to);
        }
        let next = if max == Some(copy + 1) {
            to
        } else {
            builder.state()
        };
        fragment(builder, operand, state, next);
        state = next;
    }
    match max {
        Some(0) => builder.empty(from, to),
        Some(_) => {}
        None => {
            let hub = builder.state();
            if min == 0 {
                builder.empty(state, hub);
                fragment(builder, operand, hub, hub);
            } else if let Some(set) = builder.leaf_set(operand) {
                builder.link(state, On::Symbols(set), hub);
                builder.link(hub, On::Symbols(set), hub);
            } else {
                let again = builder.state();
                builder.empty(state, again);
                fragment(builder, operand, again, hub);
                builder.empty(hub, again);
            }
            builder.empty(hub, to);
        }
    }
}

/// A factor of a branch: a set, or past `FIRST_TREE` a tree. Equal factors have one number.
type Factor = u32;
const FIRST_TREE: Factor = 1 << 31;

#[derive(Default)]
struct Branches<'a> {
    factors: Vec<Factor>,
    /// Where each branch ends in `factors`.
    ends: Vec<usize>,
    trees: Vec<&'a Ast>,
    tree_numbers: FxHashMap<&'a Ast, Factor>,
}

impl<'a> Branches<'a> {
    fn push_word(
        &mut self,
        builder: &mut Builder,
        word: &str,
        Spelling {
            ignore_case,
            mirror,
        }: Spelling,
    ) {
        let start = self.factors.len();
        self.factors.extend(
            word.chars()
                .map(|symbol| builder.symbol_set(symbol, ignore_case)),
        );
        if mirror {
            self.factors[start..].reverse();
        }
        self.ends.push(self.factors.len());
    }

    fn push_tree(&mut self, builder: &mut Builder, tree: &'a Ast) {
        for branch in tree.branches() {
            for factor in branch.factors() {
                let number = builder.leaf_set(factor).unwrap_or_else(|| {
                    *self.tree_numbers.entry(factor).or_insert_with(|| {
                        self.trees.push(factor);
                        FIRST_TREE + self.trees.len() as Factor - 1
                    })
                });
                self.factors.push(number);
            }
            self.ends.push(self.factors.len());
        }
    }

    /// Sorted, each branch shares with the one before it all that it shares with any.
    fn build(&self, builder: &mut Builder, from: StateId, to: StateId) {
        let starts = std::iter::once(&0).chain(&self.ends);
        let mut branches: Vec<&[Factor]> = starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.factors[start..end])
            .collect();
        branches.sort_unstable();
        branches.dedup();
        let mut path = vec![from];
        for (index, branch) in branches.iter().enumerate() {
            let next_branch = branches.get(index + 1).copied().unwrap_or_default();
            let shared = branch
                .iter()
                .zip(next_branch)
                .take_while(|(a, b)| a == b)
                .count();
            for depth in path.len() - 1..branch.len() {
                let is_leaf = depth + 1 == branch.len() && shared < branch.len();
                let next = if is_leaf { to } else { builder.state() };
                match branch[depth].checked_sub(FIRST_TREE) {
                    Some(tree) => fragment(builder, self.trees[tree as usize], path[depth], next),
                    None => builder.link(path[depth], On::Symbols(branch[depth]), next),
                }
                path.push(next);
            }
            if shared == branch.len() {
                builder.empty(path[shared], to);
            }
            path.truncate(shared + 1);
        }
    }
}
