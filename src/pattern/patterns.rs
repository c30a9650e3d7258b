//! The patterns of one operand: its rules with every flag applied. Automata and fast paths are
//! built from these alone, so none of them can overlook a flag.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use super::{Diagram, Formula};
use crate::charset::LineEnd;
use crate::syntax::{Ast, Kind, Repeat, Span};

/// The rules of an operand are numbered from 0: its expressions, then its automata.
pub(crate) type RuleId = u32;

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Extent {
    #[default]
    WholeLine,
    Anywhere,
    /// Anywhere, with no word symbol on either side.
    WholeWords,
}

/// What a stage needs of a rule. The less it needs, the more can be rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The tree as typed, with its groups and laziness.
    Groups,
    /// The same, but a plain word needs no tree.
    Matches,
    /// The tree as a textbook draws it, without those.
    Shape,
    /// Only which lines match. Each branch of a rule may become a pattern of its own.
    Lines,
}

/// What all the patterns of an operand share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub need: Need,
    pub extent: Extent,
    /// For words. In trees and automata the other cases are spelled out.
    pub ignore_case: bool,
    pub line_end: LineEnd,
}

impl Setting {
    /// Whether the tree is `.*`, or the like of it.
    pub fn takes_anything(&self, tree: &Ast) -> bool {
        match &tree.kind {
            Kind::Repeat(operand, Repeat::STAR, _) => operand
                .symbols()
                .is_some_and(|set| self.line_end.universe().has_all_in(&set)),
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern<'a> {
    pub rule: RuleId,
    pub body: Body<'a>,
    pub setting: &'a Setting,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body<'a> {
    Word(&'a str),
    Tree(&'a Ast),
    Automaton(&'a Diagram),
}

impl<'a> Pattern<'a> {
    pub fn word(self) -> Option<&'a str> {
        match self.body {
            Body::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn tree(self) -> Option<&'a Ast> {
        match self.body {
            Body::Tree(tree) => Some(tree),
            _ => None,
        }
    }

    /// A tree for it, unless it is an automaton.
    pub fn to_tree(self) -> Option<Cow<'a, Ast>> {
        let ignore_case = self.setting.ignore_case;
        let leaf = |symbol| {
            Kind::Symbol {
                symbol,
                ignore_case,
            }
            .at(Span::default())
        };
        match self.body {
            Body::Word(word) => Some(Cow::Owned(Ast::concat(word.chars().map(leaf).collect()))),
            _ => self.tree().map(Cow::Borrowed),
        }
    }

    pub fn automaton(self) -> Option<&'a Diagram> {
        match self.body {
            Body::Automaton(automaton) => Some(automaton),
            _ => None,
        }
    }

    /// Bounds on the symbols in a match. `usize::MAX` is no bound.
    pub fn lengths(self) -> RangeInclusive<usize> {
        match self.body {
            Body::Word(word) => word.chars().count()..=word.chars().count(),
            Body::Tree(tree) => tree.lengths(),
            Body::Automaton(_) => 0..=usize::MAX,
        }
    }

    pub fn has_lookaround(self) -> bool {
        self.tree().is_some_and(Ast::has_lookaround)
    }

    /// Whether a line matches as soon as any part of it does, whatever stands around that part.
    pub fn is_local(self) -> bool {
        self.setting.extent == Extent::Anywhere
            && !self
                .tree()
                .is_some_and(|tree| tree.has_assertion(|_| true) || tree.has_lookaround())
    }
}

#[derive(Clone, Debug)]
enum Stored {
    /// In `letters`: a list may have a million words, and a string for each would cost far more.
    Word(Range<u32>),
    Tree(Box<Ast>),
    Automaton(Box<Diagram>),
}

fn slice<'a>(letters: &'a str, word: &Range<u32>) -> &'a str {
    &letters[word.start as usize..word.end as usize]
}

fn view<'a>(
    (rule, stored): &'a (RuleId, Stored),
    letters: &'a str,
    setting: &'a Setting,
) -> Pattern<'a> {
    let body = match stored {
        Stored::Word(word) => Body::Word(slice(letters, word)),
        Stored::Tree(tree) => Body::Tree(tree),
        Stored::Automaton(automaton) => Body::Automaton(automaton),
    };
    Pattern {
        rule: *rule,
        body,
        setting,
    }
}

