//! What the page calls each section, and says about it.

use crate::show::Stage;

/// In the order of the page.
pub(crate) const STAGES: [Stage; 6] = [
    Stage::Ast,
    Stage::Nfa,
    Stage::Subsets,
    Stage::Followpos,
    Stage::Dfa,
    Stage::Min,
];

#[derive(Clone, Copy)]
pub(super) struct Topic {
    pub id: &'static str,
    /// Short enough for a link or a caption.
    pub name: &'static str,
    pub heading: &'static str,
    pub about: &'static str,
}

impl Topic {
    pub const ELIMINATION: Self = Self {
        id: "expression",
        name: "Expression",
        heading: "Back to an expression",
        about: "States go one at a time, and the arrows that remain carry the ways that led through them.",
    };

    pub const DFA_OF_POSITIONS: Self = Self {
        heading: "The DFA, from followpos",
        about: "Each set of positions that can come next is one state. With no move on a symbol it is stuck, and rejects the string.",
        ..Self::of(Stage::Dfa)
    };

    /// For a page whose section on the DFA shows another one, with the same letters.
    pub const MIN_OF_SUBSETS: Self = Self {
        about: "It starts from the DFA of the subset construction, and merges the states that no string tells apart.",
        ..Self::of(Stage::Min)
    };

    pub const fn of(stage: Stage) -> Self {
        match stage {
            Stage::Ast => Self {
                id: "ast",
                name: "Tree",
                heading: "The syntax tree",
                about: "Each operator stands above what it applies to.",
            },
            Stage::Nfa => Self {
                id: "nfa",
                name: "NFA",
                heading: "The NFA",
                about: "It can be in several states at once, and takes an ε-move without reading a symbol.",
            },
            Stage::Subsets => Self {
                id: "subsets",
                name: "Subset DFA",
                heading: "The subset construction",
                about: "Each set of states that the NFA can be in becomes one state of a DFA.",
            },
            Stage::Followpos => Self {
                id: "followpos",
                name: "Followpos",
                heading: "Followpos",
                about: "Number the symbols of the expression, and find which positions can follow each.",
            },
            Stage::Dfa => Self {
                id: "dfa",
                name: "DFA",
                heading: "The DFA",
                about: "It has at most one move on each symbol. With none it is stuck, and rejects the string.",
            },
            Stage::Min => Self {
                id: "min",
                name: "Minimal",
                heading: "The minimal DFA",
                about: "States that no string tells apart are merged into one.",
            },
        }
    }
}
