//! The NFA keeps what the tree says, and the pruned one stays small.

use std::collections::BTreeMap;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Nfa, On, Query, Tag};
use crate::limits::{Budget, LimitError, Size};
use crate::pattern::{Extent, Language, Need, RuleId};
use crate::syntax::{Ast, Kind};
use crate::testing::{Oracle, Reading, Recipe, language_of, readings, strings_up_to};

fn nfa_of(language: &Language, need: Need) -> Nfa {
    Query::of(language, need, &Budget::default()).unwrap().nfa
}

/// The rule and the groups of the first path, in the order of preference, that accepts the line.
fn first_path(nfa: &Nfa, line: &[char]) -> Option<(RuleId, Reading)> {
    let starts = nfa.starts.iter().rev();
    let mut paths =
        Vec::from_iter(starts.map(|&start| (start, None, Reading::default(), BTreeMap::new())));
    let mut tried = FxHashSet::default();
    while let Some((state, mut rule, mut reading, mut opened)) = paths.pop() {
        let at = reading.end;
        if !tried.insert((state, at)) {
            continue;
        }
        for tag in nfa.tags(state) {
            match tag {
                Tag::Open(group) => drop(opened.insert(group, at)),
                Tag::Close(group) => drop(reading.groups.insert(group, opened[&group]..at)),
                Tag::Rule(matched) => rule = Some(matched),
                _ => {}
            }
        }
        if at == line.len() && nfa.is_final(state) {
            return Some((rule.unwrap(), reading));
        }
        for step in nfa.moves(state).iter().rev() {
            reading.end = match (step.on, line.get(at)) {
                (On::Nothing, _) => at,
                (On::Symbols(set), Some(&symbol)) if nfa.sets[set as usize].contains(symbol) => {
                    at + 1
                }
                _ => continue,
            };
            paths.push((step.to, rule, reading.clone(), opened.clone()));
        }
    }
    None
}

/// Engines disagree on what a pass that reads nothing leaves in a group.
fn has_empty_pass(tree: &Ast) -> bool {
    let may_be_empty = |operand| {
        ["", "a", "aa", "a ", " a", "  "].iter().any(|around| {
            let line = Vec::from_iter(around.chars());
            (0..=line.len()).any(|end| {
                let from = Reading {
                    end,
                    ..Reading::default()
                };
                readings(operand, &line, from)
                    .iter()
                    .any(|reading| reading.end == end)
            })
        })
    };
    tree.nodes()
        .any(|node| matches!(&node.kind, Kind::Repeat(operand, ..) if may_be_empty(operand)))
}

#[test]
fn tags_and_the_order_of_moves_give_the_groups_and_the_rule_of_the_oracle() {
    let mut rng = Rng::with_seed(1);
    let recipe = Recipe {
        leaves: &[
            "a",
            "(a)",
            "b",
            "(?<name>.)",
            "(a*?)",
            "(.??)",
            "(?:a|ab)",
            " ",
            r"\b",
            "$",
        ],
        ..Recipe::PLAIN
    };
    let mut groups_seen = 0;
    for _ in 0..500 {
        let texts = [(); 2].map(|()| recipe.expression(&mut rng, 2));
        let language = language_of(&texts);
        let trees = [0, 1].map(|rule| language.main.expressions.tree(rule));
        if trees.iter().any(|tree| has_empty_pass(tree)) {
            continue;
        }
        let nfa = nfa_of(&language, Need::Groups);
        for text in strings_up_to("ab ", 4) {
            let line = Vec::from_iter(text.chars());
            let expected = (0..).zip(&trees).find_map(|(rule, tree)| {
                let mut all = readings(tree, &line, Reading::default()).into_iter();
                Some((rule, all.find(|reading| reading.end == line.len())?))
            });
            assert_eq!(first_path(&nfa, &line), expected, "{texts:?} on {text:?}");
            groups_seen += expected.map_or(0, |(_, reading)| reading.groups.len());
        }
    }
    assert!(groups_seen > 1_000, "{groups_seen}");
}

