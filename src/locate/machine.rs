//! What all threads share of a search for matches: the rules as one NFA with its tags, and how to choose
//! among the ways through it.

use super::margin::{Context, FIRST, Margin};
use crate::charset::{Alphabet, ClassId, utf8};
use crate::limits::{Budget, LimitError};
use crate::nfa::{Nfa, Tag, compile_matches};
use crate::pattern::{Pattern, Patterns, RuleId};
use crate::syntax::{Ast, Syntax};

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

impl Preference {
    /// That of a syntax, unless another is asked for.
    pub fn of(syntax: Syntax) -> Self {
        match syntax {
            Syntax::Perl => Self::First,
            _ => Self::Longest,
        }
    }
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
    pub before: Margin,
    pub after: Margin,
    /// That of `before`.
    pub memory: Option<usize>,
    /// For each byte that alone decides the context after it, that context.
    pub context_after: [Option<Context>; 256],
    pub preference: Preference,
    /// The groups with numbers up to this are tracked.
    pub groups: u32,
    /// Whether a match has slots besides its start.
    pub tracks: bool,
    /// Whether a match can start only where the line does.
    pub is_anchored: bool,
    /// They ascend.
    lazy_rules: Vec<RuleId>,
}

impl Machine {
    pub fn new(
        patterns: &Patterns,
        preference: Preference,
        groups: u32,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let nfa = compile_matches(patterns, budget)?;
        let alphabet = Alphabet::new(&nfa.sets, &patterns.setting.line_end.universe());
        let before = Margin::new(&nfa, nfa.starts.iter().copied(), &alphabet, budget)?;
        let ends = nfa.states_with(Tag::MatchEnd);
        let after = Margin::new(
            &nfa,
            ends.flat_map(|end| nfa.empty_moves(end)),
            &alphabet,
            budget,
        )?;
        let within_line = nfa.symbol_moves(before.state_of(FIRST)).map(|(_, to)| to);
        let reached = nfa.reachable(within_line, |_| true);
        let is_lazy = |pattern: &Pattern| pattern.tree().is_some_and(Ast::has_lazy_repeat);
        let memory = before.memory();
        let context_after = |byte: u8| match memory {
            Some(0) => Some(FIRST),
            Some(1) if byte.is_ascii() => Some(before.next(FIRST, alphabet.class_of(byte.into()))),
            _ => None,
        };
        Ok(Self {
            context_after: std::array::from_fn(|byte| context_after(byte as u8)),
            is_anchored: !nfa
                .states()
                .any(|state| reached[state as usize] && nfa.is_final(state)),
            lazy_rules: Vec::from_iter(patterns.iter().filter(is_lazy).map(|pattern| pattern.rule)),
            tracks: groups > 0 || nfa.states_with(Tag::Keep).next().is_some(),
            memory,
            nfa,
            alphabet,
            before,
            after,
            preference,
            groups,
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
}
