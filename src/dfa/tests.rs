//! The laws of the constructions.

use std::sync::Arc;

use fastrand::Rng;

use super::{Method, Naming, SubsetDfa, View, minimal_diagram};
use crate::limits::Budget;
use crate::nfa::Query;
use crate::observer::Observer;
use crate::pattern::{Diagram, Language, Need};
use crate::testing::{Oracle, Recipe, language_of, strings_up_to};

/// All there is to a diagram, in a form that can be compared.
fn contents(diagram: &Diagram) -> String {
    let arrows = diagram.arrows.iter().map(|arrow| {
        (
            arrow.from,
            arrow.label.map(|set| diagram.sets[set as usize].ranges()),
            arrow.to,
        )
    });
    format!("{:?} {:?}", diagram.nodes, Vec::from_iter(arrows))
}

fn minimal(language: &Language) -> String {
    contents(&minimal_diagram(language, &Budget::default()).unwrap())
}

fn random_languages(seed: u64, count: usize) -> impl Iterator<Item = Language> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |round| {
        if round % 4 == 0 {
            Recipe::AWKWARD
        } else {
            Recipe::ANCHORED
        }
        .language(&mut rng, 2)
    })
}

#[test]
fn both_methods_give_the_same_diagram() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::default());
    for round in 0..1_000 {
        let language = language_of(&Vec::from_iter(
            (0..1 + round % 2).map(|_| Recipe::ANCHORED.expression(&mut rng, 3)),
        ));
        let [thompson, followpos] = [Method::Thompson, Method::Followpos].map(|method| {
            View::of(&language, method, &budget)
                .unwrap()
                .diagram(&budget)
                .unwrap()
        });
        assert_eq!(contents(&thompson), contents(&followpos), "{language}");
    }
}

#[test]
fn joining_companions_keeps_the_diagram() {
    let (mut rng, budget) = (Rng::with_seed(9), Budget::default());
    let lists = (0..200).map(|_| Recipe::WORDS.looking_around().language(&mut rng, 1));
    for language in random_languages(9, 400).chain(lists) {
        let named = || Naming::for_dfa(&language, &budget).unwrap();
        let [plain, joined] = [named(), Naming::quickened(named())].map(|named| {
            View::of_query(named, &budget)
                .unwrap()
                .diagram(&budget)
                .unwrap()
        });
        assert_eq!(contents(&plain), contents(&joined), "{language}");
    }
}

fn by_masks_and_lists(query: &Arc<Query>) -> [SubsetDfa; 2] {
    let budget = Budget::default();
    [
        SubsetDfa::build(query.clone(), &budget),
        SubsetDfa::build_with_lists(query.clone(), &mut Observer::absent(), &budget),
    ]
    .map(Result::unwrap)
}

#[test]
fn masks_and_lists_give_the_same_diagram() {
    let budget = Budget::default();
    for (language, naming) in
        random_languages(7, 400).zip([Naming::for_dfa, Naming::for_closures].into_iter().cycle())
    {
        let (query, naming) = naming(&language, &budget).unwrap();
        let query = Arc::new(query);
        let views = by_masks_and_lists(&query).map(|built| View::of_subsets(built, naming.clone()));
        let [masks, lists] = views.map(|view| contents(&view.diagram(&budget).unwrap()));
        assert_eq!(masks, lists, "{language}");
    }
}

#[test]
fn masks_and_lists_agree_on_both_sides_of_a_word() {
    let budget = Budget::default();
    for count in 59..66 {
        let language = language_of(&[format!("a*b{{{count}}}a")]);
        let query = Arc::new(Query::of(&language, Need::Shape, &budget).unwrap());
        let [masks, lists] = by_masks_and_lists(&query).map(|built| {
            View::of_subsets(built, Naming::Positions)
                .diagram(&budget)
                .unwrap()
        });
        assert_eq!(contents(&masks), contents(&lists), "{count}");
    }
}

#[test]
fn every_stage_has_the_language() {
    let (budget, strings) = (Budget::default(), strings_up_to("ab é", 3));
    for language in random_languages(2, 150) {
        let views = [Naming::for_dfa, Naming::for_closures]
            .map(|naming| View::of_query(naming(&language, &budget).unwrap(), &budget).unwrap());
        let diagrams = [
            views[0].diagram(&budget),
            views[1].diagram(&budget),
            minimal_diagram(&language, &budget),
        ];
        let oracles =
            diagrams.map(|diagram| Oracle::new(&language.plainly(diagram.unwrap().into())));
        let oracle = Oracle::new(&language);
        for text in &strings {
            assert_eq!(
                oracles.each_ref().map(|stage| stage.accepts(text)),
                [oracle.accepts(text); 3],
                "{language} on {text:?}"
            );
        }
    }
}

