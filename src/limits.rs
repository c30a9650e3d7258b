//! Every limit a user can run into, each with its reason.

use std::cell::Cell;
use std::fmt;

use thiserror::Error;

/// Trees are walked recursively, so their depth must fit the stack.
pub(crate) const MAX_NESTING: usize = 1_000;
/// The largest count GNU grep takes.
pub(crate) const MAX_COUNT: u32 = 32_767;
/// Counts multiply: thirty characters could otherwise ask for more memory than exists.
pub(crate) const MAX_EXPANSION: u64 = 10_000_000;
/// Past this a drawing is a tangle that only a full graph layout program can sort out.
pub(crate) const MAX_DRAWN_STATES: usize = 50;
/// The default of `--max-memory`.
pub(crate) const DEFAULT_MEMORY: Size = Size(1 << 30);
/// What one lazily built DFA of a small NFA may hold before it starts afresh. Each thread has its own.
pub(crate) const LEAST_CACHE: usize = 16 << 20;
/// Steps allowed for each byte of `--max-memory`. The default lasts a few seconds.
const STEPS_PER_BYTE: u64 = 1;

/// A number of bytes, printed as it would be typed: `1G`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size(pub usize);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(30, "G"), (20, "M"), (10, "K")];
        match units
            .into_iter()
            .find(|&(shift, _)| self.0 > 0 && self.0.trailing_zeros() >= shift)
        {
            Some((shift, unit)) => write!(f, "{}{unit}", self.0 >> shift),
            None => write!(f, "{}", self.0),
        }
    }
}

/// Work that was refused because of its size.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub(crate) enum LimitError {
    #[error("{what} needs more memory than a limit of {limit} allows")]
    Memory { what: &'static str, limit: Size },
    #[error("{what} takes more steps than a memory limit of {limit} allows")]
    Steps { what: &'static str, limit: Size },
    #[error("the system has no memory left for {what}")]
    System { what: &'static str },
}

/// The memory and the steps that one job may use. Steps stand in for time, so that the same
/// command succeeds or fails on every machine.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    memory: Size,
    steps_left: Cell<u64>,
}

impl Budget {
    pub fn new(memory: Size) -> Self {
        let steps = (memory.0 as u64).saturating_mul(STEPS_PER_BYTE);
        Self {
            memory,
            steps_left: Cell::new(steps),
        }
    }

    /// Runs an attempt that may fail without ending the job, on at most `steps` of this budget.
    pub fn attempt<T>(&self, steps: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let granted = steps.min(self.steps_left.get());
        let part = Self {
            memory: self.memory,
            steps_left: Cell::new(granted),
        };
        let result = work(&part);
        self.steps_left
            .set(self.steps_left.get() - (granted - part.steps_left.get()));
        result
    }

    pub fn memory(&self) -> Size {
        self.memory
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left.get()
    }

    pub fn spend(&self, steps: usize, what: &'static str) -> Result<(), LimitError> {
        let left = self.steps_left.get().checked_sub(steps as u64);
        self.steps_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(LimitError::Steps {
            what,
            limit: self.memory,
        })
    }

    pub fn hold(&self, bytes: usize, what: &'static str) -> Result<(), LimitError> {
        self.memory.hold(bytes, what)
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(DEFAULT_MEMORY)
    }
}

impl Size {
    /// Checks that `what` may take `bytes` under this limit.
    pub fn hold(self, bytes: usize, what: &'static str) -> Result<(), LimitError> {
        if bytes > self.0 {
            Err(LimitError::Memory { what, limit: self })
        } else {
            Ok(())
        }
    }
}
