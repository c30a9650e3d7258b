//! Text that stays text. All that a user wrote goes through here, or is in a picture.

use std::fmt::{self, Display, Write};

/// Fit for the inside of an element, or of an attribute in single quotes.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for symbol in self.0.chars() {
            match symbol {
                '&' => f.write_str("&amp;")?,
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '\'' => f.write_str("&#39;")?,
                // A browser shows nothing for a control. This spelling is also right in JSON.
                _ if symbol.is_control() => write!(f, "\\u{:04X}", u32::from(symbol))?,
                _ => f.write_char(symbol)?,
            }
        }
        Ok(())
    }
}
