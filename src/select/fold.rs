//! Case folded out of a text, so that a search that ignores it can compare bytes.

use std::sync::LazyLock;

use crate::charset::{unicode, utf8};

/// How many bytes at the start of `text` are ASCII.
fn ascii_length(text: &[u8]) -> usize {
    const CHUNK: usize = 32;
    let chunks = text.as_chunks::<CHUNK>().0;
    let whole = CHUNK * chunks.iter().take_while(|chunk| chunk.is_ascii()).count();
    whole
        + text[whole..]
            .iter()
            .take_while(|byte| byte.is_ascii())
            .count()
}

/// Appends `text` with each symbol folded. Bytes that are not UTF-8 stay as they are.
pub(super) fn append_folded(text: &[u8], out: &mut Vec<u8>) {
    static TWO_BYTES: LazyLock<Vec<char>> =
        LazyLock::new(|| ('\0'..'\u{800}').map(unicode::fold).collect());
    let mut rest = text;
    while !rest.is_empty() {
        let ascii = ascii_length(rest);
        out.extend(rest[..ascii].iter().map(u8::to_ascii_lowercase));
        rest = &rest[ascii..];
        while rest.first().is_some_and(|byte| !byte.is_ascii()) {
            let (symbol, length) = utf8::first_symbol(rest);
            match TWO_BYTES
                .get(symbol as usize)
                .copied()
                .unwrap_or_else(|| unicode::fold(symbol))
            {
                folded if folded == symbol => out.extend(rest[..length].iter().copied()),
                folded => out.extend(folded.encode_utf8(&mut [0; 4]).bytes()),
            }
            rest = &rest[length..];
        }
    }
}
