//! move(T, a) for every a at once. An alphabet may have thousands of classes, of which a subset reads
//! only a few, so its moves are sorted into classes instead of each class being tried.

use crate::charset::ClassId;
use crate::nfa::{Query, StateId};

#[derive(Debug, Default)]
pub(super) struct MovesByClass {
    /// Those that have targets, ascending.
    classes: Vec<ClassId>,
    targets: Vec<Vec<StateId>>,
}

impl MovesByClass {
    pub fn gather(&mut self, Query { nfa, alphabet, .. }: &Query, subset: &[StateId]) {
        for class in self.classes.drain(..) {
            self.targets[class as usize].clear();
        }
        self.targets.resize(alphabet.len(), Vec::new());
        for &state in subset {
            for (set, to) in nfa.symbol_moves(state) {
                for &class in alphabet.classes_in(set) {
                    let targets = &mut self.targets[class as usize];
                    if targets.is_empty() {
                        self.classes.push(class);
                    }
                    targets.push(to);
                }
            }
        }
        self.classes.sort_unstable();
    }

    pub fn iter(&self) -> impl Iterator<Item = (ClassId, &[StateId])> {
        let with_targets = |&class: &ClassId| (class, &self.targets[class as usize][..]);
        self.classes.iter().map(with_targets)
    }
}
