//! The syntax tree.

use std::hash::{Hash, Hasher};
use std::{mem, slice};

use rustc_hash::FxHashSet;

use super::{Assertion, Greed, Look, Repeat, Side, Span};
use crate::charset::{CharSet, unicode};

/// Trees of one shape are equal, wherever they were written.
#[derive(Clone, Debug)]
pub(crate) struct Ast {
    pub kind: Kind,
    pub span: Span,
}

impl PartialEq for Ast {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Ast {}

impl Hash for Ast {
    /// Only the first nodes count, or hashing the parts of a deep tree would take quadratic time.
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        const HASHED_NODES: usize = 256;
        for node in self.nodes().take(HASHED_NODES) {
            match &node.kind {
                Kind::Symbol { symbol, .. } => symbol.hash(hasher),
                Kind::Class(set) => set.hash(hasher),
                Kind::Repeat(_, repeat, _) => repeat.hash(hasher),
                other => mem::discriminant(other).hash(hasher),
            }
        }
    }
}

impl Drop for Ast {
    /// By a loop: a tree may be dropped on any thread, whose stack its depth may not fit.
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut kind = mem::replace(&mut self.kind, Kind::Empty);
        loop {
            for child in kind.children_mut() {
                if !child.children().is_empty() {
                    pending.push(mem::replace(&mut child.kind, Kind::Empty));
                }
            }
            match pending.pop() {
                Some(next) => kind = next,
                None => break,
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The empty string, ε.
    Empty,
    /// The empty language, ∅.
    Nothing,
    Symbol {
        symbol: char,
        ignore_case: bool,
    },
    Class(CharSet),
    Assertion(Assertion),
    Concat(Box<[Ast]>),
    /// Of branches that read the same text, the earlier is preferred.
    Union(Box<[Ast]>),
    Repeat(Box<Ast>, Repeat, Greed),
    Group(Box<Ast>, Box<Group>),
    /// Lookaround: it reads nothing, and holds if its body matches beside this place.
    Look(Box<Ast>, Look),
    /// Of the ways through it only the first counts. In a mirror image, ways are tried from its end, and
    /// it looks `Behind`.
    Atomic(Box<Ast>, Side),
    /// `\K`: the match is reported from here on.
    Keep,
}

/// Parentheses that capture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    /// From 1, in the order that they open.
    pub number: u32,
    pub name: Option<Box<str>>,
    /// Then it has a number, but what it holds is never known.
    pub is_in_lookaround: bool,
}

impl Kind {
    pub fn at(self, span: Span) -> Ast {
        Ast { kind: self, span }
    }

    pub fn children_mut(&mut self) -> &mut [Ast] {
        match self {
            Self::Concat(children) | Self::Union(children) => children,
            Self::Repeat(operand, ..)
            | Self::Group(operand, _)
            | Self::Look(operand, _)
            | Self::Atomic(operand, _) => slice::from_mut(operand),
            _ => &mut [],
        }
    }

    /// What a drawing of the tree calls a node, unless that takes its symbols or its count.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Empty => "ε",
            Self::Nothing => "∅",
            Self::Symbol { .. } | Self::Class(_) => "symbols",
            Self::Assertion(assertion) => assertion.spelling(),
            Self::Concat(_) => "concatenation",
            Self::Union(_) => "union",
            Self::Repeat(..) => "repeat",
            Self::Group(..) => "group",
            Self::Look(_, look) => look.name(),
            Self::Atomic(_, Side::Ahead) => "atomic",
            Self::Atomic(_, Side::Behind) => "atomic from the end",
            Self::Keep => r"\K",
        }
    }
}

impl Ast {
    /// The factors in a row: ε if there are none, and itself if there is one.
    pub fn concat(factors: Vec<Ast>) -> Self {
        Self::list(factors, Kind::Empty, Kind::Concat)
    }

    /// Any of the branches: ∅ if there are none, and itself if there is one.
    pub fn union(branches: Vec<Ast>) -> Self {
        Self::list(branches, Kind::Nothing, Kind::Union)
    }

    fn list(mut items: Vec<Ast>, none: Kind, several: fn(Box<[Ast]>) -> Kind) -> Self {
        match &items[..] {
            [] => none.at(Span::default()),
            [_] => items.remove(0),
            [first, .., last] => {
                let span = first.span.to(last.span);
                several(items.into()).at(span)
            }
        }
    }

