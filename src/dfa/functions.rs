//! The three functions of a node from which followpos is computed: nullable, firstpos and lastpos.
//!
//! Anchors make the textbook's three functions depend on where in the line a node stands: `^` is
//! nullable only at the start, and `$` only at the end. So each node has them for each context.

pub(super) type Position = u32;

/// Indexes into what depends on the context: inside the line, or at its edge.
pub(super) const INSIDE: usize = 0;
pub(super) const AT_EDGE: usize = 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Functions {
    /// By whether the node is at the start of the line, then by whether it is at the end.
    pub nullable: [[bool; 2]; 2],
    /// By whether the node starts at the start of the line.
    pub firstpos: [Vec<Position>; 2],
    /// By whether the node ends at the end of the line.
    pub lastpos: [Vec<Position>; 2],
}

impl Functions {
    pub fn without_positions(nullable: impl Fn(bool, bool) -> bool) -> Self {
        Self {
            nullable: [false, true]
                .map(|at_start| [false, true].map(|at_end| nullable(at_start, at_end))),
            ..Self::default()
        }
    }

    pub fn empty() -> Self {
        Self::without_positions(|_, _| true)
    }

    pub fn leaf(position: Position) -> Self {
        Self {
            nullable: Default::default(),
            firstpos: [vec![position], vec![position]],
            lastpos: [vec![position], vec![position]],
        }
    }

    pub fn or(mut self, other: Self) -> Self {
        for context in [INSIDE, AT_EDGE] {
            self.nullable[context] = [INSIDE, AT_EDGE]
                .map(|end| self.nullable[context][end] || other.nullable[context][end]);
            self.firstpos[context].extend(&other.firstpos[context]);
            self.lastpos[context].extend(&other.lastpos[context]);
        }
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        for context in [INSIDE, AT_EDGE] {
            if self.nullable[context][INSIDE] {
                self.firstpos[context].extend(&other.firstpos[context]);
            }
            if !other.nullable[INSIDE][context] {
                self.lastpos[context].clear();
            }
            self.lastpos[context].extend(&other.lastpos[context]);
        }
        let both = |start: bool, end: bool| {
            [&self, &other]
                .iter()
                .all(|side| side.nullable[usize::from(start)][usize::from(end)])
        };
        Self {
            nullable: Self::without_positions(both).nullable,
            ..self
        }
    }
}
