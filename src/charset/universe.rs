//! The symbols that a line can hold, which textbooks call Σ. Whatever means "any symbol" or "any
//! other symbol" asks here.

use std::sync::Arc;

use super::CharSet;

#[derive(Clone, Debug)]
pub(crate) struct Universe {
    symbols: CharSet,
    outside: CharSet,
    /// What it was before an alphabet narrowed it.
    whole: Option<Arc<Universe>>,
}

impl Universe {
    pub fn of(symbols: CharSet) -> Self {
        Self {
            outside: symbols.complement(),
            symbols,
            whole: None,
        }
    }

    pub fn narrowed_to(self, alphabet: &CharSet) -> Self {
        Self {
            whole: Some(Arc::new(self.clone())),
            ..Self::of(self.cut(alphabet))
        }
    }

    pub fn is_narrowed(&self) -> bool {
        self.whole.is_some()
    }

    /// The universe without any alphabet. What is written for this one means the same with the alphabet and without.
    pub fn whole(&self) -> &Self {
        self.whole.as_deref().unwrap_or(self)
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
