//! One pass over the input, as all threads share it. Whatever a short input can do without is built
//! on demand.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::bit_walk::BitWalk;
use super::shift_and::{self, ShiftAnd};
use super::words::WordList;
use crate::charset::LineEnd;
use crate::kernels::Isa;
use crate::limits::{Budget, LimitError, Size};
use crate::nfa::{Query, compile};
use crate::pattern::{Extent, Literals, Lowered, Pattern, Patterns, Setting};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(super) struct Pass {
    pub isa: Isa,
    pub tuning: Tuning,
    pub line_end: LineEnd,
    /// Absent only if `words` is always the better.
    pub query: Option<Arc<Query>>,
    /// The language itself, if it is a list of words.
    pub words: Option<Arc<WordList>>,
    /// If a line is accepted as soon as any part of it is, the lengths of such parts.
    pub local_lengths: Option<RangeInclusive<usize>>,
    memory: Size,
    /// What literals are read off, unless there is too much of it.
    analysed: Option<Lowered>,
    literals: OnceLock<Option<Literals>>,
    required_words: OnceLock<Option<Arc<WordList>>>,
    bit_walk: OnceLock<Option<BitWalk>>,
    shift_and: OnceLock<Option<Box<dyn ShiftAnd>>>,
}

impl Pass {
    /// The formula must reject a line that no operand matches.
    pub fn new(
        lowered: Lowered,
        budget: &Budget,
        isa: Isa,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        let Lowered { operands, formula } = &lowered;
        debug_assert_eq!(formula.evaluate(|_| Some(false)), Some(false));
        let Setting {
            extent, line_end, ..
        } = operands[0].setting;
        let size: usize = operands.iter().map(Patterns::size).sum();
        let only = formula.only_operand().map(|operand| &operands[operand]);

        let words = only
            .filter(|list| {
                list.len() >= tuning.min_listed_words && list.iter().all(WordList::can_hold)
            })
            .map(|list| {
                let words = list
                    .iter()
                    .filter_map(|pattern| Some((pattern.rule, pattern.word()?)));
                Arc::new(WordList::new(words, list.setting, budget.memory(), &tuning))
            });
        // Looking a whole line up always wins. A search for short words may not.
        let needs_query =
            words.is_none() || (extent != Extent::WholeLine && size <= tuning.max_word_automaton);
        let query = if needs_query {
            let nfa = |patterns| compile(patterns, budget, &tuning);
            let nfas = operands.iter().map(nfa).collect::<Result<_, _>>()?;
            Some(Arc::new(Query::new(
                nfas,
                formula.clone(),
                &line_end.universe(),
            )))
        } else {
            None
        };
        let local = only.filter(|list| needs_query && list.iter().all(Pattern::is_local));
        let local_lengths = local.and_then(|list| {
            let lengths = list.iter().map(Pattern::lengths);
            lengths.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()))
        });
        let is_long_list = words
            .as_ref()
            .is_some_and(|words| words.len() > tuning.max_probed_needles);
        let is_analysed = needs_query && !is_long_list && size <= tuning.max_analysed_size;
        Ok(Self {
            isa,
            tuning,
            line_end,
            query,
            words,
            local_lengths,
            memory: budget.memory(),
            analysed: is_analysed.then_some(lowered),
            literals: OnceLock::new(),
            required_words: OnceLock::new(),
            bit_walk: OnceLock::new(),
            shift_and: OnceLock::new(),
        })
    }

    /// For the kernels that run only where there is one.
    pub fn automaton(&self) -> &Arc<Query> {
        (self.query.as_ref()).expect("a list of words decides every line")
    }

    pub fn has_small_nfa(&self) -> bool {
        let is_small = |query: &Arc<Query>| query.nfa.len() <= self.tuning.max_small_nfa;
        self.query.as_ref().is_some_and(is_small)
    }

    pub fn literals(&self) -> Option<&Literals> {
        let analyse = || Some(Literals::of(self.analysed.as_ref()?, &self.tuning));
        self.literals.get_or_init(analyse).as_ref()
    }

    /// Words of which every accepted line holds one, if it takes many.
    pub fn required_words(&self) -> Option<&Arc<WordList>> {
        let build = || {
            let (words, ignore_case) = self.literals()?.requirement.rarest_words()?;
            let setting = Setting {
                extent: Extent::Anywhere,
                ignore_case,
                ..self.analysed.as_ref()?.operands[0].setting
            };
            let numbered = (0..).zip(words.iter().map(String::as_str));
            let are_plain = words.iter().all(|word| WordList::is_plain(word, &setting));
            are_plain.then(|| Arc::new(WordList::new(numbered, setting, self.memory, &self.tuning)))
        };
        self.required_words.get_or_init(build).as_ref()
    }

    pub fn bit_walk(&self) -> Option<&BitWalk> {
        let build = || {
            let lowered = self.analysed.as_ref()?;
            let size: usize = lowered.operands.iter().map(Patterns::size).sum();
            let may_fit = self.isa.abilities().has_vectors && size <= self.tuning.max_bit_steps;
            may_fit.then(|| BitWalk::new(lowered, &self.tuning))?
        };
        self.bit_walk.get_or_init(build).as_ref()
    }

    pub fn shift_and(&self) -> Option<&dyn ShiftAnd> {
        self.shift_and
            .get_or_init(|| self.query.as_ref().and_then(shift_and::build))
            .as_deref()
    }
}
