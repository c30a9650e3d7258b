//! The signs that students write beside the few of `textbook`. Any of them could be a symbol, so each is
//! notation only if an alphabet is given, and lacks it.

use super::cursor::Cursor;
use super::{ErrorKind, Repeat};
use crate::charset::CharSet;
use crate::limits::MAX_COUNT;

const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Union,
    /// A union, within braces.
    Comma,
    Empty,
    Nothing,
    Any,
    Star,
    Plus,
    /// `^`, before a star, a plus or a count.
    Raise,
    Superscript,
    Then,
    /// With the bracket that closes it.
    Open(char),
    Close,
}

impl Sign {
    pub fn of(symbol: char) -> Option<Self> {
        Some(match symbol {
            '|' | '∣' | '∪' | '⋃' | 'U' => Self::Union,
            ',' => Self::Comma,
            'λ' | 'Λ' | '𝜆' | 'ϵ' | 'ɛ' | '∊' | '𝜀' | '𝜖' | 'e' | '!' => Self::Empty,
            'Ø' | 'ø' | 'φ' | 'ϕ' | 'Φ' => Self::Nothing,
            'Σ' | '∑' => Self::Any,
            '∗' | '⋆' => Self::Star,
            '⁺' => Self::Plus,
            '^' => Self::Raise,
            '·' | '⋅' | '∘' | '.' => Self::Then,
            '[' => Self::Open(']'),
            '{' => Self::Open('}'),
            ']' | '}' => Self::Close,
            _ if !symbol.is_ascii() && SUPERSCRIPT_DIGITS.contains(symbol) => Self::Superscript,
            _ => return None,
        })
    }

    /// The sign, if it is notation under this alphabet.
    pub fn under(alphabet: &CharSet, symbol: char) -> Option<Self> {
        Self::of(symbol).filter(|_| !alphabet.contains(symbol))
    }

    pub(super) fn is_repeat(self) -> bool {
        matches!(
            self,
            Self::Star | Self::Plus | Self::Raise | Self::Superscript
        )
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Union | Self::Comma => "union",
            Self::Empty => "the empty string",
            Self::Nothing => "the empty language",
            Self::Any => "any symbol",
            Self::Star => "a star",
            Self::Plus => "one or more",
            Self::Raise | Self::Superscript => "a power",
            Self::Then => "concatenation",
            Self::Open(_) | Self::Close => "a group",
        }
    }
}

/// Whether a symbol, with no alphabet to decide, is likely to have been meant as a sign. A comma is none
/// outside braces, and those are pointed out themselves.
pub(super) fn looks_like_sign(symbol: char) -> bool {
    !symbol.is_ascii_alphabetic() && Sign::of(symbol).is_some_and(|sign| sign != Sign::Comma)
}

/// What follows a `^`. Without braces a count takes one digit, as in TeX, and then those that cannot be
/// symbols: over `01`, `0^21` is `001`.
pub(super) fn read_raised(cursor: &mut Cursor, alphabet: &CharSet) -> Result<Repeat, ErrorKind> {
    let pass_spaces = |cursor: &mut Cursor| while cursor.eat(" ") {};
    pass_spaces(cursor);
    let is_braced = cursor.eat("{");
    pass_spaces(cursor);
    let start = cursor.offset;
    let repeat = match cursor.next() {
        Some('*' | '∗') => Repeat::STAR,
        Some('+') => Repeat::PLUS,
        Some('0'..='9') => {
            cursor.eat_while(|digit| {
                digit.is_ascii_digit() && (is_braced || !alphabet.contains(digit))
            });
            power(
                cursor
                    .since(start)
                    .chars()
                    .filter_map(|digit| digit.to_digit(10)),
            )?
        }
        _ => return Err(ErrorKind::MalformedPower),
    };
    if is_braced {
        pass_spaces(cursor);
        cursor
            .eat("}")
            .then_some(())
            .ok_or(ErrorKind::MalformedPower)?;
    }
    Ok(repeat)
}

/// The digits from `start`, of which the cursor has passed the first.
pub(super) fn read_superscript(
    cursor: &mut Cursor,
    start: usize,
    alphabet: &CharSet,
) -> Result<Repeat, ErrorKind> {
    cursor.eat_while(|symbol| Sign::under(alphabet, symbol) == Some(Sign::Superscript));
    let value = |digit| {
        SUPERSCRIPT_DIGITS
            .chars()
            .zip(0..)
            .find(|&(it, _)| it == digit)
    };
    power(
        cursor
            .since(start)
            .chars()
            .filter_map(value)
            .map(|(_, value)| value),
    )
}

fn power(mut digits: impl Iterator<Item = u32>) -> Result<Repeat, ErrorKind> {
    let append = |count, digit| Some(10 * count + digit).filter(|&count| count <= MAX_COUNT);
    let count = digits.try_fold(0, append).ok_or(ErrorKind::CountTooLarge)?;
    Ok(Repeat {
        min: count,
        max: Some(count),
    })
}
