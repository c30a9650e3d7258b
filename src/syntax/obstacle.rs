//! What keeps an expression from matching any line, as far as single symbols tell. It takes one pass
//! over the tree, so every rule of a long list can be asked. Lookaround is given the benefit of the doubt.

use std::array;

use super::{Assertion, Ast, Kind, Look, Neighbours, Repeat, Span, Trap};
use crate::charset::{CharSet, unicode};

const KINDS: [Neighbours; 3] = [Neighbours::EDGE, Neighbours::WORD, Neighbours::OTHER];
/// A place in a line is known by the kind before it and the kind after it.
const PLACES: usize = KINDS.len() * KINDS.len();

/// For each place where a match may start, those where it may end, as bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Passage([u16; PLACES]);

impl Passage {
    const CLOSED: Self = Self([0; PLACES]);

    fn open() -> Self {
        Self::staying(|_, _| true)
    }

    /// It reads nothing, at the places that `allow` it.
    fn staying(allow: impl Fn(Neighbours, Neighbours) -> bool) -> Self {
        Self(array::from_fn(|place| {
            u16::from(allow(KINDS[place / 3], KINDS[place % 3])) << place
        }))
    }

    /// It reads a symbol of one of these kinds, after which anything may come.
    fn reading(kinds: Neighbours) -> Self {
        Self(array::from_fn(|place| {
            let after = place % 3;
            (0b111 * u16::from(kinds.meets(KINDS[after]))) << (3 * after)
        }))
    }

    fn or(self, other: Self) -> Self {
        Self(array::from_fn(|place| self.0[place] | other.0[place]))
    }

    fn then(self, next: Self) -> Self {
        let mut rows = [0; PLACES];
        for (place, onwards) in next.0.into_iter().enumerate() {
            for (row, ends) in rows.iter_mut().zip(self.0) {
                *row |= onwards * (ends >> place & 1);
            }
        }
        Self(rows)
    }

    fn once_or_more(self) -> Self {
        let longer = self.or(self.then(self));
        if longer == self {
            self
        } else {
            longer.once_or_more()
        }
    }
}

/// `None` is a language that was written to be empty, such as `[^\s\S]`.
type Obstacle = Option<(Trap, Span)>;

pub(super) fn obstacle(tree: &Ast, terminator: char) -> Obstacle {
    fn has_suspect(tree: &Ast, terminator: char) -> bool {
        match &tree.kind {
            Kind::Symbol { symbol, .. } => *symbol == terminator,
            Kind::Class(set) => set.only() == Some(terminator),
            Kind::Assertion(_) => true,
            _ => (tree.children().iter()).any(|child| has_suspect(child, terminator)),
        }
    }
    // Most anchors stand at the ends, where they always can hold.
    let mut inner = tree.factors();
    if let [first, rest @ ..] = inner
        && first.kind == Kind::Assertion(Assertion::LineStart)
    {
        inner = rest;
    }
    if let [rest @ .., last] = inner
        && last.kind == Kind::Assertion(Assertion::LineEnd)
    {
        inner = rest;
    }
    if !inner.iter().any(|it| has_suspect(it, terminator)) {
        return None;
    }
    let walk = |kinds_in| {
        Walk {
            terminator,
            kinds_in,
        }
        .through(tree)
        .err()
    };
    // A way that some symbols of the classes open is enough, and is found much sooner.
    walk(some_kinds_in)?;
    walk(all_kinds_in)?
}

fn some_kinds_in(set: &CharSet) -> Neighbours {
    let members = ['a', ' '].into_iter().filter(|&it| set.contains(it));
    (members.chain(set.first())).fold(Neighbours::NONE, |kinds, it| kinds | Neighbours::of(it))
}

fn all_kinds_in(set: &CharSet) -> Neighbours {
    if set.is_subset(unicode::word()) {
        Neighbours::WORD
    } else if set.intersection(unicode::word()).is_empty() {
        Neighbours::OTHER
    } else {
        Neighbours::WORD | Neighbours::OTHER
    }
}

