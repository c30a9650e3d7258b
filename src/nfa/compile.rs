//! Patterns to an NFA without assertions: Thompson's construction, inside a frame for the extent.

use std::iter::once;

use super::assertions::resolve_assertions;
use super::prune::prune;
use super::thompson::Thompson;
use super::{Builder, Nfa, On, StateId, Tag, WHAT, trie};
use crate::limits::{Budget, LimitError};
use crate::pattern::{Extent, Need, Pattern, Patterns, Setting, factored};
use crate::syntax::{Assertion, Ast, ExpressionList, Measure, Side};
use crate::tuning::Tuning;

/// About what a state costs with its moves, while the NFA is built and once it is.
const BYTES_PER_STATE: usize = 48;
/// Visiting a node of a tree takes about as long as this many steps of the subset construction.
const STEPS_PER_VISIT: u64 = 8;

/// Checks that the counts of a list can be written out, before any tree is made of it.
pub(crate) fn hold_expanded(list: &ExpressionList, budget: &Budget) -> Result<(), LimitError> {
    budget.hold(list.nfa_states().saturating_mul(BYTES_PER_STATE), WHAT)
}

/// The NFA of the whole lines that have a match.
pub(crate) fn compile(
    patterns: &Patterns,
    budget: &Budget,
    tuning: &Tuning,
) -> Result<Nfa, LimitError> {
    let Setting {
        need,
        extent,
        line_end,
        ..
    } = patterns.setting;
    let is_hidden = need == Need::Lines;
    let mut builder = Builder::default();
    builder.sites = (!is_hidden).then(Vec::new);
    // Alone, an automaton keeps the numbers of its states, by which they keep their names.
    if patterns.len() == 1
        && extent == Extent::WholeLine
        && let Some(pattern) = patterns.iter().next()
        && let Some(automaton) = pattern.automaton()
    {
        (builder.starts, builder.finals) = builder.embed(automaton, pattern.rule);
        return Ok(builder.finish().0);
    }

    // In one frame, what each lookbehind has seen would multiply the states of all the others.
    let looks_behind =
        |pattern: &Pattern| pattern.tree().is_some_and(|tree| tree.looks(Side::Behind));
    let has_lookaround = patterns.iter().any(Pattern::has_lookaround);
    let is_apart = |pattern: &Pattern| has_lookaround && looks_behind(pattern);
    let together = patterns.iter().filter(|pattern| !is_apart(pattern));
    if together.clone().next().is_some() || !has_lookaround {
        build_frame(&mut builder, together, patterns.setting, budget, tuning)?;
    }
    for pattern in patterns.iter().filter(is_apart) {
        build_frame(
            &mut builder,
            once(pattern),
            patterns.setting,
            budget,
            tuning,
        )?;
    }

    if is_hidden && patterns.iter().any(|pattern| pattern.word().is_none()) {
        prune(&mut builder);
    }
    let (nfa, bodies) = builder.finish();
    let is_anchored = nfa
        .assertions()
        .any(|assertion| assertion == Assertion::LineStart);
    let has_assertions = has_lookaround || nfa.assertions().next().is_some();
    let mut nfa = resolve_assertions(nfa, &bodies, budget)?;
    nfa.keeps_finals = has_assertions && !is_hidden;
    // Trimmed, a search for `^a` dies at the first symbol instead of waiting for a start.
    Ok(if is_hidden && (is_anchored || has_lookaround) {
        nfa.trimmed(&line_end.universe())
    } else {
        nfa
    })
}

/// Builds the patterns between a new start state and a new final one, with what the extent allows around them.
fn build_frame<'a>(
    builder: &mut Builder,
    patterns: impl Iterator<Item = Pattern<'a>> + Clone,
    setting: Setting,
    budget: &Budget,
    tuning: &Tuning,
) -> Result<(), LimitError> {
    let guarded = |builder: &mut Builder, from: StateId, guard: Assertion| match setting.extent {
        Extent::WholeWords => builder.step(from, On::Assertion(guard)),
        _ => from,
    };
    let start = builder.state();
    let entry = guarded(builder, start, Assertion::NoWordBefore);
    let exit = build_union(builder, patterns, setting, entry, budget, tuning)?;
    let end = guarded(builder, exit, Assertion::NoWordAfter);
    if setting.extent != Extent::WholeLine {
        let anything = builder.set(setting.line_end.universe().symbols());
        for state in [start, end] {
            builder.link(state, On::Symbols(anything), state);
        }
    }
    builder.starts.push(start);
    builder.finals.push(end);
    Ok(())
}

