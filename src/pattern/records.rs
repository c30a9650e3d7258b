//! A language of records, as one of lines.
//!
//! The kernels need a terminator, and a record can hold every symbol. But nearly every language has two
//! control symbols that it never tells apart. So one of them stands in for the other in the text, which
//! frees that to end records.

use std::sync::Arc;

use thiserror::Error;

use super::{Extent, Language, Literals, Need, Operand};
use crate::charset::{CharSet, LineEnd};
use crate::limits::Size;
use crate::syntax::{Dialect, Entry, ExpressionList, Kind, Origin, Syntax};
use crate::tuning::Tuning;

/// Those that are no white space. Text seldom has any but the last two.
const CONTROLS: [u8; 24] = [
    1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 127, 27, 0,
];

#[derive(Debug, Error)]
#[error("records cannot be matched by rules that tell every control symbol from every other")]
pub(crate) struct NoTerminator;

#[derive(Clone, Debug)]
pub(crate) struct Joined {
    /// Its lines are records, without the CR of any CRLF.
    pub language: Language,
    /// What must be put for its terminator wherever a record holds that.
    pub stand_in: u8,
}

impl Language {
    pub fn joined(&self) -> Result<Joined, NoTerminator> {
        let (terminator, stand_in) = self.twin_controls().ok_or(NoTerminator)?;
        let join = |operand: &Arc<Operand>| {
            Arc::new(Operand {
                expressions: operand.expressions.with_anchors_at_lf(),
                automata: operand.automata.clone(),
                loaded: operand.loaded.clone(),
            })
        };
        let language = Self {
            main: join(&self.main),
            required: self.required.iter().map(join).collect(),
            excluded: self.excluded.iter().map(join).collect(),
            line_end: LineEnd::Chosen(terminator),
            ..*self
        };
        Ok(Joined { language, stand_in })
    }

    /// If not, it matches a record just when it matches one of its lines.
    pub fn crosses_lines(&self, operand: &Operand) -> bool {
        let takes_lf = |entry| match entry {
            Entry::Word(word) => word.contains('\n'),
            Entry::Tree(tree) => tree.takes('\n'),
        };
        self.extent == Extent::WholeLine
            || operand.expressions.entries().any(takes_lf)
            || (operand.automata.iter().flat_map(|it| &it.sets)).any(|set| set.contains('\n'))
    }

    /// The lines with a word that `joined` needs. Every record that it matches has such a line.
    pub fn clue_to(&self, joined: &Language, memory: Size, tuning: &Tuning) -> Option<Self> {
        if joined.main.expressions.nfa_states() > tuning.max_analysed_size {
            return None;
        }
        let literals = Literals::of(&joined.lower(Need::Lines), tuning);
        let (words, ignore_case) = literals.requirement.rarest_words()?;
        let mut list = ExpressionList::new(Dialect {
            ignore_case,
            ..Syntax::Fixed.into()
        });
        for word in &words {
            // A control may end a line, or be a stand-in.
            let piece = word.split(char::is_control).max_by_key(|it| it.len());
            let piece = piece.filter(|it| it.len() >= tuning.min_clue_bytes)?;
            list.push(piece, &Origin::default(), memory).ok()?;
        }
        Some(Self {
            extent: Extent::Anywhere,
            ..self.plainly(list.into())
        })
    }

    fn twin_controls(&self) -> Option<(u8, u8)> {
        // For each control, a bit for each one that has been told from it.
        let mut apart = [0_u32; CONTROLS.len()];
        let mut tell = |takes: &dyn Fn(char) -> bool| {
            let bit = |(index, &byte): (usize, &u8)| u32::from(takes(byte.into())) << index;
            let taken: u32 = CONTROLS.iter().enumerate().map(bit).sum();
            for (index, apart) in apart.iter_mut().enumerate() {
                *apart |= if taken >> index & 1 == 1 {
                    !taken
                } else {
                    taken
                };
            }
        };
        let mut sets: Vec<&CharSet> = Vec::new();
        let mut symbols = Vec::new();
        for operand in self.operands() {
            sets.extend(operand.automata.iter().flat_map(|it| &it.sets));
            for entry in operand.expressions.entries() {
                match entry {
                    Entry::Word(word) => {
                        symbols.extend(word.chars().filter(char::is_ascii_control))
                    }
                    Entry::Tree(tree) => {
                        for node in tree.nodes() {
                            match &node.kind {
                                Kind::Symbol { symbol, .. } if symbol.is_ascii_control() => {
                                    symbols.push(*symbol)
                                }
                                Kind::Class(set) => sets.push(set),
                                _ => {}
                            }
                        }
                    }
                }
            }
        }
        for set in sets {
            tell(&|control| set.contains(control));
        }
        for symbol in symbols {
            tell(&|control| control == symbol);
        }
        (0..CONTROLS.len()).find_map(|first| {
            let second = (first + 1..CONTROLS.len()).find(|second| apart[first] >> second & 1 == 0);
            Some((CONTROLS[first], CONTROLS[second?]))
        })
    }
}
