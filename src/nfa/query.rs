//! The query: the NFAs of the operands side by side over one alphabet, without
//! assertions, and a formula that says which sets of their states accept.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Nfa, StateId, compile, hold_expanded};
use crate::charset::{Alphabet, Universe};
use crate::limits::{Budget, LimitError};
use crate::pattern::{Formula, Language, Need, Operand, OperandId};
use crate::tuning::Tuning;

/// What a subset says about a line that has been read so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub accepts: bool,
    /// Whether the rest of the line can change nothing.
    pub is_settled: bool,
}

/// What a closure needs to know of a state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// It has a move on symbols, or is final. Only such states tell subsets apart.
    pub is_kept: bool,
    pub has_empty_moves: bool,
    /// Its operand matches whatever follows.
    pub is_sink: bool,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub nfa: Nfa,
    pub alphabet: Alphabet,
    /// The first state of each operand, and last the number of states.
    bounds: Vec<StateId>,
    /// Without one, any operand may match.
    formula: Option<Formula>,
    pub(crate) traits: Vec<Traits>,
    /// One sink of each operand that has any, to stand for all its states once one is reached.
    sinks: Vec<Option<StateId>>,
    backwards: OnceLock<Nfa>,
}

impl Query {
    /// The query for the lines of a language.
    pub fn of(language: &Language, need: Need, budget: &Budget) -> Result<Self, LimitError> {
        let nfas = Self::nfas(language, need, budget)?;
        Ok(Self::new(nfas, language.formula(), &language.universe()))
    }

    /// The same, but every state that is reached can still lead to a match of its operand.
    pub fn trimmed(language: &Language, need: Need, budget: &Budget) -> Result<Self, LimitError> {
        let universe = language.universe();
        let nfas = Self::nfas(language, need, budget)?.into_iter();
        let nfas = nfas.map(|nfa| nfa.trimmed(&universe)).collect();
        Ok(Self::new(nfas, language.formula(), &universe))
    }

    /// An NFA for each operand of a language.
    pub fn nfas(language: &Language, need: Need, budget: &Budget) -> Result<Vec<Nfa>, LimitError> {
        let nfa = |operand: &Arc<Operand>| {
            hold_expanded(&operand.expressions, budget)?;
            compile(
                &language.patterns(operand, need),
                budget,
                &Tuning::default(),
            )
        };
        language.operands().map(nfa).collect()
    }

    pub fn new(operands: Vec<Nfa>, formula: Formula, universe: &Universe) -> Self {
        Self {
            formula: formula.only_operand().is_none().then_some(formula),
            ..Self::union(operands, universe)
        }
    }

    /// The query that accepts what any of the NFAs accepts.
    pub fn union(operands: Vec<Nfa>, universe: &Universe) -> Self {
        let mut bounds = vec![0];
        for nfa in &operands {
            bounds.push(bounds[bounds.len() - 1] + nfa.len() as StateId);
        }
        let mut nfa = Nfa::side_by_side(operands);
        let alphabet = Alphabet::new(&nfa.sets, universe);
        let takes_all: Vec<bool> = nfa
            .sets
            .iter()
            .map(|set| universe.has_all_in(set))
            .collect();
        let traits = nfa.states().map(|state| Traits {
            is_kept: nfa.symbol_moves(state).next().is_some() || nfa.is_final(state),
            has_empty_moves: nfa.empty_moves(state).next().is_some(),
            is_sink: nfa
                .symbol_moves(state)
                .any(|(set, to)| to == state && takes_all[set as usize])
                && (nfa.is_final(state)
                    || (!nfa.keeps_finals && nfa.empty_moves(state).any(|to| nfa.is_final(to)))),
        });
        let traits: Vec<Traits> = traits.collect();
        let sinks: Vec<_> = bounds
            .windows(2)
            .map(|ends| (ends[0]..ends[1]).find(|&state| traits[state as usize].is_sink))
            .collect();
        for &sink in sinks.iter().flatten() {
            nfa.finals[sink as usize] = true;
        }
        Self {
            nfa,
            alphabet,
            bounds,
            formula: None,
            traits,
            sinks,
            backwards: OnceLock::new(),
        }
    }

