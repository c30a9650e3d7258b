//! How inputs are searched, apart from the language.

use super::Decoding;
use crate::limits::{DEFAULT_MEMORY, Size};
use crate::locate::Preference;

/// How much of the selected lines the report wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Only how many there are.
    Count,
    /// Their bytes, which may come many lines at a time.
    Bytes,
    /// Each one, with its number and offset.
    Lines,
    /// Each one, with its matches too.
    Matches(Preference),
    /// Every line, selected or not.
    AllLines,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub before: usize,
    pub after: usize,
}

/// Which likely misreads to point out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hinting {
    None,
    Input,
    /// Also that `-S` may have been meant, which only a person needs to hear.
    InputAndExtent,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub decoding: Decoding,
    pub normalize: bool,
    pub trim: bool,
    pub skip: u64,
    pub max_count: Option<u64>,
    pub context: Option<Context>,
    pub detail: Detail,
    pub hinting: Hinting,
    /// `None` is as many as there are cores.
    pub threads: Option<usize>,
    pub memory: Size,
    pub block_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            decoding: Decoding::default(),
            normalize: false,
            trim: false,
            skip: 0,
            max_count: None,
            context: None,
            detail: Detail::Bytes,
            hinting: Hinting::None,
            threads: None,
            memory: DEFAULT_MEMORY,
            // Large enough to make system calls cheap, small enough to stay in a core's own cache.
            block_bytes: 256 << 10,
        }
    }
}
