//! Why there is no result.

use std::fmt;

/// Why there is no result. The wording of a message may change.
///
/// ```
/// use kleene::{Error, Regex};
///
/// let error = Regex::new("ab(cd").unwrap_err();
/// assert!(matches!(error, Error::Syntax { column: 3, .. }));
/// assert_eq!(error.to_string(), "column 3: unclosed '('");
/// ```
#[derive(Clone, Debug, thiserror::Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An expression is malformed.
    #[error("column {column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// Counted in symbols, from 1.
        column: usize,
        /// The cause. If there are several expressions, it quotes the one that is meant.
        message: String,
    },
    /// A saved automaton is malformed.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    Load {
        /// Counted from 1.
        line: usize,
        /// The cause.
        message: String,
    },
    /// The work would take too much memory or too many steps.
    #[error("{message}")]
    #[non_exhaustive]
    Limit {
        /// Which limit.
        message: String,
    },
    /// A template is malformed, or names a group that cannot be reported.
    #[error("{message}")]
    #[non_exhaustive]
    Template {
        /// The cause.
        message: String,
    },
}

pub(super) fn past_limit(cause: impl fmt::Display) -> Error {
    Error::Limit {
        message: cause.to_string(),
    }
}