#[test]
fn the_minimal_dfa_does_not_depend_on_the_construction() {
    for language in random_languages(3, 300) {
        let view = View::of(&language, Method::Thompson, &Budget::default()).unwrap();
        let mut merged = view
            .minimized(&mut Observer::absent())
            .diagram(&Budget::default())
            .unwrap();
        for node in &mut merged.nodes {
            node.merges = None;
        }
        assert_eq!(contents(&merged), minimal(&language), "{language}");
    }
}

/// Brzozowski: determinizing the mirror image twice gives the minimal DFA.
#[test]
fn minimizing_agrees_with_double_reversal() {
    let budget = Budget::default();
    let determinized = |language: &Language| {
        let query = Arc::new(
            Query::trimmed(language, Need::Shape, &budget)
                .unwrap()
                .with_whole_closures(),
        );
        SubsetDfa::build(query.clone(), &budget)
            .unwrap()
            .into_dfa()
            .diagram(&query.alphabet, |state| (state + 1).to_string(), |_, _| {})
    };
    for language in random_languages(4, 300) {
        let mirrored = |automaton: Diagram| {
            determinized(&Language {
                reverse: true,
                ..language.plainly(automaton.into())
            })
        };
        let twice = mirrored(mirrored(determinized(&language)));
        // The empty language has no states at all.
        let twice = if twice.nodes.iter().any(|node| node.is_final) {
            twice
        } else {
            Diagram::default()
        };
        assert_eq!(contents(&twice), minimal(&language), "{language}");
    }
}

#[test]
fn reversing_twice_changes_nothing() {
    for language in random_languages(5, 200) {
        let mirror = minimal_diagram(
            &Language {
                reverse: !language.reverse,
                ..language.clone()
            },
            &Budget::default(),
        )
        .unwrap();
        assert_eq!(
            minimal(&Language {
                reverse: true,
                ..language.plainly(mirror.into())
            }),
            minimal(&language),
            "{language}"
        );
    }
}

#[test]
fn de_morgan_holds() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..200 {
        let texts = [(); 2].map(|()| Recipe::ANCHORED.expression(&mut rng, 3));
        let [a, b] = [0, 1].map(|index| language_of(&texts[index..=index]).main);
        let neither = Language {
            excluded: vec![a, b],
            ..language_of(&[".*"])
        };
        assert_eq!(
            minimal(&Language {
                invert: true,
                ..language_of(&texts)
            }),
            minimal(&neither),
            "{texts:?}"
        );
    }
}

#[test]
fn an_observer_changes_no_construction() {
    let budget = Budget::default();
    for language in random_languages(8, 200) {
        let methods = [Method::Thompson, Method::Followpos];
        for &method in &methods[..1 + usize::from(language.has_positions())] {
            let [watched, alone] = [true, false].map(|is_watched| {
                let mut view = View::observed(
                    &language,
                    method,
                    &mut Observer::when(is_watched, &budget),
                    &budget,
                )
                .unwrap();
                let dfa = contents(&view.diagram(&budget).unwrap());
                view.complete(&view.dfa().classes_read(), &budget).unwrap();
                let minimal = view.minimized(&mut Observer::when(is_watched, &budget));
                (dfa, contents(&minimal.diagram(&budget).unwrap()))
            });
            assert_eq!(watched, alone, "{language}");
        }
    }
}

/// For each state, the first that is in its block.
fn leaders<T: PartialEq>(blocks: &[T]) -> Vec<usize> {
    let leader = |block| blocks.iter().position(|other| other == block).unwrap();
    blocks.iter().map(leader).collect()
}

#[test]
fn the_observed_rounds_are_those_of_moore() {
    let budget = Budget::default();
    for language in random_languages(9, 300) {
        let mut view = View::of(&language, Method::Thompson, &budget).unwrap();
        view.complete(&Vec::from_iter(view.alphabet().ids()), &budget)
            .unwrap();
        let (dfa, mut observer) = (view.dfa(), Observer::new(&budget));
        dfa.minimize_observed(&mut observer);
        let mut observed = Vec::from_iter(
            observer
                .into_steps()
                .unwrap()
                .iter()
                .map(|round| leaders(round)),
        );
        observed.dedup();

        let finality = leaders(&Vec::from_iter(
            dfa.states().map(|state| dfa.accepts(state)),
        ));
        let moore = std::iter::successors(Some(finality), |blocks| {
            let row = |state| {
                let targets = dfa.transitions(state).iter().map(|&(_, to)| to);
                Vec::from_iter(targets.chain([state]).map(|state| blocks[state as usize]))
            };
            Some(leaders(&Vec::from_iter(dfa.states().map(row)))).filter(|next| next != blocks)
        });
        assert_eq!(observed, Vec::from_iter(moore), "{language}");
    }
}
