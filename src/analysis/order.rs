//! The order in which strings of one length are preferred: that of the symbols easiest to read.

use std::ops::RangeInclusive;

use crate::charset::{Alphabet, CharSet, ClassId};

const GROUPS: [(char, char); 9] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    (' ', '/'),
    (':', '@'),
    ('[', '`'),
    ('{', '~'),
    ('\0', '\x1F'),
    ('\x7F', char::MAX),
];

pub(crate) struct SymbolOrder {
    /// All the symbols in order, in runs of one class.
    pub runs: Vec<(RangeInclusive<char>, ClassId)>,
    /// For each class, the index of its first run.
    ranks: Vec<u32>,
}

impl SymbolOrder {
    pub fn new(alphabet: &Alphabet) -> Self {
        let mut runs = Vec::new();
        for (first, last) in GROUPS {
            let (group, from) = (CharSet::range(first, last), runs.len());
            for class in alphabet.ids() {
                runs.extend(
                    group
                        .intersection(alphabet.symbols(class))
                        .ranges()
                        .iter()
                        .map(|&(first, last)| (first..=last, class)),
                );
            }
            runs[from..].sort_unstable_by_key(|(run, _)| *run.start());
        }
        let mut ranks = vec![0; alphabet.len()];
        for (rank, &(_, class)) in runs.iter().enumerate().rev() {
            ranks[class as usize] = rank as u32;
        }
        Self { runs, ranks }
    }

    #[inline]
    pub fn rank(&self, class: ClassId) -> u32 {
        self.ranks[class as usize]
    }

    /// The least string of these classes.
    pub fn spell(&self, classes: &[ClassId]) -> String {
        classes
            .iter()
            .map(|&class| *self.runs[self.rank(class) as usize].0.start())
            .collect()
    }
}
