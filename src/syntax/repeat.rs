//! How often an operand may stand, and whether more or fewer times are preferred.

/// Whether a repeat prefers one more pass, as `x*` does, or one fewer, as `x*?` does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Greed {
    #[default]
    Greedy,
    Lazy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
}

impl Repeat {
    pub const STAR: Self = Self { min: 0, max: None };
    pub const PLUS: Self = Self { min: 1, max: None };
    pub const OPTIONAL: Self = Self {
        min: 0,
        max: Some(1),
    };
    pub const ONCE: Self = Self {
        min: 1,
        max: Some(1),
    };

    /// How often the operand is written out: `x{2,}` is `xx+`.
    pub fn copies(self) -> u32 {
        self.max.unwrap_or(self.min.max(1))
    }

    /// What is left after one pass: `x{2,5}` is `xx{1,4}`. It must allow a pass.
    pub fn after_one(self) -> Self {
        Self {
            min: self.min.saturating_sub(1),
            max: self.max.map(|max| max - 1),
        }
    }

    /// The same repeat of an operand without symbols, which gains nothing from a second copy.
    pub fn at_most_once(self) -> Self {
        Self {
            min: self.min.min(1),
            max: self.max.map(|max| max.min(1)),
        }
    }
}

impl std::fmt::Display for Repeat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.min, self.max) {
            (0, None) => f.write_str("*"),
            (1, None) => f.write_str("+"),
            (0, Some(1)) => f.write_str("?"),
            (min, None) => write!(f, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(f, "{{{min}}}"),
            (min, Some(max)) => write!(f, "{{{min},{max}}}"),
        }
    }
}