/// They stand for their union.
#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    pub setting: Setting,
    letters: String,
    items: Vec<(RuleId, Stored)>,
}

impl Patterns {
    pub(super) fn new(setting: Setting) -> Self {
        Self {
            setting,
            letters: String::new(),
            items: Vec::new(),
        }
    }

    pub(super) fn push_word(&mut self, rule: RuleId, word: &str) {
        let start = self.letters.len() as u32;
        self.letters.push_str(word);
        self.items
            .push((rule, Stored::Word(start..self.letters.len() as u32)));
    }

    pub(super) fn push_tree(&mut self, rule: RuleId, tree: Ast) {
        self.items.push((rule, Stored::Tree(Box::new(tree))));
    }

    pub(super) fn push_automaton(&mut self, rule: RuleId, automaton: Diagram) {
        self.items
            .push((rule, Stored::Automaton(Box::new(automaton))));
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Pattern<'_>> + Clone {
        self.items
            .iter()
            .map(|item| view(item, &self.letters, &self.setting))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Pattern<'_> {
        view(&self.items[index], &self.letters, &self.setting)
    }

    /// That of a pattern of the rule. They must be in the order of their rules.
    pub fn index_of(&self, rule: RuleId) -> Option<usize> {
        self.items.binary_search_by_key(&rule, |item| item.0).ok()
    }

    /// A list of only the pattern at `index`.
    pub fn only(&self, index: usize) -> Self {
        let mut only = Self::new(self.setting);
        only.extend([self.items[index].clone()].into_iter(), &self.letters);
        only
    }

    /// The bytes of the words and the nodes of the trees.
    pub fn size(&self) -> usize {
        let size = |pattern: Pattern| match pattern.body {
            Body::Word(word) => word.len(),
            Body::Tree(tree) => tree.nodes().count(),
            Body::Automaton(_) => 0,
        };
        self.iter().map(size).sum()
    }

    /// Moves the patterns that are `chosen` to a list of their own.
    pub fn split_off(&mut self, chosen: impl Fn(Pattern) -> bool) -> Self {
        let (mut other, letters) = (Self::new(self.setting), &self.letters);
        let setting = &self.setting;
        let moved = self
            .items
            .extract_if(.., |item| chosen(view(item, letters, setting)));
        other.extend(moved, letters);
        other
    }

    /// The union with patterns that have the same setting.
    pub fn or(mut self, other: Self) -> Self {
        self.extend(other.items.into_iter(), &other.letters);
        self
    }

    fn extend(&mut self, items: impl Iterator<Item = (RuleId, Stored)>, letters: &str) {
        for (rule, stored) in items {
            match stored {
                Stored::Word(word) => self.push_word(rule, slice(letters, &word)),
                _ => self.items.push((rule, stored)),
            }
        }
    }

    /// Gives each rule another number, and sorts the patterns by that.
    pub(super) fn renumber(&mut self, number_of: impl Fn(RuleId) -> RuleId) {
        for (rule, _) in &mut self.items {
            *rule = number_of(*rule);
        }
        self.items.sort_by_key(|&(rule, _)| rule);
    }

    /// Makes them the patterns of the mirrored strings.
    pub fn mirror(&mut self) {
        self.letters = self.letters.chars().rev().collect();
        let length = self.letters.len() as u32;
        for (_, stored) in &mut self.items {
            match stored {
                Stored::Word(word) => *word = length - word.end..length - word.start,
                Stored::Tree(tree) => tree.mirror(),
                Stored::Automaton(automaton) => automaton.mirror(),
            }
        }
    }

    /// The union of the trees.
    pub fn into_tree(self) -> Ast {
        let trees = self
            .items
            .into_iter()
            .filter_map(|(_, stored)| match stored {
                Stored::Tree(tree) => Some(*tree),
                _ => None,
            });
        Ast::union(trees.collect())
    }
}

/// A language with no flag left to apply.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub operands: Vec<Patterns>,
    pub formula: Formula,
}

impl From<Patterns> for Lowered {
    fn from(patterns: Patterns) -> Self {
        Self {
            operands: vec![patterns],
            formula: Formula::single(),
        }
    }
}
