//! The transition table: a row for each state, and a column for each class of symbols.

use super::labelled::caption;
use super::text::{FINAL, START};
use crate::charset::{Alphabet, ClassId, Universe};
use crate::dfa::{EMPTY_SET, set_name, set_or_empty};
use crate::pattern::{Arrow, Diagram, Node};

pub(super) struct Transitions<'a> {
    diagram: &'a Diagram,
    alphabet: Alphabet,
    /// Those of each state.
    arrows: Vec<Vec<Arrow>>,
    /// `None` is ε, which comes last.
    columns: Vec<Option<ClassId>>,
    has_meanings: bool,
    /// Then a cell is a state, and not a set of them.
    is_deterministic: bool,
}

/// The classes that deserve a column, given those that are read: under an alphabet, all.
pub(super) fn shown_classes(alphabet: &Alphabet, read: Vec<ClassId>) -> Vec<ClassId> {
    match alphabet.universe().is_narrowed() {
        true => alphabet.ids().collect(),
        false => read,
    }
}

impl<'a> Transitions<'a> {
    pub fn new(diagram: &'a Diagram, universe: &Universe) -> Self {
        let alphabet = Alphabet::new(&diagram.sets, universe);
        let mut arrows = vec![Vec::new(); diagram.nodes.len()];
        let (mut is_read, mut has_empty_moves) = (vec![false; alphabet.len()], false);
        for &arrow in &diagram.arrows {
            arrows[arrow.from as usize].push(arrow);
            has_empty_moves |= arrow.label.is_none();
            for &class in arrow.label.iter().flat_map(|&set| alphabet.classes_in(set)) {
                is_read[class as usize] = true;
            }
        }
        let read = alphabet.ids().filter(|&class| is_read[class as usize]);
        let classes = shown_classes(&alphabet, read.collect())
            .into_iter()
            .map(Some);
        let mut table = Self {
            diagram,
            arrows,
            columns: classes.chain(has_empty_moves.then_some(None)).collect(),
            alphabet,
            has_meanings: diagram.nodes.iter().any(|node| meaning(node).is_some()),
            is_deterministic: false,
        };
        let has_choice = |state| table.targets(state).iter().any(|cell| cell.len() > 1);
        table.is_deterministic = !has_empty_moves && !(0..diagram.nodes.len()).any(has_choice);
        table
    }

    pub fn head(&self) -> Vec<String> {
        let column = |column: &Option<ClassId>| match *column {
            Some(class) => caption(self.alphabet.symbols(class), self.alphabet.universe()),
            None => "ε".into(),
        };
        let first = ["State"]
            .into_iter()
            .chain(self.has_meanings.then_some("Stands for"));
        first
            .map(String::from)
            .chain(self.columns.iter().map(column))
            .collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let name = |&state: &u32| &self.diagram.nodes[state as usize].name;
        let cell = move |targets: Vec<u32>| match &targets[..] {
            [] => EMPTY_SET.into(),
            [only] if self.is_deterministic => name(only).clone(),
            _ => set_name(targets.iter().map(name)),
        };
        self.diagram
            .nodes
            .iter()
            .enumerate()
            .map(move |(state, node)| {
                let marks = [
                    node.is_start.then_some(START),
                    node.is_final.then_some(FINAL),
                ];
                let marked = marks
                    .into_iter()
                    .flatten()
                    .fold(node.name.clone(), |text, mark| text + " " + mark);
                let meaning = self.has_meanings.then(|| meaning(node).unwrap_or_default());
                let cells = self.targets(state).into_iter().map(cell);
                [marked].into_iter().chain(meaning).chain(cells).collect()
            })
    }

    /// For each column, the states that it leads to.
    fn targets(&self, state: usize) -> Vec<Vec<u32>> {
        let mut cells = vec![Vec::new(); self.columns.len()];
        for arrow in &self.arrows[state] {
            let Some(set) = arrow.label else {
                cells[self.columns.len() - 1].push(arrow.to);
                continue;
            };
            for &class in self.alphabet.classes_in(set) {
                let column = self
                    .columns
                    .partition_point(|it| it.is_some_and(|it| it < class));
                cells[column].push(arrow.to);
            }
        }
        for cell in &mut cells {
            cell.sort_unstable();
            cell.dedup();
        }
        cells
    }
}

fn meaning(node: &Node) -> Option<String> {
    let merges = || node.merges.as_ref().map(set_or_empty);
    node.meaning.as_deref().map(String::from).or_else(merges)
}
