//! Every kernel against the oracle, and the oracle against the `regex` crate.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use fastrand::Rng;

use super::narrow::Narrowing;
use super::words::WordList;
use crate::charset::{CharSet, LineEnd, unicode, utf8};
use crate::dfa::minimal_diagram;
use crate::kernels::Isa;
use crate::limits::{Budget, DEFAULT_MEMORY};
use crate::pattern::{Extent, Language, Need};
use crate::testing::{
    Forcing, Oracle, Recipe, awkward_bytes, check_engines, language_of, operand_of, random_tuning,
};
use crate::tuning::Tuning;

/// Blocks of a few distinct lines in random order, so that each meets every kind of edge.
fn blocks_of(
    rng: &mut Rng,
    lines: &[Vec<u8>],
    line_end: LineEnd,
    counts: &[usize],
) -> Vec<Vec<u8>> {
    let endings: &[&[u8]] = if line_end == LineEnd::Nul {
        &[b"\0"]
    } else {
        &[&b"\n"[..], b"\n", b"\r\n"][..rng.usize(2..=3)]
    };
    let mut line = || {
        [
            &lines[rng.usize(..lines.len())][..],
            endings[rng.usize(..endings.len())],
        ]
        .concat()
    };
    counts
        .iter()
        .map(|&count| (0..count).flat_map(|_| line()).collect())
        .collect()
}

fn forced_and_random_tunings(rng: &mut Rng) -> Vec<Tuning> {
    let random = [(); 5].map(|()| random_tuning(rng));
    Forcing::ALL
        .map(Forcing::tuning)
        .into_iter()
        .chain(random)
        .collect()
}

/// Returns what `--stats` would say.
fn check_random_languages(seed: u64, recipe: Recipe, depth: usize, rounds: usize) -> String {
    let (mut rng, mut stats) = (Rng::with_seed(seed), String::new());
    for round in 0..rounds {
        let mut language = recipe.language(&mut rng, depth);
        if round % 10 == 0 {
            let saved = language_of(&[recipe.expression(&mut rng, 1)]);
            let automaton = minimal_diagram(&saved, &Budget::default()).unwrap();
            Arc::make_mut(&mut language.main).automata.push(automaton);
        }
        if round % 8 == 3 {
            // Of the recipes' symbols it leaves out just a few, so that there are lines of both kinds.
            static ALPHABET: LazyLock<CharSet> =
                LazyLock::new(|| CharSet::from_iter("c \u{FFFD}".chars()).complement());
            language.alphabet = Some(&ALPHABET);
            language.takes_strays = round % 16 == 3;
        }
        let lines: Vec<Vec<u8>> = (0..40)
            .map(|index| recipe.line(&mut rng, 1 + index / 5, language.line_end))
            .collect();
        let counts = [rng.usize(1..1200), 0, 1, rng.usize(..200)];
        let blocks = blocks_of(&mut rng, &lines, language.line_end, &counts);
        stats += &check_engines(&language, &blocks, &forced_and_random_tunings(&mut rng));
    }
    stats
}

#[test]
fn every_kernel_agrees_with_the_oracle() {
    let stats = check_random_languages(1, Recipe::AWKWARD, 2, 150);
    let scalar = [
        "substring",
        "hashed",
        "pairs",
        "streams",
        "byte-dfa",
        "shift-and",
        "lazy-dfa",
    ];
    let vector = [
        "compares",
        "teddy",
        "looks",
        "bit-streams",
        "one group",
        "groups",
        "ranges",
    ];
    let has_vectors = Isa::best().abilities().has_vectors;
    for kernel in scalar.iter().chain(vector.iter().filter(|_| has_vectors)) {
        assert!(stats.contains(kernel), "{kernel} was never tried");
    }
    let is_missing = |name: &&str| Isa::available().iter().all(|isa| isa.name() != *name);
    for name in Isa::names().into_iter().filter(is_missing) {
        // The harness would swallow what `eprintln!` writes.
        writeln!(
            io::stderr(),
            "skipped: the kernels for {name}, which this processor lacks"
        )
        .unwrap();
    }
}

