//! The first candidates: from the expression itself, and from state elimination.

use super::anneal::Annealer;
use super::eliminate::eliminate;
use super::rewrite::Side;
use super::term::Term;
use crate::charset::{Alphabet, CharSet, SetTable, Universe, unicode};
use crate::dfa::minimal_diagram;
use crate::limits::{Budget, LimitError};
use crate::nfa::Query;
use crate::pattern::{Diagram, Extent, Language, Need};
use crate::syntax::{Assertion, Ast, Greed, Kind, Repeat};

/// How many orders of elimination are tried on an automaton, if it is small.
const ORDERS: usize = 150;

/// The language in the forms that candidates are made from.
pub(super) struct Sources {
    tree: Option<Ast>,
    /// Each with whether it is that of the mirror image.
    automata: Vec<(Diagram, bool)>,
}

impl Sources {
    pub fn of(language: &Language, unit: u64, budget: &Budget) -> Result<Self, LimitError> {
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
            && !language.main.expressions.has_tree(Ast::has_lookaround);
        let tree = has_tree.then(|| for_whole_lines(language.tree(), language.extent));
        Ok(Self { tree, automata })
    }

    pub fn alphabet(&self, universe: &Universe) -> Alphabet {
        let mut sets = SetTable::default();
        let nodes = self.tree.iter().flat_map(Ast::nodes);
        for set in nodes.filter_map(Ast::symbols) {
            sets.intern(&set);
        }
        for set in self.automata.iter().flat_map(|(diagram, _)| &diagram.sets) {
            sets.intern(set);
        }
        Alphabet::new(&sets.into_sets(), universe)
    }

    pub fn candidates(&self, annealer: &mut Annealer, unit: u64) -> Vec<Term> {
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

/// A tree whose whole lines are those that `tree` has a match in, without the anchors at its ends.
fn for_whole_lines(mut tree: Ast, extent: Extent) -> Ast {
    let span = tree.span;
    let mut factors = match &mut tree.kind {
        Kind::Concat(factors) => Vec::from_iter(factors.iter_mut().map(Ast::take)),
        _ => vec![tree],
    };
    let repeated = |tree, repeat| Kind::Repeat(Box::new(tree), repeat, Greed::Greedy).at(span);
    for anchor in [Assertion::LineEnd, Assertion::LineStart] {
        let is_anchored = (factors.pop_if(|last| last.kind == Kind::Assertion(anchor))).is_some();
        let anything = repeated(Kind::Class(CharSet::all()).at(span), Repeat::STAR);
        match extent {
            _ if is_anchored => {}
            Extent::WholeLine => {}
            Extent::Anywhere => factors.push(anything),
            Extent::WholeWords => {
                let mut margin = vec![Kind::Class(unicode::word().complement()).at(span), anything];
                if anchor == Assertion::LineStart {
                    margin.reverse();
                }
                factors.push(repeated(Ast::concat(margin), Repeat::OPTIONAL));
            }
        }
        // The other end is next, and after it the order is as it was.
        factors.reverse();
    }
    Ast::concat(factors)
}
