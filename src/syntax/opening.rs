//! What follows a `(`: the kind of its group, its name, or flags.

use super::cursor::Cursor;
use super::token::Opening;
use super::{Dialect, ErrorKind, Group, Look};
use crate::charset::unicode;

const LOOKS: [(&str, Look); 4] = [
    ("=", Look::AHEAD),
    ("!", Look::NOT_AHEAD),
    ("<=", Look::BEHIND),
    ("<!", Look::NOT_BEHIND),
];
/// What stands before a group's name, and after it.
const NAME_MARKS: [(&str, &str); 2] = [("<", ">"), ("P<", ">")];

/// Reads what the `(` that the cursor has just passed starts, and applies its flags to `dialect`. `None` is
/// flags alone. A group that captures gets this `number`.
pub(super) fn read(
    cursor: &mut Cursor,
    dialect: &mut Dialect,
    number: u32,
) -> Result<Option<Opening>, ErrorKind> {
    let capture = |name| Opening::Capture(Box::new(Group { number, name }));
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
    } else if cursor.eat("P=") {
        return Err(ErrorKind::BackReference);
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

/// Those to turn on, and after a `-` those to turn off.
fn flags(cursor: &mut Cursor, dialect: &mut Dialect) -> Result<(), ErrorKind> {
    let is_flag = |letter| matches!(letter, 'i' | 's');
    let on = cursor.eat_while(is_flag);
    let off = (cursor.eat("-")).then(|| cursor.eat_while(is_flag));
    if off.unwrap_or(on).is_empty() {
        return Err(ErrorKind::UnknownGroup);
    }
    for (letters, is_on) in [(on, true), (off.unwrap_or_default(), false)] {
        for letter in letters.chars() {
            match letter {
                'i' => dialect.ignore_case = is_on,
                _ => dialect.dot_lacks_lf = !is_on,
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
