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

#[cfg(test)]
mod tests {
    use super::*;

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
