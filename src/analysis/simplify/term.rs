//! Expressions as the simplifier handles them: hash-consed, so that equal ones have one number, and
//! built only by smart constructors, which apply the laws that never make one longer.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::charset::{Alphabet, CharSet, ClassId};
use crate::limits::MAX_COUNT;
use crate::syntax::{Assertion, Ast, Kind, Repeat};

/// The parts of a term have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term(pub u32);

pub(super) const EMPTY: Term = Term(0);
pub(super) const NOTHING: Term = Term(1);

/// The top of a term: a leaf, or an operator over other terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Set(Rc<[ClassId]>),
    /// The laws hold for an assertion as if it were a symbol like no other.
    Assertion(Assertion),
    Concat(Rc<[Term]>),
    Union(Rc<[Term]>),
    Repeat(Term, Repeat),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts {
    pub is_nullable: bool,
    pub has_assertion: bool,
    pub depth: u32,
    pub star_height: u32,
    pub loops: u32,
    /// The leaves as written.
    pub leaves: u32,
    /// The leaves with the counts written out.
    pub positions: u32,
}

pub(super) struct Terms {
    pub alphabet: Alphabet,
    entries: Vec<(Root, Facts)>,
    ids: FxHashMap<Root, Term>,
    set_ids: FxHashMap<CharSet, Term>,
    /// The search's clock. Each operation adds a rough guess at its steps, so that the search ends
    /// at the same point on every machine. Changing a guess therefore changes what is printed.
    pub work: u64,
}

/// `(x{inner}){outer}` as one repeat, if the counts it allows have no gap.
pub(super) fn stacked(inner: Repeat, outer: Repeat) -> Option<Repeat> {
    let reach = inner
        .max
        .map_or(if outer.min == 0 { 0 } else { u64::MAX - 1 }, |max| {
            u64::from(max) * u64::from(outer.min)
        });
    let has_no_gap = outer.max == Some(outer.min)
        || reach + 1 >= u64::from(inner.min) * u64::from(outer.min + 1);
    let product = Repeat {
        min: inner.min * outer.min,
        max: inner.max.zip(outer.max).map(|(a, b)| a * b),
    };
    (has_no_gap && product.copies() <= MAX_COUNT).then_some(product)
}

impl Terms {
    /// Every set that is used must be a union of the alphabet's classes.
    pub fn new(alphabet: Alphabet) -> Self {
        let mut terms = Self {
            alphabet,
            entries: Vec::new(),
            ids: FxHashMap::default(),
            set_ids: FxHashMap::default(),
            work: 0,
        };
        terms.intern(Root::Concat([].into()));
        terms.intern(Root::Union([].into()));
        terms
    }

    pub fn root(&self, term: Term) -> &Root {
        &self.entries[term.0 as usize].0
    }

    pub fn facts(&self, term: Term) -> Facts {
        self.entries[term.0 as usize].1
    }

    pub fn parts(&self, term: Term) -> &[Term] {
        parts(self.root(term))
    }

    /// The term read as a concatenation, if only of itself.
    pub fn factors(&self, term: Term) -> Vec<Term> {
        if let Root::Concat(factors) = self.root(term) {
            factors.to_vec()
        } else {
            vec![term]
        }
    }

    /// The term read as a union, with `x?` as `x` or ε.
    pub fn branches(&self, term: Term) -> Vec<Term> {
        match self.root(term) {
            Root::Union(branches) => branches.to_vec(),
            &Root::Repeat(operand, Repeat::OPTIONAL) => {
                [self.branches(operand), vec![EMPTY]].concat()
            }
            _ => vec![term],
        }
    }

    pub fn classes(&self, term: Term) -> Option<&[ClassId]> {
        if let Root::Set(classes) = self.root(term) {
            Some(classes)
        } else {
            None
        }
    }

    fn intern(&mut self, root: Root) -> Term {
        self.work += 30 + 4 * parts(&root).len() as u64;
        if let Some(&known) = self.ids.get(&root) {
            return known;
        }
        let below = || parts(&root).iter().map(|&part| self.facts(part));
        let mut facts = below().fold(Facts::default(), |all, part| Facts {
            is_nullable: all.is_nullable || part.is_nullable,
            has_assertion: all.has_assertion || part.has_assertion,
            depth: all.depth.max(part.depth + 1),
            star_height: all.star_height.max(part.star_height),
            loops: all.loops.saturating_add(part.loops),
            leaves: all.leaves.saturating_add(part.leaves),
            positions: all.positions.saturating_add(part.positions),
        });
        match root {
            Root::Set(_) => (facts.leaves, facts.positions) = (1, 1),
            Root::Assertion(_) => (facts.leaves, facts.has_assertion) = (1, true),
            Root::Concat(_) => facts.is_nullable = below().all(|part| part.is_nullable),
            Root::Union(_) => {}
            Root::Repeat(_, repeat) => {
                facts.is_nullable |= repeat.min == 0;
                facts.star_height += u32::from(repeat.max.is_none());
                facts.loops = facts.loops.saturating_add(repeat.max.is_none().into());
                facts.positions = facts.positions.saturating_mul(repeat.copies());
            }
        }
        let term = Term(self.entries.len() as u32);
        self.entries.push((root.clone(), facts));
        self.ids.insert(root, term);
        term
    }

    pub fn set(&mut self, mut classes: Vec<ClassId>) -> Term {
        classes.sort_unstable();
        classes.dedup();
        self.work += 8 * classes.len() as u64;
        if classes.is_empty() {
            NOTHING
        } else {
            self.intern(Root::Set(classes.into()))
        }
    }