#[test]
fn the_groups_of_the_oracle_are_those_of_the_regex_crate() {
    let mut rng = Rng::with_seed(2);
    let recipe = Recipe {
        leaves: &["a", "(a)", "(b)", "(.)", "(a+?)"],
        ..Recipe::PLAIN
    };
    for _ in 0..300 {
        let text = recipe.expression(&mut rng, 2).replace("{0}", "{1}");
        let tree = language_of(&[&text]).main.expressions.tree(0).into_owned();
        if has_empty_pass(&tree) {
            continue;
        }
        let theirs = regex::Regex::new(&format!("^(?:{text})")).unwrap();
        for line in strings_up_to("ab", 4) {
            let expected = theirs.captures(&line).map(|captures| Reading {
                end: captures[0].len(),
                groups: (1..captures.len())
                    .filter_map(|group| Some((group as u32, captures.get(group)?.range())))
                    .collect(),
                kept: None,
            });
            let ours = readings(&tree, &Vec::from_iter(line.chars()), Reading::default());
            assert_eq!(ours.first(), expected.as_ref(), "{text} on {line}");
        }
    }
}

#[test]
fn lookaround_resolves_to_the_language_of_the_oracle() {
    let (mut rng, strings) = (Rng::with_seed(4), strings_up_to("ab ", 5));
    let recipe = Recipe {
        leaves: &[
            "a", "a", "b", "b", ".", "[^a]", "a*", "b+?", ".*", "()", "^", "$", r"\b",
        ],
        ..Recipe::PLAIN.looking_around()
    };
    let mut accepted = 0;
    for round in 0..1_200 {
        let language = recipe.language(&mut rng, 1 + round % 3);
        let need = [Need::Lines, Need::Shape][round % 2];
        let query = Query::of(&language, need, &Budget::default()).unwrap();
        let oracle = Oracle::new(&language);
        for text in rng.choose_multiple(&strings, 40) {
            let is_accepted = query.accepts(|operand| has_path(&query, operand, text));
            assert_eq!(is_accepted, oracle.accepts(text), "{language} on {text:?}");
            accepted += usize::from(is_accepted);
        }
    }
    assert!((12_000..36_000).contains(&accepted), "{accepted}");
}

fn has_path(query: &Query, operand: usize, text: &str) -> bool {
    let nfa = &query.nfa;
    let closure = |roots: Vec<u32>| {
        let reached = nfa.reachable(roots.into_iter(), |on| on == On::Nothing);
        nfa.states().filter(move |&state| reached[state as usize])
    };
    let last = text
        .chars()
        .fold(query.starts_of(operand).collect(), |states, symbol| {
            let moves = closure(states).flat_map(|state| nfa.symbol_moves(state));
            let taken = moves.filter(|&(set, _)| nfa.sets[set as usize].contains(symbol));
            taken.map(|(_, to)| to).collect()
        });
    closure(last).any(|state| nfa.is_final(state))
}

#[test]
fn lookaround_that_explodes_meets_the_limit() {
    let deep = format!("{}a{}", "(?>".repeat(100), "*)".repeat(100));
    let many = String::from_iter(('a'..='z').map(|letter| format!("(?=.*{letter})")));
    let optional = String::from_iter(('a'..='z').map(|letter| format!("(?:(?!.{letter})|)")));
    for text in [
        ".*(?<=a.{20})x",
        &format!("{many}.*"),
        &format!("(?={optional})"),
        &deep,
    ] {
        let built = Query::of(
            &language_of(&[text]),
            Need::Lines,
            &Budget::new(Size(10 << 20)),
        );
        assert!(built.is_err(), "{text}");
    }
}

#[test]
fn a_bounded_gap_in_lookaround_remembers_only_its_best_start() {
    for text in [
        ".*(?<!#.{0,40})x",
        "((?!a.{0,40}b).)*",
        "(x(?=.{0,40}a)|.)*",
    ] {
        assert!(
            nfa_of(&language_of(&[text]), Need::Lines).len() < 1_000,
            "{text}"
        );
    }
}

