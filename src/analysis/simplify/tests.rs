//! Each rewrite keeps the language, and each way of writing a term reads back as it.

use fastrand::Rng;

use super::anneal::Annealer;
use super::eliminate::eliminate;
use super::glushkov::Glushkov;
use super::rewrite::{GUESSES, LAWS, Rewriter, Side};
use super::sources::Sources;
use super::spell::{Speller, UNWRITABLE};
use super::term::{Term, Terms};
use super::vocabulary::Vocabulary;
use super::{Goal, simplify};
use crate::analysis::dice::Dice;
use crate::analysis::{Relation, compare};
use crate::charset::{Alphabet, CharSet, LineEnd};
use crate::dfa::minimal_diagram;
use crate::limits::{Budget, DEFAULT_MEMORY, Size};
use crate::pattern::Language;
use crate::syntax::{Dialect, ExpressionList, Origin, Syntax, parse};
use crate::testing::{Recipe, language_of};

fn speller(syntax: Syntax) -> Speller {
    Speller::new(
        Terms::new(Alphabet::new(
            &['a', 'b', 'c', '+'].map(CharSet::single),
            &LineEnd::Lf.universe(),
        )),
        syntax,
        Vocabulary::new(syntax),
    )
}

fn term_of(speller: &mut Speller, text: &str) -> Term {
    speller
        .terms
        .of_tree(&parse(text, Dialect::default()).unwrap())
}

fn is_written_by(language: &Language, text: &str, syntax: Syntax) -> bool {
    let mut list = ExpressionList::new(Dialect::from(syntax));
    list.push(text, &Origin::default(), DEFAULT_MEMORY).unwrap();
    compare(language, &language.plainly(list.into()), &Budget::default())
        .unwrap()
        .relation
        == Ok(Relation::Equal)
}

#[test]
fn printing_then_parsing_keeps_the_language() {
    let mut rng = Rng::with_seed(1);
    let listable = Recipe {
        leaves: &["a", "a", "b", "[ab]", r"\+", "()", "ab"],
        ..Recipe::PLAIN
    };
    for (syntax, recipe) in [
        (Syntax::Extended, Recipe::ANCHORED),
        (Syntax::Basic, Recipe::ANCHORED),
        (Syntax::Basic, listable),
        (Syntax::Core, listable),
        (Syntax::Textbook, listable),
        (Syntax::Fixed, listable),
    ] {
        let (mut speller, mut written) = (speller(syntax), 0);
        for text in (0..500).map(|round| recipe.expression(&mut rng, 1 + round % 3)) {
            let term = term_of(&mut speller, &text);
            if speller.length(term) != UNWRITABLE {
                let spelled = speller.spell(term);
                let saved = speller.length(term) - spelled.chars().count() as u64;
                assert!(saved <= if syntax == Syntax::Basic { 2 } else { 0 });
                assert!(
                    is_written_by(&language_of(&[&text]), &spelled, syntax),
                    "{text} is not {spelled}"
                );
                written += 1;
            }
        }
        assert!(written > 30);
    }
}

/// Each rewrite is applied to terms of a random walk by the laws, so that it meets the shapes it needs.
#[test]
fn laws_keep_the_language_and_glushkov_judges_guesses_rightly() {
    let (mut rng, mut dice, mut speller) = (
        Rng::with_seed(2),
        Dice::default(),
        speller(Syntax::Extended),
    );
    let (mut laws_applied, mut verdicts) = ([0; LAWS.len()], [0; 2]);
    for round in 0..400 {
        let text = match round % 4 {
            0 => format!(
                "({}|{})*",
                Recipe::PLAIN.expression(&mut rng, 1),
                Recipe::PLAIN.expression(&mut rng, 1)
            ),
            1 => Recipe::ANCHORED.expression(&mut rng, 2),
            _ => Recipe::PLAIN.expression(&mut rng, 2),
        };
        let (language, mut term) = (language_of(&[&text]), term_of(&mut speller, &text));
        for _ in 0..40 {
            let (index, side) = (
                rng.usize(..LAWS.len() + GUESSES.len()),
                if rng.bool() { Side::Left } else { Side::Right },
            );
            let rewrite = *LAWS.iter().chain(&GUESSES).nth(index).unwrap();
            let pool = [speller.terms.parts(term), &[term]].concat();
            let Some(next) = rewrite(
                &mut Rewriter {
                    speller: &mut speller,
                    dice: &mut dice,
                    side,
                    pool: &pool,
                },
                term,
            )
            .filter(|&next| next != term) else {
                continue;
            };
            let spelled = speller.spell(next);
            let is_equal = is_written_by(&language, &spelled, Syntax::Extended);
            if let Some(count) = laws_applied.get_mut(index) {
                assert!(
                    is_equal,
                    "law {index} made {spelled} of {}",
                    speller.spell(term)
                );
                (*count, term) = (*count + 1, if spelled.len() < 60 { next } else { term });
            } else if let [Some(a), Some(b)] =
                [term, next].map(|term| Glushkov::of(&mut speller.terms, term))
            {
                assert_eq!(a.equals(&b, &mut 0), is_equal, "{text} against {spelled}");
                verdicts[usize::from(is_equal)] += 1;
            }
        }
    }
    assert!(
        laws_applied.iter().chain(&verdicts).all(|&count| count > 0),
        "{laws_applied:?} {verdicts:?}"
    );
}

#[test]
fn elimination_keeps_the_language_in_any_order() {
    let (mut rng, mut dice, mut speller) = (
        Rng::with_seed(3),
        Dice::default(),
        speller(Syntax::Extended),
    );
    for round in 0..300 {
        let (language, mirror) = (
            language_of(&[Recipe::ANCHORED.expression(&mut rng, 2)]),
            round % 2 == 0,
        );
        let automaton = minimal_diagram(
            &Language {
                reverse: mirror,
                ..language.clone()
            },
            &Budget::default(),
        )
        .unwrap();
        let term = eliminate(&mut speller, &automaton, mirror, Some(&mut dice), u64::MAX).unwrap();
        assert!(
            is_written_by(&language, &speller.spell(term), Syntax::Extended),
            "{language}"
        );
    }
}

#[test]
fn the_result_is_equal_never_longer_and_repeatable() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..60 {
        let text = Recipe::ANCHORED.expression(&mut rng, 3);
        let language = language_of(&[&text]);
        let [first, second] = [(); 2].map(|()| {
            simplify(
                &language,
                Syntax::Extended,
                Goal::Length,
                &Budget::new(Size(8 << 20)),
            )
            .unwrap()
            .text
        });
        assert!(
            first == second
                && first.len() <= text.len()
                && is_written_by(&language, &first, Syntax::Extended),
            "{text} became {first}"
        );
    }
}

#[test]
fn every_first_candidate_is_the_language() {
    let (mut rng, budget) = (Rng::with_seed(5), Budget::default());
    for _ in 0..100 {
        let language = Language {
            line_end: LineEnd::Lf,
            ..Recipe::ANCHORED.language(&mut rng, 2)
        };
        let sources = Sources::of(&language, 100_000, &budget).unwrap();
        let terms = Terms::new(sources.alphabet(&language.universe()));
        let speller = Speller::new(terms, Syntax::Extended, Vocabulary::new(Syntax::Extended));
        let mut annealer = Annealer::new(speller, Goal::Length);
        for term in sources
            .candidates(&mut annealer, 100_000)
            .into_iter()
            .take(4)
        {
            let text = annealer.speller.spell(term);
            assert!(
                is_written_by(&language, &text, Syntax::Extended),
                "{language} is not {text}"
            );
        }
    }
}
