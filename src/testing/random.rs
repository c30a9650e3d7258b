//! Random expressions, languages and lines, small enough that they often meet.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use crate::charset::LineEnd;
use crate::limits::DEFAULT_MEMORY;
use crate::pattern::{Extent, Language, Operand};
use crate::syntax::{Dialect, ExpressionList, Origin, parse};
use crate::tuning::{Tuning, Walker};

/// Bytes with no LF, most of which start, continue or break UTF-8.
pub(crate) fn awkward_bytes(rng: &mut Rng, max_length: usize) -> Vec<u8> {
    let pool =
        b"a\r\x80\x8F\x90\x9F\xA0\xBD\xBF\xC0\xC2\xD0\xDF\xE0\xE2\xED\xEF\xF0\xF1\xF4\xF5\xFF";
    (0..rng.usize(..=max_length))
        .map(|_| pool[rng.usize(..pool.len())])
        .collect()
}

/// Every string over `symbols`, shortest first and in their order.
pub(crate) fn strings_up_to(symbols: &str, max_length: usize) -> Vec<String> {
    let longer = |strings: &Vec<String>| {
        Some(
            strings
                .iter()
                .flat_map(|start| {
                    symbols
                        .chars()
                        .map(move |symbol| format!("{start}{symbol}"))
                })
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer)
        .take(max_length + 1)
        .flatten()
        .collect()
}

pub(crate) fn operand_of<T: AsRef<str>>(texts: &[T], ignore_case: bool) -> Arc<Operand> {
    let mut list = ExpressionList::new(Dialect {
        ignore_case,
        ..Dialect::default()
    });
    for text in texts {
        list.push(text.as_ref(), &Origin::default(), DEFAULT_MEMORY)
            .unwrap();
    }
    Arc::new(list.into())
}

pub(crate) fn language_of<T: AsRef<str>>(texts: &[T]) -> Language {
    Language {
        main: operand_of(texts, false),
        ..Language::default()
    }
}

/// Each threshold as usual, or so low that a short line or a short list passes it.
pub(crate) fn random_tuning(rng: &mut Rng) -> Tuning {
    let usual = Tuning::default();
    let sieve_bias = rng.choice([0.0, 1.0, 100.0, 100.0]).unwrap();
    let walkers = [
        Walker::BitStreams,
        Walker::Lanes,
        Walker::Pairs,
        Walker::Streams,
    ];
    let walker = rng.choice(walkers).filter(|_| rng.bool());
    let lane_form = rng.choice([None, Some(0), Some(1)]).unwrap();
    let mut either =
        |usual: usize, low: Range<usize>| if rng.bool() { usual } else { rng.usize(low) };
    Tuning {
        max_factored_depth: either(usual.max_factored_depth, 0..3),
        max_needle: either(usual.max_needle, 1..4),
        max_needle_copies: either(usual.max_needle_copies as usize, 1..3) as u32,
        max_needle_branches: either(usual.max_needle_branches, 1..4),
        max_analysed_size: either(usual.max_analysed_size, 0..40),
        max_probed_needles: either(usual.max_probed_needles, 1..12),
        stretch_bytes: either(usual.stretch_bytes, 1..300),
        max_candidates: either(usual.max_candidates, 0..8),
        dense_line_bytes: either(usual.dense_line_bytes, 0..30),
        min_listed_words: either(usual.min_listed_words, 1..4),
        min_separate_words: either(usual.min_separate_words, 1..4),
        min_hashed_bytes: either(usual.min_hashed_bytes, 0..3),
        min_long_words: either(usual.min_long_words, 0..2),
        max_word_automaton: either(usual.max_word_automaton, 0..20),
        lookup_cycles_per_byte: either(usual.lookup_cycles_per_byte, 0..2),
        min_table_bytes: either(0, 0..2_000),
        min_planned_bytes: either(0, 0..2_000),
        sample_bytes: either(usual.sample_bytes, 1..200),
        review_cycles: either(usual.review_cycles, 0..200),
        greatest_review_interval: either(usual.greatest_review_interval, 0..200),
        max_small_nfa: either(usual.max_small_nfa, 0..20),
        block_bytes: either(usual.block_bytes, 1..100),
        min_sliced_bytes: either(0, 0..2_000),
        max_overrun: either(usual.max_overrun, 1..20),
        min_packed_lines: either(usual.min_packed_lines, 0..3),
        max_packed_bytes: either(usual.max_packed_bytes, 0..2_000),
        bytes_per_look: either(usual.bytes_per_look, 1..5),
        look_behind: either(usual.look_behind, 0..6),
        look_ahead: either(usual.look_ahead, 0..6),
        free_learning: either(usual.free_learning, 0..20_000),
        max_cache_bytes: either(usual.max_cache_bytes, 0..4_000),
        max_rereads: either(usual.max_rereads, 0..2),
        checkpoint_bytes: either(1, 1..4),
        verdict_bytes: either(1, 1..5),
        failed_walk_share: either(usual.failed_walk_share, 0..1),
        sought_bytes: either(usual.sought_bytes, 1..6),
        matches_at_a_time: either(usual.matches_at_a_time, 1..3),
        trail_steps: either(usual.trail_steps, 1..4),
        max_sieved_words: either(usual.max_sieved_words, 0..3),
        min_classified_patterns: either(usual.min_classified_patterns, 0..2),
        min_separate_rules: either(usual.min_separate_rules, 1..3),
        max_bit_steps: either(usual.max_bit_steps, 0..40),
        max_bit_cycles: either(usual.max_bit_cycles, 0..40),
        bytes_per_asked_line: either(usual.bytes_per_asked_line, 0..3),
        bytes_per_passed_line: either(usual.bytes_per_passed_line, 0..2),
        min_clue_bytes: either(usual.min_clue_bytes, 1..2),
        sieve_bias,
        walker,
        lane_form,
    }
}

/// What expressions and lines are made of.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub leaves: &'static [&'static str],
    pub pieces: &'static [&'static [u8]],
    /// Whether lookaround, atomic groups and `\K` are mixed in.
    pub looks_around: bool,
}

