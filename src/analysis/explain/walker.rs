//! One operand's verdict on a line, and the place where it is settled.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::memo::Memo;
use crate::charset::{CharSet, unicode, utf8};
use crate::dfa::{Determinizer, LazyDfa, LazyState};
use crate::limits::{Budget, LimitError};
use crate::nfa::{On, Query};
use crate::pattern::{Language, Need, Operand};
use crate::syntax::label::label;
use crate::syntax::{Ast, Kind, Span};
use crate::tuning::Tuning;

/// The DFA states explored to show that a match can no longer fail. Past that it is taken to hang
/// on the end of the line, which is true too.
const MAX_EXPLORED: usize = 1_000;
/// No more parts of an expression can be pointed at on one screen.
const MAX_WAITING_PARTS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    /// The operand cannot match from here.
    Mismatch(Arc<Expectation>),
    /// It matches whatever follows.
    Match,
    /// The symbol is not in the alphabet, so no operand has a say.
    Stray,
}

#[derive(Debug)]
pub(crate) struct Expectation {
    /// The symbols that could have come, and whether they are all ASCII or other cases of it.
    pub label: Option<String>,
    pub is_ascii: bool,
    pub allows_end: bool,
    /// The first expression that was waiting for a symbol, and the first of its parts that were.
    pub waiting: Option<(usize, Vec<Span>)>,
    /// The named group of the first of those parts that is in one.
    pub group: Option<Box<str>>,
}

pub(super) struct Walker {
    pub operand: Arc<Operand>,
    pub dfa: LazyDfa,
    expectations: Memo<Arc<Expectation>>,
    certainties: Memo<bool>,
}

impl Walker {
    /// For an operand that is read as `frame` reads its own.
    pub fn new(
        operand: Arc<Operand>,
        frame: &Language,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let query = Query::trimmed(&frame.of_operand(operand.clone()), Need::Groups, budget)?;
        Ok(Self {
            operand,
            dfa: LazyDfa::new(Arc::new(query), tuning),
            expectations: Memo::default(),
            certainties: Memo::default(),
        })
    }

    pub fn walk(&mut self, line: &[u8]) -> (usize, Cause) {
        let (mut state, mut offset, mut last_offset) = (self.dfa.start(), 0, 0);
        loop {
            if self.is_certain(state) {
                return (last_offset, Cause::Match);
            } else if offset == line.len() {
                return (
                    offset,
                    if state.verdict().accepts {
                        Cause::Match
                    } else {
                        self.mismatch(state)
                    },
                );
            }
            let (symbol, length) = utf8::first_symbol(&line[offset..]);
            let next = self.dfa.step_keeping(&mut state, symbol);
            if next.is_dead() {
                return (offset, self.mismatch(state));
            }
            (state, last_offset, offset) = (next, offset, offset + length);
        }
    }

    fn mismatch(&mut self, state: LazyState) -> Cause {
        let (query, subset) = (self.dfa.query(), self.dfa.subset(state));
        Cause::Mismatch(self.expectations.get(&self.dfa, state, || {
            let (mut sets, mut sites) = (Vec::new(), Vec::new());
            for step in subset.iter().flat_map(|&member| query.nfa.moves(member)) {
                if let On::Symbols(set) = step.on {
                    sets.push(set as usize);
                    sites.extend(
                        step.position
                            .checked_sub(1)
                            .map(|index| query.nfa.sites[index as usize]),
                    );
                }
            }
            sets.sort_unstable();
            sets.dedup();
            let expression = sites.iter().map(|site| site.rule).min();
            let spans: BTreeSet<Span> = sites
                .iter()
                .filter(|site| Some(site.rule) == expression)
                .map(|site| site.span)
                .collect();
            let symbols = CharSet::union_of(sets.iter().map(|&set| &query.nfa.sets[set]));
            let spans = Vec::from_iter(spans.into_iter().take(MAX_WAITING_PARTS));
            let tree = expression.map(|index| self.operand.expressions.tree(index as usize));
            Arc::new(Expectation {
                is_ascii: symbols.symbols().all(|it| unicode::fold(it).is_ascii()),
                group: tree.and_then(|tree| spans.iter().find_map(|&it| group_around(&tree, it))),
                label: (!symbols.is_empty()).then(|| label(&symbols, query.alphabet.universe())),
                allows_end: state.verdict().accepts,
                waiting: expression.map(|expression| (expression as usize, spans)),
            })
        }))
    }

    /// Whether every way on from this state accepts.
    fn is_certain(&mut self, state: LazyState) -> bool {
        let (query, subset) = (self.dfa.query(), self.dfa.subset(state));
        let reads_all = || {
            query.alphabet.ids().all(|class| {
                subset
                    .iter()
                    .flat_map(|&member| query.nfa.symbol_moves(member))
                    .any(|(set, _)| query.alphabet.contains(set, class))
            })
        };
        let explore = || {
            let (mut determinizer, mut steps) = (Determinizer::new(query.clone()), Vec::new());
            let mut next = determinizer.closure_of(subset.iter().copied());
            while (next as usize) < determinizer.len().min(MAX_EXPLORED) {
                determinizer.step_on_all(next, &mut steps);
                if steps.len() < query.alphabet.len()
                    || steps
                        .iter()
                        .any(|&(_, to)| !determinizer.verdict(to).accepts)
                {
                    return false;
                }
                next += 1;
            }
            determinizer.len() <= MAX_EXPLORED
        };
        state.verdict().accepts
            && self
                .certainties
                .get(&self.dfa, state, || reads_all() && explore())
    }
}

/// The name of the innermost named group around a part of the tree.
fn group_around(tree: &Ast, part: Span) -> Option<Box<str>> {
    let names = tree.nodes().filter_map(|node| match &node.kind {
        Kind::Group(_, group) if node.span.range().contains(&part.range().start) => {
            group.name.as_ref()
        }
        _ => None,
    });
    names.last().cloned()
}
