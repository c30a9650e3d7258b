//! The expressions of one operand, which stand for their union. Each is parsed on its own.
//!
//! Lists of a million plain words are common, and a tree costs thirty times its text. So an
//! expression that spells a single string keeps only that string.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::classes::ClassCache;
use super::lexer::COMMENT;
use super::obstacle::obstacle;
use super::parser::{parse, parse_with};
use super::signs::looks_like_sign;
use super::{Ast, Dialect, ErrorKind, Kind, Measure, Notes, Span, Syntax, SyntaxError, sugar};
use crate::charset::{CharSet, unicode};
use crate::limits::{MAX_EXPANSION, Size};

/// Where an expression was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// `None` for the command line.
    pub file: Option<Arc<str>>,
    pub line: usize,
}

/// One expression, as compilers want it.
#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    /// A single string, in which case is ignored if the dialect says so.
    Word(&'a str),
    Tree(&'a Ast),
}

#[derive(Clone, Debug)]
enum Form {
    Word(Range<u32>),
    Tree(Box<Ast>),
}

#[derive(Clone, Debug)]
struct Item {
    text: Range<u32>,
    form: Form,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ExpressionList {
    dialect: Dialect,
    texts: String,
    items: Vec<Item>,
    /// The index and the origin of each item that is not on the line after the one before it.
    origins: Vec<(usize, Origin)>,
    classes: ClassCache,
    tree_bytes: usize,
    expanded: u64,
    states: u64,
    spells_non_ascii: bool,
}

impl ExpressionList {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            ..Self::default()
        }
    }

    pub fn push(
        &mut self,
        text: &str,
        origin: &Origin,
        memory: Size,
    ) -> Result<Notes, SyntaxError> {
        let whole = Span::new(0, text.len());
        let held = self.texts.len()
            + 2 * text.len()
            + size_of_val(&*self.items)
            + size_of_val(&*self.origins)
            + self.tree_bytes;
        let addressable = Size(memory.0.min(u32::MAX as usize));
        addressable
            .hold(held, "the list of expressions")
            .map_err(|limit| ErrorKind::Limit(limit).at(Span::default()))?;

        let syntax = self.dialect.syntax;
        let is_plain = !text.contains(|symbol| syntax.is_special(symbol))
            && self.dialect.alphabet.is_none()
            && (!self.dialect.normalize || unicode::nfc(text) == text)
            && (syntax != Syntax::Textbook || !(text.is_empty() || text.contains(looks_like_sign)));
        let (tree, notes) = if is_plain {
            (
                None,
                Notes {
                    spells_non_ascii: !text.is_ascii(),
                    measure: Measure {
                        states: text.len().max(1) as u64,
                        ..Measure::default()
                    },
                    ..Notes::default()
                },
            )
        } else {
            let (tree, mut notes) = parse_with(text, self.dialect, &mut self.classes, memory)?;
            let terminator = if self.dialect.lines_hold_lf {
                '\0'
            } else {
                '\n'
            };
            if !(self.dialect.is_for_records && tree.takes('\n'))
                && let Some((trap, span)) = obstacle(&tree, terminator)
            {
                notes.traps.note(trap, span);
            }
            (Some(tree), notes)
        };
        self.expanded += notes.measure.expanded;
        if self.expanded > MAX_EXPANSION {
            return Err(ErrorKind::ListTooLarge.at(whole));
        }
        self.states += notes.measure.states + 1;
        self.spells_non_ascii |= notes.spells_non_ascii;

        let text = self.store(text);
        let form = match tree {
            None => Form::Word(text.clone()),
            Some(tree) => match tree.word(self.dialect.ignore_case) {
                Some(word) => Form::Word(self.store(&word)),
                None => {
                    self.tree_bytes += notes.tree_bytes;
                    Form::Tree(Box::new(tree))
                }
            },
        };
        self.add(Item { text, form }, origin);
        Ok(notes)
    }

    fn add(&mut self, item: Item, origin: &Origin) {
        let follows = |(first, run): &(usize, Origin)| {
            run.line + (self.len() - first) == origin.line && run.file == origin.file
        };
        if !self.origins.last().is_some_and(follows) {
            self.origins.push((self.len(), origin.clone()));
        }
        self.items.push(item);
    }

    /// Drops the last expression. It still counts towards the limits.
    pub fn pop(&mut self) {
        self.items.pop();
        self.origins.pop_if(|(first, _)| *first == self.items.len());
    }

    fn store(&mut self, text: &str) -> Range<u32> {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        start..self.texts.len() as u32
    }

    fn stored(&self, range: &Range<u32>) -> &str {
        &self.texts[range.start as usize..range.end as usize]
    }

    /// A list of only the expressions at these indexes.
    pub fn part(&self, indexes: impl IntoIterator<Item = usize>) -> Self {
        let mut list = Self::new(self.dialect);
        for index in indexes {
            let Item { text, form } = &self.items[index];
            let form = match form {
                Form::Word(word) => Form::Word(list.store(self.stored(word))),
                Form::Tree(_) => form.clone(),
            };
            let text = list.store(self.stored(text));
            list.add(Item { text, form }, &self.origin(index));
        }
        list
    }

    /// The list for text that holds LF, beside which `^` and `$` are to hold too.
    pub fn with_anchors_at_lf(&self) -> Self {
        fn rewrite(tree: &mut Ast) {
            match tree.kind {
                Kind::Assertion(anchor) if !anchor.is_about_words() => {
                    let others = CharSet::single('\n').complement();
                    tree.kind = sugar::none_beyond(anchor, others, tree.span);
                }
                _ => tree.kind.children_mut().iter_mut().for_each(rewrite),
            }
        }
        let mut list = self.clone();
        for item in &mut list.items {
            if let Form::Tree(tree) = &mut item.form {
                rewrite(tree);
            }
        }
        list
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn text(&self, index: usize) -> &str {
        self.stored(&self.items[index].text)
    }

    /// The text of a comment that starts the expression, unless that is empty.
    pub fn name(&self, index: usize) -> Option<&str> {
        let (name, _) = self.text(index).strip_prefix(COMMENT)?.split_once(')')?;
        (self.dialect.syntax.is_extended() && !name.is_empty()).then_some(name)
    }

    pub fn origin(&self, index: usize) -> Origin {
        let run = self.origins.partition_point(|&(first, _)| first <= index) - 1;
        let (first, origin) = &self.origins[run];
        Origin {
            file: origin.file.clone(),
            line: origin.line + (index - first),
        }
    }

    pub fn entry(&self, index: usize) -> Entry<'_> {
        match &self.items[index].form {
            Form::Word(word) => Entry::Word(self.stored(word)),
            Form::Tree(tree) => Entry::Tree(tree),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> + Clone {
        (0..self.len()).map(|index| self.entry(index))
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.text(index))
    }

    /// The symbols it takes to write the list as one union.
    pub fn length(&self) -> usize {
        self.texts()
            .map(|text| text.chars().count() + 1)
            .sum::<usize>()
            .saturating_sub(1)
    }

    /// Whether an expression that is no plain word has such a tree.
    pub fn has_tree(&self, counts: impl Fn(&Ast) -> bool) -> bool {
        self.entries()
            .any(|entry| matches!(entry, Entry::Tree(tree) if counts(tree)))
    }

    pub fn star_height(&self) -> usize {
        let height = |entry| {
            if let Entry::Tree(tree) = entry {
                tree.star_height()
            } else {
                0
            }
        };
        self.entries().map(height).max().unwrap_or(0)
    }

    /// The tree of an expression; that of a word is parsed anew.
    pub fn tree(&self, index: usize) -> Cow<'_, Ast> {
        match &self.items[index].form {
            Form::Tree(tree) => Cow::Borrowed(tree),
            Form::Word(_) => {
                let parsed = parse_with(
                    self.text(index),
                    self.dialect,
                    &mut ClassCache::default(),
                    Size(usize::MAX),
                );
                Cow::Owned(parsed.expect("it parsed before").0)
            }
        }
    }

    /// The tree as engines read it whose `\w`, `\s` and `\b` know only ASCII.
    pub fn ascii_tree(&self, index: usize) -> Ast {
        let dialect = Dialect {
            is_ascii: true,
            ..self.dialect
        };
        // Its word assertions are larger trees, which may pass a limit that the expression did not.
        parse(self.text(index), dialect).unwrap_or_else(|_| self.tree(index).into_owned())
    }

    /// No fewer than the states of the Thompson NFA.
    pub fn nfa_states(&self) -> usize {
        self.states as usize + 2
    }

    pub fn spells_non_ascii(&self) -> bool {
        self.spells_non_ascii
    }
}