impl Recipe {
    /// Few enough symbols that all short strings can be tried: `a`, `b`, `c` and `0` stand for all.
    pub const PLAIN: Self = Self {
        leaves: &["a", "a", "b", "b", "c", "[ab]", "[^a]", ".", "()", "ab"],
        pieces: &[b"a", b"b", b"c"],
        looks_around: false,
    };
    pub const ANCHORED: Self = Self {
        leaves: &[
            "a", "a", "b", "b", "c", "[ab]", "[^a]", ".", "()", "^", "$", r"[^\s\S]",
        ],
        ..Self::PLAIN
    };
    pub const WORDS: Self = Self {
        leaves: &[
            "a",
            "ab",
            "ba",
            "aba",
            "k",
            "é",
            "я",
            " ",
            "abab",
            "aaaaaa",
            "ababababab",
            "€",
        ],
        ..Self::AWKWARD
    };
    pub const AWKWARD: Self = Self {
        leaves: &[
            "a",
            "a",
            "b",
            "ab",
            "ba",
            " ",
            "k",
            "é",
            "я",
            "€",
            "😀",
            ".",
            "[ab]",
            "[^a]",
            "[а-яk]",
            r"\w",
            r"\W",
            r"\s",
            r"\r",
            r"\n",
            r"\x{FFFD}",
            "()",
            "^",
            "$",
            r"\b",
            r"\B",
            r"\<",
            r"\>",
        ],
        pieces: &[
            b"a",
            b"a",
            b"a",
            b"a",
            b"b",
            b"b",
            b"ab",
            b"ab",
            b"abab",
            b"aaa",
            b" ",
            b" ",
            b"A",
            b"k",
            b"\r",
            b"\0",
            b"\x7F",
            "\u{212A}".as_bytes(),
            "é".as_bytes(),
            "É".as_bytes(),
            "я".as_bytes(),
            "€".as_bytes(),
            "😀".as_bytes(),
            "\u{FFFD}".as_bytes(),
            b"\xE2\x82",
            b"\xC3",
            b"\xA9",
            b"\xFF",
        ],
        looks_around: false,
    };

