//! The part of a long line that `-M` shows.

use std::ops::Range;

use crate::charset::utf8;

pub(super) const ELLIPSIS: &[u8] = "…".as_bytes();

/// So many symbols of `text`, or all of it: `focus` from its start, and as evenly as can be on both sides.
pub(super) fn window(text: &[u8], focus: Range<usize>, symbols: usize) -> Range<usize> {
    let (mut shown, mut left) = (focus.start..focus.start, symbols);
    left -= widen_right(&text[..focus.end], &mut shown, left);
    left -= widen_left(text, &mut shown, left / 2);
    left -= widen_right(text, &mut shown, left);
    widen_left(text, &mut shown, left);
    shown
}

/// No window reaches this far beyond the start of its focus, so a text may be cut there.
pub(super) fn out_of_sight(symbols: usize) -> usize {
    symbols.saturating_add(1).saturating_mul(char::MAX_LEN_UTF8)
}

/// These two return by how many symbols.
fn widen_right(text: &[u8], shown: &mut Range<usize>, most: usize) -> usize {
    let mut count = 0;
    while count < most && shown.end < text.len() {
        shown.end += utf8::first_symbol(&text[shown.end..]).1;
        count += 1;
    }
    count
}

fn widen_left(text: &[u8], shown: &mut Range<usize>, most: usize) -> usize {
    let mut count = 0;
    while count < most && shown.start > 0 {
        shown.start -= utf8::last_symbol(&text[..shown.start]).1;
        count += 1;
    }
    count
}
