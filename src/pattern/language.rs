//! A language as the flags describe it.

use std::sync::Arc;

use super::{Diagram, Extent, Formula, OperandId, RuleId};
use crate::charset::{CharSet, LineEnd, Universe};
use crate::limits::DEFAULT_MEMORY;
use crate::syntax::{Assertion, Dialect, Entry, ExpressionList, Origin};

/// Expressions and loaded automata, which stand for their union.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operand {
    pub expressions: ExpressionList,
    pub automata: Vec<Diagram>,
    /// For each of those, if they came from files.
    pub loaded: Vec<Loaded>,
}

/// Where an automaton came from.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub file: String,
    pub expressions_before: usize,
}

impl From<ExpressionList> for Operand {
    fn from(expressions: ExpressionList) -> Self {
        Self {
            expressions,
            ..Self::default()
        }
    }
}

impl From<Diagram> for Operand {
    fn from(automaton: Diagram) -> Self {
        Self {
            automata: vec![automaton],
            ..Self::default()
        }
    }
}

impl Operand {
    fn any_line(alphabet: Option<&'static CharSet>) -> Self {
        let mut list = ExpressionList::new(Dialect {
            alphabet,
            ..Dialect::default()
        });
        list.push(".*", &Origin::default(), DEFAULT_MEMORY)
            .expect("it is valid");
        list.into()
    }

    /// How many rules were given before this one.
    pub fn place_of(&self, rule: RuleId) -> RuleId {
        let (rule, loaded) = (rule as usize, &self.loaded);
        let place = match rule.checked_sub(self.expressions.len()) {
            None => rule + loaded.partition_point(|it| it.expressions_before <= rule),
            Some(index) => loaded
                .get(index)
                .map_or(rule, |it| it.expressions_before + index),
        };
        place as RuleId
    }

    /// One of its rules.
    pub fn only(&self, rule: RuleId) -> Self {
        let list = &self.expressions;
        match (rule as usize).checked_sub(list.len()) {
            None => list.part([rule as usize]).into(),
            // An empty list still says whether case is ignored.
            Some(index) => Self {
                automata: vec![self.automata[index].clone()],
                ..list.part([]).into()
            },
        }
    }

    /// The automaton, if the operand is that and nothing else.
    pub fn only_automaton(&self) -> Option<&Diagram> {
        match &*self.automata {
            [automaton] if self.expressions.len() == 0 => Some(automaton),
            _ => None,
        }
    }

    /// No match has fewer symbols.
    pub fn shortest(&self) -> usize {
        let length = |entry| match entry {
            Entry::Word(word) => word.chars().count(),
            Entry::Tree(tree) => *tree.lengths().start(),
        };
        let lengths = self.expressions.entries().map(length);
        lengths
            .min()
            .filter(|_| self.automata.is_empty())
            .unwrap_or(0)
    }

    pub fn spells_non_ascii(&self) -> bool {
        let names_one = |set: &CharSet| set.only().is_some_and(|symbol| !symbol.is_ascii());
        self.expressions.spells_non_ascii()
            || self
                .automata
                .iter()
                .flat_map(|automaton| &automaton.sets)
                .any(names_one)
    }
}

/// The lines that match `main` and all of `required` and none of `excluded`, or if `invert` the others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Language {
    pub main: Arc<Operand>,
    pub required: Vec<Arc<Operand>>,
    pub excluded: Vec<Arc<Operand>>,
    pub extent: Extent,
    pub reverse: bool,
    pub invert: bool,
    pub line_end: LineEnd,
    /// A line with any other symbol is a stray. The formula has no say about those.
    pub alphabet: Option<&'static CharSet>,
    /// Whether a filter selects the strays, which it does only for `rejected`.
    pub takes_strays: bool,
}

impl Language {
    /// The number of `main` among the operands.
    pub const MAIN: OperandId = 0;

    pub fn universe(&self) -> Universe {
        let whole = self.line_end.universe();
        match self.alphabet {
            Some(alphabet) => whole.narrowed_to(alphabet),
            None => whole,
        }
    }

    /// For a filter: all the lines that this one does not select.
    pub fn rejected(&self) -> Self {
        Self {
            invert: !self.invert,
            takes_strays: !self.takes_strays,
            ..self.clone()
        }
    }

    /// The lines that are no strays, if there is an alphabet.
    pub fn over_alphabet(&self) -> Option<Self> {
        Some(Self {
            alphabet: None,
            ..self.plainly(Operand::any_line(Some(self.alphabet?)))
        })
    }

    /// The lines that meet `required` and `excluded`, whatever `main` says.
    pub fn conditions(&self) -> Self {
        Self {
            main: Arc::new(Operand::any_line(self.alphabet)),
            ..self.clone()
        }
    }

    /// `main`, then `required`, then `excluded`.
    pub fn operands(&self) -> impl Iterator<Item = &Arc<Operand>> {
        [&self.main]
            .into_iter()
            .chain(&self.required)
            .chain(&self.excluded)
    }

    /// Over the operands, numbered in the order of `operands`.
    pub fn formula(&self) -> Formula {
        let wanted = std::iter::repeat_n(true, 1 + self.required.len());
        let unwanted = std::iter::repeat_n(false, self.excluded.len());
        Formula::of(wanted.chain(unwanted), self.invert)
    }

    /// Whether it takes more than one NFA to describe the language.
    pub fn has_formula(&self) -> bool {
        self.formula().only_operand().is_none()
    }

    /// Whether the language is that of `main` just as it was written.
    pub fn is_plain(&self) -> bool {
        !self.has_formula() && !self.reverse && self.extent == Extent::WholeLine
    }

    /// The automaton, if the language is just that, as it was loaded.
    pub fn only_automaton(&self) -> Option<&Diagram> {
        self.main.only_automaton().filter(|_| self.is_plain())
    }

    /// Whether the positions of the expressions tell the states of the DFA apart.
    pub fn has_positions(&self) -> bool {
        self.is_plain()
            && self.main.automata.is_empty()
            && !self.main.expressions.has_tree(|tree| {
                tree.has_assertion(Assertion::is_about_words) || tree.has_lookaround()
            })
    }

    /// The language of one operand, read as this language reads its own.
    pub fn of_operand(&self, operand: Arc<Operand>) -> Self {
        Self {
            main: operand,
            required: Vec::new(),
            excluded: Vec::new(),
            invert: false,
            ..*self
        }
    }

    /// The whole lines that `operand` matches, with the same ends and alphabet as here.
    pub fn plainly(&self, operand: Operand) -> Self {
        Self {
            main: Arc::new(operand),
            line_end: self.line_end,
            alphabet: self.alphabet,
            ..Self::default()
        }
    }
}
