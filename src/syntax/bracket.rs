//! Bracket expressions: `[a-z]`, `[^\w-]`, `[[:alpha:]]`.

use super::classes::ClassCache;
use super::cursor::Cursor;
use super::escape::{self, Escape};
use super::{Dialect, ErrorKind, Span, SyntaxError};
use crate::charset::{CharSet, unicode};

/// No letter decomposes into more code points.
const MAX_PARTS: usize = 4;

pub(super) struct Bracket {
    pub set: CharSet,
    /// Whether a symbol beyond ASCII is written out, rather than brought in by a named class.
    pub spells_non_ascii: bool,
    /// What other tools would take for an operator on classes.
    pub set_operator: Option<Span>,
}

enum Item {
    Symbol(char),
    Class(CharSet),
}

/// The symbols and the ranges of a bracket expression.
struct Listed {
    normalize: bool,
    ranges: Vec<(char, char)>,
    /// The last symbols that were typed in a row: a letter and its accent are one symbol in NFC.
    run: String,
}

impl Listed {
    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        let symbols = if self.normalize {
            unicode::nfc(&run)
        } else {
            run.as_str().into()
        };
        self.ranges
            .extend(symbols.chars().map(|symbol| (symbol, symbol)));
    }

    /// NFC leaves the ends of a range alone. But in `à-é`, typed with accents apart, what stands on
    /// either side of the dash is only part of an end.
    fn whole_ends(&mut self, (first, last): (char, char), cursor: &mut Cursor) -> (char, char) {
        // Between two marks is a range of marks, whatever letter precedes it.
        let first = if unicode::is_visible(last) {
            self.whole_first(first)
        } else {
            first
        };
        // With an accent, the `z` of `a-z` would bring in all that lies between `z` and `ź`.
        if first <= last && last.is_ascii() {
            return (first, last);
        }
        (first, whole_last(last, cursor))
    }

    /// Takes from the run the parts of the letter that ends with `part`.
    fn whole_first(&mut self, part: char) -> char {
        let starts = self.run.char_indices().rev().take(MAX_PARTS - 1);
        let letters = starts
            .filter_map(|(at, _)| Some((at, letter_of(&format!("{}{part}", &self.run[at..]))?)));
        let (start, letter) = letters.last().unwrap_or((self.run.len(), part));
        self.run.truncate(start);
        letter
    }
}

/// Reads the rest of the letter that starts with `part`, short of the start of another range.
fn whole_last(mut part: char, cursor: &mut Cursor) -> char {
    let mut ahead = *cursor;
    while let Some(whole) = ahead
        .next()
        .and_then(|next| letter_of(&format!("{part}{next}")))
        && (!ahead.rest().starts_with('-') || ahead.rest().starts_with("-]"))
    {
        (part, *cursor) = (whole, ahead);
    }
    part
}

fn letter_of(parts: &str) -> Option<char> {
    unicode::nfc(parts).parse().ok()
}

