//! Thompson's construction, as in section 3.7.4 of Aho, Lam, Sethi and Ullman's *Compilers*.
//!
//! Each function is given the entry of a fragment, builds the fragment, and returns its exit. No
//! move leads into an entry or out of an exit, so a concatenation can take the exit of one operand
//! as the entry of the next, and a group is just a tag on each. States are numbered as they are
//! made, from left to right, and a state's moves come in the order of preference.

use super::{Builder, On, Site, StateId, Tag};
use crate::pattern::RuleId;
use crate::syntax::{Ast, Greed, Kind, Repeat};

/// Builds one rule from `entry`, and returns its exit.
pub(super) fn build(builder: &mut Builder, rule: RuleId, tree: &Ast, entry: StateId) -> StateId {
    let exit = Thompson { builder, rule }.fragment(tree, entry);
    builder.tag(exit, Tag::Rule(rule));
    exit
}

pub(super) fn build_union(
    builder: &mut Builder,
    rules: &[(RuleId, &Ast)],
    entry: StateId,
) -> StateId {
    Thompson { builder, rule: 0 }.union(rules, entry, |thompson, &(rule, tree), entry| {
        build(thompson.builder, rule, tree, entry)
    })
}

struct Thompson<'a> {
    builder: &'a mut Builder,
    rule: RuleId,
}

impl Thompson<'_> {
    fn fragment(&mut self, tree: &Ast, entry: StateId) -> StateId {
        match &tree.kind {
            Kind::Concat(factors) => factors
                .iter()
                .fold(entry, |entry, factor| self.fragment(factor, entry)),
            Kind::Union(branches) => self.union(branches, entry, Self::fragment),
            Kind::Repeat(operand, repeat, greed) => self.repeat(operand, *repeat, *greed, entry),
            Kind::Group(inside, group) => {
                self.builder.tag(entry, Tag::Open(group.number));
                let exit = self.fragment(inside, entry);
                self.builder.tag(exit, Tag::Close(group.number));
                exit
            }
            Kind::Empty => self.builder.step(entry, On::Nothing),
            Kind::Assertion(assertion) => self.builder.step(entry, On::Assertion(*assertion)),
            Kind::Nothing => self.builder.state(),
            Kind::Symbol { .. } | Kind::Class(_) => {
                let site = Site {
                    rule: self.rule,
                    span: tree.span,
                };
                self.builder.position(entry, &tree.kind, site)
            }
        }
    }

    fn union<T>(
        &mut self,
        branches: &[T],
        entry: StateId,
        build: impl Fn(&mut Self, &T, StateId) -> StateId,
    ) -> StateId {
        let mut inner_exits = Vec::new();
        for branch in branches {
            let inner_entry = self.builder.step(entry, On::Nothing);
            inner_exits.push(build(self, branch, inner_entry));
        }
        let exit = self.builder.state();
        for inner_exit in inner_exits {
            self.builder.empty(inner_exit, exit);
        }
        exit
    }

    /// `x{2,}` is `xx+`, and `x{1,3}` is `x(x(x)?)?`.
    fn repeat(
        &mut self,
        operand: &Ast,
        Repeat { min, max }: Repeat,
        greed: Greed,
        entry: StateId,
    ) -> StateId {
        let plain_copies = if max.is_none() {
            min.saturating_sub(1)
        } else {
            min
        };
        let entry = (0..plain_copies).fold(entry, |entry, _| self.fragment(operand, entry));
        match max {
            None => self.cycle(operand, min == 0, greed, entry),
            Some(0) => self.builder.step(entry, On::Nothing),
            Some(max) => self.nested_options(operand, max - min, greed, entry),
        }
    }

    /// `x*` if it may be skipped, else `x+`.
    fn cycle(&mut self, operand: &Ast, may_skip: bool, greed: Greed, entry: StateId) -> StateId {
        let inner_entry = self.builder.state();
        self.builder.tag(inner_entry, Tag::PassStart);
        let inner_exit = self.fragment(operand, inner_entry);
        self.builder.tag(inner_exit, Tag::PassEnd);
        let exit = self.builder.state();
        if may_skip {
            self.choice(entry, inner_entry, exit, greed);
        } else {
            self.builder.empty(entry, inner_entry);
        }
        self.choice(inner_exit, inner_entry, exit, greed);
        exit
    }

    fn nested_options(
        &mut self,
        operand: &Ast,
        depth: u32,
        greed: Greed,
        entry: StateId,
    ) -> StateId {
        let (mut options, mut state) = (Vec::new(), entry);
        for _ in 0..depth {
            let inner_entry = self.builder.state();
            options.push((state, inner_entry));
            state = self.fragment(operand, inner_entry);
        }
        for (entry, inner_entry) in options.into_iter().rev() {
            state = self.builder.step(state, On::Nothing);
            self.choice(entry, inner_entry, state, greed);
        }
        state
    }

    /// Into one `more` pass of a repeat, or `past` it.
    fn choice(&mut self, from: StateId, more: StateId, past: StateId, greed: Greed) {
        let (first, second) = match greed {
            Greed::Greedy => (more, past),
            Greed::Lazy => (past, more),
        };
        self.builder.empty(from, first);
        self.builder.empty(from, second);
    }
}
