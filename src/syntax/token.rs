//! What the lexer hands to the parser.

use super::{Greed, Group, Kind, Look, Repeat};

pub(super) enum Token {
    /// Also the small tree of a form such as `\R`.
    Leaf(Kind),
    Open(Opening),
    Close,
    Union,
    /// A concatenation that is written out, as `·`.
    Then,
    Repeat {
        repeat: Repeat,
        greed: Greed,
    },
    /// The `+` that makes the repeat before it possessive.
    Possessive,
    /// `(?i)`: nothing to match, and nothing to repeat.
    Flags,
    End,
}

/// What parentheses do to their inside.
pub(super) enum Opening {
    Bind,
    Capture(Box<Group>),
    Look(Look),
    Atomic,
}
