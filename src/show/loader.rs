//! What the readers of all formats share: states, labels and errors.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use thiserror::Error;

use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram, Node};
use crate::syntax::{Dialect, parse};

/// Enough of a name or a label to know it by.
const QUOTED_SYMBOLS: usize = 40;
const NOT_IN_NFC: &str = "is not in NFC";

#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{cause}")]
pub(crate) struct LoadError {
    pub line: usize,
    pub cause: String,
}

impl LoadError {
    /// Whether normalizing the file would mend it.
    pub fn is_about_nfc(&self) -> bool {
        self.cause.ends_with(NOT_IN_NFC)
    }
}

/// A piece of a file, fit for a message.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(QUOTED_SYMBOLS).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    format!(
        "'{}{ellipsis}'",
        shown.replace(char::is_control, "\u{FFFD}")
    )
}

pub(super) fn not_listed(state: &str) -> String {
    format!("the state {} is not listed", quoted(state))
}

/// An automaton as it is read. Methods fail with a cause, which the format knows the place of.
#[derive(Default)]
pub(super) struct Loader<'a> {
    pub source: &'a str,
    normalize: bool,
    pub nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    sets: SetTable,
    ids: FxHashMap<String, StateId>,
    labels: FxHashMap<String, Option<SetId>>,
}

impl<'a> Loader<'a> {
    pub fn new(source: &'a str, normalize: bool) -> Self {
        Self {
            source,
            normalize,
            ..Self::default()
        }
    }

    pub fn normalized<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.normalize {
            unicode::nfc(text)
        } else {
            text.into()
        }
    }

    /// An error at `place`, which is a slice of the source.
    pub fn error(&self, place: &str, cause: impl Into<String>) -> LoadError {
        let offset = place.as_ptr().addr() - self.source.as_ptr().addr();
        let before = &self.source.as_bytes()[..offset.min(self.source.trim_end().len())];
        LoadError {
            line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(),
            cause: cause.into(),
        }
    }

    /// Adds a state that transitions will call `key`.
    pub fn declare(&mut self, key: &str, mut node: Node) -> Result<StateId, String> {
        if let Cow::Owned(name) = self.normalized(&node.name) {
            node.name = name;
        }
        let state = self.add_state(node);
        if self
            .ids
            .insert(self.normalized(key).into(), state)
            .is_some()
        {
            return Err(format!("the state {} is listed twice", quoted(key)));
        }
        Ok(state)
    }

    pub fn add_state(&mut self, node: Node) -> StateId {
        self.nodes.push(node);
        self.nodes.len() as StateId - 1
    }

    pub fn find(&self, key: &str) -> Option<StateId> {
        self.ids.get(&*self.normalized(key)).copied()
    }

    pub fn state(&self, key: &str) -> Result<StateId, String> {
        self.find(key).ok_or_else(|| not_listed(key))
    }

    pub fn set(&mut self, set: &CharSet) -> SetId {
        self.sets.intern(set)
    }

    /// What a label reads; `None` is nothing.
    pub fn label(&mut self, text: &str) -> Result<Option<SetId>, String> {
        if let Some(&known) = self.labels.get(text) {
            return Ok(known);
        }
        let set = match self.normalized(text).parse::<char>() {
            Ok('ε') => None,
            Ok(symbol) if symbol != '.' => Some(CharSet::single(symbol)),
            Err(_) if unicode::nfc(text).parse::<char>().is_ok() => {
                return Err(format!("the label {} {NOT_IN_NFC}", quoted(text)));
            }
            _ => {
                let dialect = Dialect {
                    normalize: self.normalize,
                    is_label: true,
                    ..Dialect::default()
                };
                let tree = parse(text, dialect)
                    .map_err(|error| format!("the label {}: {error}", quoted(text)))?;
                Some(tree.single_symbols().ok_or_else(|| {
                    format!(
                        "the label {} is not one symbol, one class or ε",
                        quoted(text)
                    )
                })?)
            }
        };
        let label = set.map(|set| self.set(&set));
        self.labels.insert(text.into(), label);
        Ok(label)
    }

    pub fn arrow(&mut self, from: StateId, label: Option<SetId>, to: StateId) {
        self.arrows.push(Arrow { from, label, to });
    }

    pub fn finish(self) -> Diagram {
        Diagram {
            nodes: self.nodes,
            arrows: self.arrows,
            sets: self.sets.into_sets(),
        }
    }
}
