//! Symbols of a line that may not be UTF-8, cut as `String::from_utf8_lossy` cuts them.

use std::char::REPLACEMENT_CHARACTER;

/// Whether the byte is `10xxxxxx`, which starts no sequence.
#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Whether `at` lies within no symbol of `line`. A continuation byte that nothing takes is a symbol.
#[inline(always)]
pub(crate) fn starts_symbol(line: &[u8], at: usize) -> bool {
    !is_continuation(line[at]) || last_symbol(&line[..=at]).1 == 1
}

/// The symbol at the start of `bytes`, which must not be empty, and its length.
#[inline(always)]
pub(crate) fn first_symbol(bytes: &[u8]) -> (char, usize) {
    match *bytes {
        [byte @ 0..0x80, ..] => (byte as char, 1),
        [lead @ 0xC2..0xE0, next @ 0x80..0xC0, ..] => {
            let code = u32::from(lead & 0x1F) << 6 | u32::from(next & 0x3F);
            (char::from_u32(code).unwrap_or(REPLACEMENT_CHARACTER), 2)
        }
        _ => first_long_symbol(bytes),
    }
}

fn first_long_symbol(bytes: &[u8]) -> (char, usize) {
    let chunk = bytes[..bytes.len().min(4)]
        .utf8_chunks()
        .next()
        .expect("a byte to decode");
    match chunk.valid().chars().next() {
        Some(symbol) => (symbol, symbol.len_utf8()),
        None => (REPLACEMENT_CHARACTER, chunk.invalid().len()),
    }
}

/// The symbol at the end of `bytes`, which must not be empty, and its length.
#[inline(always)]
pub(crate) fn last_symbol(bytes: &[u8]) -> (char, usize) {
    match *bytes {
        [.., byte @ 0..0x80] => (byte as char, 1),
        _ => last_long_symbol(bytes),
    }
}

fn last_long_symbol(bytes: &[u8]) -> (char, usize) {
    let length =
        (1..=bytes.len().min(4)).find(|length| !is_continuation(bytes[bytes.len() - length]));
    // A lead byte always starts a symbol; continuation bytes that it does not take stand alone.
    let whole = length.map(|length| (length, first_symbol(&bytes[bytes.len() - length..])));
    match whole {
        Some((length, symbol)) if symbol.1 == length => symbol,
        _ => (REPLACEMENT_CHARACTER, 1),
    }
}

pub(crate) fn symbols(mut bytes: &[u8]) -> impl Iterator<Item = char> + Clone + '_ {
    std::iter::from_fn(move || {
        let (symbol, length) = (!bytes.is_empty()).then(|| first_symbol(bytes))?;
        bytes = &bytes[length..];
        Some(symbol)
    })
}

/// The part of `line` between the white space at its ends.
pub(crate) fn trimmed(line: &[u8]) -> std::ops::Range<usize> {
    let (mut start, mut end) = (0, line.len());
    let space = |(symbol, length): (char, usize)| symbol.is_whitespace().then_some(length);
    while start < end
        && let Some(length) = space(first_symbol(&line[start..end]))
    {
        start += length;
    }
    while start < end
        && let Some(length) = space(last_symbol(&line[start..end]))
    {
        end -= length;
    }
    start..end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_directions_cut_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let bytes = crate::testing::awkward_bytes(&mut rng, 8);
            let expected = String::from_utf8_lossy(&bytes);
            assert_eq!(symbols(&bytes).collect::<String>(), expected);
            let mut rest = &bytes[..];
            for symbol in expected.chars().rev() {
                let (found, length) = last_symbol(rest);
                assert_eq!(found, symbol, "{bytes:x?}");
                let start = rest.len() - length;
                assert!((start..rest.len()).all(|at| starts_symbol(&bytes, at) == (at == start)));
                rest = &rest[..start];
            }
            assert!(rest.is_empty());
        }
    }
}