#[test]
fn deep_expressions_agree_with_the_oracle() {
    check_random_languages(2, Recipe::ANCHORED, 4, 80);
}

#[test]
fn literals_and_word_lists_agree_with_the_oracle() {
    check_random_languages(3, Recipe::WORDS, 0, 120);
    check_random_languages(4, Recipe::WORDS, 1, 120);
}

#[test]
fn every_kernel_agrees_on_lookaround() {
    check_random_languages(5, Recipe::AWKWARD.looking_around(), 2, 80);
    check_random_languages(6, Recipe::WORDS.looking_around(), 1, 60);
}

#[test]
fn needles_that_are_cut_short_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(12);
    let factors = [
        ("a{3}", "aaa"),
        ("b{2,3}", "bbb"),
        ("(ab|ba)", "ba"),
        ("(a|bb|kk)", "bb"),
        ("k", "k"),
    ];
    for _ in 0..100 {
        let chosen = Vec::from_iter((0..rng.usize(1..5)).map(|_| rng.choice(factors).unwrap()));
        let (expression, member): (String, String) = chosen.into_iter().unzip();
        let near_misses = (0..member.len()).map(|at| [&member[..at], &member[at + 1..]].concat());
        let lines = Vec::from_iter(near_misses.chain([member.clone()]).map(String::into_bytes));
        let language = Language {
            extent: Extent::Anywhere,
            ..language_of(&[expression])
        };
        let tunings = [(); 3].map(|()| Tuning {
            max_needle: rng.usize(1..12),
            max_needle_copies: rng.u32(1..4),
            max_needle_branches: rng.usize(1..8),
            ..Forcing::Sieve.tuning()
        });
        check_engines(
            &language,
            &blocks_of(&mut rng, &lines, language.line_end, &[60]),
            &tunings,
        );
    }
}

#[test]
fn words_that_overlap_agree_with_the_oracle() {
    let (mut rng, mut stats) = (Rng::with_seed(11), String::new());
    for round in 0..120 {
        let pieces = [&["a", "a", "a", "b"][..], &["a", "a", " ", "é", "É", "ab"]][round % 2];
        let text = |rng: &mut Rng, lengths: Range<usize>| {
            String::from_iter((0..rng.usize(lengths)).map(|_| *rng.choice(pieces).unwrap()))
        };
        let shortest = rng.choice([1, 3, 6, 8]).unwrap();
        let mut rules = Vec::from_iter((0..rng.usize(1..12)).map(|_| text(&mut rng, shortest..12)));
        let mut lines = Vec::from_iter((0..20).map(|_| text(&mut rng, 0..20)));
        // A word that is cut short just before another one is where a search must fall back.
        lines.extend(rules.windows(2).map(|pair| {
            let cut = pair[0].floor_char_boundary(rng.usize(..pair[0].len()));
            [&pair[0][..cut], &pair[1]].concat()
        }));
        rules.extend((round % 3 == 0).then(|| "b.b".into()));
        let language = Language {
            main: operand_of(&rules, rng.bool()),
            excluded: Vec::from_iter(rng.bool().then(|| operand_of(&["bb"], false))),
            extent: rng.choice([Extent::Anywhere, Extent::WholeWords]).unwrap(),
            ..Language::default()
        };
        let lines = Vec::from_iter(lines.into_iter().map(String::into_bytes));
        let blocks = blocks_of(&mut rng, &lines, language.line_end, &[150, 50]);
        let tunings = [Forcing::Hashing, Forcing::AhoCorasick].map(Forcing::tuning);
        let with_long_tier = tunings.map(|tuning| Tuning {
            min_long_words: 1,
            ..tuning
        });
        stats += &check_engines(&language, &blocks, &[tunings, with_long_tier].concat());
    }
    assert!(stats.contains("aho-corasick"));
}

