//! What all threads share of a search for matches: the rules as one NFA with its tags, and how to choose
//! among the ways through it.

use crate::charset::{Alphabet, ClassId, unicode, utf8};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, compile_matches};
use crate::pattern::{Extent, Patterns, RuleId};
use crate::syntax::{Assertion, Ast, Neighbours};

/// Which of the matches from one place is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Preference {
    /// But a rule with a lazy repeat offers only its first.
    #[default]
    Longest,
    /// The one that a backtracking engine such as Perl's finds.
    First,
    /// An empty one only if there is no other.
    Shortest,
    /// All that are not empty.
    Every,
    /// Only whether there is one is wanted.
    Any,
}

/// What is wanted of the matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Locating {
    pub preference: Preference,
    /// The groups with numbers up to this.
    pub groups: u32,
    pub needs_rule: bool,
    pub takes_empty: bool,
    /// Whether the first of a line is likely to be the only one that is asked for.
    pub only_first: bool,
}

#[derive(Debug)]
pub(super) struct Machine {
    pub nfa: Nfa,
    pub alphabet: Alphabet,
    pub preference: Preference,
    /// The groups with numbers up to this are tracked.
    pub groups: u32,
    /// Whether a match can start only where the line does.
    pub is_anchored: bool,
    /// They ascend.
    lazy_rules: Vec<RuleId>,
    /// Whether it matters if a neighbour is a word symbol.
    minds_words: bool,
}

impl Machine {
    pub fn new(
        patterns: &Patterns,
        preference: Preference,
        groups: u32,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let nfa = compile_matches(patterns, budget)?;
        let rules_with = |has: fn(&Ast) -> bool| {
            let having = patterns.iter().filter(move |it| it.tree().is_some_and(has));
            having.map(|pattern| pattern.rule)
        };
        let minds_words = patterns.setting.extent == Extent::WholeWords
            || rules_with(|tree| tree.has_assertion(Assertion::is_about_words)).count() > 0;
        let mut sets = nfa.sets.clone();
        sets.extend(minds_words.then(|| unicode::word().clone()));
        let within_line = nfa
            .starts
            .iter()
            .filter(|start| start.1 != Neighbours::EDGE);
        let reached = nfa.reachable(within_line.map(|start| start.0), |_| true);
        let mut endings = nfa.finals.iter().zip(reached);
        Ok(Self {
            alphabet: Alphabet::new(&sets, &patterns.setting.line_end.universe()),
            preference,
            groups,
            is_anchored: !endings.any(|(&after, reached)| reached && after != Neighbours::NONE),
            lazy_rules: rules_with(Ast::has_lazy_repeat).collect(),
            minds_words,
            nfa,
        })
    }

    pub fn is_lazy(&self, rule: RuleId) -> bool {
        self.lazy_rules.binary_search(&rule).is_ok()
    }

    /// The class that stands for the end of the line. No move reads it.
    #[inline(always)]
    pub fn edge(&self) -> ClassId {
        self.alphabet.len() as ClassId
    }

    /// That of the symbol which starts the rest of a line, and its width.
    #[inline(always)]
    pub fn first_class(&self, rest: &[u8]) -> (ClassId, usize) {
        if rest.is_empty() {
            return (self.edge(), 1);
        }
        let (symbol, width) = utf8::first_symbol(rest);
        (self.alphabet.class_of(symbol), width)
    }

    pub fn kind_of(&self, class: ClassId) -> Neighbours {
        if class == self.edge() {
            return Neighbours::EDGE;
        }
        let symbol = self.alphabet.symbols(class).first();
        (symbol.filter(|_| self.minds_words)).map_or(Neighbours::OTHER, Neighbours::of)
    }

    /// The kind of the last symbol of `text`, which starts a line.
    #[inline(always)]
    pub fn last_kind(&self, text: &[u8]) -> Neighbours {
        match text {
            [] => Neighbours::EDGE,
            _ if self.minds_words => Neighbours::of(utf8::last_symbol(text).0),
            _ => Neighbours::OTHER,
        }
    }
}
