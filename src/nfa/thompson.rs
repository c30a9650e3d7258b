//! Thompson's construction, as in section 3.7.4 of Aho, Lam, Sethi and Ullman's *Compilers*.
//!
//! Each function is given the entry of a fragment, builds the fragment, and returns its exit. No
//! move leads into an entry or out of an exit, so a concatenation can take the exit of one operand
//! as the entry of the next, and a group is just a tag on each. States are numbered as they are
//! made, from left to right, and a state's moves come in the order of preference.

use rustc_hash::FxHashMap;

use super::fragment::Fragment;
use super::lookaround::Body;
use super::{Builder, LookId, On, Site, StateId, Tag, atomic};
use crate::limits::{Budget, LimitError};
use crate::pattern::RuleId;
use crate::syntax::{Ast, Greed, Kind, Look, Repeat, Side};

/// The exit of a fragment. Only atomic groups can outgrow what their tree foretells.
type Exit = Result<StateId, LimitError>;

pub(super) struct Thompson<'a> {
    builder: &'a mut Builder,
    budget: &'a Budget,
    rule: RuleId,
    /// Lookaround that is written twice is built once.
    bodies: FxHashMap<(&'a Ast, Side), LookId>,
    /// In the mirror image of an atomic group, the ways are ordered from its end. So it is built from there.
    is_backwards: bool,
    /// While a body of lookaround is built, its `Bodies::originals` so far.
    originals: Option<Vec<(StateId, StateId)>>,
}

impl<'a> Thompson<'a> {
    pub fn new(builder: &'a mut Builder, budget: &'a Budget) -> Self {
        Self {
            builder,
            budget,
            rule: 0,
            bodies: FxHashMap::default(),
            is_backwards: false,
            originals: None,
        }
    }