    pub fn symbols(&mut self, set: &CharSet) -> Term {
        if let Some(&known) = self.set_ids.get(set) {
            return known;
        }
        let is_inside = |&class: &ClassId| {
            self.alphabet
                .symbols(class)
                .first()
                .is_some_and(|symbol| set.contains(symbol))
        };
        let classes = match set.only() {
            Some(symbol) => Vec::from_iter(
                Some(self.alphabet.class_of(symbol))
                    .filter(|class| self.alphabet.ids().contains(class)),
            ),
            None => self.alphabet.ids().filter(is_inside).collect(),
        };
        let term = self.set(classes);
        self.set_ids.insert(set.clone(), term);
        term
    }

    pub fn assertion(&mut self, assertion: Assertion) -> Term {
        self.intern(Root::Assertion(assertion))
    }

    pub fn concat(&mut self, parts: &[Term]) -> Term {
        let mut factors = Vec::with_capacity(parts.len());
        for &part in parts {
            match self.root(part) {
                _ if part == NOTHING => return NOTHING,
                Root::Concat(inner) => factors.extend_from_slice(inner),
                _ => factors.push(part),
            }
        }
        if let [only] = factors[..] {
            only
        } else {
            self.intern(Root::Concat(factors.into()))
        }
    }

    pub fn union(&mut self, parts: &[Term]) -> Term {
        let (mut branches, mut classes) = (Vec::new(), Vec::new());
        for part in parts {
            let inner = match self.root(*part) {
                Root::Union(inner) => inner,
                _ => std::slice::from_ref(part),
            };
            for &branch in inner {
                match self.classes(branch) {
                    Some(own) => classes.extend_from_slice(own),
                    None => branches.push(branch),
                }
            }
        }
        if !classes.is_empty() {
            branches.push(self.set(classes));
        }
        branches.sort_unstable();
        branches.dedup();
        let has_empty = branches.first() == Some(&EMPTY);
        let rest = match &branches[usize::from(has_empty)..] {
            &[only] => only,
            several => self.intern(Root::Union(several.into())),
        };
        if has_empty {
            self.repeat(rest, Repeat::OPTIONAL)
        } else {
            rest
        }
    }

    pub fn repeat(&mut self, operand: Term, mut repeat: Repeat) -> Term {
        if operand == EMPTY || repeat.max == Some(0) || (operand == NOTHING && repeat.min == 0) {
            return EMPTY;
        }
        let is_nullable = self.facts(operand).is_nullable;
        if operand == NOTHING
            || repeat == Repeat::ONCE
            || (is_nullable && repeat == Repeat::OPTIONAL)
        {
            return operand;
        }
        if is_nullable && repeat.max.is_none() {
            repeat = Repeat::STAR;
        }
        if let &Root::Repeat(inner_operand, inner) = self.root(operand)
            && let Some(both) = stacked(inner, repeat)
        {
            return self.repeat(inner_operand, both);
        }
        let operand = if repeat == Repeat::STAR {
            self.under_star(operand)
        } else {
            operand
        };
        self.intern(Root::Repeat(operand, repeat))
    }

    /// The term less what a star around it does anyway: Brüggemann-Klein's star normal form.
    fn under_star(&mut self, term: Term) -> Term {
        match self.root(term).clone() {
            Root::Repeat(operand, Repeat { min: 0 | 1, .. }) => self.under_star(operand),
            Root::Concat(_) if !self.facts(term).is_nullable => term,
            Root::Concat(parts) | Root::Union(parts) => {
                let branches: Vec<Term> = parts.iter().map(|&part| self.under_star(part)).collect();
                self.union(&branches)
            }
            _ => term,
        }
    }

    /// The same kind of term over other parts.
    pub fn rebuild(&mut self, term: Term, parts: &[Term]) -> Term {
        match *self.root(term) {
            Root::Concat(_) => self.concat(parts),
            Root::Union(_) => self.union(parts),
            Root::Repeat(_, repeat) => self.repeat(parts[0], repeat),
            Root::Set(_) | Root::Assertion(_) => term,
        }
    }

    /// `term` with `new` wherever it has `old`.
    pub fn substitute(&mut self, term: Term, old: Term, new: Term) -> Term {
        self.work += 2;
        if term <= old {
            return if term == old { new } else { term };
        }
        let mut parts = self.parts(term).to_vec();
        for part in &mut parts {
            *part = self.substitute(*part, old, new);
        }
        if parts == self.parts(term) {
            term
        } else {
            self.rebuild(term, &parts)
        }
    }

    /// The tree must have no lookaround.
    pub fn of_tree(&mut self, tree: &Ast) -> Term {
        let parts = Vec::from_iter(tree.children().iter().map(|child| self.of_tree(child)));
        match tree.kind {
            Kind::Empty | Kind::Keep | Kind::Concat(_) | Kind::Group(..) => self.concat(&parts),
            Kind::Look(..) | Kind::Atomic(..) => unreachable!("a term cannot look around"),
            Kind::Nothing | Kind::Union(_) => self.union(&parts),
            Kind::Assertion(assertion) => self.assertion(assertion),
            Kind::Repeat(_, repeat, _) => self.repeat(parts[0], repeat),
            Kind::Symbol { .. } | Kind::Class(_) => {
                self.symbols(&tree.symbols().unwrap_or_default())
            }
        }
    }
}

fn parts(root: &Root) -> &[Term] {
    match root {
        Root::Concat(parts) | Root::Union(parts) => parts,
        Root::Repeat(operand, _) => std::slice::from_ref(operand),
        Root::Set(_) | Root::Assertion(_) => &[],
    }
}
