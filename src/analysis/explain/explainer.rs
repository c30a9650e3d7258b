//! The verdicts of all the operands, and the one that decides.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blame::Blame;
use super::walker::{Cause, Walker};
use crate::charset::{CharSet, utf8};
use crate::limits::{Budget, LimitError, Size};
use crate::pattern::{Language, Operand, OperandId, RuleId};
use crate::tuning::Tuning;

/// The walker of one rule is kept for each so many bytes of the memory limit. Most take far less.
const BYTES_PER_WALKER: usize = 512 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// The index of the deciding operand among those of the language.
    pub operand: OperandId,
    /// Where the deciding symbol starts in the line; its length, if the end decides.
    pub offset: usize,
    pub cause: Cause,
    /// If one rule of the main operand was blamed: its number, and it as an operand. The cause is then about that alone.
    pub culprit: Option<(RuleId, Arc<Operand>)>,
}

pub(crate) struct Explainer {
    language: Language,
    memory: Size,
    pub(in crate::analysis) tuning: Tuning,
    /// Built for the first rejected line: a clean file needs none.
    operands: Vec<Walker>,
    blame: Option<Blame>,
    /// For the rules of the main operand that have been suspected.
    rules: FxHashMap<RuleId, Walker>,
}

impl Explainer {
    pub fn new(language: Language, memory: Size) -> Self {
        Self {
            language,
            memory,
            tuning: Tuning::default(),
            operands: Vec::new(),
            blame: None,
            rules: FxHashMap::default(),
        }
    }

    /// `line` must not be in the language.
    pub fn explain(&mut self, line: &[u8]) -> Result<Explanation, LimitError> {
        let language = &self.language;
        let explanation = |operand, (offset, cause)| Explanation {
            operand,
            offset,
            cause,
            culprit: None,
        };
        if let Some(offset) = language
            .alphabet
            .and_then(|alphabet| first_stray(line, alphabet))
        {
            return Ok(explanation(Language::MAIN, (offset, Cause::Stray)));
        }
        for operand in language.operands().skip(self.operands.len()) {
            let budget = Budget::new(self.memory);
            (self.operands).push(Walker::new(
                operand.clone(),
                language,
                &self.tuning,
                &budget,
            )?);
        }
        let walkers = self.operands.iter_mut().enumerate();
        let verdicts = walkers.map(|(operand, walker)| explanation(operand, walker.walk(line)));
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

    /// The same, but if the main operand does not match, one of its rules is blamed.
    pub fn explain_by_rule(&mut self, line: &[u8]) -> Result<Explanation, LimitError> {
        let whole = self.explain(line)?;
        let (Language::MAIN, Cause::Mismatch(_)) = (whole.operand, &whole.cause) else {
            return Ok(whole);
        };
        let (main, query) = (
            &self.language.main,
            self.operands[Language::MAIN].dfa.query(),
        );
        let capacity = query.nfa.cache_bytes(&self.tuning);
        let blame = (self.blame).get_or_insert_with(|| Blame::new(query.clone(), capacity));
        let expressions = main.expressions.len() as RuleId;
        // An automaton has no text to follow. If no expression's is followed either, the one that fails last is blamed.
        let automata = (expressions..).take(main.automata.len());
        let suspects: Vec<RuleId> = match blame.lead(line) {
            Some(lead) if lead.literals > 0 => vec![lead.rule],
            Some(lead) => [lead.rule].into_iter().chain(automata).collect(),
            None => (0..expressions).take(1).chain(automata).collect(),
        };
        if self.rules.len() > self.memory.0 / BYTES_PER_WALKER {
            self.rules.clear();
        }

        let mut blamed: Option<Explanation> = None;
        for rule in suspects {
            let walker = match self.rules.entry(rule) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(room) => {
                    let (alone, budget) = (Arc::new(main.only(rule)), Budget::new(self.memory));
                    room.insert(Walker::new(alone, &self.language, &self.tuning, &budget)?)
                }
            };
            let (offset, cause) = walker.walk(line);
            if blamed.as_ref().is_none_or(|it| it.offset < offset) {
                blamed = Some(Explanation {
                    operand: Language::MAIN,
                    offset,
                    cause,
                    culprit: Some((rule, walker.operand.clone())),
                });
            }
        }
        Ok(blamed.unwrap_or(whole))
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
