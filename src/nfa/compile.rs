//! Patterns to an NFA without assertions: Thompson's construction, inside a frame for the extent.

use super::assertions::resolve_assertions;
use super::prune::prune;
use super::{Builder, Nfa, On, StateId, thompson, trie};
use crate::limits::{Budget, LimitError};
use crate::pattern::{Extent, Need, Pattern, Patterns, Setting, factored};
use crate::syntax::{Assertion, Ast, ExpressionList, Measure, Neighbours};
use crate::tuning::Tuning;

const WHAT: &str = "the NFA";
/// About what a state costs with its moves, while the NFA is built and once it is.
const BYTES_PER_STATE: usize = 48;
/// Visiting a node of a tree takes about as long as this many steps of the subset construction.
const STEPS_PER_VISIT: u64 = 8;

/// What an NFA reads before it accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    /// A whole line that has a match.
    Line,
    /// A line from its start to the end of a match.
    ThroughMatch,
    /// Just a match.
    Match,
}

/// Checks that the counts of a list can be written out, before any tree is made of it.
pub(crate) fn hold_expanded(list: &ExpressionList, budget: &Budget) -> Result<(), LimitError> {
    budget.hold(list.nfa_states().saturating_mul(BYTES_PER_STATE), WHAT)
}

pub(crate) fn compile(
    patterns: &Patterns,
    reads: Reads,
    budget: &Budget,
    tuning: &Tuning,
) -> Result<Nfa, LimitError> {
    let Setting {
        need,
        extent,
        line_end,
        ..
    } = patterns.setting;
    let universe = line_end.universe();
    let is_hidden = need >= Need::Matches;
    let mut builder = Builder::default();
    builder.sites = (!is_hidden).then(Vec::new);
    // Alone, an automaton keeps the numbers of its states, by which they keep their names.
    if patterns.len() == 1
        && extent == Extent::WholeLine
        && let Some(pattern) = patterns.iter().next()
        && let Some(automaton) = pattern.automaton()
    {
        (builder.starts, builder.finals) = builder.embed(automaton, pattern.rule);
        return Ok(builder.finish());
    }

    let guarded = |builder: &mut Builder, from: StateId, guard: Assertion| match extent {
        Extent::WholeWords => builder.step(from, On::Assertion(guard)),
        _ => from,
    };
    let start = builder.state();
    let entry = guarded(&mut builder, start, Assertion::NoWordBefore);
    let exit = build_union(&mut builder, patterns, entry, budget, tuning)?;
    let end = guarded(&mut builder, exit, Assertion::NoWordAfter);
    for (state, is_open) in [(start, reads != Reads::Match), (end, reads == Reads::Line)] {
        if is_open && extent != Extent::WholeLine {
            let anything = builder.set(universe.symbols());
            builder.link(state, On::Symbols(anything), state);
        }
    }
    builder.starts = vec![start];
    builder.finals = vec![end];

    if is_hidden && patterns.iter().any(|pattern| pattern.word().is_none()) {
        prune(&mut builder);
    }
    let nfa = builder.finish();
    let is_anchored = nfa
        .assertions()
        .any(|assertion| assertion == Assertion::LineStart);
    let surroundings = match reads {
        Reads::Line => Neighbours::EDGE,
        _ => Neighbours::ANY,
    };
    let nfa = resolve_assertions(nfa, surroundings, budget)?;
    // Trimmed, a search for `^a` dies at the first symbol instead of waiting for a start.
    Ok(if is_hidden && is_anchored {
        nfa.trimmed(&universe)
    } else {
        nfa
    })
}

/// Builds all the patterns from `entry`, and returns their common exit.
fn build_union(
    builder: &mut Builder,
    patterns: &Patterns,
    entry: StateId,
    budget: &Budget,
    tuning: &Tuning,
) -> Result<StateId, LimitError> {
    let Setting {
        need, ignore_case, ..
    } = patterns.setting;
    let words = patterns.iter().filter_map(Pattern::word);
    let mut rules: Vec<(_, &Ast)> = patterns
        .iter()
        .filter_map(|pattern| Some((pattern.rule, pattern.tree()?)))
        .collect();
    let all;
    if need >= Need::Matches && !rules.is_empty() {
        all = factored(
            rules.iter().map(|&(_, tree)| tree),
            tuning.max_factored_depth,
        );
        rules = vec![(0, &all)];
    }

    let mut measure = Measure::default();
    for (_, tree) in &rules {
        measure.add(Measure::of(tree));
    }
    let letters: u64 = words.clone().map(|word| word.len() as u64).sum();
    let Measure { states, visits, .. } = measure.branched(rules.len());
    let saturated = |number: u64| number.try_into().unwrap_or(usize::MAX);
    budget.hold(saturated((states + letters) * BYTES_PER_STATE as u64), WHAT)?;
    budget.spend(saturated((visits + letters) * STEPS_PER_VISIT), WHAT)?;

    builder.edges.reserve(saturated(states));
    let exit = match rules[..] {
        // A union of one would add states that no textbook has. But tags need states of their own.
        [(rule, tree)] if need != Need::Groups => thompson::build(builder, rule, tree, entry),
        _ => thompson::build_union(builder, &rules, entry),
    };
    trie::build(builder, words, ignore_case, entry, exit);
    for pattern in patterns.iter() {
        if let Some(automaton) = pattern.automaton() {
            let (starts, finals) = builder.embed(automaton, pattern.rule);
            for state in starts {
                builder.empty(entry, state);
            }
            for state in finals {
                builder.empty(state, exit);
            }
        }
    }
    Ok(exit)
}
