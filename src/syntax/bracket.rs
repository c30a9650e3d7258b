//! Bracket expressions: `[a-z]`, `[^\w-]`, `[[:alpha:]]`.

use super::cursor::Cursor;
use super::escape::{self, ClassCache, Escape};
use super::{ErrorKind, Span, SyntaxError};
use crate::charset::{CharSet, unicode};

pub(super) struct Bracket {
    pub set: CharSet,
    /// Whether a symbol beyond ASCII is written out, rather than brought in by a named class.
    pub spells_non_ascii: bool,
}

enum Item {
    Symbol(char),
    Class(CharSet),
}

/// Reads a bracket expression whose `[` the cursor has just passed.
pub(super) fn read(
    cursor: &mut Cursor,
    ignore_case: bool,
    cache: &mut ClassCache,
) -> Result<Bracket, SyntaxError> {
    let start = cursor.offset - 1;
    let negated = cursor.eat("^");
    let inside = cursor.offset;
    let (mut ranges, mut classes) = (Vec::new(), Vec::new());
    while cursor.offset == inside || !cursor.eat("]") {
        let item_start = cursor.offset;
        let first = match item(cursor, start, ignore_case, cache)? {
            Item::Symbol(symbol) => symbol,
            Item::Class(set) => {
                if !classes.contains(&set) {
                    classes.push(set);
                }
                // A '-' after a class is a symbol, and starts no range of its own.
                ranges.extend(cursor.eat("-").then_some(('-', '-')));
                continue;
            }
        };
        let mut ahead = *cursor;
        if ahead.eat("-")
            && !ahead.rest().starts_with(']')
            && let Item::Symbol(last) = item(&mut ahead, start, ignore_case, cache)?
        {
            *cursor = ahead;
            if first > last {
                return Err(cursor.error(item_start, ErrorKind::RangeBackwards(first, last)));
            }
            ranges.push((first, last));
            ranges.extend(cursor.eat("-").then_some(('-', '-')));
        } else {
            ranges.push((first, first));
        }
    }
    let name = cursor
        .since(inside)
        .strip_prefix(':')
        .and_then(|rest| rest.strip_suffix(":]"));
    if let Some(name) = name.filter(|name| unicode::POSIX_CLASSES.contains(name)) {
        return Err(cursor.error(start, ErrorKind::BareClass(name.into())));
    }
    let spells_non_ascii = ranges.iter().any(|range| !range.1.is_ascii());
    let members = || {
        Some(CharSet::union_of(
            classes.iter().chain([&CharSet::from_ranges(ranges)]),
        ))
    };
    let set = cache
        .class(cursor.since(start), ignore_case, negated, members)
        .unwrap_or_default();
    Ok(Bracket {
        set,
        spells_non_ascii,
    })
}

fn item(
    cursor: &mut Cursor,
    open: usize,
    ignore_case: bool,
    cache: &mut ClassCache,
) -> Result<Item, SyntaxError> {
    let start = cursor.offset;
    for (opening, closing) in [("[:", ":]"), ("[.", ".]"), ("[=", "=]")] {
        if !cursor.eat(opening) {
            continue;
        }
        let name = cursor
            .eat_through(closing)
            .ok_or(cursor.error(start, ErrorKind::Unclosed(opening)))?;
        let item = if opening == "[:" {
            // The key must differ from that of a bracket expression with the same text.
            let set = cache.class(&cursor.since(start)[1..], ignore_case, false, || {
                unicode::posix(name)
            });
            set.map(Item::Class).ok_or(ErrorKind::UnknownClass)
        } else {
            name.parse()
                .map(Item::Symbol)
                .map_err(|_| ErrorKind::CollatingElement)
        };
        return item.map_err(|kind| cursor.error(start, kind));
    }
    match cursor.next() {
        None => Err(ErrorKind::Unclosed("[").at(Span::new(open, open + 1))),
        Some('\\') if cursor.eat("<") => Ok(Item::Symbol('<')),
        Some('\\') if cursor.eat(">") => Ok(Item::Symbol('>')),
        Some('\\') => match escape::read(cursor, ignore_case, cache)? {
            Escape::Symbol(symbol) => Ok(Item::Symbol(symbol)),
            Escape::Class(set) => Ok(Item::Class(set)),
            Escape::Assertion(_) => Err(cursor.error(start, ErrorKind::AssertionInBrackets)),
        },
        Some(symbol) => Ok(Item::Symbol(symbol)),
    }
}
