//! A list of triples, start states and final states: `(((1 a 2) (2 b 1)) (1) (2))`.
//! A backslash takes the next symbol into its word, so `\(` and `\ ` are labels.

use super::load_error::{LoadError, snippet};
use super::loader::Loader;
use crate::nfa::StateId;
use crate::pattern::Node;

pub(super) fn read(loader: &mut Loader) -> Result<(), LoadError> {
    let body = loader.source.trim_start();
    let mut tokens = Tokens {
        rest: body.strip_prefix('\'').unwrap_or(body),
        loader,
    };
    tokens.expect("(", "'(' to open the automaton")?;
    tokens.expect("(", "'(' to open the list of triples")?;
    while tokens.peek() != ")" {
        tokens.expect("(", "a triple such as (1 a 2), or ')'")?;
        let from = tokens.state()?;
        let word = tokens.word("a label")?;
        let label = tokens.loader.at(word, |loader| loader.label(word))?;
        let to = tokens.state()?;
        tokens.loader.transition(from, &label, to);
        tokens.expect(")", "')' to close the triple")?;
    }
    tokens.next();
    tokens.states("'(' to open the list of start states", |node| {
        node.is_start = true
    })?;
    tokens.states("'(' to open the list of final states", |node| {
        node.is_final = true
    })?;
    tokens.expect(")", "')' to close the automaton")?;
    tokens.expect("", "the end of the file")
}

struct Tokens<'a, 'l> {
    rest: &'a str,
    loader: &'l mut Loader<'a>,
}

impl<'a> Tokens<'a, '_> {
    /// A parenthesis, a word, or at the end nothing.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let mut is_escaped = false;
        let end = self.rest.find(|symbol: char| {
            let ends = !is_escaped && (symbol.is_whitespace() || "()".contains(symbol));
            is_escaped = !is_escaped && symbol == '\\';
            ends
        });
        &self.rest[..end.map_or(self.rest.len(), |end| end.max(1))]
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        token
    }

    fn unexpected(&self, token: &str, wanted: &str) -> LoadError {
        let found = if token.is_empty() {
            "the end of the file".into()
        } else {
            snippet(token)
        };
        self.loader
            .error(token, format!("expected {wanted}, found {found}"))
    }

    fn expect(&mut self, expected: &str, wanted: &str) -> Result<(), LoadError> {
        let token = self.next();
        if token == expected {
            Ok(())
        } else {
            Err(self.unexpected(token, wanted))
        }
    }

    fn word(&mut self, wanted: &str) -> Result<&'a str, LoadError> {
        let token = self.next();
        if matches!(token, "" | "(" | ")") {
            Err(self.unexpected(token, wanted))
        } else {
            Ok(token)
        }
    }

    /// States are declared by being named.
    fn state(&mut self) -> Result<StateId, LoadError> {
        let name = self.word("a state")?;
        if let Some(known) = self.loader.find(name) {
            return Ok(known);
        }
        let node = Node {
            name: name.into(),
            ..Node::default()
        };
        self.loader.at(name, |loader| loader.declare(name, node))
    }

    fn states(&mut self, wanted: &str, mark: fn(&mut Node)) -> Result<(), LoadError> {
        self.expect("(", wanted)?;
        while self.peek() != ")" {
            let state = self.state()?;
            mark(&mut self.loader.nodes[state as usize]);
        }
        self.next();
        Ok(())
    }
}
