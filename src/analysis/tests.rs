//! Every answer about a language, against a trial of all short strings.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use fastrand::Rng;

use super::lint::lint_with;
use super::{
    Cause, Examples, Explainer, Finding, Flaw, Info, Inspection, Relation, Sampler, compare, lint,
    shortest_path,
};
use crate::charset::{CharSet, LineEnd};
use crate::limits::{Budget, DEFAULT_MEMORY};
use crate::nfa::Query;
use crate::pattern::{Arrow, Diagram, Extent, Language, Need, Node};
use crate::testing::{Oracle, Recipe, language_of, operand_of, random_tuning, strings_up_to};

const MAX_LENGTH: usize = 4;

/// In the order of preference. `d` is the first of the letters that no expression names.
static STRINGS: LazyLock<Vec<String>> = LazyLock::new(|| strings_up_to("abcd", MAX_LENGTH));

/// One in which only `a`, `b` and `c` differ from other symbols.
fn random_language(rng: &mut Rng, depth: usize) -> Language {
    let suits = |language: &Language| {
        language.extent != Extent::WholeWords && !language.main.expressions.dialect().ignore_case
    };
    let recipe = Recipe {
        looks_around: rng.usize(..4) == 0,
        ..Recipe::ANCHORED
    };
    Language {
        line_end: LineEnd::Lf,
        ..std::iter::repeat_with(|| recipe.language(rng, depth))
            .find(suits)
            .unwrap()
    }
}

fn relation(first: &Language, second: &Language) -> Relation {
    compare(first, second, &Budget::default())
        .unwrap()
        .relation
        .unwrap()
}

#[test]
fn each_string_of_a_comparison_is_the_least_on_its_side() {
    let mut rng = Rng::with_seed(1);
    for round in 0..250 {
        let (first, second) = (
            random_language(&mut rng, 2 + round % 2),
            random_language(&mut rng, 2),
        );
        let oracles = [&first, &second].map(Oracle::new);
        let sides = |text: &String| oracles.each_ref().map(|oracle| oracle.accepts(text));
        let comparison = compare(&first, &second, &Budget::default()).unwrap();
        let is_equal = comparison.relation == Ok(Relation::Equal);
        let claims = [
            (&comparison.only_first, [true, false]),
            (&comparison.only_second, [false, true]),
            (&comparison.both, [true, true]),
        ];
        for (found, side) in claims.into_iter().take(if is_equal { 2 } else { 3 }) {
            assert!(
                found.iter().all(|text| sides(text) == side),
                "{first} against {second}: {comparison:?}"
            );
            assert_eq!(
                found.as_ref().filter(|text| text.len() <= MAX_LENGTH),
                STRINGS.iter().find(|text| sides(text) == side),
                "{first} against {second}"
            );
        }
    }
}

#[test]
fn setting_common_rules_aside_changes_no_comparison() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..200 {
        let rules = Vec::from_iter((0..6).map(|_| Recipe::ANCHORED.expression(&mut rng, 1)));
        let (ends, frame) = (
            [rng.usize(..=6), rng.usize(..=6)],
            random_language(&mut rng, 1),
        );
        let first = Language {
            main: operand_of(&rules[..ends[0]], false),
            ..frame.clone()
        };
        // In parentheses, a rule is not known to be the same.
        let [same, disguised] = ["{}", "({})"].map(|form| {
            let texts = Vec::from_iter(rules[ends[1]..].iter().map(|it| form.replace("{}", it)));
            let second = Language {
                reverse: false,
                ..frame.of_operand(operand_of(&texts, false))
            };
            compare(&first, &second, &Budget::default()).unwrap()
        });
        assert_eq!(
            same, disguised,
            "{first} against {rules:?} from {}",
            ends[1]
        );
    }
}

