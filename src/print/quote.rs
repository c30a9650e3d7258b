//! Strings in quotes, with nothing in them that hides.

use std::fmt::Write;

use serde_json::json;

use crate::charset::unicode;

/// As in JSON, with `\u` escapes for the symbols that would not show as themselves.
pub(crate) fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    for symbol in json!(text).to_string().chars() {
        if (' '..='~').contains(&symbol) || unicode::printable().contains(symbol) {
            quoted.push(symbol);
            continue;
        }
        for unit in symbol.encode_utf16(&mut [0; 2]) {
            write!(quoted, "\\u{unit:04x}").expect("a string takes any text");
        }
    }
    quoted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_hides_is_escaped() {
        assert_eq!(
            quoted("é \"\t\x7F\u{A0}\u{301}\u{3164}\u{E0001}"),
            r#""é \"\t\u007f\u00a0\u0301\u3164\udb40\udc01""#
        );
    }
}
