//! What is wanted of an input, apart from the language.

use crate::limits::{DEFAULT_MEMORY, Size};
use crate::locate::{Locating, Which};

/// How much of the selected lines the sink wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Only how many there are.
    Count,
    /// Their bytes, which may come many lines at a time.
    Bytes,
    /// Each one, with 0 for its number and offset. There is no context.
    Texts,
    /// Each one, with its number and offset.
    Lines,
    /// Every line, selected or not, up to the last that `max_count` allows.
    AllLines,
    /// The lines after that too.
    WholeInput,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub before: usize,
    pub after: usize,
}

/// The thresholds follow `memory`, and tests lower them. No output depends on them, but `memory` is
/// checked only at the end of a block, so whether `-B` meets it can depend on where blocks end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub normalize: bool,
    pub trim: bool,
    pub skip: u64,
    /// So many of the skipped lines go to the sink as they are.
    pub header: u64,
    pub max_count: Option<u64>,
    pub context: Option<Context>,
    pub detail: Detail,
    /// What the sink will ask about matches, if anything.
    pub locating: Option<Locating>,
    pub which: Option<Which>,
    /// Whether the sink only counts each distinct line of output.
    pub tallies: bool,
    /// Whether the caller will ask how many lines the input had.
    pub wants_line_total: bool,
    pub memory: Size,
    /// The output that a block may carry with it. The rest is rendered as it is written.
    pub page_bytes: usize,
    /// Lines that are held for context share an allocation until it is this large.
    pub run_bytes: usize,
    /// If they fill one part in so many of their block's buffer, they keep that and are not copied.
    pub kept_buffer_share: usize,
}

impl Options {
    /// Whether anything depends on the lines that are not selected, beyond their number.
    pub fn needs_other_lines(&self) -> bool {
        let shows_all = matches!(self.detail, Detail::AllLines | Detail::WholeInput);
        shows_all || self.skip > 0 || self.context.is_some()
    }

    /// Whether the lines of the last block must be counted too.
    pub fn needs_line_total(&self) -> bool {
        self.wants_line_total || self.needs_other_lines() || self.normalize
    }

    pub fn needs_line_counts(&self) -> bool {
        let is_anonymous = matches!(self.detail, Detail::Count | Detail::Bytes | Detail::Texts);
        !is_anonymous || self.skip > 0 || self.context.is_some() || self.normalize
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            normalize: false,
            trim: false,
            skip: 0,
            header: 0,
            max_count: None,
            context: None,
            detail: Detail::Bytes,
            locating: None,
            which: None,
            tallies: false,
            wants_line_total: false,
            memory: DEFAULT_MEMORY,
            // Eight times a usual block: enough for short lines with a name, a number and colour.
            page_bytes: 2 << 20,
            // What an allocation costs beside its bytes is then a few percent.
            run_bytes: 4 << 10,
            kept_buffer_share: 2,
        }
    }
}
