//! What every matching line must contain, read off the tree: short runs of small sets of symbols.

use std::char::REPLACEMENT_CHARACTER;

use crate::charset::CharSet;
use crate::pattern::{Extent, Language, Operand};
use crate::syntax::{Ast, Kind, Repeat};

/// A longer run is no rarer in practice.
const MAX_RUN: usize = 32;
/// The alternatives that a run may branch into.
const MAX_ALTERNATIVES: usize = 8;
/// Of a set's symbols, how many may be longer in UTF-8 than its first: the Kelvin sign among `k`s.
const MAX_LONG_SYMBOLS: usize = 4;

/// One symbol from each set, in a row.
pub(super) type Needle = Vec<CharSet>;

#[derive(Clone, Debug)]
pub(super) enum Requirement {
    Needle(Needle),
    /// With no parts, nothing is required.
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

#[derive(Debug)]
pub(super) struct Literals {
    pub requirement: Requirement,
    /// Needles such that a line is in the language exactly when it holds one, if there are such.
    pub exact: Option<Vec<Needle>>,
}

impl Literals {
    pub fn of(language: &Language) -> Self {
        let analyse = |operand: &Operand| {
            let trees = (0..operand.expressions.len()).map(|index| {
                let tree = crate::pattern::flattened(&operand.expressions.tree(index));
                let mut tree = if language.reverse {
                    tree.reversed()
                } else {
                    tree
                };
                let is_search = language.extent == Extent::Anywhere
                    || (language.extent == Extent::WholeLine && is_open_ended(&tree));
                let mut runs = if is_search {
                    crate::pattern::trim_for_search(&mut tree);
                    Runs::of(&tree)
                } else {
                    Runs::of(&tree)
                };
                runs.is_exact &= is_search;
                runs
            });
            let automata = operand.automata.iter().map(|_| Runs {
                is_whole: false,
                ..Runs::default()
            });
            Runs::any_of(trees.chain(automata))
        };
        let main = analyse(&language.main);
        let exact =
            (main.is_whole && main.is_exact && !language.has_formula()).then(|| main.open.clone());
        let operands = [main]
            .into_iter()
            .chain(language.required.iter().map(|operand| analyse(operand)));
        Self {
            requirement: Requirement::All(operands.map(Runs::into_requirement).collect()),
            exact,
        }
    }
}

/// Whether the tree is `.*` and something and `.*`.
fn is_open_ended(tree: &Ast) -> bool {
    let is_anything = |tree: &Ast| matches!(&tree.kind, Kind::Repeat(operand, Repeat::STAR, _) if operand.symbols() == Some(CharSet::all()));
    matches!(tree.factors(), [first, .., last] if is_anything(first) && is_anything(last))
}

impl Requirement {
    /// The needles of least total `cost`, one of which every matching line holds.
    pub fn cheapest<'a>(
        &'a self,
        cost: &impl Fn(&Needle) -> f64,
    ) -> Option<(f64, Vec<&'a Needle>)> {
        match self {
            Self::Needle(needle) => (!needle.is_empty()).then(|| (cost(needle), vec![needle])),
            Self::All(parts) => parts
                .iter()
                .filter_map(|part| part.cheapest(cost))
                .min_by(|a, b| a.0.total_cmp(&b.0)),
            Self::Any(parts) => {
                parts
                    .iter()
                    .try_fold((0.0, Vec::new()), |(total, mut needles), part| {
                        let (cost, more) = part.cheapest(cost)?;
                        needles.extend(more);
                        Some((total + cost, needles))
                    })
            }
        }
    }

    pub fn needle_count(&self) -> usize {
        match self {
            Self::Needle(_) => 1,
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::needle_count).sum(),
        }
    }
}

/// The analysis of a concatenation, from left to right.
struct Runs {
    closed: Vec<Requirement>,
    /// The text read so far ends with one of these.
    open: Vec<Needle>,
    /// Whether it is one of them.
    is_whole: bool,
    /// Whether any of them will do: there was no assertion.
    is_exact: bool,
}

