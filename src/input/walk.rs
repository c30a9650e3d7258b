//! From the operands to the files that they stand for, in their order.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;

use super::entry::{Entry, Found};
use super::open::is_standard_input;
use super::sift::Sifter;
use super::tree::{Recursion, Tree};

/// Looking at the sizes of more operands would take as long as starting a thread.
const MEASURED_OPERANDS: usize = 32;

pub(crate) struct Walk {
    operands: VecDeque<PathBuf>,
    recursion: Option<Recursion>,
    sifter: Sifter,
    tree: Option<Tree>,
}

impl Walk {
    /// Without operands it is standard input, or the current directory if there is `recursion`.
    pub fn new(mut operands: Vec<PathBuf>, recursion: Option<Recursion>, sifter: Sifter) -> Self {
        let mut tree = None;
        match recursion {
            _ if !operands.is_empty() => {}
            Some(recursion) => tree = Some(Tree::new(None, recursion, &sifter)),
            None => operands.push("-".into()),
        }
        Self {
            operands: operands.into(),
            recursion,
            sifter,
            tree,
        }
    }

    /// How many could each have a file, unless all files together are smaller than `bytes`.
    pub fn useful_threads(&self, bytes: u64) -> usize {
        let count = self.operands.len();
        let size = |path| fs::metadata(path).map_or(0, |file| file.len());
        if self.recursion.is_some() {
            usize::MAX
        } else if (2..=MEASURED_OPERANDS).contains(&count)
            && self.operands.iter().map(size).sum::<u64>() < bytes
        {
            1
        } else {
            count
        }
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = self.tree.as_mut().and_then(Tree::next) {
                return Some(entry);
            }
            let path = self.operands.pop_front()?;
            let is_input = is_standard_input(&path);
            let is_directory = || !is_input && path.is_dir();
            if !is_input && !self.sifter.names.admit_operand(&path, is_directory) {
                continue;
            }
            let Some(recursion) = self.recursion.filter(|_| is_directory()) else {
                return Some(Entry {
                    path,
                    found: Found::Operand,
                    is_bare: false,
                });
            };
            self.tree = Some(Tree::new(Some(path), recursion, &self.sifter));
        }
    }
}
