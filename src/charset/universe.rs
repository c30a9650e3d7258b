//! The symbols that a line can hold, which textbooks call Σ. Whatever means "any symbol" or "any
//! other symbol" asks here.

use super::CharSet;

#[derive(Clone, Debug)]
pub(crate) struct Universe {
    symbols: CharSet,
    outside: CharSet,
}

impl Universe {
    pub fn of(symbols: CharSet) -> Self {
        Self {
            outside: symbols.complement(),
            symbols,
        }
    }

    /// Whether an alphabet was given.
    pub fn is_narrowed(&self) -> bool {
        self.outside.len() > 1
    }

    pub fn symbols(&self) -> &CharSet {
        &self.symbols
    }

    /// What no line holds: at least its terminator.
    pub fn outside(&self) -> &CharSet {
        &self.outside
    }

    /// The symbols of `set` that a line can hold.
    pub fn cut(&self, set: &CharSet) -> CharSet {
        set.intersection(&self.symbols)
    }

    pub fn complement(&self, set: &CharSet) -> CharSet {
        self.symbols.difference(set)
    }

    pub fn has_all_in(&self, set: &CharSet) -> bool {
        self.symbols.is_subset(set)
    }

    pub fn has_none_in(&self, set: &CharSet) -> bool {
        set.is_subset(&self.outside)
    }
}
