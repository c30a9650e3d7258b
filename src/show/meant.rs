//! Labels as students type them: `0,1`, `a|b`, `{a, b}`, `[a-zA-Z]`, `0-9`, `λ`. To JFLAP, `0,1` is a string of three
//! symbols. Only an alphabet can tell that the comma is not one of them.

use crate::charset::CharSet;
use crate::syntax::{Dialect, Sign, parse};

/// Those that a label has beside the signs for union.
const SEPARATORS: &str = "+;/";
const SQUARE: (char, char) = ('[', ']');
const ROUND: (char, char) = ('(', ')');
const BRACKETS: [(char, char); 3] = [('{', '}'), ROUND, SQUARE];
const NAMES_OF_EMPTY: [&str; 3] = ["lambda", "epsilon", "eps"];

/// A set for each symbol of a string.
pub(super) type Word = Vec<CharSet>;

/// The strings that the author of a label meant, or a symbol that is neither notation nor in the alphabet.
pub(super) fn meant(label: &str, alphabet: &CharSet) -> Result<Vec<Word>, char> {
    let is_notation = |symbol: char| !alphabet.contains(symbol);
    let is_blank = |symbol: char| symbol.is_whitespace() && is_notation(symbol);
    let is_separator = |symbol: char| {
        matches!(Sign::of(symbol), Some(Sign::Union | Sign::Comma)) || SEPARATORS.contains(symbol)
    };
    let mut label = label.trim_matches(is_blank);
    if let Some(class) = class(label).filter(|_| is_notation('[') && !lists(label, is_notation)) {
        return Ok(vec![vec![cut(&class, alphabet)?]]);
    }
    for brackets in BRACKETS
        .into_iter()
        .filter(|&(opening, _)| is_notation(opening))
    {
        label = inside(label, brackets).unwrap_or(label);
    }
    // This one is no union, but one or more.
    if label.ends_with('+') && is_notation('+') {
        return Err('+');
    }

    let word = |piece: &str| {
        let symbols = Vec::from_iter(piece.chars());
        let set = |symbol: char| match Sign::under(alphabet, symbol) {
            _ if !is_notation(symbol) => Ok(Some(CharSet::single(symbol))),
            Some(Sign::Empty) => Ok(None),
            None if symbol == 'ε' => Ok(None),
            Some(Sign::Any) => Ok(Some(alphabet.clone())),
            _ if piece == "." => Ok(Some(alphabet.clone())),
            _ => Err(symbol),
        };
        match symbols[..] {
            [first, '-', last] if is_notation('-') && first <= last => {
                Ok(vec![CharSet::range(first, last).intersection(alphabet)])
            }
            _ if piece.contains(is_notation)
                && NAMES_OF_EMPTY.contains(&&*piece.to_lowercase()) =>
            {
                Ok(Word::new())
            }
            _ => match class(piece).filter(|_| is_notation('[')) {
                Some(class) => Ok(vec![cut(&class, alphabet)?]),
                None => symbols
                    .into_iter()
                    .map(set)
                    .filter_map(Result::transpose)
                    .collect(),
            },
        }
    };
    let pieces =
        label.split(|symbol| is_blank(symbol) || (is_notation(symbol) && is_separator(symbol)));
    let words: Vec<Word> = pieces
        .filter(|piece| !piece.is_empty())
        .map(word)
        .collect::<Result<_, _>>()?;
    match label.chars().next() {
        Some(lone) if words.is_empty() => Err(lone),
        // A blank is what JFLAP shows as λ.
        None => Ok(vec![Word::new()]),
        _ => Ok(words),
    }
}

/// A class within the alphabet. If it is one symbol outside, that is the error.
pub(super) fn cut(class: &CharSet, alphabet: &CharSet) -> Result<CharSet, char> {
    match class.only() {
        Some(stray) if !alphabet.contains(stray) => Err(stray),
        _ => Ok(class.intersection(alphabet)),
    }
}

/// Whether a label such as `0|λ` or `[0,λ]`, which would pass for a class, has a member that `is_notation`.
pub(super) fn lists(label: &str, is_notation: impl Fn(char) -> bool) -> bool {
    let (members, separator) = match inside(label, SQUARE) {
        Some(members) => (members, ','),
        None => (inside(label, ROUND).unwrap_or(label), '|'),
    };
    let is_lone_sign = |member: &str| member.trim().parse().is_ok_and(&is_notation);
    members.contains(separator)
        && !members.starts_with('^')
        && members.split(separator).all(|member| !member.is_empty())
        && members.split(separator).any(is_lone_sign)
}