#[test]
fn examples_and_counts_are_those_of_the_members() {
    let mut rng = Rng::with_seed(2);
    let short_strings = language_of(&[format!("[a-d]{{0,{MAX_LENGTH}}}")]).main;
    for _ in 0..150 {
        let random = random_language(&mut rng, 2);
        let mut required = random.required.clone();
        required.push(short_strings.clone());
        let language = Language {
            required,
            extent: Extent::WholeLine,
            invert: false,
            ..random
        };
        let oracle = Oracle::new(&language);
        let members: Vec<&String> = STRINGS.iter().filter(|text| oracle.accepts(text)).collect();

        for steps_for_the_dfa in [0, u64::MAX] {
            let mut examples = Vec::new();
            let collect = |text: &str| {
                examples.push(text.to_owned());
                ControlFlow::<()>::Continue(())
            };
            Examples::with_patience(&language, &Budget::default(), steps_for_the_dfa)
                .unwrap()
                .for_each(collect)
                .unwrap();
            assert_eq!(Vec::from_iter(&examples), members, "{language}");
        }
        let info = Info::of(&language, false, &Budget::default()).unwrap();
        let longest = members.iter().rev().max_by_key(|text| text.len());
        assert_eq!(
            (info.strings, info.shortest.as_ref(), info.longest.as_ref()),
            (
                Some(members.len().into()),
                members.first().copied(),
                longest.copied()
            )
        );
    }
}

