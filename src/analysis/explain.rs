//! Why a line is not in a language: the first symbol that settles it, and what was waiting there.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::charset::{CharSet, utf8};
use crate::dfa::{Determinizer, LazyDfa, LazyState};
use crate::limits::{Budget, LimitError, Size};
use crate::nfa::{On, Query};
use crate::pattern::{Language, Need};
use crate::syntax::Span;
use crate::syntax::label::label;
use crate::tuning::Tuning;

/// The DFA states explored to show that a match can no longer fail. Past that it is taken to hang
/// on the end of the line, which is true too.
const MAX_EXPLORED: usize = 1_000;
/// No more parts of an expression can be pointed at on one screen.
const MAX_WAITING_PARTS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// The index of the deciding operand among those of the language.
    pub operand: usize,
    /// Where the deciding symbol starts in the line; its length, if the end decides.
    pub offset: usize,
    pub cause: Cause,
}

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
    /// The symbols that could have come.
    pub label: Option<String>,
    pub allows_end: bool,
    /// The first expression that was waiting for a symbol, and the first of its parts that were.
    pub waiting: Option<(usize, Vec<Span>)>,
}

pub(crate) struct Explainer {
    language: Language,
    memory: Size,
    pub(super) tuning: Tuning,
    /// Built for the first rejected line: a clean file needs none.
    operands: Vec<Walker>,
}

impl Explainer {
    pub fn new(language: Language, memory: Size) -> Self {
        Self {
            language,
            memory,
            tuning: Tuning::default(),
            operands: Vec::new(),
        }
    }

    /// `line` must not be in the language.
    pub fn explain(&mut self, line: &[u8]) -> Result<Explanation, LimitError> {
        let language = &self.language;
        if let Some(offset) = language
            .alphabet
            .and_then(|alphabet| first_stray(line, alphabet))
        {
            return Ok(Explanation {
                operand: Language::MAIN,
                offset,
                cause: Cause::Stray,
            });
        }
        for operand in language.operands().skip(self.operands.len()) {
            let alone = language.of_operand(operand.clone());
            let query = Query::trimmed(&alone, Need::Groups, &Budget::new(self.memory))?;
            self.operands.push(Walker {
                dfa: LazyDfa::new(Arc::new(query), &self.tuning),
                expectations: Memo::default(),
                certainties: Memo::default(),
            });
        }
        let verdicts = self
            .operands
            .iter_mut()
            .enumerate()
            .map(|(operand, walker)| {
                let (offset, cause) = walker.walk(line);
                Explanation {
                    operand,
                    offset,
                    cause,
                }
            });
        let formula = language.formula();
        let objects = |verdict: &Explanation| {
            matches!(verdict.cause, Cause::Match) != formula.wants(verdict.operand)
        };
        // One objection rejects a line. Under -v it takes every operand's consent, so the last decides.
        let deciding = if formula.is_negated {
            verdicts.rev().max_by_key(|verdict| verdict.offset)
        } else {
            verdicts
                .filter(objects)
                .min_by_key(|verdict| verdict.offset)
        };
        Ok(deciding.expect("some operand rejects the line"))
    }
}

fn first_stray(line: &[u8], alphabet: &CharSet) -> Option<usize> {
    let mut offset = 0;
    while offset < line.len() {
        let (symbol, length) = utf8::first_symbol(&line[offset..]);
        if !alphabet.contains(symbol) {
            return Some(offset);
        }
        offset += length;
    }
    None
}

/// What was worked out for the states of one generation of a lazy DFA.
struct Memo<T> {
    known: FxHashMap<LazyState, T>,
    generation: u64,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self {
            known: FxHashMap::default(),
            generation: 0,
        }
    }
}

impl<T: Clone> Memo<T> {
    fn get(&mut self, dfa: &LazyDfa, state: LazyState, work_out: impl FnOnce() -> T) -> T {
        if std::mem::replace(&mut self.generation, dfa.generation) != dfa.generation {
            self.known.clear();
        }
        self.known.entry(state).or_insert_with(work_out).clone()
    }
}

struct Walker {
    dfa: LazyDfa,
    expectations: Memo<Arc<Expectation>>,
    certainties: Memo<bool>,
}

impl Walker {
    fn walk(&mut self, line: &[u8]) -> (usize, Cause) {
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
            Arc::new(Expectation {
                label: (!symbols.is_empty()).then(|| label(&symbols, query.alphabet.universe())),
                allows_end: state.verdict().accepts,
                waiting: expression.map(|expression| {
                    (
                        expression as usize,
                        spans.into_iter().take(MAX_WAITING_PARTS).collect(),
                    )
                }),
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
