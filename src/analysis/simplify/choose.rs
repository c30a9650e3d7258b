//! The candidates, and the choice among them.

use thiserror::Error;

use super::anneal::{Annealer, Goal};
use super::eliminate::eliminate;
use super::rewrite::Side;
use super::spell::{Speller, UNWRITABLE};
use super::term::{Term, Terms};
use crate::analysis::{Relation, compare};
use crate::charset::{Alphabet, SetTable, Universe};
use crate::dfa::minimal_diagram;
use crate::limits::{Budget, LimitError};
use crate::nfa::Query;
use crate::pattern::{Diagram, Extent, Language, Need};
use crate::syntax::label::Notation;
use crate::syntax::{Ast, ExpressionList, Origin, Syntax, parse};

const WHAT: &str = "the search for an expression";
/// How many orders of elimination are tried on an automaton, if it is small.
const ORDERS: usize = 150;
/// How many candidates are searched from, in each round. Rounds share the work evenly.
const ROUNDS: [usize; 3] = [12, 3, 1];
/// The best candidates are spelled and proved in turn, up to this many.
const MAX_PROOFS: usize = 4;
/// About what a symbol of the result takes while it is parsed and compared.
const PROOF_BYTES_PER_SYMBOL: usize = 200;

#[derive(Debug, Error)]
pub(crate) enum SimplifyError {
    #[error("this syntax cannot write the language")]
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
    let mut annealer = Annealer::new(speller, goal);
    let mut candidates = sources.candidates(&mut annealer, unit);
    for count in ROUNDS {
        candidates.sort_by_cached_key(|&term| (annealer.cost(term), term));
        candidates.dedup();
        let improved: Vec<Term> = candidates
            .iter()
            .take(count)
            .map(|&term| annealer.improve(term, unit / count as u64))
            .collect();
        candidates.extend(improved);
    }
    candidates.sort_by_cached_key(|&term| annealer.cost(term));
    candidates.dedup();

    let list = &language.main.expressions;
    let is_written_out = language.is_plain()
        && language.main.automata.is_empty()
        && list.len() == 1
        && !list.has_tree(|tree| tree.has_lookaround() || tree.has_keep())
        && parse(list.text(0), syntax.into()).is_ok_and(|tree| tree == *list.tree(0));
    let original = is_written_out.then(|| list.text(0));
    let own_height = goal.height_that_counts(list.star_height() as u32);
    let mut failure = SimplifyError::Limit(LimitError::Steps {
        what: WHAT,
        limit: budget.memory(),
    });
    for &term in candidates.iter().take(MAX_PROOFS) {
        let cost = annealer.cost(term);
        let bytes = (cost.length as usize).saturating_mul(PROOF_BYTES_PER_SYMBOL);
        if is_written_out && (own_height, list.length() as u64) <= (cost.height, cost.length) {
            break;
        } else if cost.length == UNWRITABLE {
            failure = SimplifyError::Unwritable;
        } else if budget.hold(bytes, WHAT).is_ok() {
            let text = annealer.speller.spell(term);
            // A NUL before a digit takes more to write than was counted.
            if is_written_out && own_height <= cost.height && text.chars().count() > list.length() {
                break;
            }
            if budget.attempt(budget.steps_left() / 2, |budget| {
                is_proved(language, &text, syntax, budget)
            }) {
                return Ok(text);
            }
        }
    }
    original.map(String::from).ok_or(failure)
}

/// Reads the text back, so that a fault in spelling is caught too.
fn is_proved(language: &Language, text: &str, syntax: Syntax, budget: &Budget) -> bool {
    let mut list = ExpressionList::new(syntax.into());
    list.push(text, &Origin::default(), budget.memory()).is_ok()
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
        has_few_ranges && (!list.dialect().syntax.is_extended() || list.texts().all(is_posix))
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
            let nfa = Query::trimmed(language, Need::Lines, budget)?.nfa;
            automata.push((nfa.diagram(|_| String::new()), false));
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
            && !language.main.expressions.has_tree(Ast::has_lookaround)
            && language.extent == Extent::WholeLine;
        let tree = has_tree.then(|| language.tree());
        Ok(Self { tree, automata })
    }

    fn alphabet(&self, universe: &Universe) -> Alphabet {
        let mut sets = SetTable::default();
        let mut pending = Vec::from_iter(&self.tree);
        while let Some(tree) = pending.pop() {
            if let Some(set) = tree.symbols() {
                sets.intern(&set);
            }
            pending.extend(tree.children());
        }
        for set in self.automata.iter().flat_map(|(diagram, _)| &diagram.sets) {
            sets.intern(set);
        }
        Alphabet::new(&sets.into_sets(), universe)
    }

    fn candidates(&self, annealer: &mut Annealer, unit: u64) -> Vec<Term> {
        let mut candidates = Vec::new();
        if let Some(tree) = &self.tree {
            let term = annealer.speller.terms.of_tree(tree);
            let max_work = annealer.speller.terms.work + unit;
            candidates.extend([
                term,
                annealer.factored(term, Side::Left, max_work),
                annealer.factored(term, Side::Right, max_work),
            ]);
        }
        let Annealer { speller, dice, .. } = annealer;
        // The smallest come first. One far larger than a term in hand will not give a shorter.
        for (automaton, mirror) in &self.automata {
            let shortest = candidates.iter().map(|&term| speller.length(term)).min();
            if shortest.is_some_and(|length| {
                automaton.nodes.len() as u64 > length.saturating_mul(20).max(5_000)
            }) {
                continue;
            }
            let start = speller.terms.work;
            // The first order may take long, above all if there is no other candidate.
            let patience = if candidates.is_empty() {
                4 * unit
            } else {
                (unit + 1_000 * automaton.arrows.len() as u64).min(3 * unit)
            };
            let first = eliminate(speller, automaton, *mirror, None, start + patience);
            candidates.extend(first);
            let max_work = start + unit / 8;
            for _ in 0..ORDERS.min(automaton.nodes.len().saturating_pow(3)) {
                let Some(term) = eliminate(speller, automaton, *mirror, Some(dice), max_work)
                else {
                    break;
                };
                candidates.push(term);
            }
        }
        candidates
    }
}