struct Walk {
    terminator: char,
    kinds_in: fn(&CharSet) -> Neighbours,
}

impl Walk {
    fn through(&self, tree: &Ast) -> Result<Passage, Obstacle> {
        match &tree.kind {
            Kind::Symbol { symbol, .. } if *symbol != self.terminator => {
                Ok(Passage::reading(Neighbours::of(*symbol)))
            }
            Kind::Class(set) if set.is_empty() => Err(None),
            Kind::Class(set) if set.only() != Some(self.terminator) => {
                Ok(Passage::reading((self.kinds_in)(set)))
            }
            Kind::Symbol { .. } | Kind::Class(_) => Err(Some((Trap::Terminator, tree.span))),
            Kind::Nothing => Err(None),
            Kind::Assertion(assertion) => Ok(Passage::staying(|before, after| {
                assertion.allows_next(before).meets(after)
            })),
            Kind::Concat(factors) => self.through_all(factors),
            Kind::Union(branches) => (branches.iter().map(|branch| self.through(branch)))
                .reduce(|some, other| match (some, other) {
                    (Ok(some), Ok(other)) => Ok(some.or(other)),
                    (Err(_), Ok(_)) => other,
                    _ => some,
                })
                .unwrap_or(Err(None)),
            Kind::Repeat(operand, Repeat { min, max }, _) => {
                let passes = self.through(operand).map(|pass| match max {
                    Some(0 | 1) => pass,
                    _ => pass.once_or_more(),
                });
                match min {
                    0 => Ok(passes.unwrap_or(Passage::CLOSED).or(Passage::open())),
                    _ => passes,
                }
            }
            Kind::Group(inside, _) | Kind::Atomic(inside, _) => self.through(inside),
            Kind::Look(body, Look::AHEAD | Look::BEHIND) => {
                self.through(body).map(|_| Passage::open())
            }
            Kind::Look(..) | Kind::Empty | Kind::Keep => Ok(Passage::open()),
        }
    }

    /// Where the way closes, the last assertion is to blame, unless it is a `$` at the end.
    fn through_all(&self, factors: &[Ast]) -> Result<Passage, Obstacle> {
        let mut passage = Passage::open();
        let is_plain = |factor: &Ast| matches!(factor.kind, Kind::Symbol { symbol, .. } if symbol != self.terminator);
        for (index, factor) in factors.iter().enumerate() {
            // Nothing can ask about the inside of a word, which is most of a rule.
            if index > 0
                && (factors.get(index - 1..=index + 1))
                    .is_some_and(|three| three.iter().all(is_plain))
            {
                continue;
            }
            passage = passage.then(self.through(factor)?);
            if passage == Passage::CLOSED {
                let is_in_place = index + 1 == factors.len()
                    && factor.kind == Kind::Assertion(Assertion::LineEnd);
                let nodes = factors[..index + usize::from(!is_in_place)]
                    .iter()
                    .flat_map(Ast::nodes);
                let assertions = nodes.filter(|node| matches!(node.kind, Kind::Assertion(_)));
                return Err(assertions.last().map(|it| (Trap::Contradiction, it.span)));
            }
        }
        Ok(passage)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::pattern::{Extent, Language};
    use crate::testing::{Oracle, Recipe, language_of, strings_up_to};

    #[test]
    fn an_obstacle_is_found_only_where_no_line_matches() {
        let (mut rng, lines, mut found) = (Rng::with_seed(1), strings_up_to("ab ", 4), 0);
        for round in 0..3_000 {
            let recipe = [Recipe::ANCHORED, Recipe::ANCHORED.looking_around()][round % 2];
            let expression = recipe.expression(&mut rng, 3);
            let language = Language {
                extent: Extent::Anywhere,
                ..language_of(&[&expression])
            };
            if obstacle(&language.main.expressions.tree(0), '\n').is_some() {
                let oracle = Oracle::new(&language);
                assert!(!lines.iter().any(|it| oracle.accepts(it)), "{expression}");
                found += 1;
            }
        }
        assert!(found > 20, "{found}");
    }
}
