//! The locator against the oracle.

use std::convert::Infallible;
use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::kernels::Isa;
use crate::limits::DEFAULT_MEMORY;
use crate::pattern::{Extent, Language};
use crate::syntax::Ast;
use crate::testing::{Oracle, Recipe, check_matches, language_of, operand_of, random_tuning};
use crate::tuning::Tuning;

const PREFERENCES: [Preference; 4] = [
    Preference::Longest,
    Preference::First,
    Preference::Shortest,
    Preference::Every,
];

fn check_random(seed: u64, recipe: Recipe, depth: usize, pieces: usize, rounds: usize) {
    let (mut rng, mut count) = (Rng::with_seed(seed), 0);
    for _ in 0..rounds {
        let mut language = recipe.language(&mut rng, depth);
        if language.extent == Extent::WholeLine && rng.usize(..4) > 0 {
            language.extent = Extent::Anywhere;
        }
        let lines = [(); 8].map(|()| recipe.line(&mut rng, pieces, language.line_end));
        let list = &language.main.expressions;
        // No engine says in which order the ways through a mirrored atomic group come.
        let is_unordered = language.reverse && list.texts().any(|text| text.contains("(?>"));
        for preference in PREFERENCES {
            let is_defined = match preference {
                Preference::Every => !list.has_tree(Ast::has_keep),
                Preference::Shortest => true,
                _ => !is_unordered,
            };
            if !is_defined {
                continue;
            }
            let wanted = Locating {
                preference,
                groups: rng.choice([0, 0, 1, 9]).unwrap() * u32::from(!is_unordered),
                needs_rule: rng.bool(),
                takes_empty: rng.bool() && preference != Preference::Every,
                only_first: rng.bool(),
            };
            let isa = rng.choice(Isa::available()).unwrap();
            let lines = lines.each_ref().map(Vec::as_slice);
            count += check_matches(&language, &lines, wanted, isa, random_tuning(&mut rng));
        }
    }
    assert!(count > 10 * rounds, "{count}");
}

#[test]
fn matches_and_groups_are_those_of_the_oracle() {
    check_random(1, Recipe::ANCHORED, 3, 9, 1_500);
}

#[test]
fn so_they_are_in_any_bytes() {
    check_random(2, Recipe::AWKWARD, 2, 12, 1_000);
}

#[test]
fn so_they_are_with_lookaround() {
    check_random(7, Recipe::ANCHORED.looking_around(), 2, 9, 1_500);
    check_random(8, Recipe::ANCHORED.looking_around(), 3, 7, 500);
    check_random(9, Recipe::AWKWARD.looking_around(), 2, 10, 700);
    check_random(10, Recipe::WORDS.looking_around(), 1, 20, 300);
}

#[test]
fn so_they_are_for_lists_of_words() {
    check_random(3, Recipe::WORDS, 0, 20, 1_000);
    check_random(4, Recipe::WORDS, 1, 20, 500);
}

#[test]
fn so_they_are_in_lines_longer_than_a_vector() {
    let recipe = Recipe {
        leaves: &[
            "a", "b", "(a+)", ".*", "(.*?)", "[^b]*", r"\w+", "é", " ", r"\b", "a{9}", ".{0,20}",
            "$",
        ],
        pieces: &[
            b"a",
            b"b",
            b" ",
            b"\xC3\xA9",
            b"\xA9",
            &[b'a'; 9],
            &[b'c'; 30],
        ],
        looks_around: false,
    };
    check_random(5, recipe, 1, 12, 30);
}

#[test]
fn the_rules_of_a_line_are_those_that_match_it_alone() {
    let recipe = Recipe {
        leaves: &[
            "a",
            "ab",
            "ba",
            "abab",
            "aaaaaa",
            "ababababab",
            "k",
            "ak",
            "é",
            "€",
            " ",
            "[ab]",
            "[a-k]{9}",
            ".*",
            "a.*b",
            "ab.*a.*k",
            r"\b",
            r"\r",
        ],
        ..Recipe::AWKWARD
    };
    let (mut rng, mut count) = (Rng::with_seed(6), 0);
    for round in 0..600 {
        let recipe = Recipe {
            looks_around: round % 4 == 0,
            ..recipe
        };
        let depth = rng.usize(..2);
        let texts = Vec::from_iter(
            (0..rng.usize(..30))
                .map(|_| recipe.expression(&mut rng, depth) + &recipe.expression(&mut rng, 0)),
        );
        let language = Language {
            main: operand_of(&texts, rng.usize(..3) == 0),
            ..recipe.language(&mut rng, 0)
        };
        let (oracle, isa) = (
            Oracle::new(&language),
            rng.choice(Isa::available()).unwrap(),
        );
        let shared = Classifiers::new(
            &language,
            Which::All,
            DEFAULT_MEMORY,
            isa,
            random_tuning(&mut rng),
        );
        let mut classifier = Classifier::new(Arc::new(shared.unwrap()));
        for _ in 0..5 {
            let line = recipe.line(&mut rng, 12, language.line_end);
            // What follows makes a sample in which the factors are rare, or common.
            let onwards = [&line[..], &[rng.choice(*b"a#").unwrap(); 2_000]].concat();
            let rules = classifier.rules(Text {
                onwards: &onwards,
                length: line.len(),
            });
            assert_eq!(
                rules,
                oracle.rules(&line),
                "{language} in {}",
                line.escape_ascii()
            );
            count += rules.len();
        }
    }
    assert!(count > 2_000, "{count}");
}

/// Each of these would take hours if every walk read to the end of the line.
#[test]
fn no_line_is_read_again_and_again() {
    let line = "ab".repeat(400_000);
    for (expressions, preference, expected) in [
        (&["(.*c)|(a)"][..], Preference::Longest, 400_000),
        (&["(?:abab)*c|."], Preference::First, 800_000),
        (&["(.*c)?"], Preference::Shortest, 0),
        (&["a(.a)*c|b"], Preference::Every, 400_000),
        (&["(.b|.a)+c", "b"], Preference::Longest, 400_000),
        (&["ab", "b.*"], Preference::Longest, 400_000),
        (&["[a]b", "b.*", "a.*c"], Preference::Longest, 400_000),
        (&["[a]b", "a.*", "b.*"], Preference::First, 400_000),
        (&["[a]b", "a.*$", "a.+$"], Preference::Shortest, 400_000),
        (&["(?<=^.*)a(?=(..)*b$)(?!.*c)"], Preference::First, 400_000),
        (&[".(?=.*c)|a"], Preference::Longest, 400_000),
        (&["(?>.*)c|b"], Preference::First, 400_000),
    ] {
        let language = Language {
            extent: Extent::Anywhere,
            ..language_of(expressions)
        };
        let wanted = Locating {
            preference,
            groups: 2,
            ..Locating::default()
        };
        let tuning = Tuning {
            min_listed_words: 1,
            min_separate_rules: 3,
            ..Tuning::default()
        };
        let shared = Locators::new(&language, wanted, DEFAULT_MEMORY, Isa::best(), tuning);
        let (text, mut count) = (
            Text {
                onwards: line.as_bytes(),
                length: line.len(),
            },
            0,
        );
        let mut locator = Locator::new(shared.unwrap());
        locator.see(line.as_bytes());
        if locator.needs_rules {
            locator.expect(&[0, 1, 2]);
        }
        let Ok(()) = locator.each::<Infallible>(text, |_| {
            count += 1;
            Ok(true)
        });
        assert_eq!(count, expected, "{expressions:?}");
    }
}
