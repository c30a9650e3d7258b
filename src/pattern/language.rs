//! A language as the flags describe it, and the queries that can be compiled from it.

use std::sync::Arc;

use super::operand::Frame;
use super::{Construction, Formula, Operand, OperandId};
use crate::charset::{LineEnd, Universe};
use crate::limits::{LimitError, Size};
use crate::nfa::{Nfa, Query};
use crate::syntax::{Assertion, Neighbours};

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Extent {
    #[default]
    WholeLine,
    Anywhere,
    /// Anywhere, with no word symbol on either side.
    WholeWords,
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
}

impl Language {
    /// The number of `main` among the operands.
    pub const MAIN: OperandId = 0;

    pub fn universe(&self) -> Universe {
        self.line_end.universe()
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
        Formula {
            conjunction: wanted.chain(unwanted).enumerate().collect(),
            is_negated: self.invert,
        }
    }

    /// Whether it takes more than one NFA to describe the language.
    pub fn has_formula(&self) -> bool {
        self.formula().only_operand().is_none()
    }

    /// Whether the language is that of `main` just as it was written.
    pub fn is_plain(&self) -> bool {
        !self.has_formula() && !self.reverse && self.extent == Extent::WholeLine
    }

    /// Whether the positions of the expressions tell the states of the DFA apart.
    pub fn has_positions(&self) -> bool {
        self.is_plain()
            && self.main.automata.is_empty()
            && !self
                .main
                .expressions
                .has_assertion(Assertion::is_about_words)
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

    /// The whole lines that `operand` matches, with the same ends as here.
    pub fn plainly(&self, operand: Operand) -> Self {
        Self {
            main: Arc::new(operand),
            line_end: self.line_end,
            ..Self::default()
        }
    }

    fn frame(&self) -> Frame {
        let is_open = self.extent != Extent::WholeLine;
        Frame {
            mirror: self.reverse,
            whole_words: self.extent == Extent::WholeWords,
            open_start: is_open,
            open_end: is_open,
            surroundings: Neighbours::EDGE,
            line_end: self.line_end,
        }
    }

    /// An NFA for each operand.
    pub fn nfas(&self, construction: Construction, memory: Size) -> Result<Vec<Nfa>, LimitError> {
        self.operands()
            .map(|operand| operand.nfa(self.frame(), construction, memory))
            .collect()
    }

    pub fn compile(&self, construction: Construction, memory: Size) -> Result<Query, LimitError> {
        Ok(self.query_of(self.nfas(construction, memory)?))
    }

    /// A query in which every state that is reached can still lead to a match of its operand.
    pub fn compile_trimmed(
        &self,
        construction: Construction,
        memory: Size,
    ) -> Result<Query, LimitError> {
        Ok(self.query_of(
            self.nfas(construction, memory)?
                .into_iter()
                .map(|nfa| nfa.trimmed(&self.universe()))
                .collect(),
        ))
    }

    fn query_of(&self, nfas: Vec<Nfa>) -> Query {
        let formula = self.has_formula().then(|| self.formula());
        Query::new(nfas, formula, &self.universe())
    }

    /// Two queries that find the matches of `main` inside a line. The first reads a match from its
    /// start. The second reads the line backwards from its end, and accepts where a match starts.
    pub fn compile_finders(&self, memory: Size) -> Result<[Query; 2], LimitError> {
        let forward = Frame {
            open_start: false,
            open_end: false,
            surroundings: Neighbours::ANY,
            ..self.frame()
        };
        let backward = Frame {
            mirror: !self.reverse,
            open_start: true,
            ..forward
        };
        let compile = |frame| {
            Ok(Query::union(
                vec![self.main.nfa(frame, Construction::Compact, memory)?],
                &self.universe(),
            ))
        };
        Ok([compile(forward)?, compile(backward)?])
    }
}
