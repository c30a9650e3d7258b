//! What follows a backslash in the extended syntax.

use super::classes::ClassCache;
use super::cursor::Cursor;
use super::{Assertion, Dialect, ErrorKind, SyntaxError};
use crate::charset::property::{self, Unknown};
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

/// Reads an escape whose backslash the cursor has just passed.
pub(super) fn read(
    cursor: &mut Cursor,
    dialect: Dialect,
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
        'd' | 'D' | 'w' | 'W' | 's' | 'S' => {
            let members = || Ok(dialect.cases(&lettered_class(letter)));
            let set = cache.class(
                cursor.since(start),
                dialect,
                letter.is_ascii_uppercase(),
                members,
            );
            set.map(Escape::Class)
        }
        'p' | 'P' => property(cursor, start, dialect, cache).map(Escape::Class),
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

fn lettered_class(letter: char) -> CharSet {
    match letter.to_ascii_lowercase() {
        'd' => unicode::digit(),
        'w' => unicode::word().clone(),
        _ => unicode::space(),
    }
}

/// Reads the name after the `\p` or `\P` at `start`.
fn property(
    cursor: &mut Cursor,
    start: usize,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<CharSet, ErrorKind> {
    let (is_capital, after_letter) = (cursor.since(start) == r"\P", cursor.offset);
    let typed = if cursor.eat("{") {
        cursor.eat_through("}").ok_or(ErrorKind::Unclosed(r"\p{"))?
    } else {
        cursor.next();
        cursor.since(after_letter)
    };
    let name = typed.strip_prefix('^').unwrap_or(typed);
    let members = || match property::symbols(name) {
        Ok(set) => Ok(dialect.cases(&set)),
        Err(Unknown::Name) => Err(ErrorKind::UnknownProperty),
        Err(Unknown::EmptyScript) => Err(ErrorKind::EmptyScript(name.into())),
    };
    cache.class(
        cursor.since(start),
        dialect,
        is_capital != (name != typed),
        members,
    )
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