impl Default for Runs {
    fn default() -> Self {
        Self {
            closed: Vec::new(),
            open: vec![Vec::new()],
            is_whole: true,
            is_exact: true,
        }
    }
}

impl Runs {
    fn of(tree: &Ast) -> Self {
        let mut runs = Self::default();
        runs.add(tree);
        runs
    }

    fn any_of(branches: impl Iterator<Item = Runs>) -> Self {
        let branches: Vec<Runs> = branches.collect();
        let is_whole = branches.iter().all(|branch| branch.is_whole);
        let is_exact = branches.iter().all(|branch| branch.is_exact);
        let open = if is_whole {
            branches
                .iter()
                .flat_map(|branch| branch.open.clone())
                .collect()
        } else {
            vec![Vec::new()]
        };
        let closed = vec![Requirement::Any(
            branches.into_iter().map(Self::into_requirement).collect(),
        )];
        Self {
            closed,
            open,
            is_whole,
            is_exact,
        }
    }

    fn into_requirement(mut self) -> Requirement {
        self.cut();
        Requirement::All(self.closed)
    }

    fn close(&mut self, needles: Vec<Needle>) {
        if needles.iter().all(|needle| !needle.is_empty()) {
            self.closed.push(Requirement::Any(
                needles.into_iter().map(Requirement::Needle).collect(),
            ));
        }
    }

    fn cut(&mut self) {
        let open = std::mem::replace(&mut self.open, vec![Vec::new()]);
        self.close(open);
        self.is_whole = false;
    }

    fn add(&mut self, tree: &Ast) {
        match &tree.kind {
            Kind::Empty => {}
            Kind::Assertion(_) => self.is_exact = false,
            Kind::Concat(factors) => factors.iter().for_each(|factor| self.add(factor)),
            Kind::Union(branches) => match tree.single_symbols() {
                Some(set) => self.add_set(set),
                None => self.add_union(Self::any_of(branches.iter().map(Self::of))),
            },
            Kind::Repeat(_, Repeat { min: 0, .. }, _) | Kind::Nothing => self.cut(),
            // A repeat starts with its least number of copies, and ends with as many.
            Kind::Repeat(operand, Repeat { min, max }, _) if operand.children().is_empty() => {
                let copies = (*min).min(8);
                (0..copies).for_each(|_| self.add(operand));
                if *max != Some(copies) {
                    self.cut();
                    (0..copies).for_each(|_| self.add(operand));
                }
            }
            Kind::Group(inside, _) => self.add(inside),
            Kind::Repeat(operand, ..) => {
                self.add(operand);
                self.cut();
            }
            Kind::Symbol { .. } | Kind::Class(_) => {
                self.add_set(tree.symbols().unwrap_or_default())
            }
        }
    }

    fn add_set(&mut self, set: CharSet) {
        let shortest = set.first().map_or(0, char::len_utf8);
        // U+FFFD also stands for bytes that do not spell it.
        let is_usable = (1..=128).contains(&set.len())
            && !set.contains(REPLACEMENT_CHARACTER)
            && set
                .symbols()
                .filter(|symbol| symbol.len_utf8() > shortest)
                .count()
                <= MAX_LONG_SYMBOLS;
        if !is_usable || self.open.iter().any(|needle| needle.len() >= MAX_RUN) {
            self.cut();
        }
        if is_usable {
            self.open
                .iter_mut()
                .for_each(|needle| needle.push(set.clone()));
        }
    }

    fn add_union(&mut self, union: Runs) {
        self.is_exact &= union.is_exact;
        self.closed.extend(union.closed);
        let is_first = self.open == [[]];
        if union.is_whole && (is_first || self.open.len() * union.open.len() <= MAX_ALTERNATIVES) {
            let longer = self
                .open
                .iter()
                .flat_map(|start| union.open.iter().map(move |end| [&start[..], end].concat()))
                .collect();
            let shorter = std::mem::replace(&mut self.open, longer);
            self.close(shorter);
        } else {
            self.cut();
        }
    }
}
