//! What every matching line must contain, read off the patterns: short runs of small sets of symbols.

use std::char::REPLACEMENT_CHARACTER;

use super::reduce::trim_for_search;
use super::{Body, Extent, Lowered, Pattern, Patterns};
use crate::charset::{CharSet, unicode};
use crate::syntax::{Ast, Kind, Look, Repeat};
use crate::tuning::Tuning;

/// A set of more symbols is too common to look for.
const MAX_SET: usize = 128;
/// Of a set's symbols, how many may be longer in UTF-8 than its first: the Kelvin sign among `k`s.
const MAX_LONG_SYMBOLS: usize = 4;
/// About how much rarer one more symbol makes a word.
const RARITY_PER_SYMBOL: f64 = 0.25;

/// One symbol from each set, in a row.
pub(crate) type Needle = Vec<CharSet>;

#[derive(Clone, Debug)]
pub(crate) enum Requirement {
    Needle(Needle),
    /// With no parts, nothing is required.
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

#[derive(Debug)]
pub(crate) struct Literals {
    pub requirement: Requirement,
    /// Needles such that a line is in the language exactly when it holds one, if there are such.
    pub exact: Option<Vec<Needle>>,
}

impl Literals {
    pub fn of(Lowered { operands, formula }: &Lowered, tuning: &Tuning) -> Self {
        let analyse = |patterns: &Patterns| {
            Runs::any_of(
                patterns
                    .iter()
                    .map(|pattern| Runs::of_pattern(pattern, tuning)),
                tuning,
            )
        };
        let operands: Vec<Runs> = formula
            .necessary()
            .iter()
            .map(|&operand| analyse(&operands[operand]))
            .collect();
        Self {
            exact: match &operands[..] {
                [only] if formula.only_operand().is_some() && only.is_whole && only.is_exact => {
                    Some(only.open.clone())
                }
                _ => None,
            },
            requirement: Requirement::All(
                operands.into_iter().map(Runs::into_requirement).collect(),
            ),
        }
    }
}

/// Whether the pattern is `.*` and something and `.*`, and so a search for that.
fn is_open_ended(pattern: Pattern) -> bool {
    let is_anything = |tree| pattern.setting.takes_anything(tree);
    let factors = pattern.tree().map_or(&[][..], Ast::factors);
    pattern.setting.extent == Extent::WholeLine
        && matches!(factors, [first, .., last] if is_anything(first) && is_anything(last))
}

impl Requirement {
    pub fn of(pattern: Pattern, tuning: &Tuning) -> Self {
        Runs::of_pattern(pattern, tuning).into_requirement()
    }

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

    /// Words of which every matching line holds one, and whether that may be in any case.
    pub fn rarest_words(&self) -> Option<(Vec<String>, bool)> {
        let folded = |set: &CharSet| {
            let first = unicode::fold(set.first()?);
            set.symbols()
                .all(|symbol| unicode::fold(symbol) == first)
                .then_some(first)
        };
        let in_any_case = |needle: &Needle| longest_string(needle, folded);
        let as_written = |needle: &Needle| longest_string(needle, CharSet::only);
        let cost = |needle: &Needle| RARITY_PER_SYMBOL.powi(in_any_case(needle).len() as i32);
        let (_, needles) = self.cheapest(&cost)?;
        let ignore_case =
            (needles.iter()).any(|needle| in_any_case(needle).len() > as_written(needle).len());
        let word = |needle| match ignore_case {
            true => in_any_case(needle),
            false => as_written(needle),
        };
        Some((needles.into_iter().map(word).collect(), ignore_case))
    }

    pub fn needle_count(&self) -> usize {
        match self {
            Self::Needle(_) => 1,
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::needle_count).sum(),
        }
    }
}

/// The longest stretch of `needle` in which `symbol_of` finds one symbol for each set.
pub(crate) fn longest_string(
    needle: &Needle,
    symbol_of: impl Fn(&CharSet) -> Option<char>,
) -> String {
    let symbols: Vec<Option<char>> = needle.iter().map(symbol_of).collect();
    symbols
        .split(Option::is_none)
        .max_by_key(|stretch| stretch.len())
        .unwrap_or_default()
        .iter()
        .flatten()
        .collect()
}