/// The NFA of `.*`, a match, and `.*` again, with its tags. The states of a pattern follow those of the one
/// before. What the two loops become is deterministic, and only they are start and final states.
pub(crate) fn compile_matches(patterns: &Patterns, budget: &Budget) -> Result<Nfa, LimitError> {
    let [before, after] = match patterns.setting.extent {
        Extent::WholeLine => [Assertion::LineStart, Assertion::LineEnd].map(On::Assertion),
        Extent::WholeWords => [Assertion::NoWordBefore, Assertion::NoWordAfter].map(On::Assertion),
        Extent::Anywhere => [On::Nothing; 2],
    };
    let (mut builder, mut held) = (Builder::default(), 0);
    let anything = On::Symbols(builder.set(patterns.setting.line_end.universe().symbols()));
    let [first, last] = [(); 2].map(|()| builder.state());
    for state in [first, last] {
        builder.link(state, anything, state);
    }
    (builder.starts, builder.finals) = (vec![first], vec![last]);
    for pattern in patterns.iter() {
        let entry = builder.step(first, before);
        let exit = match pattern.to_tree() {
            Some(tree) => {
                let Measure { states, visits, .. } = Measure::of(&tree);
                held += states;
                charge(budget, held, visits)?;
                Thompson::new(&mut builder, budget).rule(&(pattern.rule, &tree), entry)?
            }
            None => {
                let finals = embed(&mut builder, pattern, entry);
                let exit = builder.state();
                for state in finals {
                    builder.empty(state, exit);
                }
                exit
            }
        };
        let end = builder.step(exit, after);
        builder.tag(end, Tag::Rule(pattern.rule));
        builder.tag(end, Tag::MatchEnd);
        builder.empty(end, last);
    }
    let (nfa, bodies) = builder.finish();
    resolve_assertions(nfa, &bodies, budget)
}

/// For holding so many states, and visiting so many nodes of trees.
fn charge(budget: &Budget, states: u64, visits: u64) -> Result<(), LimitError> {
    budget.hold(saturated(states * BYTES_PER_STATE as u64), WHAT)?;
    budget.spend(saturated(visits * STEPS_PER_VISIT), WHAT)
}

fn saturated(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}

/// Copies the pattern in after `entry`, if it is an automaton. Returns its final states.
fn embed(builder: &mut Builder, pattern: Pattern, entry: StateId) -> Vec<StateId> {
    let Some(automaton) = pattern.automaton() else {
        return Vec::new();
    };
    let (starts, finals) = builder.embed(automaton, pattern.rule);
    for state in starts {
        builder.empty(entry, state);
    }
    finals
}

/// Builds all the patterns from `entry`, and returns their common exit.
fn build_union<'a>(
    builder: &mut Builder,
    patterns: impl Iterator<Item = Pattern<'a>> + Clone,
    Setting {
        need, ignore_case, ..
    }: Setting,
    entry: StateId,
    budget: &Budget,
    tuning: &Tuning,
) -> Result<StateId, LimitError> {
    let words = patterns.clone().filter_map(Pattern::word);
    let mut rules: Vec<(_, &Ast)> = patterns
        .clone()
        .filter_map(|pattern| Some((pattern.rule, pattern.tree()?)))
        .collect();
    let all;
    if need == Need::Lines && !rules.is_empty() {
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
    charge(
        budget,
        u64::from(builder.state_count) + states + letters,
        visits + letters,
    )?;

    builder.edges.reserve(saturated(states));
    let mut thompson = Thompson::new(builder, budget);
    let exit = match &rules[..] {
        // A union of one would add states that no textbook has. But tags need states of their own.
        [only] if need != Need::Groups => thompson.rule(only, entry)?,
        _ => thompson.rules(&rules, entry)?,
    };
    trie::build(builder, words, ignore_case, entry, exit);
    for pattern in patterns {
        for state in embed(builder, pattern, entry) {
            builder.empty(state, exit);
        }
    }
    Ok(exit)
}
