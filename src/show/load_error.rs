//! Why a saved automaton cannot be read.

use thiserror::Error;

/// Enough of a name or a label to know it by.
const SNIPPET_SYMBOLS: usize = 40;

#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{cause}")]
pub(crate) struct LoadError {
    pub line: usize,
    pub cause: LoadCause,
}

/// Only those that someone acts on have a kind of their own.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub(crate) enum LoadCause {
    #[error("the state {} is not listed", snippet(.0))]
    NotListed(String),
    #[error("the label {} is not in NFC", snippet(.0))]
    NotInNfc(String),
    #[error("the label {} may be a list of symbols, but it takes an alphabet to tell", snippet(.0))]
    MayBeList(String),
    #[error("{0}")]
    Other(String),
}

impl From<String> for LoadCause {
    fn from(message: String) -> Self {
        Self::Other(message)
    }
}

impl From<&str> for LoadCause {
    fn from(message: &str) -> Self {
        Self::Other(message.into())
    }
}

/// A piece of a file, fit for a message.
pub(super) fn snippet(text: &str) -> String {
    let shown: String = text.chars().take(SNIPPET_SYMBOLS).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    format!(
        "'{}{ellipsis}'",
        shown.replace(char::is_control, "\u{FFFD}")
    )
}
