//! The library's errors name no flag. Here each is given the flag that would help.

use std::error::Error;
use std::io;

use crate::analysis::SimplifyError;
use crate::input::InputError;
use crate::limits::LimitError;
use crate::show::{LoadCause, LoadError, WriteError};
use crate::syntax::{ErrorKind, Sign, SyntaxError};
use crate::system::Allocator;

/// The command's allocator. Its message is whole, since by then none can be built.
pub const ALLOCATOR: Allocator = Allocator {
    last_words: "regex: the system has no memory left; raise its limit, or lower --max-memory\n",
};

/// The message of `error`, as the command prints it.
pub(super) fn advised(error: &(dyn Error + 'static)) -> String {
    match limit_in(error) {
        Some(LimitError::Memory { what, limit }) => {
            format!("{what} needs more than --max-memory {limit} allows; raise it")
        }
        Some(LimitError::Steps { what, limit }) => {
            format!("{what} takes more steps than --max-memory {limit} allows; raise it")
        }
        Some(limit @ LimitError::System { .. }) => {
            format!("{limit}; raise its limit, or lower --max-memory")
        }
        None => match advice(error) {
            Some(advice) => format!("{error}; {advice}"),
            None => error.to_string(),
        },
    }
}

/// The limit that `error` is, or wraps.
pub(super) fn limit_in<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a LimitError> {
    if let Some(SyntaxError {
        kind: ErrorKind::Limit(limit),
        ..
    }) = error.downcast_ref()
    {
        Some(limit)
    } else if let Some(SimplifyError::Limit(limit)) = error.downcast_ref() {
        Some(limit)
    } else if let Some(InputError::Limit(limit)) = error.downcast_ref() {
        Some(limit)
    } else if let Some(InputError::Read(error)) = error.downcast_ref() {
        limit_in(error)
    } else if let Some(error) = error.downcast_ref::<io::Error>() {
        limit_in(error.get_ref()?)
    } else {
        error.downcast_ref()
    }
}

fn advice(error: &(dyn Error + 'static)) -> Option<&'static str> {
    if let Some(SimplifyError::Unwritable) = error.downcast_ref() {
        Some("use --syntax extended")
    } else if let Some(SimplifyError::TooLong) = error.downcast_ref() {
        Some("keep the flags, or save the automaton with --stage min for --load")
    } else if let Some(error) = error.downcast_ref::<WriteError>() {
        match error {
            WriteError::TooLargeToDraw(_)
            | WriteError::MermaidEdges(_)
            | WriteError::MermaidLength(_) => Some("use --format dot, and Graphviz's 'dot -Tsvg'"),
            WriteError::TableOfTree => Some(
                "leave out --format table, and for the tables of --stage followpos pass --steps",
            ),
            WriteError::JffClass(_) => Some("name the symbols with --alphabet"),
            WriteError::DotBreadth | WriteError::NotInJff(_) => Some("use --format text or json"),
            WriteError::Io(_) => None,
        }
    } else if let Some(&SyntaxError {
        kind: ErrorKind::NotInAlphabet(symbol),
        ..
    }) = error.downcast_ref()
    {
        let is_sign = "ε∅".contains(symbol) || (!symbol.is_ascii() && Sign::of(symbol).is_some());
        is_sign.then_some("for the sign, pass --syntax textbook")
    } else if let Some(LoadError { cause, .. }) = error.downcast_ref() {
        match cause {
            LoadCause::NotInNfc(_) => Some("pass --normalize"),
            LoadCause::MayBeList(_) => Some("pass --alphabet"),
            LoadCause::NotListed(_) | LoadCause::Other(_) => None,
        }
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Size;
    use crate::syntax::Span;

    #[test]
    fn only_the_command_names_the_flag_of_a_limit() {
        let (what, limit) = ("it", Size(1));
        for limit in [
            LimitError::Memory { what, limit },
            LimitError::Steps { what, limit },
            LimitError::System { what },
        ] {
            let wrapped: [&dyn Error; 5] = [
                &limit,
                &ErrorKind::Limit(limit.clone()).at(Span::default()),
                &SimplifyError::Limit(limit.clone()),
                &InputError::Limit(limit.clone()),
                &InputError::Read(io::Error::other(limit.clone())),
            ];
            for error in wrapped {
                assert!(!error.to_string().contains("--"), "{error}");
                assert!(advised(error).contains("--max-memory"), "{error}");
            }
        }
    }
}