/// What is between brackets that enclose all of it, unless that is nothing.
fn inside(text: &str, (opening, closing): (char, char)) -> Option<&str> {
    let inside = text.strip_prefix(opening)?.strip_suffix(closing)?;
    (!inside.is_empty() && !inside.contains([opening, closing])).then_some(inside)
}

/// Whether a symbol alone on an arrow most likely stands for the empty string, or for any symbol.
pub(super) fn is_doubtful_alone(symbol: char) -> bool {
    symbol == 'ε'
        || (!symbol.is_ascii() && matches!(Sign::of(symbol), Some(Sign::Empty | Sign::Any)))
}

/// Whether a label that is read symbol by symbol is likely to have been meant otherwise.
pub(super) fn is_doubtful(label: &str) -> bool {
    let is_sign = |symbol: char| !symbol.is_ascii() && Sign::of(symbol).is_some();
    let is_plain = |symbol: char| symbol.is_alphanumeric() && !is_sign(symbol) && symbol != 'ε';
    match label.parse::<char>() {
        Ok(lone) => is_doubtful_alone(lone),
        Err(_) => {
            let likely_alphabet =
                CharSet::from_iter(label.chars().filter(|&symbol| is_plain(symbol)));
            !label.chars().all(is_plain) && meant(label, &likely_alphabet).is_ok()
        }
    }
}

fn class(text: &str) -> Option<CharSet> {
    let is_bracketed = text.starts_with('[') && text.ends_with(']');
    is_bracketed.then(|| parse(text, Dialect::default()).ok()?.symbols())?
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The strings with a comma between them, and each set of symbols in brackets.
    fn read(label: &str, alphabet: &str) -> Result<String, char> {
        let words = meant(label, &alphabet.chars().collect())?;
        let set = |set: &CharSet| format!("[{}]", String::from_iter(set.symbols()));
        Ok(Vec::from_iter(
            words
                .iter()
                .map(|word| String::from_iter(word.iter().map(set))),
        )
        .join(","))
    }

    #[test]
    fn punctuation_that_the_alphabet_lacks_is_notation() {
        for label in [
            "0,1", "0, 1", " 0 | 1 ", "0+1", "0∪1", "{0,1}", "(0 U 1)", "0 1", "0,1,",
        ] {
            assert_eq!(read(label, "01").as_deref(), Ok("[0],[1]"), "{label}");
        }
        for label in ["[01]", "[0-9]", "[0,1]", "[012]", "0-1", "Σ", ".", "[^2]"] {
            assert_eq!(read(label, "01").as_deref(), Ok("[01]"), "{label}");
        }
        for label in ["λ", "e", "ε", "Lambda", " ", "!"] {
            assert_eq!(read(label, "01").as_deref(), Ok(""), "{label}");
        }
        for label in ["0|λ", "[0,λ]", "[0, e]", "(0|ε)", "[0]|!"] {
            assert_eq!(read(label, "01").as_deref(), Ok("[0],"), "{label}");
        }
        for (label, stray) in [("[2]", '2'), ("1+", '+'), ("{}", '{')] {
            assert_eq!(read(label, "01"), Err(stray), "{label}");
        }
        assert_eq!(read("01,λ", "01").as_deref(), Ok("[0][1],"));
        assert_eq!(read("0,1", "01,").as_deref(), Ok("[0][,][1]"));
        assert_eq!(read("e", "de").as_deref(), Ok("[e]"));
        assert_eq!(read("0,2", "01"), Err('2'));
        assert_eq!(read(",", "01"), Err(','));
    }

    #[test]
    fn only_labels_with_another_reading_are_doubtful() {
        for label in ["0,1", "[a-zA-Z]", "λ", "Σ", "a ", "a-z", "a,ε"] {
            assert!(is_doubtful(label), "{label}");
        }
        for label in ["", "a", ",", "!", " ", "ab", "eU", "a=b", "<=", "é"] {
            assert!(!is_doubtful(label), "{label}");
        }
    }
}
