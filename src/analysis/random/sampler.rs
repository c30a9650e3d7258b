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
use crate::pattern::{Extent, Language, Need, Operand, Patterns};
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
/// So many of the shortest members stand in for a DFA that is too large.
const LISTED_MEMBERS: usize = 100;

const fn reach(spread: usize, is_wide: bool) -> Reach {
    Reach { spread, is_wide }
}

enum Source {
    Expressions {
        /// The operands that every member matches.
        matching: Vec<Patterns>,
        /// For near misses, those that none does.
        excluded: Vec<Patterns>,
    },
    Automaton(Walkable),
    Listed(Vec<String>),
}

pub(crate) struct Sampler<'a> {
    /// Without `invert`, which is `wants_misses`.
    language: Language,
    wants_misses: bool,
    dfa: LazyDfa,
    drawing: Drawing,
    seen: FxHashSet<Box<str>>,
    seen_bytes: usize,
    budget: &'a Budget,
}

impl<'a> Sampler<'a> {
    /// If the language is inverted, it draws near misses of the one that is not.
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
                is_sure: false,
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
            if let Some(first) = &first
                && let Some(result) = self.exhaust(first, &mut take)?
            {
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
            // Few members of `.*[^xy].*` are one edit from a miss, but every miss is one from a member.
            let complement = Language {
                invert: true,
                ..self.language.clone()
            };
            self.drawing.reach = REACHES[0];
            return match self.walkable(&complement) {
                Some(source) => self.exhaust(&source, &mut take),
                None => Ok(None),
            };
        }
        Examples::new(&self.language, self.budget)?.for_each(|member| {
            match self.seen.contains(member) {
                true => ControlFlow::Continue(()),
                false => take(member),
            }
        })
    }

    /// `None` if there is a loaded automaton, which they would leave out.
    fn expressions(&self) -> Option<Source> {
        let language = &self.language;
        let patterns = |operand: &Arc<Operand>| language.patterns(operand, Need::Matches);
        let matching = [&language.main].into_iter().chain(&language.required);
        let excluded = language.excluded.iter().filter(|_| self.wants_misses);
        language
            .main
            .automata
            .is_empty()
            .then(|| Source::Expressions {
                matching: matching.map(patterns).collect(),
                excluded: excluded.map(patterns).collect(),
            })
    }

    fn automaton(&self) -> Result<Source, LimitError> {
        if let Some(source) = self.walkable(&self.language) {
            return Ok(source);
        }
        let members = Examples::new(&self.language, self.budget)?.first(LISTED_MEMBERS)?;
        Ok(Source::Listed(members))
    }

    /// `None` if the DFA is too large.
    fn walkable(&self, language: &Language) -> Option<Source> {
        let steps = self.budget.steps_left() / 8;
        let automaton = (self.budget).attempt(steps, |it| minimal_diagram(language, it));
        Some(Source::Automaton(Walkable::new(automaton.ok()?)))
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
                .draw(source)?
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

    fn draw(&mut self, source: &Source) -> Result<Option<String>, LimitError> {
        let drawing = &mut self.drawing;
        drawing.text.clear();
        (drawing.visits, drawing.is_sure) = (0, !self.wants_misses);
        match source {
            Source::Expressions { matching, excluded } => {
                let mut operands = Vec::from_iter(matching);
                operands.extend(
                    drawing
                        .dice
                        .choose(excluded)
                        .filter(|_| drawing.dice.flip()),
                );
                // In a search each can have its own part of the line.
                if self.language.extent == Extent::WholeLine {
                    operands = Vec::from_iter(drawing.dice.pick(&operands));
                }
                for patterns in operands {
                    drawing.along_patterns(patterns);
                }
                drawing.is_sure &= !self.language.has_formula();
            }
            Source::Automaton(automaton) => drawing.along_automaton(automaton),
            Source::Listed(members) => match drawing.dice.choose(members) {
                Some(member) => drawing.text.extend(member.chars()),
                None => return Ok(None),
            },
        }
        let Some((drawn, is_member)) = self.judged()? else {
            return Ok(None);
        };
        if !self.wants_misses {
            return Ok(is_member.then_some(drawn));
        }
        // Either of the two may be the miss.
        self.drawing.edit(&self.dfa.query().alphabet);
        Ok(match self.judged()? {
            Some((edited, false)) if is_member => Some(edited),
            Some((_, true)) if !is_member => Some(drawn),
            _ => None,
        })
    }

    /// The text that was drawn and whether it is a member, if a line can hold it.
    fn judged(&mut self) -> Result<Option<(String, bool)>, LimitError> {
        let (symbols, universe) = (&self.drawing.text, self.dfa.query().alphabet.universe());
        if !symbols.iter().all(|&it| universe.symbols().contains(it)) {
            return Ok(None);
        }
        let is_member =
            self.drawing.is_sure || self.dfa.accepts_within(symbols, self.budget, WHAT)?;
        Ok(Some((String::from_iter(symbols), is_member)))
    }
}
