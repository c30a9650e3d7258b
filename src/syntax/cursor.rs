//! A reading place in the text of an expression.

use super::{ErrorKind, Span, SyntaxError};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub offset: usize,
    /// Between `\Q` and `\E`, where every character is a symbol.
    pub is_quoting: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            is_quoting: false,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.offset]
    }

    pub fn next(&mut self) -> Option<char> {
        let symbol = self.rest().chars().next()?;
        self.offset += symbol.len_utf8();
        Some(symbol)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.offset += prefix.len();
        }
        found
    }

    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.offset;
        self.offset += self
            .rest()
            .find(|symbol| !wanted(symbol))
            .unwrap_or(self.rest().len());
        self.since(start)
    }

    /// The text before the next `end`, which is passed too.
    pub fn eat_through(&mut self, end: &str) -> Option<&'a str> {
        let (inside, _) = self.rest().split_once(end)?;
        self.offset += inside.len() + end.len();
        Some(inside)
    }

    /// Passes any `\Q` and `\E`.
    pub fn pass_quote_marks(&mut self) {
        loop {
            if self.eat(r"\E") {
                self.is_quoting = false;
            } else if !self.is_quoting && self.eat(r"\Q") {
                self.is_quoting = true;
            } else {
                break;
            }
        }
    }

    /// An error about the text from `start` to here.
    pub fn error(&self, start: usize, kind: ErrorKind) -> SyntaxError {
        kind.at(Span::new(start, self.offset))
    }
}
