//! The two questions that a lint asks of a list: which rules match a string, and which string of one
//! rule escapes some others.
//!
//! Automata can answer both. But a subset of 100,000 words is slow to step, so words are looked up in
//! an index, and a list of nothing else needs no automaton at all.

use std::sync::Arc;

use super::witness::Prover;
use super::word_index::WordIndex;
use crate::limits::{Budget, LimitError};
use crate::nfa::{Query, hold_expanded};
use crate::pattern::{Conjunction, Language, Need, Patterns};

pub(super) struct RuleSet {
    patterns: Patterns,
    words: WordIndex,
    /// For each rule that is in `words`, the first that has the same word.
    firsts: Vec<Option<usize>>,
    /// What `--and` and `--not` ask of every string.
    setting: Conjunction,
    /// Its operands are the rules, and then those of `setting`.
    prover: Option<Prover>,
}

impl RuleSet {
    /// The expressions of `language.main`. Without `indexes_words`, automata answer everything.
    pub fn new(
        language: &Language,
        indexes_words: bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let (count, universe) = (language.main.expressions.len(), language.universe());
        let patterns = language.patterns(&language.main, Need::Matches);
        let mut words = WordIndex::new(patterns.setting);
        let is_line = |word: &&str| word.chars().all(|it| universe.symbols().contains(it));
        let firsts = (0..count).map(|rule| {
            let word = patterns
                .get(rule)
                .word()
                .filter(|it| indexes_words && is_line(it));
            word.map(|word| words.insert(word, rule, budget))
                .transpose()
        });
        let firsts: Vec<_> = firsts.collect::<Result<_, _>>()?;

        // The last rule stands where the main operand did, so the other operands follow it as they did.
        let last_rule = count.saturating_sub(1);
        let formula = language.formula().numbered_from(last_rule);
        let conditions = formula.conjunction.conditions();
        let setting = conditions.filter(|&(operand, _)| operand != last_rule);
        let others = Vec::from_iter((0..count).filter(|&rule| firsts[rule].is_none()));
        let needs_automata = !others.is_empty() || language.operands().count() > 1;
        let query = needs_automata.then(|| union_of_rules(language, budget));
        Ok(Self {
            patterns,
            words,
            firsts,
            setting: setting.collect(),
            prover: query.transpose()?.map(|it| Prover::watching(it, others)),
        })
    }

    pub fn make_room(&mut self, budget: &Budget) {
        if let Some(prover) = &mut self.prover {
            prover.make_room(budget);
        }
    }

    /// A shortest string of `rule` that none of `cover` matches.
    pub fn escape(
        &mut self,
        rule: usize,
        cover: &[usize],
        budget: &Budget,
    ) -> Result<Option<String>, LimitError> {
        // A word that matches another as a line matches every line that the other does.
        let covering: Option<Vec<usize>> = cover.iter().map(|&other| self.firsts[other]).collect();
        if let (Some(word), Some(covering)) = (self.patterns.get(rule).word(), covering)
            && self.firsts[rule].is_some()
            && self.setting.conditions().next().is_none()
        {
            let is_covered = !covering.is_empty()
                && (self.words.matchers_of(word, budget)?.iter()).any(|it| covering.contains(it));
            return Ok((!is_covered).then(|| word.into()));
        }
        let goal = self.setting.and(&Conjunction {
            matching: vec![rule],
            failing: cover.to_vec(),
        });
        let prover = self.prover.as_mut().expect("words alone need none");
        Ok((prover.shortest(&goal, budget)?).map(|word| prover.order.spell(&word)))
    }

    /// The rules that match `line`, ascending. Of equal words only the first is among them.
    pub fn matchers_of(&mut self, line: &str, budget: &Budget) -> Result<Vec<usize>, LimitError> {
        let mut rules = self.words.matchers_of(line, budget)?;
        if let Some(prover) = &mut self.prover {
            rules.extend(prover.matchers_of(line, budget)?);
            rules.sort_unstable();
        }
        Ok(rules)
    }
}

fn union_of_rules(language: &Language, budget: &Budget) -> Result<Arc<Query>, LimitError> {
    let list = &language.main.expressions;
    hold_expanded(list, budget)?;
    let rules = (0..list.len()).map(|index| Arc::new(list.part([index]).into()));
    let mut nfas = Vec::new();
    for operand in rules.chain(language.operands().skip(1).cloned()) {
        nfas.extend(Query::nfas(
            &language.of_operand(operand),
            Need::Lines,
            budget,
        )?);
    }
    Ok(Arc::new(Query::union(nfas, &language.universe())))
}