#[test]
fn counts_in_lookaround_keep_their_language() {
    let recipe = Recipe {
        leaves: &[
            "a",
            "b",
            ".*",
            r"\b",
            "(?<=a.{0,3})",
            "(?<!a[ab]{1,4}b)",
            "(?=.{0,3}b)",
            "(?!(a|ab){0,3}$)",
            "(?<!(a.{0,2}){0,2}b)",
            "(?=(.(?!a)){0,3} )",
            "(?!((?>a{0,2}).){1,3}b)",
            "(?<=^(a?b?){0,3})",
        ],
        ..Recipe::ANCHORED
    };
    let (mut rng, lines) = (Rng::with_seed(3), strings_up_to("ab ", 6));
    for _ in 0..150 {
        let text = recipe.expression(&mut rng, 2);
        let language = language_of(&[&text]);
        let (nfa, oracle) = (nfa_of(&language, Need::Groups), Oracle::new(&language));
        for line in lines.iter().filter(|_| rng.usize(..4) == 0) {
            let is_found = first_path(&nfa, &Vec::from_iter(line.chars())).is_some();
            assert_eq!(is_found, oracle.accepts(line), "{text} {line:?}");
        }
    }
}

#[test]
fn the_lookbehinds_of_a_list_do_not_multiply() {
    let rules = Vec::from_iter(('a'..='z').map(|letter| format!("(?<!{letter}...){letter}")));
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&rules)
    };
    assert!(nfa_of(&language, Need::Lines).len() < 26 * 50);
}

#[test]
fn lengths_bound_every_match() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let language = language_of(&[Recipe::PLAIN.expression(&mut rng, 2)]);
        let patterns = language.patterns(&language.main, Need::Groups);
        let pattern = patterns.iter().next().unwrap();
        let matches = |text: &String| {
            let line = Vec::from_iter(text.chars());
            let all = readings(pattern.tree().unwrap(), &line, Reading::default());
            all.iter().any(|reading| reading.end == line.len())
        };
        let members = strings_up_to("abc", 4).into_iter().filter(matches);
        let found = Vec::from_iter(members.map(|text| text.len()));
        let lengths = pattern.lengths();
        assert!(
            found.iter().all(|length| lengths.contains(length)),
            "{language}"
        );
        for bound in [lengths.start(), lengths.end()] {
            assert!(*bound > 4 || found.contains(bound), "{language}");
        }
    }
}

#[test]
fn pruning_leaves_a_state_only_where_a_symbol_was_read() {
    let cases = [
        ("(a|b)*abb", 4),
        ("a*b", 2),
        ("[ab]+c+", 3),
        ("x(ab|cd|)y", 6),
        ("x{0,3}", 4),
        ("GET /a.|GET /b.|PUT.", 12),
    ];
    for (text, states) in cases {
        assert_eq!(
            nfa_of(&language_of(&[text]), Need::Lines).len(),
            states,
            "{text}"
        );
    }
}

#[test]
fn a_loop_on_everything_at_the_end_is_a_sink() {
    for (text, extent) in [
        ("a.*", Extent::WholeLine),
        ("a.+|b", Extent::WholeLine),
        ("(ab)*c.{2,}", Extent::WholeLine),
        ("a[bc]+", Extent::WholeWords),
    ] {
        let language = Language {
            extent,
            ..language_of(&[text])
        };
        let query = Query::of(&language, Need::Lines, &Budget::default()).unwrap();
        assert!(query.traits.iter().any(|traits| traits.is_sink), "{text}");
    }
}

#[test]
fn nodes_that_make_no_state_still_count_as_steps() {
    let language = language_of(&[format!("x{}{{100}}", "{1}".repeat(900))]);
    let build = |need| Query::of(&language, need, &Budget::new(Size(100 << 10)));
    assert!(matches!(build(Need::Shape), Err(LimitError::Steps { .. })));
    assert_eq!(build(Need::Lines).unwrap().nfa.len(), 101);
}
