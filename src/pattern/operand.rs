//! One operand of a query, and its NFA: parse or load, reverse, `-w`, `-S`, resolve assertions.

use std::borrow::Cow;

use super::Diagram;
use crate::charset::{CharSet, LineEnd};
use crate::limits::{LimitError, Size};
use crate::nfa::compact::{self, Spelling};
use crate::nfa::{Builder, Nfa, On, StateId, resolve_assertions, thompson};
use crate::syntax::{Assertion, Ast, Entry, ExpressionList, Neighbours};

/// About what a state costs with its moves, while the NFA is built and once it is.
const BYTES_PER_STATE: usize = 48;

/// Expressions and loaded automata, which stand for their union.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operand {
    pub expressions: ExpressionList,
    pub automata: Vec<Diagram>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construction {
    /// Faithful to the expression, with positions.
    Thompson,
    /// Any small NFA for the language.
    Compact,
}

/// What goes round an operand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub mirror: bool,
    pub whole_words: bool,
    /// Whether anything may come before a match, and after it.
    pub open_start: bool,
    pub open_end: bool,
    /// What may stand beside the strings that the NFA reads: the edges, unless it finds matches.
    pub surroundings: Neighbours,
    pub line_end: LineEnd,
}

impl From<ExpressionList> for Operand {
    fn from(expressions: ExpressionList) -> Self {
        Self {
            expressions,
            automata: Vec::new(),
        }
    }
}

impl From<Diagram> for Operand {
    fn from(automaton: Diagram) -> Self {
        Self {
            automata: vec![automaton],
            ..Self::default()
        }
    }
}

impl Operand {
    /// The automaton, if the operand is that and nothing else.
    pub fn only_automaton(&self) -> Option<&Diagram> {
        match &*self.automata {
            [automaton] if self.expressions.len() == 0 => Some(automaton),
            _ => None,
        }
    }

    pub fn spells_non_ascii(&self) -> bool {
        let names_one = |set: &CharSet| set.only().is_some_and(|symbol| !symbol.is_ascii());
        self.expressions.spells_non_ascii()
            || self
                .automata
                .iter()
                .flat_map(|automaton| &automaton.sets)
                .any(names_one)
    }

    /// Checks that the NFA will fit, before it is built.
    pub fn hold_nfa(&self, memory: Size) -> Result<(), LimitError> {
        memory.hold(self.expressions.nfa_states() * BYTES_PER_STATE, "the NFA")
    }

    pub(super) fn nfa(
        &self,
        frame: Frame,
        construction: Construction,
        memory: Size,
    ) -> Result<Nfa, LimitError> {
        self.hold_nfa(memory)?;
        let mut builder = Builder::default();
        let ignore_case = self.expressions.dialect().ignore_case;
        if let Some(automaton) = self
            .only_automaton()
            .filter(|_| !(frame.whole_words || frame.open_start || frame.open_end))
        {
            let (starts, finals) = builder.embed(automaton, ignore_case, frame.mirror);
            return Ok(builder.finish(&starts, &finals));
        }

        let guarded = |builder: &mut Builder, from: StateId, guard: Assertion| {
            let to = if frame.whole_words {
                builder.state()
            } else {
                from
            };
            if frame.whole_words {
                builder.link(from, On::Assertion(guard), to);
            }
            to
        };
        let start = builder.state();
        let entry = guarded(&mut builder, start, Assertion::NoWordBefore);
        let exit = match construction {
            Construction::Thompson => {
                thompson::build(&mut builder, self.trees(frame.mirror), entry)
            }
            Construction::Compact => self.build_compact(&mut builder, frame, entry),
        };
        for automaton in &self.automata {
            let (starts, finals) = builder.embed(automaton, ignore_case, frame.mirror);
            starts
                .into_iter()
                .for_each(|state| builder.empty(entry, state));
            finals
                .into_iter()
                .for_each(|state| builder.empty(state, exit));
        }
        let end = guarded(&mut builder, exit, Assertion::NoWordAfter);
        for (state, _) in [(start, frame.open_start), (end, frame.open_end)]
            .into_iter()
            .filter(|&(_, open)| open)
        {
            let anything = builder.set(frame.line_end.universe().symbols());
            builder.link(state, On::Symbols(anything), state);
        }

        let nfa = builder.finish(&[start], &[end]);
        let is_anchored = nfa
            .assertions()
            .any(|assertion| assertion == Assertion::LineStart);
        let nfa = resolve_assertions(nfa, frame.surroundings, memory)?;
        // A search for `^a` need not go on past the first symbol.
        Ok(if is_anchored && construction == Construction::Compact {
            nfa.trimmed(&frame.line_end.universe())
        } else {
            nfa
        })
    }

    fn trees(&self, mirror: bool) -> impl ExactSizeIterator<Item = Cow<'_, Ast>> {
        let trees = (0..self.expressions.len()).map(|index| self.expressions.tree(index));
        trees.map(move |tree| {
            if mirror {
                Cow::Owned(tree.reversed())
            } else {
                tree
            }
        })
    }

    fn build_compact(&self, builder: &mut Builder, frame: Frame, entry: StateId) -> StateId {
        let is_search = frame.open_start && frame.open_end && !frame.whole_words;
        let trees = self.expressions.entries().filter_map(|entry| {
            let Entry::Tree(tree) = entry else {
                return None;
            };
            let mut tree = super::flattened(tree);
            if is_search {
                super::trim_for_search(&mut tree);
            }
            if frame.mirror {
                tree.mirror();
            }
            Some(Cow::Owned(tree))
        });
        let trees: Vec<Cow<Ast>> = trees.collect();
        let words = self
            .expressions
            .entries()
            .filter(|entry| matches!(entry, Entry::Word(_)));
        let spelling = Spelling {
            ignore_case: self.expressions.dialect().ignore_case,
            mirror: frame.mirror,
        };
        let exit = builder.state();
        compact::build(
            builder,
            words.chain(trees.iter().map(|tree| Entry::Tree(tree))),
            spelling,
            entry,
            exit,
        );
        exit
    }
}
