//! How large a tree becomes once its counts are written out, known before any of them is.

use super::{Ast, Kind, Repeat};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measure {
    /// The states of Thompson's NFA, less its entry.
    pub states: u64,
    /// Those of them that counts expand to.
    pub expanded: u64,
    /// The nodes that building it visits. `x{1}{1}{1}{9}` has nine states, and takes 37 visits.
    pub visits: u64,
    pub repeat_depth: usize,
    pub has_symbols: bool,
}

impl Measure {
    pub fn of(tree: &Ast) -> Self {
        let mut inside = Self::default();
        for child in tree.children() {
            inside.add(Self::of(child));
        }
        match &tree.kind {
            Kind::Union(branches) => inside.branched(branches.len()),
            Kind::Repeat(_, repeat, _) => inside.repeated(*repeat),
            Kind::Concat(_) | Kind::Group(..) => inside.wrapped(),
            Kind::Look(..) => inside.looked_at(),
            Kind::Atomic(..) => inside.made_atomic(),
            leaf => Self::of_leaf(leaf),
        }
    }

    pub(super) fn of_leaf(leaf: &Kind) -> Self {
        Self {
            states: 1,
            visits: 1,
            has_symbols: matches!(leaf, Kind::Symbol { .. } | Kind::Class(_)),
            ..Self::default()
        }
    }

    pub fn add(&mut self, other: Self) {
        self.states += other.states;
        self.expanded += other.expanded;
        self.visits += other.visits;
        self.repeat_depth = self.repeat_depth.max(other.repeat_depth);
        self.has_symbols |= other.has_symbols;
    }

    /// Under one more node.
    pub(super) fn wrapped(self) -> Self {
        Self {
            visits: self.visits + 1,
            ..self
        }
    }

    /// As the body of lookaround, which is built apart. A repeat of that gains nothing from a second copy.
    pub(super) fn looked_at(self) -> Self {
        Self {
            has_symbols: false,
            ..self.made_atomic()
        }
    }

    /// With an entry and an exit of its own. What its guards add is charged as they are built.
    pub(super) fn made_atomic(self) -> Self {
        Self {
            states: self.states + 3,
            ..self.wrapped()
        }
    }

    /// As a union, which has an entry for each branch and one exit.
    pub fn branched(self, branches: usize) -> Self {
        Self {
            states: self.states + branches as u64 + 1,
            ..self.wrapped()
        }
    }

    pub(super) fn repeated(self, repeat: Repeat) -> Self {
        let copies = u64::from(repeat.copies());
        // Each has an entry and an exit of its own.
        let loops_and_options = u64::from(repeat.max.map_or(1, |max| max - repeat.min));
        let states = (copies * self.states + 2 * loops_and_options).max(1);
        Self {
            states,
            expanded: if copies > 1 {
                states
            } else {
                copies * self.expanded
            },
            visits: copies * self.visits + 1,
            repeat_depth: self.repeat_depth + 1,
            has_symbols: self.has_symbols && copies > 0,
        }
    }
}