fn drawn(language: &Language, seed: u64, count: usize) -> Vec<String> {
    let (mut strings, budget) = (Vec::new(), Budget::default());
    let collect = |text: &str| {
        strings.push(text.to_owned());
        match strings.len() < count {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    let sampler = Sampler::new(language, seed, &budget).unwrap();
    sampler.for_each(collect).unwrap();
    strings
}

#[test]
fn random_examples_are_distinct_members_and_as_many_as_there_are() {
    const COUNT: usize = 8;
    let mut rng = Rng::with_seed(5);
    for seed in 0..100 {
        let language = Language {
            invert: false,
            ..Recipe::ANCHORED.looking_around().language(&mut rng, 2)
        };
        let (oracle, strings) = (Oracle::new(&language), drawn(&language, seed, COUNT));
        assert!(strings.iter().all(|it| oracle.accepts(it)), "{language}");
        let budget = Budget::default();
        let shortest = Examples::new(&language, &budget).unwrap().first(COUNT);
        assert_eq!(
            BTreeSet::from_iter(&strings).len(),
            shortest.unwrap().len(),
            "{language}"
        );
    }
}

#[test]
fn a_near_miss_is_one_edit_from_a_member() {
    let (mut rng, mut found) = (Rng::with_seed(6), 0);
    for seed in 0..60 {
        let upright = language_of(&[Recipe::ANCHORED.expression(&mut rng, 2)]);
        let oracle = Oracle::new(&upright);
        for miss in drawn(&upright.rejected(), seed, 4) {
            let symbols = Vec::from_iter(miss.chars());
            let edited = |at: usize, removed: usize, added: &str| {
                let after = symbols.iter().skip(at + removed);
                String::from_iter(&symbols[..at]) + added + &String::from_iter(after)
            };
            let is_near = (0..=symbols.len()).any(|at| {
                ["", "a", "b", "c", "d"]
                    .iter()
                    .any(|added| (0..2).any(|removed| oracle.accepts(edited(at, removed, added))))
            });
            assert!(is_near && !oracle.accepts(&miss), "{upright}: {miss}");
            found += 1;
        }
    }
    assert!(found > 100);
}

#[test]
fn lint_keeps_the_language_and_leaves_nothing_to_remove() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..150 {
        let rules: Vec<String> = (0..7)
            .map(|index| Recipe::ANCHORED.expression(&mut rng, 1 + index % 2))
            .collect();
        let extent = if rng.bool() {
            Extent::WholeLine
        } else {
            Extent::Anywhere
        };
        let union = |indexes: &[usize]| Language {
            extent,
            ..language_of(&Vec::from_iter(indexes.iter().map(|&index| &rules[index])))
        };
        let all: Vec<usize> = (0..rules.len()).collect();
        let findings = lint(&union(&all), &Budget::default()).unwrap().findings;
        let kept: Vec<usize> = all
            .iter()
            .copied()
            .filter(|&index| findings[index].is_none())
            .collect();
        assert_eq!(
            relation(&union(&kept), &union(&all)),
            Relation::Equal,
            "{rules:?}"
        );
        for (rule, finding) in findings.iter().enumerate() {
            let (cited, expected): (Vec<usize>, &[Relation]) = match finding.clone() {
                None => (
                    kept.iter()
                        .copied()
                        .filter(|&other| other != rule)
                        .collect(),
                    &[Relation::Superset, Relation::Disjoint, Relation::Overlap],
                ),
                Some(Finding::NeverMatches) => (Vec::new(), &[Relation::Equal]),
                Some(Finding::Duplicate(other)) => (
                    Vec::from_iter((other < rule).then_some(other)),
                    &[Relation::Equal],
                ),
                Some(Finding::Covered(cover)) => (cover, &[Relation::Subset, Relation::Equal]),
                Some(Finding::Undecided(limit)) => panic!("{limit}"),
            };
            assert!(
                cited.iter().all(|other| kept.contains(other)),
                "{rules:?}: {findings:?}"
            );
            assert!(
                expected.contains(&relation(&union(&[rule]), &union(&cited))),
                "{rules:?}: {findings:?}"
            );
        }
    }
}

#[test]
fn the_index_of_words_changes_no_finding() {
    let mut rng = Rng::with_seed(7);
    for round in 0..300 {
        let rule = |rng: &mut Rng| match round % 3 == 0 && rng.usize(..4) == 0 {
            true => Recipe::ANCHORED.expression(rng, 1),
            false => String::from_iter(
                (0..rng.usize(round % 2..4))
                    .flat_map(|_| rng.choice(["a", "a", "A", "b", "-", r"\n"])),
            ),
        };
        let rules = Vec::from_iter((0..8).map(|_| rule(&mut rng)));
        let language = Language {
            main: operand_of(&rules, rng.usize(..3) == 0),
            invert: false,
            ..Recipe::ANCHORED.language(&mut rng, 1)
        };
        let [indexed, plain] = [true, false].map(|it| lint_with(&language, it, &Budget::default()));
        assert_eq!(indexed.unwrap(), plain.unwrap(), "{language}");
    }
}

#[test]
fn an_explanation_points_at_the_first_symbol_that_settles_the_line() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..150 {
        let language = Language {
            required: Vec::new(),
            excluded: Vec::new(),
            ..random_language(&mut rng, 2)
        };
        let (oracle, mut explainer) = (
            Oracle::new(&language),
            Explainer::new(language.clone(), DEFAULT_MEMORY),
        );
        explainer.tuning = random_tuning(&mut rng);
        let can_go_on = |start: &str| {
            compare(
                &language,
                &language_of(&[format!("{start}.*")]),
                &Budget::default(),
            )
            .is_ok_and(|found| found.both.is_some() || found.relation == Ok(Relation::Equal))
        };
        for line in (0..6)
            .map(|_| &STRINGS[rng.usize(..STRINGS.len())])
            .filter(|line| !oracle.accepts(line))
        {
            let explanation = explainer.explain(line.as_bytes()).unwrap();
            let expected = (0..line.len())
                .find(|&at| !can_go_on(&line[..=at]))
                .unwrap_or(line.len());
            assert_eq!(
                (
                    explanation.offset,
                    matches!(explanation.cause, Cause::Match)
                ),
                (expected, language.invert),
                "{language} on {line:?}"
            );
        }
    }
}

#[test]
fn the_rule_blamed_does_not_depend_on_what_is_remembered() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..100 {
        let language = random_language(&mut rng, 1);
        let mut explainers = [(); 2].map(|()| Explainer::new(language.clone(), DEFAULT_MEMORY));
        explainers[1].tuning.max_cache_bytes = rng.usize(..200);
        let oracle = Oracle::new(&language);
        for line in STRINGS.iter().step_by(7).filter(|it| !oracle.accepts(it)) {
            let [roomy, cramped] = explainers.each_mut().map(|explainer| {
                let found = explainer.explain_by_rule(line.as_bytes()).unwrap();
                (found.offset, found.culprit.map(|(rule, _)| rule))
            });
            assert_eq!(roomy, cramped, "{language} on {line}");
        }
    }
}