#[test]
fn conditions_beside_a_long_list_hold_in_any_order() {
    let mut rng = Rng::with_seed(11);
    let tuning = Tuning {
        min_separate_words: 3,
        max_word_automaton: 6,
        ..Tuning::default()
    };
    for _ in 0..150 {
        let mut word = |length: usize| {
            String::from_iter((0..length).map(|_| rng.choice(['a', 'b', 'c', 'A']).unwrap()))
        };
        let lines = Vec::from_iter((0..40).map(|_| word(8).into_bytes()));
        let words = Vec::from_iter((0..30).map(|index| word(1 + index % 4)));
        let mut operands = |most: usize| {
            Vec::from_iter((0..rng.usize(..=most)).map(|_| {
                let count = rng.usize(1..=4);
                operand_of(&rng.choose_multiple(&words, count), rng.bool())
            }))
        };
        let (required, excluded) = (operands(2), operands(3));
        let language = Language {
            required,
            excluded,
            extent: Extent::Anywhere,
            invert: rng.bool(),
            ..language_of(&rng.choose_multiple(&words, 3))
        };
        let blocks = blocks_of(&mut rng, &lines, language.line_end, &[40, 40, 40]);
        check_engines(&language, &blocks, &[tuning]);
    }
}

#[test]
fn rules_may_differ_only_deep_in_their_first_factor() {
    let shared = "ab".repeat(200);
    let rules = ["p):x", "q):y", "p):z"].map(|end| format!("({shared}|u{end}"));
    let block = format!("up:x\nup:y\nup:z\nuq:x\nuq:y\n{shared}:y\n");
    check_engines(&language_of(&rules), &[block.into()], &[Tuning::default()]);
}

#[test]
fn a_list_may_have_more_lengths_than_a_mask_has_bits() {
    let words = Vec::from_iter((4..140).map(|count| "a".repeat(count) + "b"));
    let language = Language {
        extent: Extent::WholeWords,
        ..language_of(&words)
    };
    let block =
        String::from_iter([3, 4, 67, 68, 69, 132, 139, 140].map(|count| "a".repeat(count) + "b\n"));
    let never = Tuning {
        lookup_cycles_per_byte: usize::MAX,
        ..Forcing::Hashing.tuning()
    };
    check_engines(
        &language,
        &[block.into()],
        &[never, Forcing::AhoCorasick.tuning()],
    );
}

#[test]
fn a_list_keeps_the_rule_of_each_word() {
    let language = Language {
        reverse: true,
        ..language_of(&["ab", "x.", "cd|ef", "ab"])
    };
    let patterns = language.patterns(&language.main, Need::Lines);
    let words = patterns
        .iter()
        .filter_map(|pattern| Some((pattern.rule, pattern.word()?)));
    let list = WordList::new(words, patterns.setting, DEFAULT_MEMORY, &Tuning::default());
    let rules = ["ba", "dc", "fe", "ab"].map(|word| list.rule_of(word.as_bytes()));
    assert_eq!(rules, [Some(0), Some(2), Some(2), None]);
}

#[test]
fn lines_longer_than_a_slice_are_decided() {
    let mut rng = Rng::with_seed(5);
    let mut lines = vec![b"".to_vec(), b"ab".to_vec(), b"abb".to_vec()];
    for length in [61, 64, 511, 513, 4_000, 17_000] {
        lines.extend([b"abb", b"bab"].map(|end| [&b"ab".repeat(length / 2)[..], end].concat()));
    }
    for expression in ["[ab]*abb", "(ab)*abb|x"] {
        let mut blocks = blocks_of(&mut rng, &lines, LineEnd::LfOrCrlf, &[1, 40]);
        blocks.push(
            [
                blocks_of(&mut rng, &lines[..3], LineEnd::LfOrCrlf, &[3_000]),
                blocks.clone(),
            ]
            .concat()
            .concat(),
        );
        let caching: Vec<_> = Forcing::ALL
            .into_iter()
            .filter(|&forcing| forcing != Forcing::NoCache)
            .map(Forcing::tuning)
            .collect();
        check_engines(&language_of(&[expression]), &blocks, &caching);
    }
}

