//! The library against the oracle, with thresholds so low that a short text has many blocks.

use std::ops::Range;

use fastrand::Rng;

use super::rules::Rules;
use super::{Regex, RegexSet};
use crate::charset::LineEnd;
use crate::kernels::Isa;
use crate::limits::DEFAULT_MEMORY;
use crate::locate::Locating;
use crate::pattern::{Extent, Language};
use crate::testing::{Oracle, Recipe, random_tuning};

/// Only what `Options` can say.
fn random_rules(rng: &mut Rng, recipe: Recipe, depth: usize) -> Rules {
    let language = Language {
        extent: rng.choice([Extent::WholeLine, Extent::Anywhere]).unwrap(),
        reverse: false,
        invert: false,
        line_end: LineEnd::default(),
        ..recipe.language(rng, depth)
    };
    Rules {
        isa: rng.choice(Isa::available()).unwrap(),
        tuning: random_tuning(rng),
        ..Rules::of(language, DEFAULT_MEMORY)
    }
}

fn random_text(rng: &mut Rng, recipe: Recipe) -> Vec<u8> {
    let pool = [(); 12].map(|()| recipe.line(rng, 8, LineEnd::default()));
    let mut text = Vec::new();
    for _ in 0..rng.choice([0, 1, 3, 200]).unwrap() {
        text.extend(rng.choice(&pool).unwrap());
        text.extend(rng.choice(["\n", "\n", "\r\n"]).unwrap().bytes());
    }
    text.truncate(text.len().saturating_sub(rng.usize(..2)));
    text
}

fn lines_of(text: &[u8]) -> Vec<Range<usize>> {
    let mut start = 0;
    let place = |line: &[u8]| {
        let content = (line.strip_suffix(b"\r\n")).or(line.strip_suffix(b"\n"));
        let range = start..start + content.unwrap_or(line).len();
        start += line.len();
        range
    };
    Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n').map(place))
}

fn for_random_cases(seed: u64, mut check: impl FnMut(Rules, Vec<u8>) -> usize) {
    let (mut rng, mut count) = (Rng::with_seed(seed), 0);
    let recipes = [
        (Recipe::AWKWARD, 2),
        (Recipe::ANCHORED.looking_around(), 2),
        (Recipe::WORDS, 0),
        (Recipe::WORDS, 1),
    ];
    for (recipe, depth) in recipes.into_iter().cycle().take(600) {
        let rules = random_rules(&mut rng, recipe, depth);
        count += check(rules, random_text(&mut rng, recipe));
    }
    assert!(count > 2_000, "{count}");
}

#[test]
fn selected_lines_are_those_of_the_oracle() {
    for_random_cases(1, |rules, text| {
        let (oracle, regex) = (Oracle::new(&rules.language), Regex::of(rules).unwrap());
        let mut expected = lines_of(&text);
        expected.retain(|line| oracle.accepts(&text[line.clone()]));
        let mut asked = lines_of(&text);
        asked.retain(|line| regex.is_match(&text[line.clone()]));
        assert_eq!(asked, expected, "{regex:?}");
        assert_eq!(
            Vec::from_iter(regex.selected_lines(&text)),
            expected,
            "{regex:?}"
        );
        let mut folded = Vec::new();
        regex
            .selected_lines(&text)
            .for_each(|line| folded.push(line));
        assert_eq!(folded, expected);
        let mut lines = regex.selected_lines(&text);
        assert_eq!(lines.next().iter().len() + lines.count(), expected.len());
        assert!(!text.contains(&b'\n') || !regex.is_match(&text));
        expected.len()
    });
}

#[test]
fn matches_groups_and_replacements_are_those_of_the_oracle() {
    const GROUPS: u32 = 4;
    for_random_cases(2, |rules, text| {
        let text = &*String::from_utf8_lossy(&text);
        let conditions = Oracle::new(&rules.language.conditions());
        let oracle = Oracle::new(&Language {
            extent: Extent::Anywhere,
            ..rules.language.clone()
        });
        let wanted = Locating {
            groups: GROUPS,
            takes_empty: true,
            ..Locating::default()
        };
        let mut lines = lines_of(text.as_bytes());
        lines.extend(text.is_empty().then_some(0..0));
        lines.retain(|line| conditions.accepts(&text[line.clone()]));
        let mut expected: Vec<Vec<Option<Range<usize>>>> = Vec::new();
        for line in lines {
            let moved = |part: Range<usize>| line.start + part.start..line.start + part.end;
            for told in oracle.locate(text[line.clone()].as_bytes(), wanted) {
                let groups = [Some(told.span)].into_iter().chain(told.groups);
                expected.push(groups.map(|group| group.map(moved)).collect());
            }
        }

        let regex = Regex::of(rules).unwrap();
        let places = |groups: super::Captures| {
            Vec::from_iter((0..=GROUPS as usize).map(|number| Some(groups.get(number)?.range())))
        };
        assert_eq!(
            Vec::from_iter(regex.captures_iter(text).map(places)),
            expected,
            "{regex:?}"
        );
        assert_eq!(regex.captures(text).map(places).as_ref(), expected.first());
        let spans = Vec::from_iter(expected.iter().filter_map(|groups| groups[0].clone()));
        assert_eq!(
            Vec::from_iter(regex.find_iter(text).map(|it| it.range())),
            spans
        );
        assert_eq!(
            regex.find(text).map(|it| it.range()).as_ref(),
            spans.first()
        );

        let bracketed = |spans: &[Range<usize>]| {
            let mut result = text.to_owned();
            for span in spans.iter().rev() {
                result.insert(span.end, '>');
                result.insert(span.start, '<');
            }
            result
        };
        assert_eq!(regex.replace_all(text, "<$0>").unwrap(), bracketed(&spans));
        let first = &spans[..spans.len().min(1)];
        assert_eq!(regex.replace(text, "<$0>").unwrap(), bracketed(first));
        spans.len()
    });
}

#[test]
fn the_rules_that_match_are_those_of_the_oracle() {
    for_random_cases(3, |rules, text| {
        let (oracle, mut count) = (Oracle::new(&rules.language), 0);
        let indexes = Vec::from_iter(0..rules.language.main.expressions.len());
        let set = RegexSet::of(&rules, indexes).unwrap();
        for line in lines_of(&text).into_iter().map(|line| &text[line]) {
            let rules = oracle.rules(line).into_iter().map(|rule| rule as usize);
            let expected = Vec::from_iter(rules.filter(|_| oracle.accepts(line)));
            assert_eq!(set.matches(line), expected);
            count += expected.len();
        }
        count
    });
}
