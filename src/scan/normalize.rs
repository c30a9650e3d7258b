//! Composes the text of a block, for `--normalize`. Most lines need no look at Unicode's tables.

use std::borrow::Cow;

use crate::charset::unicode;
use crate::kernels::Lines;

/// False for the first bytes of ASCII, accented Latin, Russian and most Chinese, whose symbols are
/// composed already and never join the one before.
#[inline(always)]
fn may_start_unstable(byte: u8) -> bool {
    (byte >= 0xCC) & !(0xD0..=0xD1).contains(&byte) & !(0xE4..=0xE9).contains(&byte)
}

/// The first byte that may. Chunks are tested whole, which compiles to vectors.
#[inline(always)]
fn find_unstable(text: &[u8]) -> Option<usize> {
    let has_none = |chunk: &&[u8; 64]| {
        !chunk
            .iter()
            .fold(false, |any, &byte| any | may_start_unstable(byte))
    };
    let passed = 64 * text.as_chunks().0.iter().take_while(has_none).count();
    let rest = text[passed..]
        .iter()
        .position(|&byte| may_start_unstable(byte));
    rest.map(|rest| passed + rest)
}

/// `room` is only used again.
pub(super) fn normalize(lines: &mut Lines, room: &mut Vec<u8>) {
    let text = lines.bytes();
    let (mut copied, mut checked) = (0, 0);
    room.clear();
    while let Some(at) = lines.isa.tuned(
        #[inline(always)]
        || find_unstable(&text[checked..]),
    ) {
        let line = lines.range_to(lines.end_from(checked + at));
        checked = line.start;
        for chunk in text[line].utf8_chunks() {
            if let Cow::Owned(composed) = unicode::nfc(chunk.valid()) {
                room.extend(&text[copied..checked]);
                room.extend(composed.as_bytes());
                copied = checked + chunk.valid().len();
            }
            checked += chunk.valid().len() + chunk.invalid().len();
        }
    }
    if copied > 0 {
        room.extend(&text[copied..]);
        lines.fill(room);
    }
}

#[cfg(test)]
mod tests {
    use icu_normalizer::DecomposingNormalizer;
    use icu_normalizer::properties::CanonicalCombiningClassMap;

    use super::*;
    use crate::charset::LineEnd;
    use crate::kernels::Isa;

    #[test]
    fn no_symbol_that_is_passed_over_can_change() {
        let is_stable = |symbol: char| !symbol.to_string().bytes().any(may_start_unstable);
        for symbol in '\0'..=char::MAX {
            let text = symbol.to_string();
            if is_stable(symbol) {
                assert_eq!(unicode::nfc(&text), text);
                assert_eq!(CanonicalCombiningClassMap::new().get_u8(symbol), 0);
            }
            let parts = DecomposingNormalizer::new_nfd().normalize(&text);
            assert!(!parts.chars().skip(1).any(is_stable), "{symbol:?}");
        }
    }

    #[test]
    fn line_by_line_is_the_same_as_all_at_once() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = [
            "e", "\u{301}", "и", "\u{306}", "\u{212B}", "中", "—", "\n", "\r\n",
        ]
        .map(str::as_bytes);
        let pieces = [&pieces[..], &[b"\xCC", &[b'a'; 60]]].concat();
        for isa in Isa::available().into_iter().cycle().take(600) {
            let mut text = Vec::from_iter(
                (0..rng.usize(..40)).flat_map(|_| rng.choice(&pieces).unwrap().to_vec()),
            );
            text.push(b'\n');
            let composed = |chunk: std::str::Utf8Chunk| {
                [unicode::nfc(chunk.valid()).as_bytes(), chunk.invalid()].concat()
            };
            let mut lines = Lines::new(LineEnd::LfOrCrlf, isa);
            lines.fill(&text);
            normalize(&mut lines, &mut Vec::new());
            assert_eq!(
                lines.bytes(),
                Vec::from_iter(text.utf8_chunks().flat_map(composed))
            );
        }
    }
}
