//! A line or an expression as a terminal will show it, with carets under some of its parts.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::charset::{unicode, utf8};

/// A longer text is cut to a window of about so many symbols, around the first part.
const WINDOW: usize = 72;
const TAB_WIDTH: usize = 8;

/// A control character as a picture of it, so that it neither acts nor hides. Those that turn the direction of text act too.
fn visible(symbol: char) -> char {
    match symbol {
        '\0'..' ' => char::from_u32(0x2400 + symbol as u32).unwrap_or(symbol),
        '\x7F' => '␡',
        _ if symbol.is_control() || unicode::is_bidi_control(symbol) => char::REPLACEMENT_CHARACTER,
        _ => symbol,
    }
}

/// The first `count` symbols, made visible, and an ellipsis if there are more.
pub(crate) fn beginning(mut symbols: impl Iterator<Item = char>, count: usize) -> String {
    let mut shown: String = symbols.by_ref().take(count).map(visible).collect();
    shown.extend(symbols.next().map(|_| '…'));
    shown
}

/// Two indented lines, the second without an ending. An empty part gets one caret.
pub(crate) fn excerpt(text: &[u8], parts: &[Range<usize>]) -> String {
    let focus = parts.iter().map(|part| part.start).min().unwrap_or(0);
    let symbols_after = utf8::symbols(&text[focus..]).take(WINDOW / 3).count();
    let mut at = (symbols_after..WINDOW).fold(focus, |at, _| {
        if at > 0 {
            at - utf8::last_symbol(&text[..at]).1
        } else {
            0
        }
    });
    let (mut shown, mut carets) = (
        String::from(if at > 0 { "…" } else { "" }),
        vec![b' '; usize::from(at > 0)],
    );
    let is_marked = |at: usize| {
        parts
            .iter()
            .any(|part| part.contains(&at) || part.start == at)
    };
    for _ in 0..WINDOW {
        if at == text.len() {
            break;
        }
        let (symbol, length) = utf8::first_symbol(&text[at..]);
        let column = carets.len();
        // A caret needs a cell, and only an accent can borrow that of its letter.
        let lacks_cell =
            symbol.width() == Some(0) && (column == 0 || unicode::is_invisible(symbol));
        let symbol = match lacks_cell && is_marked(at) {
            true => char::REPLACEMENT_CHARACTER,
            false => symbol,
        };
        let width = if symbol == '\t' {
            TAB_WIDTH - column % TAB_WIDTH
        } else {
            visible(symbol).width().unwrap_or(1)
        };
        shown.extend(if symbol == '\t' {
            std::iter::repeat_n(' ', width)
        } else {
            std::iter::repeat_n(visible(symbol), 1)
        });
        carets.resize(column + width, b' ');
        // An accent has no cell of its own, so its caret goes under its letter.
        if let Some(cell) = carets
            .get_mut(if width == 0 {
                column.saturating_sub(1)
            } else {
                column
            })
            .filter(|_| is_marked(at))
        {
            *cell = b'^';
        }
        at += length;
    }
    if at < text.len() {
        shown.push('…');
    } else if is_marked(at) {
        carets.push(b'^');
    }
    format!(
        "  {shown}\n  {}",
        String::from_utf8_lossy(carets.trim_ascii_end())
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str, offset: usize) -> String {
        excerpt(text.as_bytes(), std::slice::from_ref(&(offset..offset)))
    }

    #[test]
    fn the_caret_stays_under_its_symbol() {
        assert_eq!(at("a\tb", 2), "  a       b\n          ^");
        assert_eq!(at("日本x", 6), "  日本x\n      ^");
        assert_eq!(at("e\u{301}x", 1), "  e\u{301}x\n  ^");
        assert_eq!(at("\x1B[m", 3), "  ␛[m\n     ^");
    }

    #[test]
    fn a_symbol_of_no_width_gets_a_cell_for_its_caret() {
        assert_eq!(at("\u{FEFF}x", 0), "  �x\n  ^");
        assert_eq!(at("\u{301}x", 0), "  �x\n  ^");
        assert_eq!(at("x\u{200B}y", 1), "  x�y\n   ^");
        assert_eq!(at("x\u{200D}y", 4), "  x\u{200D}y\n   ^");
    }

    #[test]
    fn the_text_cannot_be_turned_round() {
        assert_eq!(at("\u{202E}xy", 4), "  �xy\n    ^");
    }

    #[test]
    fn a_long_text_is_cut_on_both_sides() {
        let shown = at(&format!("{0}!{0}", "x".repeat(500)), 500);
        let (text, carets) = shown.split_once('\n').unwrap();
        assert_eq!(text, format!("  …{}!{}…", "x".repeat(48), "x".repeat(23)));
        assert_eq!(carets, format!("{}^", " ".repeat(51)));
    }
}
