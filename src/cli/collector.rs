//! Where the errors and warnings about the rules of a run go. They are printed in the order met,
//! and reading goes on after an error, so that one run shows all that is wrong.

use std::error::Error;
use std::fmt::Display;

use super::advice::{advised, limit_in};
use super::warnings::warning;
use crate::print::{excerpt, say};
use crate::syntax::{Dialect, ErrorKind, Origin, Span, SyntaxError, Trap};

/// About a screenful. Later errors get one line each, without their expression.
const ERRORS_IN_FULL: usize = 20;

/// The rules cannot be used, and the reasons have been printed.
pub(super) struct Refused;

/// What a message is about.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    File(&'a str),
    Line(&'a str, usize),
    /// A part of an expression, and the whole of its text.
    Expression(&'a Origin, Span, &'a [u8]),
}

impl Place<'_> {
    fn is_in_list(self) -> bool {
        matches!(self, Self::Expression(origin, ..) if origin.file.is_some())
    }
}

#[derive(Default)]
pub(super) struct Collector {
    skip_invalid: bool,
    errors: usize,
    /// Those of the errors that are about a line of a list.
    bad_lines: usize,
    warned: Vec<Trap>,
}

impl Collector {
    pub fn new(skip_invalid: bool) -> Self {
        Self {
            skip_invalid,
            ..Self::default()
        }
    }

    /// A limit ends the reading, since every later rule would meet it again.
    pub fn error(&mut self, place: Place, error: &(dyn Error + 'static)) -> Result<(), Refused> {
        let syntax = error.downcast_ref::<SyntaxError>();
        if limit_in(error).is_some()
            || syntax.is_some_and(|error| error.kind == ErrorKind::ListTooLarge)
        {
            self.print(place, advised(error));
            return Err(Refused);
        }
        match syntax.map(|error| &error.kind) {
            Some(ErrorKind::NotUtf8) if place.is_in_list() => self.reject(
                place,
                format_args!("{error}; pass --encoding with that of the list"),
            ),
            _ => self.reject(place, advised(error)),
        }
        Ok(())
    }

    /// Whether the run would go on without a bad rule at this place.
    pub fn skips(&self, place: Place) -> bool {
        self.skip_invalid && place.is_in_list()
    }

    /// Reports a rule that cannot be used.
    pub fn reject(&mut self, place: Place, message: impl Display) {
        self.errors += 1;
        self.bad_lines += usize::from(place.is_in_list());
        let message = match self.skips(place) {
            true => format!("skipped: {message}"),
            false => message.to_string(),
        };
        match place {
            Place::Expression(origin, span, text) if self.errors > ERRORS_IN_FULL => {
                let (file, line, column) = (file_of(origin), origin.line, span.column(text));
                say(format_args!("{file}:{line}:{column}: {message}"));
            }
            _ => self.print(place, message),
        }
    }

    /// Each kind of trap is pointed out once in a run.
    pub fn warn(&mut self, trap: Trap, place: Place, dialect: Dialect) {
        if !self.warned.contains(&trap) {
            self.warned.push(trap);
            let typed = match place {
                Place::Expression(_, span, text) => String::from_utf8_lossy(&text[span.range()]),
                _ => "".into(),
            };
            self.print(
                place,
                format_args!("warning: {}", warning(trap, &typed, dialect)),
            );
        }
    }

    /// Prints a message in full, and does not count it.
    pub fn print(&self, place: Place, message: impl Display) {
        match place {
            Place::File(file) => say(format_args!("{file}: {message}")),
            Place::Line(file, line) => say(format_args!("{file}:{line}: {message}")),
            Place::Expression(origin, span, text) => {
                let start = span.range().start;
                let caret = excerpt(text, std::slice::from_ref(&(start..start)));
                let (line, column) = (origin.line, span.column(text));
                match &origin.file {
                    Some(file) => say(format_args!("{file}:{line}:{column}: {message}\n{caret}")),
                    None => say(format_args!("column {column}: {message}\n{caret}")),
                }
            }
        }
    }

    /// Whether the run may go on.
    pub fn finish(self) -> Result<(), Refused> {
        let skipped = if self.skip_invalid { self.bad_lines } else { 0 };
        if self.errors > skipped && self.errors == self.bad_lines {
            say("to go on without the bad lines of a list, pass --skip-invalid");
        }
        (self.errors == skipped).then_some(()).ok_or(Refused)
    }
}

pub(super) fn say_of_rule(origin: &Origin, message: impl Display) {
    let (file, line) = (file_of(origin), origin.line);
    say(format_args!("{file}:{line}: {message}"));
}

pub(super) fn file_of(origin: &Origin) -> &str {
    origin.file.as_deref().unwrap_or("(command line)")
}
