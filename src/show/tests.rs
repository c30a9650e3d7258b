//! What is saved loads again, as the same language under the same names.

use fastrand::Rng;

use super::{FileFormat, Subject, load};
use crate::charset::{LineEnd, Universe};
use crate::dfa::{Method, Naming, View, minimal_diagram};
use crate::limits::Budget;
use crate::pattern::{Arrow, Diagram, Language, Node};
use crate::syntax::Dialect;
use crate::testing::Recipe;

fn saved(automaton: Diagram, format: FileFormat, universe: &Universe) -> String {
    let mut text = Vec::new();
    Subject::Automaton(automaton)
        .write(format, universe, &mut text)
        .unwrap();
    String::from_utf8(text).unwrap()
}

fn reloaded(automaton: Diagram, format: FileFormat, universe: &Universe) -> Diagram {
    load(
        &saved(automaton, format, universe),
        Dialect::default(),
        &Budget::default(),
    )
    .unwrap()
    .0
}

#[test]
fn saving_and_loading_keeps_the_language() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::default());
    let leaves = &[
        "a",
        ",",
        " ",
        "-",
        ">",
        "ε",
        r"\.",
        r"\\",
        "\"",
        r"\t",
        r"\*",
        "[^a]",
        ".",
        r"\w",
        r"\x{301}",
        r"\x{2028}",
        r"\x85",
        "()",
        "^",
        r"\b",
    ];
    for round in 0..60 {
        let language = Recipe {
            leaves,
            ..Recipe::PLAIN
        }
        .language(&mut rng, 2);
        let text_of = |automaton: Diagram| saved(automaton, FileFormat::Text, &language.universe());
        let minimal = |language: &Language| text_of(minimal_diagram(language, &budget).unwrap());
        let dfa = |language: &Language| {
            View::of(language, Method::Thompson, &budget)
                .unwrap()
                .diagram(&budget)
                .unwrap()
        };
        let again = |automaton: Diagram| {
            language.plainly(
                reloaded(
                    automaton,
                    [FileFormat::Text, FileFormat::Json][round % 2],
                    &language.universe(),
                )
                .into(),
            )
        };

        assert_eq!(
            text_of(dfa(&again(dfa(&language)))),
            text_of(dfa(&language)),
            "{language}"
        );
        if !language.has_formula() {
            let nfa = Naming::for_closures(&language, &budget)
                .unwrap()
                .0
                .nfa
                .diagram(|state| state.to_string());
            assert_eq!(minimal(&again(nfa)), minimal(&language), "{language}");
        }
    }
}

#[test]
fn any_names_survive_the_text_format() {
    let names = [
        "a",
        "a, b",
        "b -> a",
        "a, b -> a",
        "",
        " a",
        "x (S)",
        "Transitions:",
        "two\nlines",
        "(F)",
        "b",
    ];
    let nodes = names
        .iter()
        .map(|&name| Node {
            name: name.into(),
            is_start: true,
            ..Node::default()
        })
        .collect();
    let arrows = (0..names.len() as u32)
        .map(|from| Arrow {
            from,
            label: None,
            to: (from + 1) % names.len() as u32,
        })
        .collect();
    let loaded = reloaded(
        Diagram {
            nodes,
            arrows,
            sets: Vec::new(),
        },
        FileFormat::Json,
        &LineEnd::Lf.universe(),
    );
    let again = reloaded(loaded.clone(), FileFormat::Text, &LineEnd::Lf.universe());
    assert_eq!(
        saved(again, FileFormat::Json, &LineEnd::Lf.universe()),
        saved(loaded, FileFormat::Json, &LineEnd::Lf.universe())
    );
}