/// The analysis of a concatenation, from left to right.
struct Runs<'a> {
    tuning: &'a Tuning,
    closed: Vec<Requirement>,
    /// The text read so far ends with one of these.
    open: Vec<Needle>,
    /// Whether it is one of them.
    is_whole: bool,
    /// Whether any of them will do: there was no assertion.
    is_exact: bool,
}

impl<'a> Runs<'a> {
    fn new(tuning: &'a Tuning) -> Self {
        Self {
            tuning,
            closed: Vec::new(),
            open: vec![Vec::new()],
            is_whole: true,
            is_exact: true,
        }
    }

    fn of_pattern(pattern: Pattern, tuning: &'a Tuning) -> Self {
        let mut runs = Self::new(tuning);
        runs.is_exact = pattern.setting.extent == Extent::Anywhere;
        match pattern.body {
            Body::Word(word) => {
                for symbol in word.chars() {
                    runs.add_set(unicode::cases(
                        &CharSet::single(symbol),
                        pattern.setting.ignore_case,
                    ));
                }
            }
            Body::Tree(tree) if is_open_ended(pattern) => {
                let mut core = tree.clone();
                trim_for_search(&mut core);
                runs.is_exact = true;
                runs.add(&core);
            }
            Body::Tree(tree) => runs.add(tree),
            Body::Automaton(_) => runs.cut(),
        }
        runs
    }

    fn any_of(branches: impl Iterator<Item = Self>, tuning: &'a Tuning) -> Self {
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
            tuning,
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
            Kind::Empty | Kind::Keep => {}
            Kind::Assertion(_)
            | Kind::Look(
                _,
                Look {
                    is_negated: true, ..
                },
            ) => self.is_exact = false,
            Kind::Look(body, _) => {
                let mut seen = Self::new(self.tuning);
                seen.add(body);
                self.closed.push(seen.into_requirement());
                self.is_exact = false;
            }
            Kind::Atomic(inside, _) => {
                self.add(inside);
                self.is_exact = false;
            }
            Kind::Concat(_) | Kind::Group(..) => {
                for factor in tree.children() {
                    self.add(factor);
                }
            }
            Kind::Union(branches) => {
                let of_branch = |branch| {
                    let mut runs = Self::new(self.tuning);
                    runs.add(branch);
                    runs
                };
                self.add_union(Self::any_of(branches.iter().map(of_branch), self.tuning));
            }
            Kind::Repeat(_, Repeat { min: 0, .. }, _) | Kind::Nothing => self.cut(),
            // A repeat starts with its least number of copies, and ends with as many.
            Kind::Repeat(operand, Repeat { min, max }, _) if operand.children().is_empty() => {
                let copies = (*min).min(self.tuning.max_needle_copies);
                self.add_copies(operand, copies);
                if *max != Some(copies) {
                    self.cut();
                    self.add_copies(operand, copies);
                }
            }
            Kind::Repeat(operand, ..) => {
                self.add(operand);
                self.cut();
            }
            Kind::Symbol { .. } | Kind::Class(_) => {
                self.add_set(tree.symbols().unwrap_or_default())
            }
        }
    }

    fn add_copies(&mut self, leaf: &Ast, copies: u32) {
        for _ in 0..copies {
            self.add(leaf);
        }
    }

    fn add_set(&mut self, set: CharSet) {
        let shortest = set.first().map_or(0, char::len_utf8);
        // U+FFFD also stands for bytes that do not spell it.
        let is_usable = (1..=MAX_SET).contains(&set.len())
            && !set.contains(REPLACEMENT_CHARACTER)
            && set
                .symbols()
                .filter(|symbol| symbol.len_utf8() > shortest)
                .count()
                <= MAX_LONG_SYMBOLS;
        if !is_usable
            || self
                .open
                .iter()
                .any(|needle| needle.len() >= self.tuning.max_needle)
        {
            self.cut();
        }
        if is_usable {
            for needle in &mut self.open {
                needle.push(set.clone());
            }
        }
    }

    fn add_union(&mut self, union: Runs) {
        self.is_exact &= union.is_exact;
        self.closed.extend(union.closed);
        let is_first = self.open == [[]];
        if union.is_whole
            && (is_first || self.open.len() * union.open.len() <= self.tuning.max_needle_branches)
        {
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
