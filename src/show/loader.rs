//! What the readers of all formats share: states, labels, and the places of errors.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::load_error::{LoadCause, LoadError, snippet};
use super::meant::{Word, cut, is_doubtful, is_doubtful_alone, lists, meant};
use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::nfa::StateId;
use crate::pattern::{Arrow, Diagram, Node};
use crate::syntax::{Dialect, ErrorKind, parse};

/// The states inside a string are named after its source, cut short so that they stay small.
const INHERITED_SYMBOLS: usize = 20;

/// The strings that a transition reads any of. The empty one is ε.
pub(super) type Label = Rc<[Vec<SetId>]>;

/// Something that was likely meant otherwise than it is read.
#[derive(Clone, Debug)]
pub(crate) struct Misreading {
    pub line: usize,
    pub cause: String,
    /// Whether an alphabet would have it read as it was meant.
    pub wants_alphabet: bool,
}

/// An automaton as it is read. Methods fail with a cause, which the format knows the place of.
#[derive(Default)]
pub(super) struct Loader<'a> {
    pub source: &'a str,
    /// Only its alphabet, and what it says of case and NFC, count.
    pub dialect: Dialect,
    /// With every case of its symbols, if case is ignored.
    alphabet: Option<CharSet>,
    /// Only the first is kept. Its line is 0 until `at` knows it.
    doubt: Option<Misreading>,
    pub nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    sets: SetTable,
    ids: FxHashMap<String, StateId>,
    labels: FxHashMap<String, Label>,
}

impl<'a> Loader<'a> {
    pub fn new(source: &'a str, dialect: Dialect) -> Self {
        Self {
            source,
            dialect,
            alphabet: (dialect.alphabet)
                .map(|symbols| unicode::cases(symbols, dialect.ignore_case)),
            ..Self::default()
        }
    }

