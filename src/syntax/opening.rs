//! What follows a `(`: the kind of its group, its name, or flags.

use super::cursor::Cursor;
use super::token::Opening;
use super::{Dialect, ErrorKind, Greed, Group, Look, Syntax};
use crate::charset::unicode;

const LOOKS: [(&str, Look); 4] = [
    ("=", Look::AHEAD),
    ("!", Look::NOT_AHEAD),
    ("<=", Look::BEHIND),
    ("<!", Look::NOT_BEHIND),
];
/// What stands before a group's name, and after it.
const NAME_MARKS: [(&str, &str); 3] = [("<", ">"), ("P<", ">"), ("'", "'")];

/// Reads what the `(` that the cursor has just passed starts, and applies its flags to `dialect`. `None` is
/// flags alone. A group that captures gets this `number`.
pub(super) fn read(
    cursor: &mut Cursor,
    dialect: &mut Dialect,
    number: u32,
) -> Result<Option<Opening>, ErrorKind> {
    let capture = |name| {
        Opening::Capture(Box::new(Group {
            number,
            name,
            is_in_lookaround: false,
        }))
    };
    if let Some(refusal) = refusal(cursor.rest(), dialect.syntax) {
        return Err(refusal);
    }
    let opening = if !dialect.syntax.is_extended() || !cursor.eat("?") {
        capture(None)
    } else if cursor.eat(":") {
        Opening::Bind
    } else if cursor.eat(">") {
        Opening::Atomic
    } else if let Some(&(_, look)) = LOOKS.iter().find(|(mark, _)| cursor.eat(mark)) {
        Opening::Look(look)
    } else if let Some((_, closing)) = NAME_MARKS.iter().find(|(mark, _)| cursor.eat(mark)) {
        capture(Some(name(cursor, closing, dialect.normalize)?))
    } else {
        flags(cursor, dialect)?;
        if cursor.eat(")") {
            return Ok(None);
        } else if !cursor.eat(":") {
            return Err(ErrorKind::UnknownGroup);
        }
        Opening::Bind
    };
    Ok(Some(opening))
}

/// The name of what starts so, if no automaton can match that.
fn refusal(rest: &str, syntax: Syntax) -> Option<ErrorKind> {
    match rest.as_bytes() {
        _ if !syntax.is_extended() => None,
        [b'?', b'P', b'=', ..] => Some(ErrorKind::BackReference),
        [b'?', b'(', ..] => Some(ErrorKind::Conditional),
        [b'?', b'R', b')', ..]
        | [b'?', b'&' | b'0'..=b'9', ..]
        | [b'?', b'+' | b'-', b'0'..=b'9', ..]
        | [b'?', b'P', b'>', ..] => Some(ErrorKind::Recursion),
        [b'*', b':' | b'A'..=b'Z' | b'a'..=b'z', ..] if syntax == Syntax::Perl => {
            Some(ErrorKind::Verb)
        }
        _ => None,
    }
}

/// Those to turn on, and after a `-` those to turn off.
fn flags(cursor: &mut Cursor, dialect: &mut Dialect) -> Result<(), ErrorKind> {
    let is_flag = |letter| "imsxUau".contains(letter);
    let on = cursor.eat_while(is_flag);
    let off = (cursor.eat("-")).then(|| cursor.eat_while(is_flag));
    // In Perl, `xx` drops the spaces in brackets too.
    if off.unwrap_or(on).is_empty() || on.contains("xx") {
        return Err(ErrorKind::UnknownGroup);
    }
    for (letters, is_on) in [(on, true), (off.unwrap_or_default(), false)] {
        for letter in letters.chars() {
            match letter {
                'i' => dialect.ignore_case = is_on,
                'm' => dialect.is_multiline = is_on,
                's' => dialect.dot_lacks_lf = !is_on,
                'x' => dialect.is_spaced = is_on,
                'U' => dialect.greed = if is_on { Greed::Lazy } else { Greed::Greedy },
                'a' => dialect.is_ascii = is_on,
                _ => dialect.is_ascii = !is_on,
            }
        }
    }
    Ok(())
}

/// Reads through `closing`.
fn name(cursor: &mut Cursor, closing: &str, normalize: bool) -> Result<Box<str>, ErrorKind> {
    let is_letter = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
    let typed = cursor.eat_while(|symbol| is_letter(symbol) || (normalize && !symbol.is_ascii()));
    let name = if normalize {
        unicode::nfc(typed)
    } else {
        typed.into()
    };
    if name.is_empty() || !name.chars().all(is_letter) || !cursor.eat(closing) {
        return Err(ErrorKind::MalformedGroupName);
    }
    Ok(name.into())
}