    pub fn looking_around(self) -> Self {
        Self {
            looks_around: true,
            ..self
        }
    }

    pub fn expression(self, rng: &mut Rng, depth: usize) -> String {
        let plain = self.operation(rng, depth);
        if !self.looks_around {
            return plain;
        }
        let text = match rng.usize(..20) {
            0..=6 => format!(
                "(?{}{plain})",
                ["=", "!", "<=", "<!", ">", ">"][rng.usize(..6)]
            ),
            7 => format!(r"{plain}\K"),
            _ => return plain,
        };
        // Not all may stand inside lookaround.
        parse(&text, Dialect::default()).map_or(plain, |_| text)
    }

    fn operation(self, rng: &mut Rng, depth: usize) -> String {
        let mut parts =
            |count: usize| Vec::from_iter((0..count).map(|_| self.expression(rng, depth - 1)));
        match depth {
            0 => self.leaves[rng.usize(..self.leaves.len())].into(),
            _ => {
                let parts = parts(3);
                match rng.usize(..10) {
                    0..=1 => self.expression(rng, 0),
                    2..=4 => parts[..rng.usize(2..=3)].concat(),
                    5..=6 => format!("({})", parts[..rng.usize(2..=3)].join("|")),
                    _ => format!(
                        "({}){}",
                        parts[0],
                        rng.choice([
                            "*", "*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}", "{0}", "{1}",
                            "*?", "{1,2}?"
                        ])
                        .unwrap()
                    ),
                }
            }
        }
    }

    /// With every flag that shapes a language, now and then.
    pub fn language(self, rng: &mut Rng, depth: usize) -> Language {
        let ignore_case = rng.usize(..5) == 0;
        let operand = |rng: &mut Rng, count: usize| {
            operand_of(
                &Vec::from_iter((0..count).map(|_| self.expression(rng, depth))),
                ignore_case,
            )
        };
        let conditions =
            |rng: &mut Rng| Vec::from_iter((rng.usize(..7) == 0).then(|| operand(rng, 1)));
        let count = rng.choice([1, 1, 1, 1, 2, 3, 12]).unwrap();
        Language {
            main: operand(rng, if depth > 1 { count.min(2) } else { count }),
            required: conditions(rng),
            excluded: conditions(rng),
            extent: rng
                .choice([
                    Extent::WholeLine,
                    Extent::WholeLine,
                    Extent::Anywhere,
                    Extent::Anywhere,
                    Extent::WholeWords,
                ])
                .unwrap(),
            reverse: rng.usize(..8) == 0,
            invert: rng.usize(..6) == 0,
            line_end: rng
                .choice([
                    LineEnd::LfOrCrlf,
                    LineEnd::LfOrCrlf,
                    LineEnd::Lf,
                    LineEnd::Nul,
                ])
                .unwrap(),
            ..Language::default()
        }
    }

    /// Without a terminator. Where that is NUL, LF takes the place of NUL as a symbol.
    pub fn line(self, rng: &mut Rng, max_pieces: usize, line_end: LineEnd) -> Vec<u8> {
        let pool = &self.pieces[..if rng.bool() {
            self.pieces.len().min(14)
        } else {
            self.pieces.len()
        }];
        let bytes = (0..rng.usize(..=max_pieces)).flat_map(|_| pool[rng.usize(..pool.len())]);
        bytes
            .map(|&byte| if byte == line_end.byte() { b'\n' } else { byte })
            .collect()
    }
}