#[test]
fn bit_streams_carry_from_tile_to_tile() {
    let mut rng = Rng::with_seed(13);
    let expressions = [
        "a{70}b",
        "[ab]{33,100}",
        "ba{0,37}b",
        "(a{5}|b)+",
        "((ab)*a{2,})*b",
        r".*\bb\w*\b.*",
        "a.*b$",
        "^b.{64}",
        r"[^b]*b\r?",
        r"\B",
        ".{3}я+",
    ];
    for expression in expressions {
        // Blank stretches let steps be skipped, and the runs end on either side of each edge.
        let line = |rng: &mut Rng| {
            let pieces = [
                &b"a"[..],
                b"a",
                b"a",
                b"b",
                b"ab",
                b" ",
                b"\r",
                "я".as_bytes(),
                b"\xD1",
            ];
            let pieces = &pieces[..rng.choice([4, 7, 9]).unwrap()];
            let run = |_| {
                rng.choice(pieces)
                    .unwrap()
                    .repeat(rng.choice([1, 1, 5, 37, 70]).unwrap())
            };
            Vec::from_iter((0..4).flat_map(run))
        };
        let lines = Vec::from_iter((0..30).map(|_| line(&mut rng)));
        let mut blocks = blocks_of(&mut rng, &lines, LineEnd::LfOrCrlf, &[400]);
        for before_edge in (0..80).step_by(3) {
            let blank = b"-\n".repeat((8 << 10) / 2 - before_edge / 2);
            let last = &lines[before_edge % lines.len()];
            blocks.push([&b"\n"[..before_edge % 2], &blank, last, b"\r\n", &blank].concat());
        }
        for extent in [Extent::WholeLine, Extent::Anywhere] {
            let language = Language {
                extent,
                ..language_of(&[expression])
            };
            let stats = check_engines(&language, &blocks, &[Forcing::BitStreams.tuning()]);
            assert_eq!(
                stats.contains("bit-streams"),
                Isa::best().abilities().has_vectors
            );
        }
    }
}

#[test]
fn narrowing_cuts_symbols_as_the_decoder_does() {
    let mut rng = Rng::with_seed(14);
    let sets = [
        unicode::word().clone(),
        CharSet::single(char::REPLACEMENT_CHARACTER),
    ];
    let narrowing = Narrowing::new(&sets, LineEnd::Lf).unwrap();
    for _ in 0..20_000 {
        let line = [awkward_bytes(&mut rng, 12), b"\n".into()].concat();
        let (text, mut out) = ([&line[..], &[0x80; 8]].concat(), [0; 32]);
        let length = narrowing.write(&text, line.len(), &mut out, &mut 0);
        for (number, set) in sets.iter().enumerate() {
            let narrowed = out[..length]
                .iter()
                .map(|&byte| narrowing.has(number, set, byte));
            assert!(
                narrowed.eq(utf8::symbols(&line).map(|symbol| set.contains(symbol))),
                "{line:x?}"
            );
        }
    }
}

#[test]
fn more_kinds_of_symbols_than_bytes_are_left_to_the_dfa() {
    let mut rng = Rng::with_seed(15);
    for count in [127, 128] {
        let rules = Vec::from_iter(('一'..).take(count).map(|symbol| format!("{symbol}.")));
        let lines = Vec::from_iter(
            ('一'..)
                .take(130)
                .map(|symbol| format!("{symbol}я").into_bytes()),
        );
        let blocks = blocks_of(&mut rng, &lines, LineEnd::LfOrCrlf, &[500]);
        check_engines(
            &language_of(&rules),
            &blocks,
            &[Forcing::BitStreams.tuning()],
        );
    }
}