    pub fn rule(&mut self, &(rule, tree): &(RuleId, &'a Ast), entry: StateId) -> Exit {
        self.rule = rule;
        let exit = self.fragment(tree, entry)?;
        self.builder.tag(exit, Tag::Rule(rule));
        Ok(exit)
    }

    pub fn rules(&mut self, rules: &[(RuleId, &'a Ast)], entry: StateId) -> Exit {
        self.union(rules, entry, Self::rule)
    }

    fn fragment(&mut self, tree: &'a Ast, entry: StateId) -> Exit {
        match &tree.kind {
            Kind::Concat(factors) if self.is_backwards => self.concat(factors.iter().rev(), entry),
            Kind::Concat(factors) => self.concat(factors.iter(), entry),
            Kind::Union(branches) => self.union(branches, entry, Self::fragment),
            Kind::Repeat(operand, repeat, greed) => self.repeat(operand, *repeat, *greed, entry),
            Kind::Group(inside, group) => self.group(inside, group.number, entry),
            Kind::Look(body, look) => self.lookaround(body, *look, entry),
            Kind::Atomic(inside, side) => self.atomic_group(inside, *side, entry),
            _ => Ok(self.leaf(tree, entry)),
        }
    }

    fn leaf(&mut self, tree: &Ast, entry: StateId) -> StateId {
        match tree.kind {
            Kind::Empty => self.builder.step(entry, On::Nothing),
            Kind::Assertion(assertion) => self.builder.step(entry, On::Assertion(assertion)),
            Kind::Nothing => self.builder.state(),
            Kind::Keep => {
                let exit = self.builder.step(entry, On::Nothing);
                self.builder.tag(exit, Tag::Keep);
                exit
            }
            _ => {
                let site = Site {
                    rule: self.rule,
                    span: tree.span,
                };
                self.builder.position(entry, &tree.kind, site)
            }
        }
    }

    fn concat(&mut self, mut factors: impl Iterator<Item = &'a Ast>, entry: StateId) -> Exit {
        factors.try_fold(entry, |entry, factor| self.fragment(factor, entry))
    }

    fn union<'b, T>(
        &mut self,
        branches: &'b [T],
        entry: StateId,
        build: impl Fn(&mut Self, &'b T, StateId) -> Exit,
    ) -> Exit {
        let mut inner_exits = Vec::new();
        for branch in branches {
            let inner_entry = self.builder.step(entry, On::Nothing);
            inner_exits.push(build(self, branch, inner_entry)?);
        }
        let exit = self.builder.state();
        for inner_exit in inner_exits {
            self.builder.empty(inner_exit, exit);
        }
        Ok(exit)
    }

    fn group(&mut self, inside: &'a Ast, number: u32, entry: StateId) -> Exit {
        let (first, last) = match self.is_backwards {
            false => (Tag::Open(number), Tag::Close(number)),
            true => (Tag::Close(number), Tag::Open(number)),
        };
        self.builder.tag(entry, first);
        let exit = self.fragment(inside, entry)?;
        self.builder.tag(exit, last);
        Ok(exit)
    }

    /// `x{2,}` is `xx+`, and `x{1,3}` is `x(x(x)?)?`.
    fn repeat(
        &mut self,
        operand: &'a Ast,
        Repeat { min, max }: Repeat,
        greed: Greed,
        entry: StateId,
    ) -> Exit {
        let plain_copies = if max.is_none() {
            min.saturating_sub(1)
        } else {
            min
        };
        let entry = self.concat((0..plain_copies).map(|_| operand), entry)?;
        match max {
            None => self.cycle(operand, min == 0, greed, entry),
            Some(0) => Ok(self.builder.step(entry, On::Nothing)),
            Some(max) => self.nested_options(operand, max - min, greed, entry),
        }
    }

    /// `x*` if it may be skipped, else `x+`.
    fn cycle(&mut self, operand: &'a Ast, may_skip: bool, greed: Greed, entry: StateId) -> Exit {
        let inner_entry = self.builder.state();
        self.builder.tag(inner_entry, Tag::PassStart);
        let inner_exit = self.fragment(operand, inner_entry)?;
        self.builder.tag(inner_exit, Tag::PassEnd);
        let exit = self.builder.state();
        if may_skip {
            self.choice(entry, inner_entry, exit, greed);
        } else {
            self.builder.empty(entry, inner_entry);
        }
        self.choice(inner_exit, inner_entry, exit, greed);
        Ok(exit)
    }

    fn nested_options(
        &mut self,
        operand: &'a Ast,
        depth: u32,
        greed: Greed,
        entry: StateId,
    ) -> Exit {
        let (mut options, mut state) = (Vec::new(), entry);
        for _ in 0..depth {
            let inner_entry = self.builder.state();
            options.push((state, inner_entry));
            state = self.fragment(operand, inner_entry)?;
        }
        if let (Some(originals), [(_, first), (_, second), ..]) = (&mut self.originals, &*options) {
            let states = *first..self.builder.state_count;
            originals.extend(states.map(|copy| (copy, first + (copy - first) % (second - first))));
        }
        for (entry, inner_entry) in options.into_iter().rev() {
            state = self.builder.step(state, On::Nothing);
            self.choice(entry, inner_entry, state, greed);
        }
        Ok(state)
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

/// Beyond the textbook. Both kinds of fragment are built apart from the rest, and become moves on lookaround.
impl<'a> Thompson<'a> {
    fn lookaround(
        &mut self,
        body: &'a Ast,
        Look { side, is_negated }: Look,
        entry: StateId,
    ) -> Exit {
        let id = match self.bodies.get(&(body, side)) {
            Some(&id) => id,
            None => self.add_body(body, side)?,
        };
        Ok(self.builder.step(entry, On::Look { id, is_negated }))
    }

    fn add_body(&mut self, tree: &'a Ast, side: Side) -> Result<LookId, LimitError> {
        let (outer, base) = (self.originals.replace(Vec::new()), self.builder.state_count);
        let fragment = self.apart(tree, false)?;
        let (first, history) = self.builder.bodies.add_states(&fragment, false);
        for (copy, original) in std::mem::replace(&mut self.originals, outer).unwrap_or_default() {
            // Of nested counts, the innermost came first.
            let known = &mut self.builder.bodies.originals[(copy - base + first) as usize];
            known.get_or_insert(original - base + first);
        }
        let body = Body {
            side,
            start: first + Fragment::ENTRY,
            end: first + fragment.exit,
            history,
        };
        let id = self.builder.bodies.add(body, *tree.lengths().end());
        self.bodies.insert((tree, side), id);
        Ok(id)
    }

    fn atomic_group(&mut self, inside: &'a Ast, side: Side, entry: StateId) -> Exit {
        let is_backwards = side == Side::Behind;
        // Guards make the copies of a count differ.
        let outer = self.originals.take();
        let (group, longest) = (self.apart(inside, is_backwards)?, *inside.lengths().end());
        self.originals = outer;
        let group = atomic::guarded(&group, side, longest, &mut self.builder.bodies, self.budget)?;
        Ok(self
            .builder
            .put(&group, entry, is_backwards != self.is_backwards))
    }

    fn apart(&mut self, tree: &'a Ast, is_backwards: bool) -> Result<Fragment, LimitError> {
        let mark = self.builder.mark();
        let entry = self.builder.state();
        let was_backwards = std::mem::replace(&mut self.is_backwards, is_backwards);
        let inner_exit = self.fragment(tree, entry)?;
        self.is_backwards = was_backwards;
        let exit = self.builder.step(inner_exit, On::Nothing);
        Ok(self.builder.take_since(mark, exit))
    }
}
