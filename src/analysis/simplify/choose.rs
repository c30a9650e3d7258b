//! The candidates, and the choice among them.

use thiserror::Error;

use super::anneal::Search;
use super::dice::Dice;
use super::eliminate::eliminate;
use super::rewrite::Side;
use super::spell::{Speller, UNWRITABLE};
use super::term::{Term, Terms};
use crate::analysis::{Relation, compare};
use crate::charset::{Alphabet, CharSet, SetTable, Universe};
use crate::dfa::minimal_diagram;
use crate::limits::{Budget, LimitError};
use crate::pattern::{Construction, Diagram, Extent, Language};
use crate::syntax::label::Notation;
use crate::syntax::{Ast, Dialect, ExpressionList, Origin, Syntax};

const WHAT: &str = "the search for an expression";
/// How many orders of elimination are tried on an automaton, if it is small.
const ORDERS: usize = 150;
/// How many candidates are searched from, in each round. Rounds share the work evenly.
const ROUNDS: [usize; 3] = [12, 3, 1];

/// What is to be small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    #[default]
    Length,
    /// The star height, and then the length.
    StarHeight,
}

impl Goal {
    pub(super) fn height_that_counts(self, star_height: u32) -> u32 {
        if self == Self::StarHeight {
            star_height
        } else {
            0
        }
    }
}

#[derive(Debug, Error)]
pub(crate) enum SimplifyError {
    #[error("this syntax cannot write the language; use --syntax extended")]
    Unwritable,
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// An expression in `syntax` whose whole lines, with no other flag, are `language`.
pub(crate) fn simplify(
    language: &Language,
    syntax: Syntax,
    goal: Goal,
    budget: &Budget,
) -> Result<String, SimplifyError> {
    // Each stage gets this much. By default that is a few tenths of a second.
    let unit = budget.steps_left() / 20;
    let sources = Sources::of(language, unit, budget)?;
    let speller = Speller::new(
        Terms::new(sources.alphabet(&language.universe())),
        syntax,
        notation_for(language),
    );
    let mut search = Search {
        speller,
        dice: Dice::default(),
        goal,
        rederivations: Default::default(),
    };
    let mut candidates = sources.candidates(&mut search, unit);
    for count in ROUNDS {
        candidates.sort_by_cached_key(|&term| (search.cost(term), term));
        candidates.dedup();
        let improved: Vec<Term> = candidates
            .iter()
            .take(count)
            .map(|&term| search.improve(term, unit / count as u64))
            .collect();
        candidates.extend(improved);
    }
    candidates.sort_by_cached_key(|&term| search.cost(term));
    candidates.dedup();

    let list = &language.main.expressions;
    let is_written_out = language.is_plain()
        && language.main.automata.is_empty()
        && list.dialect()
            == (Dialect {
                syntax,
                ignore_case: false,
            })
        && list.len() == 1;
    let original = is_written_out.then(|| {
        (
            (
                goal.height_that_counts(list.star_height() as u32),
                list.length() as u64,
            ),
            list.text(0),
        )
    });
    let mut failure = SimplifyError::Limit(LimitError::Steps {
        what: WHAT,
        limit: budget.memory(),
    });
    for &term in candidates.iter().take(4) {
        let cost = search.cost(term);
        if original.is_some_and(|(own_cost, _)| own_cost <= (cost.0, cost.1)) {
            break;
        } else if cost.1 == UNWRITABLE {
            failure = SimplifyError::Unwritable;
        } else if budget
            .hold((cost.1 as usize).saturating_mul(200), WHAT)
            .is_ok()
        {
            let text = search.speller.spell(term);
            if budget.attempt(budget.steps_left() / 2, |budget| {
                is_proved(language, &text, syntax, budget)
            }) {
                return Ok(text);
            }
        }
    }
    original.map(|(_, text)| text.to_owned()).ok_or(failure)
}

/// Reads the text back, so that a fault in spelling is caught too.
fn is_proved(language: &Language, text: &str, syntax: Syntax, budget: &Budget) -> bool {
    let mut list = ExpressionList::new(Dialect {
        syntax,
        ignore_case: false,
    });
    list.push(text, Origin::default(), budget.memory()).is_ok()
        && compare(language, &language.plainly(list.into()), budget)
            .is_ok_and(|comparison| comparison.relation == Ok(Relation::Equal))
}

/// Those who wrote for `grep -E` can paste the result there.
fn notation_for(language: &Language) -> Notation {
    let is_posix = |text: &str| {
        let mut symbols = text.chars();
        let mut escaped = std::iter::from_fn(|| {
            symbols
                .find(|&symbol| symbol == '\\')
                .and_then(|_| symbols.next())
        });
        !text.contains("(?")
            && escaped.all(|symbol| symbol.is_ascii_punctuation() && !"<>".contains(symbol))
    };
    let is_plain = language.operands().all(|operand| {
        let list = &operand.expressions;
        let has_few_ranges = operand
            .automata
            .iter()
            .flat_map(|automaton| &automaton.sets)
            .all(|set| set.ranges().len() <= 32);
        has_few_ranges && (list.dialect().syntax != Syntax::Extended || list.texts().all(is_posix))
    });
    if is_plain && language.extent != Extent::WholeWords {
        Notation::Posix
    } else {
        Notation::Extended
    }
}

/// The language in the forms that candidates are made from.
struct Sources {
    tree: Option<Ast>,
    /// Each with whether it is that of the mirror image.
    automata: Vec<(Diagram, bool)>,
}

impl Sources {
    fn of(language: &Language, unit: u64, budget: &Budget) -> Result<Self, LimitError> {
        let mut automata = Vec::new();
        if !language.has_formula() {
            let nfa = language
                .compile_trimmed(Construction::Compact, budget.memory())?
                .nfa;
            automata.push((Diagram::of_nfa(&nfa, |_| String::new()), false));
        }
        let mut failure = None;
        for mirror in [false, true] {
            let oriented = Language {
                reverse: language.reverse != mirror,
                ..language.clone()
            };
            let steps = if automata.is_empty() {
                4 * unit
            } else {
                unit / 2
            };
            match budget.attempt(steps, |budget| minimal_diagram(&oriented, budget)) {
                Ok(automaton) => automata.push((automaton, mirror)),
                Err(limit) => failure = Some(limit),
            }
        }
        if let Some(limit) = failure.filter(|_| automata.is_empty()) {
            return Err(limit);
        }
        automata.sort_by_key(|(automaton, _)| automaton.arrows.len());
        let has_tree = !language.has_formula()
            && language.main.automata.is_empty()
            && language.extent == Extent::WholeLine;
        let tree = has_tree
            .then(|| language.main.expressions.union_tree())
            .map(|tree| {
                if language.reverse {
                    tree.reversed()
                } else {
                    tree
                }
            });
        Ok(Self { tree, automata })
    }