/// Reads a bracket expression whose `[` the cursor has just passed.
pub(super) fn read(
    cursor: &mut Cursor,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<Bracket, SyntaxError> {
    let normalize = dialect.normalize;
    let start = cursor.offset - 1;
    let negated = eat_operator(cursor, "^", dialect);
    pass_quote_marks(cursor, dialect);
    let inside = cursor.offset;
    let mut listed = Listed {
        normalize,
        ranges: Vec::new(),
        run: String::new(),
    };
    let (mut classes, mut set_operator) = (Vec::new(), None);
    while cursor.offset == inside || !eat_operator(cursor, "]", dialect) {
        let item_start = cursor.offset;
        if item_start > inside {
            set_operator = set_operator.or(operator_at(*cursor, starts_class));
        }
        match item(cursor, start, dialect, cache)? {
            Item::Class(set) if classes.contains(&set) => {}
            Item::Class(set) => classes.push(set),
            Item::Symbol(first) => {
                let is_typed = cursor.offset - item_start == first.len_utf8();
                if !is_typed {
                    listed.end_run();
                }
                let mut ahead = *cursor;
                if eat_operator(&mut ahead, "-", dialect)
                    && !eat_operator(&mut ahead, "]", dialect)
                    && let Item::Symbol(last) = item(&mut ahead, start, dialect, cache)?
                {
                    *cursor = ahead;
                    let (first, last) = if normalize {
                        listed.whole_ends((first, last), cursor)
                    } else {
                        (first, last)
                    };
                    if first > last {
                        return Err(
                            cursor.error(item_start, ErrorKind::RangeBackwards(first, last))
                        );
                    }
                    listed.ranges.push((first, last));
                } else {
                    listed.run.push(first);
                    if !is_typed {
                        listed.end_run();
                    }
                    continue;
                }
            }
        }
        set_operator = set_operator.or(operator_at(*cursor, |rest| !rest.starts_with(']')));
        // A '-' after a class or a range is a symbol, and starts no range of its own.
        listed
            .ranges
            .extend(eat_operator(cursor, "-", dialect).then_some(('-', '-')));
        listed.end_run();
    }
    listed.end_run();
    // In `[[a-z]&&[^x]]` our brackets end before the operator.
    if cursor.since(inside).starts_with('[') {
        set_operator = set_operator.or(operator_at(*cursor, starts_class));
    }
    let ranges = listed.ranges;
    let name = cursor
        .since(inside)
        .strip_prefix(':')
        .and_then(|rest| rest.strip_suffix(":]"));
    if let Some(name) = name.filter(|name| unicode::POSIX_CLASSES.contains(name)) {
        return Err(cursor.error(start, ErrorKind::BareClass(name.into())));
    }
    let spells_non_ascii = ranges.iter().any(|range| !range.1.is_ascii());
    let members = || {
        let listed = dialect.cases(&CharSet::from_ranges(ranges));
        Ok(CharSet::union_of(classes.iter().chain([&listed])))
    };
    let set = cache
        .class(cursor.since(start), dialect, negated, members)
        .unwrap_or_default();
    Ok(Bracket {
        set,
        spells_non_ascii,
        set_operator: set_operator.filter(|_| dialect.syntax.is_extended()),
    })
}

/// The operator on classes that the cursor is at, if what follows it `is_operand`.
fn operator_at(mut cursor: Cursor, is_operand: fn(&str) -> bool) -> Option<Span> {
    let start = cursor.offset;
    let is_there = !cursor.is_quoting && ["&&", "--", "~~"].iter().any(|it| cursor.eat(it));
    (is_there && is_operand(cursor.rest())).then(|| Span::new(start, cursor.offset))
}

fn starts_class(text: &str) -> bool {
    match text.as_bytes() {
        [b'\\', letter, ..] => b"dhpsw".contains(&letter.to_ascii_lowercase()),
        bytes => bytes.starts_with(b"["),
    }
}

fn pass_quote_marks(cursor: &mut Cursor, dialect: Dialect) {
    if dialect.syntax.is_extended() {
        cursor.pass_quote_marks();
    }
}

/// Passes it, unless it is quoted. Either way, the cursor is then past any marks of quoting.
fn eat_operator(cursor: &mut Cursor, operator: &str, dialect: Dialect) -> bool {
    pass_quote_marks(cursor, dialect);
    !cursor.is_quoting && cursor.eat(operator)
}

fn item(
    cursor: &mut Cursor,
    open: usize,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<Item, SyntaxError> {
    let start = cursor.offset;
    for (opening, closing) in [("[:", ":]"), ("[.", ".]"), ("[=", "=]")] {
        if cursor.is_quoting || !cursor.eat(opening) {
            continue;
        }
        let name = cursor
            .eat_through(closing)
            .ok_or(cursor.error(start, ErrorKind::Unclosed(opening)))?;
        let item = if opening == "[:" {
            // The key must differ from that of a bracket expression with the same text.
            let (key, plain) = (
                &cursor.since(start)[1..],
                name.strip_prefix('^').unwrap_or(name),
            );
            let members =
                || Ok(dialect.named(&unicode::posix(plain).ok_or(ErrorKind::UnknownClass)?));
            cache
                .class(key, dialect, plain != name, members)
                .map(Item::Class)
        } else {
            name.parse()
                .map(Item::Symbol)
                .map_err(|_| ErrorKind::CollatingElement)
        };
        return item.map_err(|kind| cursor.error(start, kind));
    }
    match cursor.next() {
        None => Err(ErrorKind::Unclosed("[").at(Span::new(open, open + 1))),
        Some('\\') if dialect.syntax.is_extended() && !cursor.is_quoting => {
            escaped(cursor, dialect, cache)
        }
        Some(symbol) => Ok(Item::Symbol(symbol)),
    }
}

/// Here no assertion can be meant, nor a back-reference.
fn escaped(
    cursor: &mut Cursor,
    dialect: Dialect,
    cache: &mut ClassCache,
) -> Result<Item, SyntaxError> {
    let start = cursor.offset - 1;
    for (letter, symbol) in [("<", '<'), (">", '>'), ("b", '\x08')] {
        if cursor.eat(letter) {
            return Ok(Item::Symbol(symbol));
        }
    }
    let digits = escape::octal_digits(cursor.rest());
    if !digits.starts_with('0')
        && let Ok(symbol) = escape::code_point(digits, escape::OCTAL)
    {
        cursor.eat(digits);
        return Ok(Item::Symbol(symbol));
    }
    match escape::read(cursor, dialect, cache) {
        Ok(Escape::Symbol(symbol)) => Ok(Item::Symbol(symbol)),
        Ok(Escape::Class(set)) => Ok(Item::Class(set)),
        Ok(_) => Err(cursor.error(start, ErrorKind::NotInBrackets)),
        Err(error) => Err(error),
    }
}