#[test]
fn a_match_around_a_hit_is_cut_between_symbols() {
    let mut rng = Rng::with_seed(10);
    for expression in [
        "[^я]{3}k",
        "k.{25,29}[^я]",
        "[^я].{9,12}k",
        r"k.{26,28}\r",
        r"k.{0,2}\s",
        r"k\x{FFFD}|\x{FFFD}.*k",
    ] {
        let side = |rng: &mut Rng| "a".repeat(rng.usize(..2)) + &"я".repeat(rng.usize(..32));
        let lines: Vec<Vec<u8>> = (0..40)
            .map(|_| format!("{}k{}", side(&mut rng), side(&mut rng)).into())
            .collect();
        let blocks = blocks_of(&mut rng, &lines, LineEnd::LfOrCrlf, &[100]);
        check_engines(
            &Language {
                extent: Extent::Anywhere,
                ..language_of(&[expression])
            },
            &blocks,
            &[Forcing::Looks.tuning()],
        );
    }
}

#[test]
fn single_lines_are_sieved_at_every_length_around_a_vector() {
    let mut rng = Rng::with_seed(13);
    let recipe = Recipe::WORDS;
    for _ in 0..150 {
        let depth = rng.usize(..2);
        let language = Language {
            extent: Extent::Anywhere,
            ..recipe.language(&mut rng, depth)
        };
        let padding = rng.choice([20, 60, 400]).unwrap();
        let mut line = |_| {
            let [before, after] = [rng.usize(..padding), rng.usize(..padding) * rng.usize(..2)];
            let middle = recipe.line(&mut rng, 3, language.line_end);
            [vec![b'~'; before], middle, vec![b'~'; after]].concat()
        };
        let lines = Vec::from_iter((0..30).map(&mut line));
        let blocks = blocks_of(&mut rng, &lines, language.line_end, &[12; 4]);
        let tunings = [Forcing::Sieve.tuning(), random_tuning(&mut rng)];
        check_engines(&language, &blocks, &tunings);
    }
}

#[test]
fn masks_of_several_words_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(6);
    for count in [60, 63, 64, 126, 200, 600] {
        let lines: Vec<Vec<u8>> = (0..12)
            .map(|_| {
                (0..count + rng.usize(..4))
                    .map(|_| b"ab"[rng.usize(..2)])
                    .collect()
            })
            .collect();
        let blocks = blocks_of(&mut rng, &lines, LineEnd::LfOrCrlf, &[30]);
        assert!(
            check_engines(
                &language_of(&[format!("[ab]*a[ab]{{{count}}}")]),
                &blocks,
                &[Forcing::ShiftAnd.tuning()]
            )
            .contains("shift-and")
        );
    }
}

#[test]
fn the_oracle_agrees_with_the_regex_crate() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..300 {
        let expression = format!(
            "{}{}",
            if rng.bool() { "" } else { "(?i)" },
            Recipe::AWKWARD.expression(&mut rng, 3)
        );
        for (extent, wrapped) in [
            (Extent::WholeLine, format!("^(?:{expression})$")),
            (Extent::Anywhere, expression.clone()),
        ] {
            let (ours, theirs) = (
                Oracle::new(&Language {
                    extent,
                    ..language_of(&[&expression])
                }),
                regex::Regex::new(&wrapped).unwrap(),
            );
            for line in (0..20).map(|_| Recipe::AWKWARD.line(&mut rng, 4, LineEnd::Lf)) {
                assert_eq!(
                    ours.accepts(&line),
                    theirs.is_match(&String::from_utf8_lossy(&line)),
                    "{wrapped} on {}",
                    line.escape_ascii()
                );
            }
        }
    }
}
