//! The syntax tree.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::Assertion;
use crate::charset::{CharSet, unicode, utf8};

/// A range of bytes in the text of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    /// Counted in symbols, from 1.
    pub fn column(self, text: &[u8]) -> usize {
        1 + utf8::symbols(&text[..self.start as usize]).count()
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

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
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.kind.hash(hasher);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
    Union(Box<[Ast]>),
    Repeat(Box<Ast>, Repeat),
}

impl Kind {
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
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
}

impl Repeat {
    pub const STAR: Self = Self { min: 0, max: None };
    pub const PLUS: Self = Self { min: 1, max: None };
    pub const OPTIONAL: Self = Self {
        min: 0,
        max: Some(1),
    };
    pub const ONCE: Self = Self {
        min: 1,
        max: Some(1),
    };

    /// How often the operand is written out: `x{2,}` is `xx+`.
    pub fn copies(self) -> u32 {
        self.max.unwrap_or(self.min.max(1))
    }

    /// The same repeat of an operand without symbols, which gains nothing from a second copy.
    pub fn at_most_once(self) -> Self {
        Self {
            min: self.min.min(1),
            max: self.max.map(|max| max.min(1)),
        }
    }
}

impl std::fmt::Display for Repeat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.min, self.max) {
            (0, None) => f.write_str("*"),
            (1, None) => f.write_str("+"),
            (0, Some(1)) => f.write_str("?"),
            (min, None) => write!(f, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(f, "{{{min}}}"),
            (min, Some(max)) => write!(f, "{{{min},{max}}}"),
        }
    }
}

impl Ast {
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

    /// The symbols of a tree that is one such leaf, or a union of them.
    pub fn single_symbols(&self) -> Option<CharSet> {
        Some(CharSet::union_of(
            &self
                .branches()
                .iter()
                .map(Ast::symbols)
                .collect::<Option<Vec<_>>>()?,
        ))
    }

    pub fn children(&self) -> &[Ast] {
        match &self.kind {
            Kind::Concat(children) | Kind::Union(children) => children,
            Kind::Repeat(operand, _) => std::slice::from_ref(operand),
            _ => &[],
        }
    }

    /// The tree read as a concatenation, if only of itself.
    pub fn factors(&self) -> &[Ast] {
        match &self.kind {
            Kind::Concat(factors) => factors,
            Kind::Empty => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The tree read as a union, if only of itself.
    pub fn branches(&self) -> &[Ast] {
        if let Kind::Union(branches) = &self.kind {
            branches
        } else {
            std::slice::from_ref(self)
        }
    }

    pub fn has_assertion(&self, counts: fn(Assertion) -> bool) -> bool {
        matches!(self.kind, Kind::Assertion(assertion) if counts(assertion))
            || self
                .children()
                .iter()
                .any(|child| child.has_assertion(counts))
    }

    pub fn star_height(&self) -> usize {
        let below = self
            .children()
            .iter()
            .map(Ast::star_height)
            .max()
            .unwrap_or(0);
        below
            + usize::from(matches!(
                self.kind,
                Kind::Repeat(_, Repeat { max: None, .. })
            ))
    }

    /// The tree of the mirrored strings.
    pub fn reversed(&self) -> Ast {
        let kind = match &self.kind {
            Kind::Assertion(assertion) => Kind::Assertion(assertion.mirrored()),
            Kind::Concat(factors) => {
                Kind::Concat(factors.iter().rev().map(Ast::reversed).collect())
            }
            Kind::Union(branches) => Kind::Union(branches.iter().map(Ast::reversed).collect()),
            Kind::Repeat(operand, repeat) => Kind::Repeat(Box::new(operand.reversed()), *repeat),
            leaf => leaf.clone(),
        };
        Ast {
            kind,
            span: self.span,
        }
    }

    /// A tree that is found in the same lines, without the repeats at its ends that a search
    /// need not see through: `.{0,60}mill+` is in a line exactly when `mill` is.
    pub fn search_core(&self) -> Ast {
        self.clone()
            .without_slack(End::First)
            .without_slack(End::Last)
    }

    fn without_slack(self, end: End) -> Ast {
        let kind = match self.kind {
            Kind::Repeat(_, Repeat { min: 0, .. }) => Kind::Empty,
            Kind::Repeat(operand, Repeat { min: 1, .. }) => return operand.without_slack(end),
            Kind::Repeat(operand, Repeat { min, .. }) => Kind::Repeat(
                operand,
                Repeat {
                    min,
                    max: Some(min),
                },
            ),
            Kind::Union(branches) => Kind::Union(
                branches
                    .into_iter()
                    .map(|branch| branch.without_slack(end))
                    .collect(),
            ),
            Kind::Concat(factors) => {
                let mut factors = VecDeque::from(factors.into_vec());
                while let Some(outer) = if end == End::First {
                    factors.pop_front()
                } else {
                    factors.pop_back()
                } {
                    match (outer.without_slack(end), end) {
                        (
                            Ast {
                                kind: Kind::Empty, ..
                            },
                            _,
                        ) => continue,
                        (outer, End::First) => factors.push_front(outer),
                        (outer, End::Last) => factors.push_back(outer),
                    }
                    break;
                }
                if factors.is_empty() {
                    Kind::Empty
                } else {
                    Kind::Concat(factors.into_iter().collect())
                }
            }
            leaf => leaf,
        };
        Ast {
            kind,
            span: self.span,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}
