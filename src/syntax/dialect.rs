//! The syntaxes, and the flags that change how each is read.

use super::Greed;
use crate::charset::{CharSet, unicode};

/// The notation of an expression.
///
/// ```
/// let mut options = kleene::Options::default();
/// options.syntax = kleene::Syntax::Textbook;
/// assert!(kleene::Regex::with_options("(0 + 1)* 1", &options)?.is_match("001"));
/// # Ok::<(), kleene::Error>(())
/// ```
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

    /// Whether it has classes, and repeats other than the star.
    pub(crate) fn has_classes(self) -> bool {
        self.is_extended() || self == Self::Basic
    }

    /// What goes before `symbol` so that it stands for itself: a backslash, or nothing.
    pub(crate) fn escape_for(self, symbol: char) -> &'static str {
        if self.is_special(symbol) { "\\" } else { "" }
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
    /// Whether `.` leaves out LF.
    pub dot_lacks_lf: bool,
    /// `(?m)`: whether `^` and `$` hold beside an LF too.
    pub is_multiline: bool,
    /// `(?x)`: whether white space is ignored, and `#` starts a comment.
    pub is_spaced: bool,
    /// `(?a)`: whether named classes and word assertions know only ASCII.
    pub is_ascii: bool,
    /// That of a repeat without a `?` after it, which `(?U)` changes.
    pub greed: Greed,
    /// Whether the symbols that it matches are put in NFC.
    pub normalize: bool,
    /// Whether a line can hold an LF, as under `-z`.
    pub lines_hold_lf: bool,
    /// Whether it is matched against records. Then an `Assertion` is about one of their lines, and the
    /// ends of the whole are written as lookaround.
    pub is_for_records: bool,
    /// In the label of a saved automaton, `\0` takes no digits.
    pub is_label: bool,
    /// Classes are cut to it, and no other symbol may be written.
    pub alphabet: Option<&'static CharSet>,
}

impl Dialect {
    /// In which `.`, `^` and `$` mean what they do on single lines.
    pub fn for_records(self) -> Self {
        Self {
            is_for_records: true,
            is_multiline: true,
            dot_lacks_lf: true,
            ..self
        }
    }

    /// Whether the symbol may be written. If case is ignored, any of its cases will do.
    pub fn admits(self, symbol: char, ignore_case: bool) -> bool {
        self.alphabet.is_none_or(|alphabet| {
            !(unicode::cases(&CharSet::single(symbol), ignore_case).intersection(alphabet))
                .is_empty()
        })
    }

    /// The set, with every other case of its symbols if case is ignored.
    pub(super) fn cases(self, set: &CharSet) -> CharSet {
        if !self.is_ascii {
            return unicode::cases(set, self.ignore_case);
        }
        // Or `(?ai)\w` would take the Kelvin sign, as a case of `k`.
        let sides = [unicode::ascii(), unicode::ascii().complement()];
        let on_side =
            |side| unicode::cases(&set.intersection(&side), self.ignore_case).intersection(&side);
        CharSet::union_of(&sides.map(on_side))
    }

    /// What a class such as `\w` or `[:alpha:]` holds here, given what it holds in Unicode.
    pub(super) fn named(self, set: &CharSet) -> CharSet {
        match self.is_ascii {
            true => self.cases(&set.intersection(&unicode::ascii())),
            false => self.cases(set),
        }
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
