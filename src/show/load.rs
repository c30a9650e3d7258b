//! What the loaders share: telling the formats apart, names, labels and errors.

use rustc_hash::FxHashMap;
use thiserror::Error;

use super::{jflap, json, text, triples};
use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram, Node};
use crate::syntax::{Dialect, parse};

/// Enough of a name or a label to know it by.
const QUOTED_SYMBOLS: usize = 40;

#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{line}: {cause}")]
pub(crate) struct LoadError {
    pub line: usize,
    pub cause: String,
}

/// The automaton in `source`, in whichever format its first symbol announces.
pub(crate) fn load(source: &str) -> Result<Diagram, LoadError> {
    let mut loader = Loader {
        source,
        ..Loader::default()
    };
    let body = source.trim_start();
    match body.chars().next() {
        Some('{') => json::read(&mut loader),
        Some('<') => jflap::read(&mut loader),
        Some('(' | '\'') => triples::read(&mut loader),
        _ if body.starts_with(text::STATES) => text::read(&mut loader),
        _ => Err(loader.error(
            body,
            "not an automaton; expected 'States:', JSON, a JFLAP file or a list of triples",
        )),
    }?;
    Ok(loader.finish())
}

/// A piece of a file, fit for a message.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(QUOTED_SYMBOLS)
        .map(|symbol| {
            if symbol.is_control() {
                '\u{FFFD}'
            } else {
                symbol
            }
        })
        .collect();
    if text.chars().count() > QUOTED_SYMBOLS {
        format!("'{shown}…'")
    } else {
        format!("'{shown}'")
    }
}

/// An automaton as it is read. Methods fail with a cause, which the format knows the place of.
#[derive(Default)]
pub(super) struct Loader<'a> {
    pub source: &'a str,
    pub nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    sets: SetTable,
    ids: FxHashMap<String, StateId>,
    labels: FxHashMap<String, Option<SetId>>,
}

/// Adds a state or a transition, or gives the cause why it cannot.
pub(super) type ReadItem<T> = fn(&mut Loader, T) -> Result<(), String>;

impl Loader<'_> {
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
    pub fn declare(&mut self, key: &str, node: Node) -> Result<StateId, String> {
        if self
            .ids
            .insert(key.into(), self.nodes.len() as StateId)
            .is_some()
        {
            return Err(format!("the state {} is listed twice", quoted(key)));
        }
        Ok(self.add_state(node))
    }

    pub fn add_state(&mut self, node: Node) -> StateId {
        self.nodes.push(node);
        self.nodes.len() as StateId - 1
    }

    pub fn find(&self, key: &str) -> Option<StateId> {
        self.ids.get(key).copied()
    }

    pub fn state(&self, key: &str) -> Result<StateId, String> {
        self.find(key)
            .ok_or_else(|| format!("the state {} is not listed", quoted(key)))
    }

    pub fn set(&mut self, set: &CharSet) -> SetId {
        self.sets.intern(set)
    }

    /// What a label reads; `None` is nothing.
    pub fn label(&mut self, text: &str) -> Result<Option<SetId>, String> {
        if let Some(&known) = self.labels.get(text) {
            return Ok(known);
        }
        let set = match text.parse::<char>() {
            Ok('ε') => None,
            Ok(symbol) if symbol != '.' => Some(CharSet::single(symbol)),
            Err(_) if unicode::nfc(text).parse::<char>().is_ok() => {
                return Err(format!(
                    "the label {} is not in NFC; pass --normalize",
                    quoted(text)
                ));
            }
            _ => {
                let tree = parse(text, Dialect::default())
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

    /// Mends the names that the text format could not hold, or could not tell apart.
    fn finish(mut self) -> Diagram {
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for node in &mut self.nodes {
            let mut name = node.name.replace(char::is_control, " ").trim().to_owned();
            if !text::can_hold(&name) {
                name.push('\'');
            }
            while let Some(count) = uses.get_mut(&name) {
                *count += 1;
                name = format!("{name}'{count}");
            }
            uses.insert(name.clone(), 1);
            node.name = name;
        }
        Diagram {
            nodes: self.nodes,
            arrows: self.arrows,
            sets: self.sets.into_sets(),
        }
    }
}
