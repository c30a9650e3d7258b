//! Which rules of a list a rejected line was most likely meant for.
//!
//! Not those that stay alive the longest: `.*: panic` does on every line. What counts is how many of
//! a rule's literal symbols the line has led it through.

use std::collections::VecDeque;
use std::sync::Arc;

use super::memo::Memo;
use crate::charset::{CharSet, ClassId, unicode, utf8};
use crate::dfa::{LazyDfa, LazyState};
use crate::nfa::{Nfa, On};
use crate::pattern::RuleId;

/// Rules that tie are each walked again, so only the first few are kept.
const MAX_SUSPECTS: usize = 16;

/// A number of literal symbols, and the rules that got so far, ascending.
type Lead = (u32, Arc<[RuleId]>);

pub(super) struct Blame {
    /// For each state, the fewest literal symbols on a way to it. So a loop earns nothing by going round.
    progress: Vec<u32>,
    /// For each set, whether it is one symbol in some of its cases.
    is_literal: Vec<bool>,
    leads: Memo<(LazyState, ClassId), Option<Lead>>,
}

impl Blame {
    /// The NFA must know its sites.
    pub fn new(nfa: &Nfa) -> Self {
        let is_literal = Vec::from_iter(nfa.sets.iter().map(is_one_letter));
        let mut progress = vec![u32::MAX; nfa.len()];
        let mut pending = VecDeque::from_iter(nfa.starts.iter().map(|&start| (start, 0)));
        while let Some((state, so_far)) = pending.pop_front() {
            if so_far >= progress[state as usize] {
                continue;
            }
            progress[state as usize] = so_far;
            for step in nfa.moves(state) {
                match step.on {
                    On::Symbols(set) if is_literal[set as usize] => {
                        pending.push_back((step.to, so_far + 1))
                    }
                    _ => pending.push_front((step.to, so_far)),
                }
            }
        }
        Self {
            progress,
            is_literal,
            leads: Memo::default(),
        }
    }

    /// The expressions whose literal text the line follows furthest, ascending. None if it follows none at all.
    pub fn suspects(&mut self, dfa: &mut LazyDfa, line: &[u8]) -> Vec<RuleId> {
        let (mut state, mut furthest, mut suspects) = (dfa.start(), 0, Vec::new());
        for symbol in utf8::symbols(line) {
            if let Some((progress, rules)) = self.lead(dfa, state, symbol)
                && progress >= furthest
            {
                if progress > furthest {
                    suspects.clear();
                }
                furthest = progress;
                suspects.extend_from_slice(&rules);
                keep_first(&mut suspects);
            }
            state = dfa.step(state, symbol);
            if state.is_dead() {
                break;
            }
        }
        suspects
    }

    /// Of the rules that take `symbol` as a literal here.
    fn lead(&mut self, dfa: &LazyDfa, state: LazyState, symbol: char) -> Option<Lead> {
        let (nfa, alphabet) = (&dfa.query().nfa, &dfa.query().alphabet);
        let class = alphabet.class_of(symbol);
        self.leads.get(dfa, (state, class), || {
            let mut takers = Vec::new();
            for &member in dfa.subset(state) {
                for step in nfa.moves(member) {
                    if let (On::Symbols(set), Some(site)) = (step.on, step.position.checked_sub(1))
                        && self.is_literal[set as usize]
                        && alphabet.contains(set, class)
                    {
                        let progress = self.progress[member as usize] + 1;
                        takers.push((progress, nfa.sites[site as usize].rule));
                    }
                }
            }
            let &(furthest, _) = takers.iter().max()?;
            let leaders = takers.into_iter().filter(|it| it.0 == furthest);
            let mut rules = Vec::from_iter(leaders.map(|(_, rule)| rule));
            keep_first(&mut rules);
            Some((furthest, rules.into()))
        })
    }
}

fn keep_first(rules: &mut Vec<RuleId>) {
    rules.sort_unstable();
    rules.dedup();
    rules.truncate(MAX_SUSPECTS);
}

fn is_one_letter(set: &CharSet) -> bool {
    let mut folded = set.symbols().map(unicode::fold);
    folded
        .next()
        .is_some_and(|first| folded.all(|other| other == first))
}
