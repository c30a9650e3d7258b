//! What follows a backslash in the extended syntax, and the named classes.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::{Assertion, ErrorKind, SyntaxError};
use crate::charset::{CharSet, unicode};

/// The letters that stand for control characters.
pub(super) const CONTROLS: [(char, char); 7] = [
    ('t', '\t'),
    ('n', '\n'),
    ('r', '\r'),
    ('f', '\x0C'),
    ('v', '\x0B'),
    ('e', '\x1B'),
    ('0', '\0'),
];

pub(super) enum Escape {
    Symbol(char),
    Class(CharSet),
    Assertion(Assertion),
    Keep,
}

/// Classes by their spelling. A list repeats the same few, and Unicode's are costly to build.
#[derive(Clone, Debug, Default)]
pub(super) struct ClassCache {
    sets: [FxHashMap<Box<str>, CharSet>; 2],
    pub bytes: usize,
}

impl ClassCache {
    /// The class spelled `spelling`. Case is folded before it is negated.
    pub fn class(
        &mut self,
        spelling: &str,
        ignore_case: bool,
        negated: bool,
        members: impl FnOnce() -> Option<CharSet>,
    ) -> Option<CharSet> {
        let sets = &mut self.sets[usize::from(ignore_case)];
        if let Some(set) = sets.get(spelling) {
            return Some(set.clone());
        }
        let set = unicode::cases(&members()?, ignore_case);
        let set = if negated { set.complement() } else { set };
        self.bytes += spelling.len() + size_of_val(set.ranges());
        sets.insert(spelling.into(), set.clone());
        Some(set)
    }
}

/// Reads an escape whose backslash the cursor has just passed.
pub(super) fn read(
    cursor: &mut Cursor,
    ignore_case: bool,
    cache: &mut ClassCache,
) -> Result<Escape, SyntaxError> {
    let start = cursor.offset - 1;
    let letter = cursor
        .next()
        .ok_or(cursor.error(start, ErrorKind::TrailingBackslash))?;
    let assertion = |assertion: Assertion| Ok(Escape::Assertion(assertion));
    let result = match letter {
        'A' => assertion(Assertion::LineStart),
        'z' | 'Z' => assertion(Assertion::LineEnd),
        'K' => Ok(Escape::Keep),
        'b' => assertion(Assertion::WordBoundary),
        'B' => assertion(Assertion::NotWordBoundary),
        '<' => assertion(Assertion::WordStart),
        '>' => assertion(Assertion::WordEnd),
        'x' if cursor.eat("{") => cursor
            .eat_through("}")
            .ok_or(ErrorKind::Unclosed("\\x{"))
            .and_then(code_point),
        'x' => fixed_code_point(cursor, 2),
        'u' => fixed_code_point(cursor, 4),
        'd' | 'D' | 'w' | 'W' | 's' | 'S' | 'p' | 'P' => {
            let name = if matches!(letter, 'p' | 'P') {
                property_name(cursor, start)?
            } else {
                ""
            };
            let members = || match letter.to_ascii_lowercase() {
                'd' => Some(unicode::digit()),
                'w' => Some(unicode::word().clone()),
                's' => Some(unicode::space()),
                _ => unicode::property(name),
            };
            let set = cache.class(
                cursor.since(start),
                ignore_case,
                letter.is_ascii_uppercase(),
                members,
            );
            set.map(Escape::Class).ok_or(ErrorKind::UnknownProperty)
        }
        '1'..='9' | 'k' => Err(ErrorKind::BackReference),
        _ if letter.is_ascii_punctuation() || letter == ' ' => Ok(Escape::Symbol(letter)),
        _ => {
            let control = CONTROLS.iter().find(|control| control.0 == letter);
            control
                .map(|control| Escape::Symbol(control.1))
                .ok_or(ErrorKind::UnknownEscape(letter))
        }
    };
    result.map_err(|kind| cursor.error(start, kind))
}

fn property_name<'a>(cursor: &mut Cursor<'a>, start: usize) -> Result<&'a str, SyntaxError> {
    if cursor.eat("{") {
        return cursor
            .eat_through("}")
            .ok_or(cursor.error(start, ErrorKind::Unclosed("\\p{")));
    }
    let letter = cursor.offset;
    cursor.next();
    Ok(cursor.since(letter))
}

fn fixed_code_point(cursor: &mut Cursor, width: usize) -> Result<Escape, ErrorKind> {
    let digits = cursor
        .rest()
        .get(..width)
        .ok_or(ErrorKind::MalformedCodePoint)?;
    cursor.offset += width;
    code_point(digits)
}

fn code_point(digits: &str) -> Result<Escape, ErrorKind> {
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(ErrorKind::MalformedCodePoint);
    }
    let symbol = u32::from_str_radix(digits, 16)
        .ok()
        .and_then(char::from_u32);
    symbol.map(Escape::Symbol).ok_or(ErrorKind::NotScalarValue)
}
