//! Thompson's construction, as in section 3.7.4 of Aho, Lam, Sethi and Ullman's *Compilers*.
//!
//! Each function is given the entry of a fragment, builds the fragment, and returns its exit. No
//! move leads into an entry or out of an exit, so a concatenation can take the exit of one operand
//! as the entry of the next. States are numbered as they are made: left to right.

use std::borrow::Cow;

use super::{Builder, On, Place, StateId};
use crate::syntax::{Ast, Kind, Repeat};

/// Builds the union of `trees` from `entry`, and returns its exit.
pub(crate) fn build<'a>(
    builder: &mut Builder,
    mut trees: impl ExactSizeIterator<Item = Cow<'a, Ast>>,
    entry: StateId,
) -> StateId {
    let mut thompson = Thompson {
        builder,
        expression: 0,
    };
    if trees.len() == 1
        && let Some(tree) = trees.next()
    {
        return thompson.fragment(&tree, entry);
    }
    thompson.union(trees, entry, |thompson, tree, entry| {
        let exit = thompson.fragment(&tree, entry);
        thompson.expression += 1;
        exit
    })
}

struct Thompson<'a> {
    builder: &'a mut Builder,
    expression: u32,
}

impl Thompson<'_> {
    fn fragment(&mut self, tree: &Ast, entry: StateId) -> StateId {
        match &tree.kind {
            Kind::Concat(factors) => factors
                .iter()
                .fold(entry, |entry, factor| self.fragment(factor, entry)),
            Kind::Union(branches) => self.union(branches.iter(), entry, Self::fragment),
            Kind::Group(inside, _) => self.fragment(inside, entry),
            Kind::Repeat(operand, repeat, _) => self.repeat(operand, *repeat, entry),
            Kind::Empty => self.step(entry, On::Nothing),
            Kind::Assertion(assertion) => self.step(entry, On::Assertion(*assertion)),
            Kind::Symbol { .. } | Kind::Class(_) | Kind::Nothing => {
                let exit = self.builder.state();
                if let Some(set) = self.builder.leaf_set(tree) {
                    self.builder.position(
                        entry,
                        set,
                        exit,
                        Place {
                            expression: self.expression,
                            span: tree.span,
                        },
                    );
                }
                exit
            }
        }
    }

    /// A new state, with a move to it.
    fn step(&mut self, from: StateId, on: On) -> StateId {
        let to = self.builder.state();
        self.builder.link(from, on, to);
        to
    }

    fn union<T>(
        &mut self,
        branches: impl Iterator<Item = T>,
        entry: StateId,
        build: impl Fn(&mut Self, T, StateId) -> StateId,
    ) -> StateId {
        let mut exits = Vec::new();
        for branch in branches {
            let inner_entry = self.step(entry, On::Nothing);
            exits.push(build(self, branch, inner_entry));
        }
        let exit = self.builder.state();
        exits
            .into_iter()
            .for_each(|inner_exit| self.builder.empty(inner_exit, exit));
        exit
    }

    /// `x{2,}` is `xx+`, and `x{1,3}` is `x(x(x)?)?`.
    fn repeat(&mut self, operand: &Ast, Repeat { min, max }: Repeat, entry: StateId) -> StateId {
        let plain_copies = if max.is_none() {
            min.saturating_sub(1)
        } else {
            min
        };
        let entry = (0..plain_copies).fold(entry, |entry, _| self.fragment(operand, entry));
        match max {
            None => self.cycle(operand, min == 0, entry),
            Some(0) => self.step(entry, On::Nothing),
            Some(max) => self.nested_options(operand, max - min, entry),
        }
    }

    /// `x*` if it may be skipped, else `x+`.
    fn cycle(&mut self, operand: &Ast, may_skip: bool, entry: StateId) -> StateId {
        let inner_entry = self.step(entry, On::Nothing);
        let inner_exit = self.fragment(operand, inner_entry);
        self.builder.empty(inner_exit, inner_entry);
        let exit = self.step(inner_exit, On::Nothing);
        if may_skip {
            self.builder.empty(entry, exit);
        }
        exit
    }

    fn nested_options(&mut self, operand: &Ast, depth: u32, entry: StateId) -> StateId {
        let (mut entries, mut state) = (Vec::new(), entry);
        for _ in 0..depth {
            entries.push(state);
            let inner_entry = self.step(state, On::Nothing);
            state = self.fragment(operand, inner_entry);
        }
        for entry in entries.into_iter().rev() {
            state = self.step(state, On::Nothing);
            self.builder.empty(entry, state);
        }
        state
    }
}