    pub fn normalized<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.dialect.normalize {
            unicode::nfc(text)
        } else {
            text.into()
        }
    }

    /// An error at `place`, which is a slice of the source.
    pub fn error(&self, place: &str, cause: impl Into<LoadCause>) -> LoadError {
        let offset = place.as_ptr().addr() - self.source.as_ptr().addr();
        let before = &self.source.as_bytes()[..offset.min(self.source.trim_end().len())];
        LoadError {
            line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(),
            cause: cause.into(),
        }
    }

    /// Reads the part of the source at `place`, which becomes that of an error or a doubt.
    pub fn at<T>(
        &mut self,
        place: &str,
        read: impl FnOnce(&mut Self) -> Result<T, LoadCause>,
    ) -> Result<T, LoadError> {
        let result = read(self).map_err(|cause| self.error(place, cause));
        if let Some(doubt) = self.doubt.take_if(|doubt| doubt.line == 0) {
            let line = self.error(place, "").line;
            self.doubt = Some(Misreading { line, ..doubt });
        }
        result
    }

    /// Of a label in the part that is being read.
    pub fn doubt(&mut self, cause: impl FnOnce() -> String) {
        (self.doubt).get_or_insert_with(|| Misreading {
            line: 0,
            cause: cause(),
            wants_alphabet: true,
        });
    }

    /// Of anything but a label, at `place`.
    pub fn doubt_at(&mut self, place: &str, cause: String) {
        let line = self.error(place, "").line;
        self.doubt.get_or_insert(Misreading {
            line,
            cause,
            wants_alphabet: false,
        });
    }

    /// Adds a state that transitions will call `key`.
    pub fn declare(&mut self, key: &str, mut node: Node) -> Result<StateId, LoadCause> {
        if let Cow::Owned(name) = self.normalized(&node.name) {
            node.name = name;
        }
        let state = self.add_state(node);
        if self
            .ids
            .insert(self.normalized(key).into(), state)
            .is_some()
        {
            return Err(format!("the state {} is listed twice", snippet(key)).into());
        }
        Ok(state)
    }

    fn add_state(&mut self, node: Node) -> StateId {
        self.nodes.push(node);
        self.nodes.len() as StateId - 1
    }

    pub fn has_transitions(&self) -> bool {
        !self.arrows.is_empty()
    }

    pub fn find(&self, key: &str) -> Option<StateId> {
        self.ids.get(&*self.normalized(key)).copied()
    }

    pub fn state(&self, key: &str) -> Result<StateId, LoadCause> {
        self.find(key)
            .ok_or_else(|| LoadCause::NotListed(key.into()))
    }

    /// A label of our own formats: one symbol, one class or ε.
    pub fn label(&mut self, text: &str) -> Result<Label, LoadCause> {
        self.remembered(text, |loader| {
            let normalized = loader.normalized(text);
            let lone = normalized
                .parse::<char>()
                .ok()
                .filter(|&symbol| symbol != '.');
            match lone {
                Some('ε') => Ok(vec![Word::new()]),
                Some(_) => loader.typed(&normalized),
                None if text != "." && unicode::nfc(text).parse::<char>().is_ok() => {
                    Err(LoadCause::NotInNfc(text.into()))
                }
                None => loader.class_or_list(text),
            }
        })
    }

    fn class_or_list(&mut self, text: &str) -> Result<Vec<Word>, LoadCause> {
        let class = self.class(text);
        let Some(alphabet) = &self.alphabet else {
            if self.doubt.is_none() && lists(text, is_doubtful_alone) && !self.has_greek_words() {
                self.doubt(|| format!("the label {} is read as a class of symbols", snippet(text)));
            }
            return match class {
                Err(_) if is_doubtful(text) => Err(LoadCause::MayBeList(text.into())),
                class => Ok(vec![vec![class?]]),
            };
        };
        let words = match class {
            Ok(class) if !lists(text, |symbol| !alphabet.contains(symbol)) => {
                cut(&class, alphabet).map(|class| vec![vec![class]])
            }
            _ => meant(&self.normalized(text), alphabet),
        };
        match words.map_err(|stray| not_in_alphabet(text, stray))? {
            words if words.iter().any(|word| word.len() > 1) => Err(not_one_symbol(text)),
            words => Ok(words),
        }
    }

    fn class(&self, text: &str) -> Result<CharSet, LoadCause> {
        let dialect = Dialect {
            normalize: self.dialect.normalize,
            is_label: true,
            ..Dialect::default()
        };
        let tree = parse(text, dialect)
            .map_err(|error| format!("the label {}: {error}", snippet(text)))?;
        tree.single_symbols().ok_or_else(|| not_one_symbol(text))
    }

    /// The label of `text`, which is `read` only when it is first met.
    pub fn remembered(
        &mut self,
        text: &str,
        read: impl FnOnce(&mut Self) -> Result<Vec<Word>, LoadCause>,
    ) -> Result<Label, LoadCause> {
        if let Some(known) = self.labels.get(text) {
            return Ok(known.clone());
        }
        let words = read(self)?;
        let intern = |word: &Word| word.iter().map(|set| self.sets.intern(set)).collect();
        let label: Label = words.iter().map(intern).collect();
        self.labels.insert(text.into(), label.clone());
        Ok(label)
    }

    /// A string of symbols, unless an alphabet shows that some of them are notation.
    pub fn typed(&mut self, text: &str) -> Result<Vec<Word>, LoadCause> {
        if let Some(alphabet) = &self.alphabet {
            return meant(text, alphabet).map_err(|stray| not_in_alphabet(text, stray));
        }
        if self.doubt.is_none()
            && is_doubtful(text)
            && !(text.chars().all(is_greek) && self.has_greek_words())
        {
            self.doubt(|| match text.chars().count() {
                1 => format!("the label {} is read as a symbol", snippet(text)),
                count => format!(
                    "the label {} is read as a string of {count} symbols",
                    snippet(text)
                ),
            });
        }
        Ok(vec![text.chars().map(CharSet::single).collect()])
    }

    /// In an automaton for Greek words, λ is a letter like the others.
    fn has_greek_words(&self) -> bool {
        self.source
            .contains(|symbol| is_greek(symbol) && !"ελΛΣ".contains(symbol))
    }

    /// A string of several symbols gets new states between them.
    pub fn transition(&mut self, source: StateId, label: &Label, to: StateId) {
        for word in label.iter() {
            let mut from = source;
            for (&set, step) in word.iter().rev().skip(1).rev().zip(1..) {
                let stem = self.nodes[source as usize]
                    .name
                    .chars()
                    .take(INHERITED_SYMBOLS);
                let between = self.add_state(Node {
                    name: format!("{}.{step}", String::from_iter(stem)),
                    is_invented: true,
                    ..Node::default()
                });
                self.arrows.push(Arrow {
                    from,
                    label: Some(set),
                    to: between,
                });
                from = between;
            }
            self.arrows.push(Arrow {
                from,
                label: word.last().copied(),
                to,
            });
        }
    }

    /// Takes a whole automaton in place of reading one piece by piece.
    pub fn adopt(&mut self, automaton: Diagram) {
        let ids = Vec::from_iter(automaton.sets.iter().map(|set| self.sets.intern(set)));
        let relabel = |arrow: Arrow| Arrow {
            label: arrow.label.map(|set| ids[set as usize]),
            ..arrow
        };
        self.arrows = automaton.arrows.into_iter().map(relabel).collect();
        let invented = |node| Node {
            is_invented: true,
            ..node
        };
        self.nodes = automaton.nodes.into_iter().map(invented).collect();
    }

    pub fn finish(self) -> (Diagram, Option<Misreading>) {
        let automaton = Diagram {
            nodes: self.nodes,
            arrows: self.arrows,
            sets: self.sets.into_sets(),
        };
        (automaton, self.doubt)
    }
}

fn is_greek(symbol: char) -> bool {
    ('Α'..='ω').contains(&symbol)
}

fn not_one_symbol(label: &str) -> LoadCause {
    format!(
        "the label {} is not one symbol, one class or ε",
        snippet(label)
    )
    .into()
}

fn not_in_alphabet(label: &str, stray: char) -> LoadCause {
    let cause = ErrorKind::NotInAlphabet(stray);
    match label.chars().count() {
        1 => format!("the label {cause}").into(),
        _ => format!("the label {}: {cause}", snippet(label)).into(),
    }
}