    /// The symbols of a leaf that has a position.
    pub fn symbols(&self) -> Option<CharSet> {
        match self.kind {
            Kind::Symbol {
                symbol,
                ignore_case,
            } => Some(unicode::cases(&CharSet::single(symbol), ignore_case)),
            Kind::Class(ref set) => Some(set.clone()),
            _ => None,
        }
    }

    /// Whether any leaf takes this symbol, which must have no other case.
    pub fn takes(&self, wanted: char) -> bool {
        self.nodes().any(|node| match &node.kind {
            Kind::Symbol { symbol, .. } => *symbol == wanted,
            Kind::Class(set) => set.contains(wanted),
            _ => false,
        })
    }

    /// Whether the tree is one such leaf, or a union of them.
    pub fn is_single_symbol(&self) -> bool {
        self.nodes().all(|node| {
            matches!(
                node.kind,
                Kind::Symbol { .. } | Kind::Class(_) | Kind::Union(_) | Kind::Group(..)
            )
        })
    }

    /// The symbols of a tree that matches a single one.
    pub fn single_symbols(&self) -> Option<CharSet> {
        self.is_single_symbol().then(|| {
            // A list may hold one large class thousands of times.
            let distinct: FxHashSet<CharSet> = self.nodes().filter_map(Ast::symbols).collect();
            CharSet::union_of(&distinct)
        })
    }

    pub fn children(&self) -> &[Ast] {
        match &self.kind {
            Kind::Concat(children) | Kind::Union(children) => children,
            Kind::Repeat(operand, ..)
            | Kind::Group(operand, _)
            | Kind::Look(operand, _)
            | Kind::Atomic(operand, _) => slice::from_ref(operand),
            _ => &[],
        }
    }

    /// The tree read as a concatenation, if only of itself.
    pub fn factors(&self) -> &[Ast] {
        match &self.kind {
            Kind::Concat(factors) => factors,
            Kind::Empty => &[],
            _ => slice::from_ref(self),
        }
    }

    /// The tree read as a union, if only of itself.
    pub fn branches(&self) -> &[Ast] {
        if let Kind::Union(branches) = &self.kind {
            branches
        } else {
            slice::from_ref(self)
        }
    }

    /// The tree and all below it, in preorder.
    pub fn nodes(&self) -> impl Iterator<Item = &Ast> {
        let mut siblings = slice::from_ref(self).iter();
        let mut above = Vec::new();
        std::iter::from_fn(move || {
            while siblings.len() == 0 {
                siblings = above.pop()?;
            }
            let node = siblings.next()?;
            if !node.children().is_empty() {
                above.push(mem::replace(&mut siblings, node.children().iter()));
            }
            Some(node)
        })
    }

    /// The string, if the tree is symbols in a row that all treat case as `ignore_case` says.
    pub fn word(&self, ignore_case: bool) -> Option<String> {
        let symbol = |factor: &Ast| match factor.kind {
            Kind::Symbol {
                symbol,
                ignore_case: own,
            } if own == ignore_case => Some(symbol),
            _ => None,
        };
        self.factors().iter().map(symbol).collect()
    }

    /// Makes it the tree of the mirrored strings.
    pub fn mirror(&mut self) {
        match &mut self.kind {
            Kind::Assertion(assertion) => *assertion = assertion.mirrored(),
            Kind::Concat(factors) => factors.reverse(),
            Kind::Look(_, Look { side, .. }) | Kind::Atomic(_, side) => *side = side.other(),
            Kind::Keep => self.kind = Kind::Empty,
            _ => {}
        }
        for child in self.kind.children_mut() {
            child.mirror();
        }
    }

    /// Drops the groups, and the laziness on which the language does not depend.
    pub fn strip(&mut self) {
        self.strip_within(false);
    }

    fn strip_within(&mut self, is_in_atomic_group: bool) {
        while let Kind::Group(inside, _) = &mut self.kind {
            *self = inside.take();
        }
        if let (Kind::Repeat(_, _, greed), false) = (&mut self.kind, is_in_atomic_group) {
            *greed = Greed::Greedy;
        }
        let is_in_atomic_group = is_in_atomic_group || matches!(self.kind, Kind::Atomic(..));
        for child in self.kind.children_mut() {
            child.strip_within(is_in_atomic_group);
        }
    }

    /// Its own recursion goes no deeper than that.
    pub fn is_deeper_than(&self, depth: usize) -> bool {
        depth == 0 || (self.children().iter()).any(|child| child.is_deeper_than(depth - 1))
    }

    /// Moves the tree out, and leaves ε in its place.
    pub fn take(&mut self) -> Ast {
        mem::replace(self, Kind::Empty.at(self.span))
    }
}
