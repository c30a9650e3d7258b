//! What follows a backslash in the extended syntax.

use super::classes::ClassCache;
use super::cursor::Cursor;
use super::{Assertion, Dialect, ErrorKind, Syntax, SyntaxError, count};
use crate::charset::property::{self, Unknown};
use crate::charset::{CharSet, unicode};

/// The letters that stand for control characters, and that we write them with.
pub(super) const CONTROLS: [(char, char); 7] = [
    ('t', '\t'),
    ('n', '\n'),
    ('r', '\r'),
    ('f', '\x0C'),
    ('v', '\x0B'),
    ('e', '\x1B'),
    ('0', '\0'),
];

/// PCRE2's `\h`.
const HORIZONTAL_SPACE: [(char, char); 9] = [
    ('\t', '\t'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180E}', '\u{180E}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
];
const HEXADECIMAL: u32 = 16;
pub(super) const OCTAL: u32 = 8;

pub(super) enum Escape {
    Symbol(char),
    Class(CharSet),
    Assertion(Assertion),
    /// `\K` and `\R`.
    Keep,
    LineBreak,
}

/// Reads an escape whose backslash the cursor has just passed.
pub(super) fn read(
    cursor: &mut Cursor,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<Escape, SyntaxError> {
    let start = cursor.offset - 1;
    read_from(start, cursor, dialect, cache).map_err(|kind| cursor.error(start, kind))
}

fn read_from(
    start: usize,
    cursor: &mut Cursor,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<Escape, ErrorKind> {
    let letter = cursor.next().ok_or(ErrorKind::TrailingBackslash)?;
    Ok(match letter {
        'A' => Escape::Assertion(Assertion::LineStart),
        'z' | 'Z' => Escape::Assertion(Assertion::LineEnd),
        'b' => Escape::Assertion(Assertion::WordBoundary),
        'B' => Escape::Assertion(Assertion::NotWordBoundary),
        '<' if dialect.syntax != Syntax::Perl => Escape::Assertion(Assertion::WordStart),
        '>' if dialect.syntax != Syntax::Perl => Escape::Assertion(Assertion::WordEnd),
        'K' => Escape::Keep,
        'R' => Escape::LineBreak,
        'N' if !cursor.rest().starts_with('{') || starts_count(*cursor) => {
            Escape::Class(CharSet::single('\n').complement())
        }
        'd' | 'D' | 'w' | 'W' | 's' | 'S' | 'h' | 'H' => {
            let members = || Ok(dialect.named(&lettered_class(letter)));
            Escape::Class(cache.class(
                cursor.since(start),
                dialect,
                letter.is_ascii_uppercase(),
                members,
            )?)
        }
        'p' | 'P' => Escape::Class(property(cursor, start, dialect, cache)?),
        'g' if cursor.rest().starts_with(['<', '\'']) => return Err(ErrorKind::Recursion),
        'g' | 'k' => return Err(ErrorKind::BackReference),
        _ => Escape::Symbol(symbol(letter, cursor, dialect)?),
    })
}

fn starts_count(mut cursor: Cursor) -> bool {
    cursor.eat("{") && count::read(&mut cursor, "}", true) != Ok(None)
}

/// The one that an escape which starts with `letter` stands for.
fn symbol(letter: char, cursor: &mut Cursor, dialect: Dialect) -> Result<char, ErrorKind> {
    match letter {
        'x' if cursor.eat("{") => braced_code_point(cursor, r"\x{", HEXADECIMAL),
        'u' if cursor.eat("{") => braced_code_point(cursor, r"\u{", HEXADECIMAL),
        'o' if cursor.eat("{") => braced_code_point(cursor, r"\o{", OCTAL),
        'N' if cursor.eat("{U+") => braced_code_point(cursor, r"\N{", HEXADECIMAL),
        'x' => fixed_code_point(cursor, 2),
        'u' => fixed_code_point(cursor, 4),
        'o' | 'N' => Err(ErrorKind::MalformedCodePoint),
        '0' if dialect.is_label => Ok('\0'),
        '0'..='9' if dialect.syntax != Syntax::Basic => octal(cursor),
        '0'..='9' => Err(ErrorKind::BackReference),
        'a' => Ok('\x07'),
        'c' => control(cursor.next()).ok_or(ErrorKind::MalformedControl),
        _ if letter.is_ascii_punctuation() || letter == ' ' => Ok(letter),
        _ => {
            let control = CONTROLS.iter().find(|control| control.0 == letter);
            control
                .map(|control| control.1)
                .ok_or(ErrorKind::UnknownEscape(letter))
        }
    }
}

/// The cursor has just passed the first digit. Unless that is 0, fewer than three refer to a group.
fn octal(cursor: &mut Cursor) -> Result<char, ErrorKind> {
    let mut from_first = *cursor;
    from_first.offset -= 1;
    let digits = octal_digits(from_first.rest());
    match digits.len() {
        _ if digits.starts_with('0') => {}
        0 | 1 => return Err(ErrorKind::BackReference),
        2 => return Err(ErrorKind::ShortOctal(digits.into())),
        _ => {}
    }
    cursor.offset += digits.len() - 1;
    code_point(digits, OCTAL)
}

/// Up to three.
pub(super) fn octal_digits(text: &str) -> &str {
    let digits = text.bytes().take(3);
    &text[..digits
        .take_while(|digit| matches!(digit, b'0'..=b'7'))
        .count()]
}

/// `\cA` is 1, and `\c?` is DEL.
fn control(key: Option<char>) -> Option<char> {
    const CONTROL_BIT: u8 = 0x40;
    let key = key.filter(|key| matches!(key, ' '..='~'))?;
    Some((key.to_ascii_uppercase() as u8 ^ CONTROL_BIT).into())
}

fn lettered_class(letter: char) -> CharSet {
    match letter.to_ascii_lowercase() {
        'd' => unicode::digit(),
        'h' => CharSet::from_ranges(HORIZONTAL_SPACE),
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

fn braced_code_point(
    cursor: &mut Cursor,
    opening: &'static str,
    radix: u32,
) -> Result<char, ErrorKind> {
    code_point(
        cursor
            .eat_through("}")
            .ok_or(ErrorKind::Unclosed(opening))?,
        radix,
    )
}

fn fixed_code_point(cursor: &mut Cursor, width: usize) -> Result<char, ErrorKind> {
    let digits = cursor
        .rest()
        .get(..width)
        .ok_or(ErrorKind::MalformedCodePoint)?;
    cursor.offset += width;
    code_point(digits, HEXADECIMAL)
}

pub(super) fn code_point(digits: &str, radix: u32) -> Result<char, ErrorKind> {
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(ErrorKind::MalformedCodePoint);
    }
    let number = u32::from_str_radix(digits, radix).ok();
    number
        .and_then(char::from_u32)
        .ok_or(ErrorKind::NotScalarValue)
}
