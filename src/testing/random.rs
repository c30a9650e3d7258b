//! Random expressions, languages and lines, small enough that they often meet.

use std::sync::Arc;

use fastrand::Rng;

use crate::charset::LineEnd;
use crate::limits::DEFAULT_MEMORY;
use crate::pattern::{Extent, Language, Operand};
use crate::syntax::{Dialect, ExpressionList, Origin};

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

fn operand_of<T: AsRef<str>>(texts: &[T], ignore_case: bool) -> Arc<Operand> {
    let mut list = ExpressionList::new(Dialect {
        ignore_case,
        ..Dialect::default()
    });
    for text in texts {
        list.push(text.as_ref(), Origin::default(), DEFAULT_MEMORY)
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

/// What expressions and lines are made of.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub leaves: &'static [&'static str],
    pub pieces: &'static [&'static [u8]],
}

impl Recipe {
    /// Few enough symbols that all short strings can be tried: `a`, `b`, `c` and `0` stand for all.
    pub const PLAIN: Self = Self {
        leaves: &["a", "a", "b", "b", "c", "[ab]", "[^a]", ".", "()", "ab"],
        pieces: &[b"a", b"b", b"c"],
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
    };

    pub fn expression(self, rng: &mut Rng, depth: usize) -> String {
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
