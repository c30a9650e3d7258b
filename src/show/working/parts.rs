//! What a working is made of.

use crate::charset::Universe;
use crate::limits::{Budget, LimitError};
use crate::observer::WORKING;
use crate::pattern::Diagram;
use crate::show::table::Transitions;

/// A string with its place in a row, but for its text.
const BYTES_PER_CELL: usize = 64;

#[derive(Default)]
pub(crate) struct Working {
    pub parts: Vec<Part>,
    bytes: usize,
}

pub(crate) enum Part {
    Heading(String),
    Sentence(String),
    Table(Table),
    /// One that stands alone, as a result does.
    Expression(String),
}

pub(crate) struct Table {
    pub head: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Working {
    pub(super) fn heading(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Heading(text.into()));
    }

    pub(super) fn sentence(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Sentence(text.into()));
    }

    /// Rows are made one by one, and only while there is room.
    pub(super) fn table(
        &mut self,
        head: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<String>>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let head = head.into_iter().map(Into::into).collect();
        let mut table = Table {
            head,
            rows: Vec::new(),
        };
        for row in rows {
            let bytes: usize = row.iter().map(|cell| BYTES_PER_CELL + cell.len()).sum();
            self.bytes += bytes;
            budget.hold(self.bytes, WORKING)?;
            budget.spend(bytes, WORKING)?;
            table.rows.push(row);
        }
        self.parts.push(Part::Table(table));
        Ok(())
    }

    /// An automaton's table, under a heading.
    pub(in crate::show) fn automaton(
        &mut self,
        heading: &str,
        automaton: &Diagram,
        universe: &Universe,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        self.heading(heading);
        let transitions = Transitions::new(automaton, universe);
        self.table(transitions.head(), transitions.rows(), budget)
    }
}
