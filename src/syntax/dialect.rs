//! The syntaxes, and the flags that change how each is read.

use crate::charset::{CharSet, unicode};

/// The notation of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// POSIX extended expressions, with escapes such as `\d`, `\b` and `\p{Greek}`.
    #[default]
    Extended,
    /// Only `(`, `)`, `|`, `*` and `\` are special.
    Core,
    /// `+` is union, `ε` the empty string and `∅` the empty language; spaces are ignored.
    Textbook,
    /// Nothing is special.
    Fixed,
    /// `Extended`, but read as Perl reads it where the two differ.
    Perl,
    /// POSIX basic expressions with GNU's additions, as plain `grep` reads them.
    Basic,
}

impl Syntax {
    /// Whether it has `(?…)` and escapes such as `\d`.
    #[inline]
    pub(crate) fn is_extended(self) -> bool {
        matches!(self, Self::Extended | Self::Perl)
    }

    /// Whether `symbol` needs a backslash to stand for itself.
    #[inline]
    pub(crate) fn is_special(self, symbol: char) -> bool {
        match self {
            Self::Extended | Self::Perl => matches!(
                symbol,
                '(' | ')' | '|' | '*' | '\\' | '+' | '?' | '.' | '[' | '{' | '^' | '$'
            ),
            Self::Basic => matches!(symbol, '*' | '\\' | '.' | '[' | '^' | '$'),
            Self::Core => matches!(symbol, '(' | ')' | '|' | '*' | '\\'),
            Self::Textbook => matches!(symbol, '(' | ')' | '+' | '*' | '\\' | 'ε' | '∅' | ' '),
            Self::Fixed => false,
        }
    }
}

/// How to read an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub syntax: Syntax,
    pub ignore_case: bool,
    /// Whether `.` leaves out LF, which a line can hold under `-z`.
    pub dot_lacks_lf: bool,
    /// Whether the symbols that it matches are put in NFC.
    pub normalize: bool,
}

impl Dialect {
    /// The set, with every other case of its symbols if case is ignored.
    pub(super) fn cases(self, set: &CharSet) -> CharSet {
        unicode::cases(set, self.ignore_case)
    }
}

impl From<Syntax> for Dialect {
    fn from(syntax: Syntax) -> Self {
        Self {
            syntax,
            ..Self::default()
        }
    }
}
