//! Assertions resolved into plain states.
//!
//! A new state is an old one together with the kind of symbol that was read last and the kinds
//! that may be read next. An assertion then is a move on nothing that narrows the latter. What no
//! assertion ahead can ask about is forgotten, so most states keep a single copy.

use rustc_hash::FxHashMap;

use super::{Move, Nfa, On, StateId};
use crate::charset::{SetId, SetTable, unicode};
use crate::limits::{Budget, LimitError};
use crate::syntax::{Assertion, Neighbours};

/// A copy of a state is mostly a few looks in hash tables.
const STEPS_PER_COPY: usize = 16;

/// An equivalent NFA without assertions.
pub(super) fn resolve_assertions(nfa: Nfa, budget: &Budget) -> Result<Nfa, LimitError> {
    if nfa.assertions().next().is_none() {
        return Ok(nfa);
    }
    let backwards = nfa.backwards();
    let leads_to = |asks: fn(Assertion) -> bool| {
        let askers = nfa
            .edges()
            .filter(|(_, step)| matches!(step.on, On::Assertion(assertion) if asks(assertion)));
        backwards.reachable(askers.map(|(from, _)| from), |on| {
            !matches!(on, On::Symbols(_))
        })
    };
    let asks_about_start = leads_to(|assertion| assertion == Assertion::LineStart);
    let asks_about_word =
        leads_to(|assertion| assertion.is_about_words() && assertion != Assertion::NoWordAfter);
    drop(backwards);

    let mut product = Product {
        nfa: &nfa,
        asks_about_start,
        asks_about_word,
        copies: Vec::new(),
        plain_ids: vec![None; nfa.len()],
        other_ids: FxHashMap::default(),
        sets: SetTable::default(),
        parts: FxHashMap::default(),
    };
    let starts = Vec::from_iter(
        nfa.starts
            .iter()
            .filter_map(|&start| product.copy(start, Neighbours::EDGE, Neighbours::ANY)),
    );
    let mut edges = Vec::new();
    let mut from = 0;
    while let Some(&copy) = product.copies.get(from as usize) {
        product.expand(copy, |step| edges.push((from, step)));
        // The list grows by doubling, and is copied once more at the end.
        budget.hold(3 * size_of_val(&*edges), "the NFA")?;
        budget.spend(STEPS_PER_COPY, "the NFA")?;
        from += 1;
    }

    // Keep the order of the old states, which is that of the expression.
    let mut order: Vec<usize> = (0..product.copies.len()).collect();
    order.sort_by_key(|&id| product.copies[id].state);
    let mut renumbered = vec![0; order.len()];
    for (number, &id) in (0..).zip(&order) {
        renumbered[id] = number;
    }
    for (from, step) in &mut edges {
        (*from, step.to) = (renumbered[*from as usize], renumbered[step.to as usize]);
    }
    let starts = starts
        .into_iter()
        .map(|id| renumbered[id as usize])
        .collect();
    let finals = order
        .iter()
        .map(|&id| product.copies[id])
        .map(|copy| nfa.is_final(copy.state) && copy.next.meets(Neighbours::EDGE));
    let mut resolved = Nfa::new(&edges, starts, finals.collect(), product.sets.into_sets());
    for (number, &id) in (0..).zip(&order) {
        let tags = nfa.tags(product.copies[id].state);
        resolved.tags.extend(tags.map(|tag| (number, tag)));
    }
    resolved.sites = nfa.sites;
    Ok(resolved)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    state: StateId,
    last: Neighbours,
    next: Neighbours,
}

struct Product<'a> {
    nfa: &'a Nfa,
    /// For each state, whether such an assertion can be reached without reading a symbol.
    asks_about_start: Vec<bool>,
    asks_about_word: Vec<bool>,
    copies: Vec<Variant>,
    /// The copy that knows nothing, which is the usual one, needs no hashing.
    plain_ids: Vec<Option<StateId>>,
    other_ids: FxHashMap<Variant, Option<StateId>>,
    sets: SetTable,
    parts: FxHashMap<(SetId, Neighbours), Option<SetId>>,
}

impl Product<'_> {
    /// The copy of `state` for these neighbours, unless nothing can follow.
    fn copy(&mut self, state: StateId, last: Neighbours, next: Neighbours) -> Option<StateId> {
        let index = state as usize;
        let remembers = self.asks_about_word[index]
            || (self.asks_about_start[index] && last == Neighbours::EDGE);
        let last = if remembers { last } else { Neighbours::OTHER };
        let next = if self.nfa.moves(state).is_empty() {
            next & Neighbours::EDGE
        } else {
            next
        };
        if next == Neighbours::NONE {
            return None;
        }
        let copy = Variant { state, last, next };
        let is_plain = (last, next) == (Neighbours::OTHER, Neighbours::ANY);
        let id = if is_plain {
            &mut self.plain_ids[index]
        } else {
            self.other_ids.entry(copy).or_default()
        };
        Some(*id.get_or_insert_with(|| {
            self.copies.push(copy);
            self.copies.len() as StateId - 1
        }))
    }

    /// The symbols of `set` that are of these kinds, unless that leaves none of them.
    fn part(&mut self, set: SetId, kinds: Neighbours) -> Option<SetId> {
        *self.parts.entry((set, kinds)).or_insert_with(|| {
            let whole = &self.nfa.sets[set as usize];
            let part = match kinds {
                Neighbours::SYMBOL => return Some(self.sets.intern(whole)),
                Neighbours::WORD => whole.intersection(unicode::word()),
                Neighbours::OTHER => whole.difference(unicode::word()),
                _ => return None,
            };
            (!part.is_empty()).then(|| self.sets.intern(&part))
        })
    }

    fn expand(&mut self, Variant { state, last, next }: Variant, mut emit: impl FnMut(Move)) {
        for &step in self.nfa.moves(state) {
            let mut follow = |product: &mut Self, on: On, last: Neighbours, next: Neighbours| {
                if let Some(to) = product.copy(step.to, last, next) {
                    emit(Move { on, to, ..step });
                }
            };
            match step.on {
                On::Nothing => follow(self, On::Nothing, last, next),
                On::Assertion(assertion) => {
                    follow(self, On::Nothing, last, next & assertion.allows_next(last))
                }
                On::Symbols(set) => {
                    let splits = self.asks_about_word[step.to as usize];
                    let parts: &[Neighbours] = if splits {
                        &[Neighbours::WORD, Neighbours::OTHER]
                    } else {
                        &[Neighbours::SYMBOL]
                    };
                    for &kinds in parts {
                        if let Some(part) = self.part(set, kinds & next) {
                            follow(self, On::Symbols(part), kinds, Neighbours::ANY);
                        }
                    }
                }
            }
        }
    }
}