    /// The same query with subsets that are whole ε-closures, as a textbook writes them.
    pub fn with_whole_closures(mut self) -> Self {
        for traits in &mut self.traits {
            traits.is_kept = true;
            traits.is_sink = false;
        }
        self.sinks.fill(None);
        self
    }

    /// The NFA with every move turned round.
    pub fn backwards(&self) -> &Nfa {
        self.backwards.get_or_init(|| self.nfa.backwards())
    }

    /// The states that can be in a subset, if none of them can change what becomes of another.
    pub fn independent_members(&self) -> Option<impl Iterator<Item = StateId> + '_> {
        let are_independent = self.formula.is_none() && self.sinks.iter().all(Option::is_none);
        are_independent.then(|| {
            self.nfa
                .states()
                .filter(|&state| self.traits[state as usize].is_kept)
        })
    }

    pub fn operand_count(&self) -> usize {
        self.sinks.len()
    }

    pub fn states_of(&self, operand: OperandId) -> Range<StateId> {
        self.bounds[operand]..self.bounds[operand + 1]
    }

    pub fn operand_of(&self, state: StateId) -> OperandId {
        self.bounds.partition_point(|&first| first <= state) - 1
    }

    /// The states of one operand among `states`, which ascend.
    pub fn part<'a>(&self, states: &'a [StateId], operand: OperandId) -> &'a [StateId] {
        let Range { start, end } = self.states_of(operand);
        &states[states.partition_point(|&state| state < start)
            ..states.partition_point(|&state| state < end)]
    }

    /// The start states of one operand at the start of a line.
    pub fn starts_of(&self, operand: OperandId) -> impl Iterator<Item = StateId> + '_ {
        let states = self.states_of(operand);
        let first = self
            .nfa
            .starts
            .partition_point(|&state| state < states.start);
        let onwards = self.nfa.starts[first..].iter().copied();
        onwards.take_while(move |state| states.contains(state))
    }

    /// The operands that every accepted line matches.
    pub fn necessary_operands(&self) -> &[OperandId] {
        match &self.formula {
            Some(formula) => formula.necessary(),
            None if self.operand_count() == 1 => &[0],
            None => &[],
        }
    }

    /// Whether a line is accepted, given which operands it matches.
    pub fn accepts(&self, matches: impl Fn(OperandId) -> bool) -> bool {
        match &self.formula {
            Some(formula) => formula.evaluate(|operand| Some(matches(operand))) == Some(true),
            None => (0..self.operand_count()).any(matches),
        }
    }

    /// What the formula is bound to give, whatever follows: an operand with no state left has
    /// failed, and one in its sink has matched.
    fn fate(&self, formula: &Formula, subset: &[StateId]) -> Option<bool> {
        formula.evaluate(|operand| match self.part(subset, operand) {
            [] => Some(false),
            &[state] if self.sinks[operand] == Some(state) => Some(true),
            _ => None,
        })
    }

    pub fn verdict(&self, subset: &[StateId]) -> Verdict {
        let is_final = |&state: &StateId| self.nfa.is_final(state);
        let Some(formula) = &self.formula else {
            let is_sink = |state: &StateId| self.traits[*state as usize].is_sink;
            return Verdict {
                accepts: subset.iter().any(is_final),
                is_settled: subset.is_empty() || subset.iter().any(is_sink),
            };
        };
        Verdict {
            accepts: self.accepts(|operand| self.part(subset, operand).iter().any(is_final)),
            is_settled: self.fate(formula, subset).is_some(),
        }
    }

    /// Makes subsets that are bound to end alike the same: an operand that has reached a sink keeps
    /// only that, and a subset that is bound to end as the empty one does becomes that.
    pub(crate) fn settle(&self, subset: &mut Vec<StateId>, has_sink: bool) {
        if has_sink {
            let sunk = subset
                .iter()
                .filter(|&&state| self.traits[state as usize].is_sink);
            let sunk: Vec<usize> = sunk.map(|&state| self.operand_of(state)).collect();
            for state in subset.iter_mut() {
                let operand = self.operand_of(*state);
                if let (Ok(_), Some(sink)) = (sunk.binary_search(&operand), self.sinks[operand]) {
                    *state = sink;
                }
            }
            subset.dedup();
        }
        if let Some(formula) = &self.formula
            && self.fate(formula, subset) == self.fate(formula, &[])
        {
            subset.clear();
        }
    }
}
