//! How a construction shows its working: it tells an observer of each step that it takes. Most runs have
//! none, and then a step is not even put into words.

use crate::limits::{Budget, LimitError, Size};

/// What a limit calls it.
pub(crate) const WORKING: &str = "the working";
/// What a state or a position costs in a step, with the text that is made of it.
const BYTES_PER_MEMBER: usize = 32;
/// The same for the step itself, which becomes a row of a table.
const BYTES_PER_STEP: usize = 512;

pub(crate) struct Observer<Step> {
    steps: Vec<Step>,
    bytes: usize,
    /// `None` if nobody is watching.
    memory: Option<Size>,
}

impl<Step> Observer<Step> {
    pub fn absent() -> Self {
        Self {
            steps: Vec::new(),
            bytes: 0,
            memory: None,
        }
    }

    pub fn new(budget: &Budget) -> Self {
        Self {
            memory: Some(budget.memory()),
            ..Self::absent()
        }
    }

    /// One that is present only if `is_wanted`.
    pub fn when(is_wanted: bool, budget: &Budget) -> Self {
        if is_wanted {
            Self::new(budget)
        } else {
            Self::absent()
        }
    }

    pub fn is_present(&self) -> bool {
        self.memory.is_some()
    }

    /// Takes note of a step that names so many states or positions, if there is room.
    #[inline]
    pub fn see(&mut self, members: usize, step: impl FnOnce() -> Step) {
        if let Some(Size(room)) = self.memory {
            self.bytes = (self.bytes).saturating_add(BYTES_PER_STEP + BYTES_PER_MEMBER * members);
            if self.bytes <= room {
                self.steps.push(step());
            }
        }
    }

    /// All the steps, unless some found no room.
    pub fn into_steps(self) -> Result<Vec<Step>, LimitError> {
        if let Some(memory) = self.memory {
            memory.hold(self.bytes, WORKING)?;
        }
        Ok(self.steps)
    }
}
