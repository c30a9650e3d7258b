//! Forms that are valid here, but are seldom meant as they are read.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trap {
    /// A `*` without an operand before a symbol, as in the glob `*.log`.
    GlobStar,
    /// A `+` right after a repeat, which Perl reads as possessive.
    StackedPlus,
    /// `{3, 5}`.
    SpacedCount,
    /// `\b{start}`.
    NamedBoundary,
    /// `&&`, `--` or `~~` between classes in brackets.
    SetOperator,
    /// `\d` in a basic expression.
    StrayBackslash,
    /// The terminator of lines, where every match needs it.
    Terminator,
    /// An assertion that every match needs, and that cannot hold where it stands.
    Contradiction,
    /// `∪`, `λ` or the like in a textbook expression, with no alphabet to say that it is notation.
    Sign,
    /// `^10` where `0` is a symbol.
    CutPower,
    /// An empty line of a list, in a search.
    EmptyRule,
    /// A newline in an expression that starts with `(?x)`.
    SplitSpaced,
}

/// The first place of each kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traps(Vec<(Trap, Span)>);

impl Traps {
    pub(super) fn note(&mut self, trap: Trap, span: Span) {
        if !self.0.iter().any(|&(known, _)| known == trap) {
            self.0.push((trap, span));
        }
    }

    /// From left to right.
    pub fn in_order(mut self) -> Vec<(Trap, Span)> {
        self.0.sort_by_key(|&(_, span)| span);
        self.0
    }
}
