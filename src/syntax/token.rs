//! What the lexer hands to the parser.

use super::{Greed, Group, Kind, Repeat};

pub(super) enum Token {
    Leaf(Kind),
    /// With its group, if it captures.
    Open(Option<Box<Group>>),
    Close,
    Union,
    Repeat {
        repeat: Repeat,
        greed: Greed,
    },
    /// `(?i)`: nothing to match, and nothing to repeat.
    Flags,
    End,
}
