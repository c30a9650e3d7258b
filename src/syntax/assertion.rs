//! Assertions: conditions on what stands to the left and right of a place in a line.

use std::ops::{BitAnd, BitOr};

use crate::charset::unicode;

/// A set of the three things that can stand beside a place in a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Neighbours(pub u8);

impl Neighbours {
    pub const NONE: Self = Self(0);
    pub const EDGE: Self = Self(1);
    pub const WORD: Self = Self(2);
    pub const OTHER: Self = Self(4);
    pub const NOT_WORD: Self = Self(1 | 4);
    pub const ANY: Self = Self(1 | 2 | 4);

    pub fn of(symbol: char) -> Self {
        if unicode::is_word(symbol) {
            Self::WORD
        } else {
            Self::OTHER
        }
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitAnd for Neighbours {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Neighbours {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Of a place in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Ahead,
    Behind,
}

impl Side {
    pub(super) fn other(self) -> Self {
        match self {
            Self::Ahead => Self::Behind,
            Self::Behind => Self::Ahead,
        }
    }
}

/// One of the four kinds of lookaround.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look {
    pub side: Side,
    pub is_negated: bool,
}

impl Look {
    pub const AHEAD: Self = Self::new(Side::Ahead, false);
    pub const NOT_AHEAD: Self = Self::new(Side::Ahead, true);
    pub const BEHIND: Self = Self::new(Side::Behind, false);
    pub const NOT_BEHIND: Self = Self::new(Side::Behind, true);

    const fn new(side: Side, is_negated: bool) -> Self {
        Self { side, is_negated }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::AHEAD => "lookahead",
            Self::NOT_AHEAD => "negative lookahead",
            Self::BEHIND => "lookbehind",
            Self::NOT_BEHIND => "negative lookbehind",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Assertion {
    LineStart,
    LineEnd,
    WordBoundary,
    NotWordBoundary,
    WordStart,
    WordEnd,
    /// The two halves of `-w`.
    NoWordBefore,
    NoWordAfter,
}

impl Assertion {
    /// What may come next for the assertion to hold, given the one kind that came `before`.
    pub fn allows_next(self, before: Neighbours) -> Neighbours {
        let after_word = before == Neighbours::WORD;
        match (self, after_word) {
            (Self::LineStart, _) if before == Neighbours::EDGE => Neighbours::ANY,
            (Self::LineEnd, _) => Neighbours::EDGE,
            (Self::NoWordBefore, false) => Neighbours::ANY,
            (Self::WordBoundary | Self::WordStart, false) | (Self::NotWordBoundary, true) => {
                Neighbours::WORD
            }
            (Self::WordBoundary | Self::WordEnd, true)
            | (Self::NotWordBoundary, false)
            | (Self::NoWordAfter, _) => Neighbours::NOT_WORD,
            _ => Neighbours::NONE,
        }
    }

    pub fn is_about_words(self) -> bool {
        !matches!(self, Self::LineStart | Self::LineEnd)
    }

    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::LineStart => Self::LineEnd,
            Self::LineEnd => Self::LineStart,
            Self::WordStart => Self::WordEnd,
            Self::WordEnd => Self::WordStart,
            Self::NoWordBefore => Self::NoWordAfter,
            Self::NoWordAfter => Self::NoWordBefore,
            Self::WordBoundary | Self::NotWordBoundary => self,
        }
    }

    pub fn spelling(self) -> &'static str {
        match self {
            Self::LineStart => "^",
            Self::LineEnd => "$",
            Self::WordBoundary => r"\b",
            Self::NotWordBoundary => r"\B",
            Self::WordStart => r"\<",
            Self::WordEnd => r"\>",
            Self::NoWordBefore | Self::NoWordAfter => "-w",
        }
    }
}
