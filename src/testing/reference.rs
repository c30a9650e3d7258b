//! A language decided the plain way: each operand's Thompson NFA, assertions and all, is simulated
//! from every place in the line. Nothing of the query or the kernels is used.

use std::ops::Range;

use crate::charset::utf8;
use crate::locate::Preference;
use crate::nfa::simulate::{match_ends, neighbours};
use crate::nfa::{Builder, Nfa, thompson};
use crate::pattern::{Extent, Language, Operand};
use crate::syntax::Neighbours;

pub(crate) struct Reference {
    language: Language,
    nfas: Vec<Nfa>,
}

fn plain_nfa(
    Operand {
        expressions,
        automata,
    }: &Operand,
) -> Nfa {
    let mut builder = Builder::default();
    let mut starts = vec![builder.state()];
    let mut finals = vec![thompson::build(
        &mut builder,
        (0..expressions.len()).map(|index| expressions.tree(index)),
        starts[0],
    )];
    for automaton in automata {
        let (more_starts, more_finals) =
            builder.embed(automaton, expressions.dialect().ignore_case, false);
        starts.extend(more_starts);
        finals.extend(more_finals);
    }
    builder.finish(&starts, &finals)
}

impl Reference {
    pub fn new(language: &Language) -> Self {
        Self {
            nfas: language
                .operands()
                .map(|operand| plain_nfa(operand))
                .collect(),
            language: language.clone(),
        }
    }

    /// All the matches of an operand, counted in symbols.
    fn matches(&self, operand: usize, line: &[u8]) -> Vec<Range<usize>> {
        let mut symbols: Vec<char> = String::from_utf8_lossy(line).chars().collect();
        let length = symbols.len();
        if self.language.reverse {
            symbols.reverse();
        }
        let fits = |found: &Range<usize>| match (
            self.language.extent,
            neighbours(&symbols, found.clone()),
        ) {
            (Extent::WholeLine, _) => found.len() == length,
            (Extent::WholeWords, (before, after)) => !(before | after).meets(Neighbours::WORD),
            (Extent::Anywhere, _) => true,
        };
        let last_start = if self.language.extent == Extent::WholeLine {
            0
        } else {
            length
        };
        let all = (0..=last_start).flat_map(|start| {
            match_ends(&self.nfas[operand], &symbols, start)
                .into_iter()
                .map(move |end| start..end)
        });
        all.filter(fits)
            .map(|found| {
                if self.language.reverse {
                    length - found.end..length - found.start
                } else {
                    found
                }
            })
            .collect()
    }

    pub fn accepts(&self, line: impl AsRef<[u8]>) -> bool {
        let agrees = |operand: usize| {
            self.matches(operand, line.as_ref()).is_empty()
                == (operand > self.language.required.len())
        };
        (0..self.nfas.len()).all(agrees) != self.language.invert
    }

    /// What `-o` prints, counted in bytes.
    pub fn spans(&self, line: &[u8], preference: Preference) -> Vec<Range<usize>> {
        let mut offsets = vec![0];
        while let Some(&at) = offsets.last().filter(|&&at| at < line.len()) {
            offsets.push(at + utf8::first_symbol(&line[at..]).1);
        }
        let mut matches = self.matches(0, line);
        matches.retain(|found| !found.is_empty());
        matches.sort_by_key(|found| {
            (
                found.start,
                if preference == Preference::Longest {
                    !found.end
                } else {
                    found.end
                },
            )
        });
        matches.dedup_by(|next, kept| next.start < kept.end);
        matches
            .into_iter()
            .map(|found| offsets[found.start]..offsets[found.end])
            .collect()
    }
}