    fn alphabet(&self, universe: &Universe) -> Alphabet {
        let (mut sets, mut pending) = (SetTable::default(), Vec::from_iter(&self.tree));
        let mut add = |set: &CharSet| {
            sets.intern(set);
        };
        while let Some(tree) = pending.pop() {
            tree.symbols().iter().for_each(&mut add);
            pending.extend(tree.children());
        }
        self.automata
            .iter()
            .flat_map(|(automaton, _)| &automaton.sets)
            .for_each(add);
        Alphabet::new(&sets.into_sets(), universe)
    }

    fn candidates(&self, search: &mut Search, unit: u64) -> Vec<Term> {
        let mut candidates = Vec::new();
        if let Some(term) = self
            .tree
            .as_ref()
            .map(|tree| search.speller.terms.of_tree(tree))
        {
            let max_work = search.speller.terms.work + unit;
            candidates.extend([
                term,
                search.factored(term, Side::Left, max_work),
                search.factored(term, Side::Right, max_work),
            ]);
        }
        // The smallest come first. One far larger than a term in hand will not give a shorter.
        for (automaton, mirror) in &self.automata {
            let shortest = candidates
                .iter()
                .map(|&term| search.speller.length(term))
                .min();
            if shortest.is_some_and(|length| {
                automaton.nodes.len() as u64 > length.saturating_mul(20).max(5_000)
            }) {
                continue;
            }
            let start = search.speller.terms.work;
            let patience = if candidates.is_empty() {
                4 * unit
            } else {
                (unit + 1_000 * automaton.arrows.len() as u64).min(3 * unit)
            };
            candidates.extend(eliminate(
                &mut search.speller,
                automaton,
                *mirror,
                None,
                start + patience,
            ));
            for _ in 0..ORDERS.min(automaton.nodes.len().saturating_pow(3)) {
                let Some(term) = eliminate(
                    &mut search.speller,
                    automaton,
                    *mirror,
                    Some(&mut search.dice),
                    start + unit / 8,
                ) else {
                    break;
                };
                candidates.push(term);
            }
        }
        candidates
    }
}
