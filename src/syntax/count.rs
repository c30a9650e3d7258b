//! Counts: `{3}`, `{3,}`, `{,5}` and `{3,5}`.

use super::cursor::Cursor;
use super::{ErrorKind, Repeat};
use crate::limits::MAX_COUNT;

/// Reads a count whose brace the cursor has just passed, through `closing`. If none starts there, the
/// cursor stays.
pub(super) fn read<'a>(
    cursor: &mut Cursor<'a>,
    closing: &str,
    may_hold_spaces: bool,
) -> Result<Option<Repeat>, ErrorKind> {
    let is_space = |symbol| may_hold_spaces && matches!(symbol, ' ' | '\t');
    let numeral = |cursor: &mut Cursor<'a>| {
        cursor.eat_while(is_space);
        let is_negative = cursor.eat("-");
        let digits = cursor.eat_while(|digit| digit.is_ascii_digit());
        cursor.eat_while(is_space);
        (is_negative, digits)
    };
    let mut ahead = *cursor;
    let low = numeral(&mut ahead);
    let has_comma = ahead.eat(",");
    let high = if has_comma { numeral(&mut ahead) } else { low };
    if !ahead.eat(closing) || [low, high].contains(&(true, "")) || (low.1.is_empty() && !has_comma)
    {
        return Ok(None);
    }
    *cursor = ahead;
    let bound = |(is_negative, digits): (bool, &str)| match digits.parse() {
        _ if is_negative => Err(ErrorKind::CountNegative),
        _ if digits.is_empty() => Ok(None),
        Ok(number @ 0..=MAX_COUNT) => Ok(Some(number)),
        _ => Err(ErrorKind::CountTooLarge),
    };
    match (bound(low)?.unwrap_or(0), bound(high)?) {
        (min, Some(max)) if min > max => Err(ErrorKind::CountBackwards(min, max)),
        (min, max) => Ok(Some(Repeat { min, max })),
    }
}
