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
        Self(self.0.map(|ends| {
            let onwards = |place: usize| next.0[place] * (ends >> place & 1);
            (0..PLACES).fold(0, |all, place| all | onwards(place))
        }))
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
    let is_suspect = |node: &Ast| match &node.kind {
        Kind::Symbol { symbol, .. } => *symbol == terminator,
        Kind::Class(set) => set.only() == Some(terminator),
        kind => matches!(kind, Kind::Assertion(_)),
    };
    if !tree.nodes().any(is_suspect) {
        return None;
    }
    let walk = Walk {
        terminator,
        tells_words: tree.has_assertion(Assertion::is_about_words),
    };
    walk.through(tree).err().flatten()
}

struct Walk {
    terminator: char,
    tells_words: bool,
}

impl Walk {
    fn through(&self, tree: &Ast) -> Result<Passage, Obstacle> {
        let open = || Passage::staying(|_, _| true);
        match &tree.kind {
            Kind::Symbol { symbol, .. } if *symbol != self.terminator => {
                Ok(Passage::reading(Neighbours::of(*symbol)))
            }
            Kind::Class(set) if set.is_empty() => Err(None),
            Kind::Class(set) if set.only() != Some(self.terminator) => {
                Ok(Passage::reading(self.kinds_in(set)))
            }
            Kind::Symbol { .. } | Kind::Class(_) => Err(Some((Trap::Terminator, tree.span))),
            Kind::Nothing => Err(None),
            Kind::Assertion(assertion) => Ok(Passage::staying(|before, after| {
                assertion.allows_next(before).meets(after)
            })),
            Kind::Concat(factors) => self.through_all(factors, open()),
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
                    0 => Ok(passes.unwrap_or(Passage::CLOSED).or(open())),
                    _ => passes,
                }
            }
            Kind::Group(inside, _) | Kind::Atomic(inside, _) => self.through(inside),
            Kind::Look(body, Look::AHEAD | Look::BEHIND) => self.through(body).map(|_| open()),
            Kind::Look(..) | Kind::Empty | Kind::Keep => Ok(open()),
        }
    }

    /// Where the way closes, the last assertion is to blame.
    fn through_all(&self, factors: &[Ast], mut passage: Passage) -> Result<Passage, Obstacle> {
        for (index, factor) in factors.iter().enumerate() {
            passage = passage.then(self.through(factor)?);
            if passage == Passage::CLOSED {
                let nodes = factors[..=index].iter().flat_map(Ast::nodes);
                let assertions = nodes.filter(|node| matches!(node.kind, Kind::Assertion(_)));
                return Err(assertions.last().map(|it| (Trap::Contradiction, it.span)));
            }
        }
        Ok(passage)
    }

    fn kinds_in(&self, set: &CharSet) -> Neighbours {
        if self.tells_words && (set == unicode::word() || set.is_subset(unicode::word())) {
            Neighbours::WORD
        } else if self.tells_words && set.intersection(unicode::word()).is_empty() {
            Neighbours::OTHER
        } else {
            Neighbours::WORD | Neighbours::OTHER
        }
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
