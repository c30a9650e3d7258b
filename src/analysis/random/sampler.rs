//! Distinct draws, from the most believable kind to the least.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::drawing::{Drawing, Reach, Walkable};
use super::symbols::Symbols;
use crate::analysis::Examples;
use crate::analysis::dice::Dice;
use crate::dfa::{LazyDfa, minimal_diagram};
use crate::limits::{Budget, LimitError};
use crate::nfa::Query;
use crate::pattern::{Extent, Language, Need, Patterns};
use crate::tuning::Tuning;

const WHAT: &str = "the search for examples";
/// Each is taken once the one before gives nothing new.
const REACHES: [Reach; 5] = [
    reach(6, false),
    reach(24, false),
    reach(100, false),
    reach(1_000, false),
    reach(6, true),
];
/// So many draws in a row must fail before a source counts as spent, and more once it has given many strings.
const LEAST_PATIENCE: usize = 300;
const PATIENCE_PER_STRING: usize = 4;
const GREATEST_PATIENCE: usize = 10_000;
const STEPS_PER_VISIT: usize = 10;
/// An entry in a growing hash table, and its allocation.
const BYTES_PER_STRING: usize = 64;
/// The members that near misses are made of, if no draw finds one.
const SHORTEST_EDITED: usize = 100;

const fn reach(spread: usize, is_wide: bool) -> Reach {
    Reach { spread, is_wide }
}

enum Source {
    /// The operands that every member matches.
    Expressions(Vec<Patterns>),
    Automaton(Walkable),
    Listed(Vec<String>),
}

pub(crate) struct Sampler<'a> {
    /// Never a complement: that of this one is drawn as its near misses.
    language: Language,
    wants_misses: bool,
    dfa: LazyDfa,
    drawing: Drawing,
    seen: FxHashSet<Box<str>>,
    seen_bytes: usize,
    budget: &'a Budget,
}

impl<'a> Sampler<'a> {
    /// Of a complement it draws the strings that are one edit from being outside it.
    pub fn new(language: &Language, seed: u64, budget: &'a Budget) -> Result<Self, LimitError> {
        let upright = Language {
            invert: false,
            ..language.clone()
        };
        let query = Query::of(&upright, Need::Lines, budget)?;
        Ok(Self {
            wants_misses: language.invert,
            dfa: LazyDfa::new(Arc::new(query), &Tuning::default()),
            drawing: Drawing {
                dice: Dice::seeded(seed),
                symbols: Symbols::new(upright.universe()),
                reach: Reach::default(),
                text: Vec::new(),
                visits: 0,
            },
            language: upright,
            seen: FxHashSet::default(),
            seen_bytes: 0,
            budget,
        })
    }

    /// Gives strings to `take` until that breaks. Members end only when all have been given.
    pub fn for_each<B>(
        mut self,
        mut take: impl FnMut(&str) -> ControlFlow<B>,
    ) -> Result<Option<B>, LimitError> {
        let (first, mut second) = (self.expressions(), None);
        for reach in REACHES {
            self.drawing.reach = reach;
            if let Some(result) = self.exhaust(&first, &mut take)? {
                return Ok(Some(result));
            }
            let second = match &second {
                Some(source) => source,
                None => second.insert(self.automaton()?),
            };
            if let Some(result) = self.exhaust(second, &mut take)? {
                return Ok(Some(result));
            }
        }
        if self.wants_misses {
            return Ok(None);
        }
        Examples::new(&self.language, self.budget)?.for_each(|member| {
            match self.seen.contains(member) {
                true => ControlFlow::Continue(()),
                false => take(member),
            }
        })
    }

    /// Without any, if draws from them would leave out a loaded automaton.
    fn expressions(&self) -> Source {
        let language = &self.language;
        let matching = [&language.main].into_iter().chain(&language.required);
        let usable = matching.filter(|_| language.main.automata.is_empty());
        Source::Expressions(Vec::from_iter(
            usable.map(|operand| language.patterns(operand, Need::Matches)),
        ))
    }

    fn automaton(&self) -> Result<Source, LimitError> {
        let (language, steps) = (&self.language, self.budget.steps_left() / 8);
        Ok(
            match self
                .budget
                .attempt(steps, |it| minimal_diagram(language, it))
            {
                Ok(automaton) => Source::Automaton(Walkable::new(automaton)),
                Err(_) => {
                    Source::Listed(Examples::new(language, self.budget)?.first(SHORTEST_EDITED)?)
                }
            },
        )
    }

    fn exhaust<B>(
        &mut self,
        source: &Source,
        take: &mut impl FnMut(&str) -> ControlFlow<B>,
    ) -> Result<Option<B>, LimitError> {
        let mut failures = 0;
        while failures
            < GREATEST_PATIENCE.min(LEAST_PATIENCE + PATIENCE_PER_STRING * self.seen.len())
        {
            let Some(text) = self
                .draw(source)
                .filter(|it| !self.seen.contains(it.as_str()))
            else {
                failures += 1;
                (self.budget).spend(STEPS_PER_VISIT * self.drawing.visits, WHAT)?;
                continue;
            };
            if let ControlFlow::Break(result) = take(&text) {
                return Ok(Some(result));
            }
            self.seen_bytes += BYTES_PER_STRING + text.len();
            self.budget.hold(self.seen_bytes, "the list of examples")?;
            self.seen.insert(text.into());
            failures = 0;
        }
        Ok(None)
    }

    fn draw(&mut self, source: &Source) -> Option<String> {
        let drawing = &mut self.drawing;
        drawing.text.clear();
        drawing.visits = 0;
        match source {
            Source::Expressions(operands) if self.language.extent == Extent::WholeLine => {
                let patterns = drawing.dice.choose(operands)?;
                drawing.along_patterns(patterns);
            }
            // In a search each can have its own part of the line.
            Source::Expressions(operands) => {
                for patterns in operands {
                    drawing.along_patterns(patterns);
                }
            }
            Source::Automaton(automaton) => drawing.along_automaton(automaton),
            Source::Listed(members) => drawing.text.extend(drawing.dice.choose(members)?.chars()),
        }
        let member = self.text_if(true)?;
        if !self.wants_misses {
            return Some(member);
        }
        self.drawing.edit();
        self.text_if(false)
    }

    /// The text that was drawn, if its membership is as said.
    fn text_if(&mut self, is_member: bool) -> Option<String> {
        let (symbols, universe) = (&self.drawing.text, self.dfa.query().alphabet.universe());
        // A search accepts whatever follows its match, even what no line can hold.
        let is_line = symbols.iter().all(|&it| universe.symbols().contains(it));
        let text = String::from_iter(symbols);
        (is_line && self.dfa.accepts(text.as_bytes()) == is_member).then_some(text)
    }
}
