//! An alphabet as it is typed: `01`, `a-c`, `0,1` or `{0, 1}`.

use super::ErrorKind;
use crate::charset::CharSet;

/// Commas separate only if something stands on both sides of each, so one that comes first or last is a
/// symbol. So is such a dash.
pub(crate) fn parse_alphabet(text: &str) -> Result<CharSet, ErrorKind> {
    let braced = text.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
    let text = braced
        .map(str::trim)
        .filter(|it| !it.is_empty())
        .unwrap_or(text);
    let mut pieces = Vec::from_iter(text.split(',').map(str::trim));
    if pieces.len() == 1 || pieces.contains(&"") {
        pieces = vec![text];
    }
    let mut ranges = Vec::new();
    for piece in pieces {
        let mut rest = &Vec::from_iter(piece.chars())[..];
        while let &[first, ref after @ ..] = rest {
            let last;
            (last, rest) = match after {
                ['-', last, after @ ..] => (*last, after),
                _ => (first, after),
            };
            if last < first {
                return Err(ErrorKind::RangeBackwards(first, last));
            }
            ranges.push((first, last));
        }
    }
    Ok(CharSet::from_ranges(ranges))
}

/// Whether it looks like a way to write a set that `parse_alphabet` does not know: `0 1`, `[01]`, `{0,1,}`,
/// `Σ={0,1}`, `a,...,z` or `if,then`.
pub(crate) fn is_doubtful_alphabet(text: &str, symbols: &CharSet) -> bool {
    let is_word = |piece: &str| {
        piece
            .chars()
            .filter(|symbol| symbol.is_alphanumeric())
            .count()
            > 1
            && !piece.contains('-')
    };
    let has_one_inside = |opening, closing| {
        let inside = text
            .split_once(opening)
            .and_then(|(_, rest)| rest.strip_suffix(closing));
        symbols.contains(opening) && inside.is_some_and(|it| it.contains(char::is_alphanumeric))
    };
    let is_braced = text.starts_with('{') && text.ends_with('}');
    (symbols.contains(' ') && text.trim().contains(' ') && !text.contains('-'))
        || [('[', ']'), ('(', ')'), ('{', '}')]
            .into_iter()
            .any(|(opening, closing)| has_one_inside(opening, closing))
        || (is_braced && symbols.contains(','))
        || text.contains("...")
        || text.contains('…')
        || (text.contains(',') && !symbols.contains(',') && text.split(',').any(is_word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_ways_to_write_a_set_are_doubtful() {
        let is_doubtful = |text| is_doubtful_alphabet(text, &parse_alphabet(text).unwrap());
        for text in [
            "0 1",
            "{0 1}",
            "[01]",
            "(a,b)",
            "{0,1,}",
            "{a,b,...,z}",
            "Σ={0,1}",
            "if,then",
        ] {
            assert!(is_doubtful(text), "{text}");
        }
        for text in [
            "01", "{0, 1}", "a-z, 0-9", "ab ", "()", "()[]", "{}", "01,", "a-z .", "+,-,*", "ab()",
        ] {
            assert!(!is_doubtful(text), "{text}");
        }
    }

    #[test]
    fn each_way_to_type_one() {
        for (text, symbols) in [
            ("01", "01"),
            ("a-c", "abc"),
            ("0,1", "01"),
            ("{0,1}", "01"),
            ("{ a, c-e }", "acde"),
            ("{a}", "a"),
            ("a-b0-2", "012ab"),
            ("01,", ",01"),
            (",", ","),
            ("+,-,*", "*+-"),
            ("-a", "-a"),
            ("a-", "-a"),
            ("a ", " a"),
            ("{}", "{}"),
        ] {
            assert_eq!(
                String::from_iter(parse_alphabet(text).unwrap().symbols()),
                symbols,
                "{text}"
            );
        }
        assert_eq!(
            parse_alphabet("+-*"),
            Err(ErrorKind::RangeBackwards('+', '*'))
        );
    }
}
