//! What can be wrong with an expression, and where.

use thiserror::Error;

use super::Span;
use crate::charset::unicode::{FURTHER_CLASSES, POSIX_CLASSES};
use crate::limits::{LimitError, MAX_COUNT, MAX_EXPANSION, MAX_NESTING};

#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{kind}")]
pub(crate) struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
}

#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    #[error("unclosed '{0}'")]
    Unclosed(&'static str),
    #[error("unmatched ')'; write '\\)' for the symbol")]
    UnmatchedParenthesis,
    #[error("unmatched '\\)'; write ')' for the symbol")]
    UnmatchedBasicParenthesis,
    #[error("a count is written '\\{{m\\}}' or '\\{{m,n\\}}'; write '{{' for the symbol")]
    MalformedBasicCount,
    #[error("trailing '\\'; write '\\\\' for the symbol")]
    TrailingBackslash,
    #[error("unknown escape '\\{}'", .0.escape_debug())]
    UnknownEscape(char),
    #[error("only symbols and classes can stand inside '[…]'")]
    NotInBrackets,
    #[error("'{0}' has nothing to repeat; write '\\{0}' for the symbol")]
    NothingToRepeat(char),
    #[error("an operand is missing; write 'ε' or '()' for the empty string")]
    MissingOperand,
    #[error(
        "an operand is missing; write 'ε' for the empty string, 'Σ' for any symbol, and '^+' for one or more"
    )]
    MissingOperandAmongSigns,
    #[error("the count's minimum {0} is above its maximum {1}")]
    CountBackwards(u32, u32),
    #[error("a count cannot be negative")]
    CountNegative,
    #[error("a count is limited to {MAX_COUNT}; for more, stack counts as in 'x{{1000}}{{100}}'")]
    CountTooLarge,
    #[error(
        "counts expand to more than the limit of {MAX_EXPANSION} NFA states; lower them, or use '*' or '+'"
    )]
    ExpansionTooLarge,
    #[error(
        "counts expand to more than the limit of {MAX_EXPANSION} NFA states, with those of the rules before; lower them, or use '*' or '+'"
    )]
    ListTooLarge,
    #[error("{0} are nested past the limit of {MAX_NESTING}; flatten the expression")]
    TooDeep(&'static str),
    #[error("the range runs backwards: {0:?} comes after {1:?}")]
    RangeBackwards(char, char),
    #[error("unknown class; there are {}, {}", POSIX_CLASSES.join(", "), FURTHER_CLASSES.join(", "))]
    UnknownClass,
    #[error("a class needs brackets of its own: write '[[:{0}:]]'")]
    BareClass(String),
    #[error("'[.' and '[=' take exactly one symbol")]
    CollatingElement,
    #[error(
        "unknown Unicode property; name a general category, a script or a binary property, as in '\\pL', '\\p{{Greek}}' or '\\p{{Emoji}}'"
    )]
    UnknownProperty,
    #[error(
        "'{0}' names no script that has symbols of its own; list those that it is written in, as in '[\\p{{Han}}\\p{{Hiragana}}\\p{{Katakana}}]'"
    )]
    EmptyScript(String),
    #[error("a code point is written '\\xHH', '\\x{{H…}}', '\\uHHHH', '\\u{{H…}}' or '\\o{{…}}'")]
    MalformedCodePoint,
    #[error("'\\c' takes a visible ASCII symbol, as in '\\cM'")]
    MalformedControl,
    #[error("not a Unicode scalar value")]
    NotScalarValue,
    #[error("a back-reference is not regular, so no automaton can match it")]
    BackReference,
    #[error(
        "a back-reference is not regular, so no automaton can match it; for the symbol in octal write '\\0{0}'"
    )]
    ShortOctal(String),
    #[error("recursion is not regular, so no automaton can match it; write the group out")]
    Recursion,
    #[error("a conditional is not supported; write '(?=A)B|(?!A)C', or a branch for each case")]
    Conditional,
    #[error(
        "a verb or an option in '(*…)' is not supported; for '(*SKIP)' use lookaround, and '(*UTF)' or '(*UCP)' can be left out"
    )]
    Verb,
    #[error("'\\K' cannot stand inside lookaround")]
    KeepInLookaround,
    #[error(
        "a lookbehind of varying length cannot hold an atomic group or a possessive repeat, since engines differ on what that means"
    )]
    AtomicInLookbehind,
    #[error("a group's name is letters, digits and '_', as in '(?<name>…)'")]
    MalformedGroupName,
    #[error(
        "unknown group; after '(?' come ':', '=', '!', '<=', '<!', '>', '#', '<name>', or the flags i, m, s, x, U, a and u"
    )]
    UnknownGroup,
    #[error("'{}' is not in the alphabet", .0.escape_debug())]
    NotInAlphabet(char),
    #[error("a power is written '^3', '^{{12}}', '^*' or '^+'")]
    MalformedPower,
    #[error("unmatched '{0}'")]
    UnmatchedBracket(char),
    #[error("the expression is not UTF-8")]
    NotUtf8,
    #[error(transparent)]
    Limit(LimitError),
}

impl ErrorKind {
    pub fn at(self, span: Span) -> SyntaxError {
        SyntaxError { kind: self, span }
    }
}
