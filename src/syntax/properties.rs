//! What can be read off a tree at a glance.

use std::ops::RangeInclusive;

use super::{Assertion, Ast, Greed, Kind, Look, Repeat, Side};

impl Ast {
    pub fn has_assertion(&self, counts: fn(Assertion) -> bool) -> bool {
        self.nodes()
            .any(|node| matches!(node.kind, Kind::Assertion(assertion) if counts(assertion)))
    }

    pub fn has_lazy_repeat(&self) -> bool {
        self.nodes()
            .any(|node| matches!(node.kind, Kind::Repeat(_, _, Greed::Lazy)))
    }

    pub fn has_keep(&self) -> bool {
        self.nodes().any(|node| matches!(node.kind, Kind::Keep))
    }

    /// An atomic group counts: it looks ahead to see whether an earlier way would do.
    pub fn has_lookaround(&self) -> bool {
        self.nodes()
            .any(|node| matches!(node.kind, Kind::Look(..) | Kind::Atomic(..)))
    }

    pub fn looks(&self, wanted: Side) -> bool {
        self.nodes().any(|node| matches!(node.kind, Kind::Look(_, Look { side, .. }) | Kind::Atomic(_, side) if side == wanted))
    }

    /// Whether it is like `^a|b$`: a union with an anchor at one of its ends, where neither anchor is on every branch.
    pub fn has_anchors_outside_union(&self) -> bool {
        let [first, .., last] = self.ungrouped().branches() else {
            return false;
        };
        let (start, end) = (Assertion::LineStart, Assertion::LineEnd);
        (first.has_at_edge(start) || last.has_at_edge(end))
            && !(self.has_at_edge(start) || self.has_at_edge(end))
    }

    /// Whether every way through it starts with `^`, or else ends with `$`.
    fn has_at_edge(&self, anchor: Assertion) -> bool {
        let has = |part: &Ast| part.has_at_edge(anchor);
        match &self.kind {
            Kind::Assertion(own) => *own == anchor,
            Kind::Concat(factors) if anchor == Assertion::LineStart => {
                factors.first().is_some_and(has)
            }
            Kind::Concat(factors) => factors.last().is_some_and(has),
            Kind::Union(branches) => branches.iter().all(has),
            Kind::Group(inside, _) | Kind::Atomic(inside, _) => has(inside),
            Kind::Repeat(operand, repeat, _) => repeat.min > 0 && has(operand),
            _ => false,
        }
    }

    fn ungrouped(&self) -> &Ast {
        match &self.kind {
            Kind::Group(inside, _) => inside.ungrouped(),
            _ => self,
        }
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
                Kind::Repeat(_, Repeat { max: None, .. }, _)
            ))
    }

    /// Bounds on the symbols in a match. `usize::MAX` is no bound.
    pub fn lengths(&self) -> RangeInclusive<usize> {
        let parts = (self.children().iter()).map(|child| child.lengths().into_inner());
        let (shortest, longest) = match &self.kind {
            Kind::Symbol { .. } | Kind::Class(_) => (1, 1),
            Kind::Look(..) => (0, 0),
            Kind::Union(_) => parts.fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
            _ => parts.fold((0, 0), |a, b| (a.0 + b.0, b.1.saturating_add(a.1))),
        };
        match self.kind {
            Kind::Repeat(_, repeat, _) => {
                let most = repeat.max.map_or(usize::MAX, |max| max as usize);
                shortest * repeat.min as usize..=longest.saturating_mul(most)
            }
            _ => shortest..=longest,
        }
    }
}