/// An NFA over `a` and `b`, with ε-moves.
fn random_automaton(rng: &mut Rng) -> Diagram {
    let states = rng.u32(1..=4);
    let node = |state: u32| Node {
        name: state.to_string(),
        is_start: state == 0,
        is_final: rng.bool(),
        ..Node::default()
    };
    let nodes = (0..states).map(node).collect();
    let arrows = (0..rng.u32(..=3 * states)).map(|_| Arrow {
        from: rng.u32(..states),
        label: rng
            .choice([None, Some(0), Some(0), Some(1), Some(1), Some(2)])
            .unwrap(),
        to: rng.u32(..states),
    });
    let sets = vec![
        CharSet::single('a'),
        CharSet::single('b'),
        CharSet::range('a', 'b'),
    ];
    Diagram {
        nodes,
        arrows: arrows.collect(),
        sets,
    }
}

#[test]
fn states_are_unreachable_dead_or_mergeable_as_their_languages_say() {
    let (mut rng, budget, frame) = (Rng::with_seed(8), Budget::default(), Language::default());
    let nothing = frame.plainly(Diagram::default().into());
    for _ in 0..300 {
        let automaton = random_automaton(&mut rng);
        let with = |mark: &dyn Fn(&mut Node, u32)| {
            let mut marked = automaton.clone();
            marked
                .nodes
                .iter_mut()
                .zip(0..)
                .for_each(|(node, state)| mark(node, state));
            frame.plainly(marked.into())
        };
        let from = |start: u32| with(&|node, state| node.is_start = state == start);
        let to = |end: u32| with(&|node, state| node.is_final = state == end);
        let same = |first: &Language, second: &Language| relation(first, second) == Relation::Equal;

        let inspection = Inspection::new(&automaton, &frame, &budget).unwrap();
        let (remarks, merges) = (
            inspection.remarks(&budget).unwrap(),
            inspection.merges(&budget).unwrap(),
        );
        let mut useful = Vec::new();
        for state in 0..automaton.nodes.len() as u32 {
            let is_unreachable = same(&to(state), &nothing);
            let is_dead = !is_unreachable && same(&from(state), &nothing);
            let found =
                [Flaw::Unreachable, Flaw::Dead].map(|flaw| remarks.contains(&(vec![state], flaw)));
            assert_eq!(found, [is_unreachable, is_dead], "{automaton:?}");
            useful.extend((!is_unreachable && !is_dead).then_some(state));
        }
        for (&first, &second) in useful
            .iter()
            .flat_map(|a| useful.iter().filter(move |&b| a < b).map(move |b| (a, b)))
        {
            let are_merged =
                (merges.iter()).any(|(group, _)| group.contains(&first) && group.contains(&second));
            assert_eq!(
                are_merged,
                same(&from(first), &from(second)),
                "{automaton:?}"
            );
        }
    }
}

#[test]
fn a_path_is_a_run_of_the_automaton_and_exists_for_each_member() {
    let (mut rng, strings) = (Rng::with_seed(9), strings_up_to("ab", MAX_LENGTH));
    for _ in 0..200 {
        let automaton = random_automaton(&mut rng);
        let language = Language::default().plainly(automaton.clone().into());
        let (query, oracle) = (
            Query::of(&language, Need::Shape, &Budget::default()).unwrap(),
            Oracle::new(&language),
        );
        for text in &strings {
            let word = Vec::from_iter(text.chars().map(|symbol| query.alphabet.class_of(symbol)));
            let path = shortest_path(&query, &word, DEFAULT_MEMORY).unwrap();
            assert_eq!(
                path.is_some(),
                oracle.accepts(text),
                "{automaton:?} on {text}"
            );
            let Some(path) = path else { continue };
            assert_eq!((path[0], path[path.len() - 1].1), ((0, 0), text.len()));
            for &[(from, before), (to, after)] in path.array_windows() {
                let reads = |arrow: &Arrow| match arrow.label {
                    None => before == after,
                    Some(set) => text[before..after]
                        .parse()
                        .is_ok_and(|symbol| automaton.sets[set as usize].contains(symbol)),
                };
                let is_step = |arrow: &Arrow| (arrow.from, arrow.to) == (from, to) && reads(arrow);
                assert!(
                    automaton.arrows.iter().any(is_step),
                    "{automaton:?} on {text}"
                );
            }
        }
    }
}
