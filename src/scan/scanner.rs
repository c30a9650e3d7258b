//! All that is done to a block without knowing the blocks before it: normalize, trim, select, and
//! render, which locates.

use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, Place};
use super::long_line::{Cutting, Wanted};
use super::matches::Matches;
use super::normalize::normalize;
use super::options::{Detail, Options};
use super::sink::{Reading, Render};
use crate::charset::LineEnd;
use crate::limits::LimitError;
use crate::locate::{Locator, Locators};
use crate::pattern::Language;
use crate::select::{Compiled, Matcher, Stats};

/// What all scanners share.
#[derive(Clone)]
pub(crate) struct Program {
    pub compiled: Arc<Compiled>,
    pub options: Options,
    pub line_end: LineEnd,
    invert: bool,
    /// `None` if lines are wanted whole.
    cutting: Option<Cutting>,
    locators: Option<Locators>,
}

impl Program {
    pub fn new(
        language: &Language,
        compiled: Compiled,
        options: Options,
    ) -> Result<Self, LimitError> {
        let Compiled { isa, tuning, .. } = compiled;
        let locators = |wanted| Locators::new(language, wanted, options.memory, isa, tuning);
        Ok(Self {
            compiled: Arc::new(compiled),
            options,
            line_end: language.line_end,
            invert: language.invert,
            cutting: (options.detail == Detail::Count && !options.normalize)
                .then(|| Cutting::new(language, options)),
            locators: options.locating.map(locators).transpose()?,
        })
    }

    pub fn new_block(&self) -> Block {
        Block::new(self.reading(), self.invert, self.compiled.isa)
    }

    /// The part of `line`, which comes without its terminator, that is matched against.
    pub fn content<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        &line[self.reading().content(line)]
    }

    fn reading(&self) -> Reading {
        Reading {
            line_end: self.line_end,
            trim: self.options.trim,
        }
    }
}

/// A block goes through `prepare`, then `scan`, and then may go through `render`.
pub(crate) struct Scanner {
    options: Options,
    invert: bool,
    /// With room for a part of a line.
    cutting: Option<(Cutting, Block)>,
    matcher: Matcher,
    pub matches: Matches,
    /// Room for a rewritten block.
    text: Vec<u8>,
}

impl Scanner {
    pub fn new(program: &Program) -> Self {
        Self {
            options: program.options,
            invert: program.invert,
            cutting: program
                .cutting
                .clone()
                .map(|cutting| (cutting, program.new_block())),
            matcher: Matcher::new(program.compiled.clone()),
            matches: Matches {
                locator: program.locators.clone().map(Locator::new),
            },
            text: Vec::new(),
        }
    }

    pub fn stats(&self) -> Stats {
        self.matcher.stats()
    }

    /// Gives the block its final text, and returns how many bytes that has, and lines if it `counts`.
    pub fn prepare(&mut self, block: &mut Block, counts: bool) -> Place {
        debug_assert!(counts || !self.options.needs_line_counts());
        if self.options.normalize {
            normalize(&mut block.lines, &mut self.text);
        }
        block.line_count = if counts { block.lines.count() } else { 0 };
        block.extent()
    }

    pub fn scan(&mut self, block: &mut Block) {
        if self.options.trim {
            self.matcher
                .select_trimmed(&block.lines, &mut block.selected);
        } else {
            self.select(block);
        }
        block.selected_count = block.selected.count(block.lines.isa);
        block.uncut = None;
        block.page.clear();
        if self.options.detail == Detail::Bytes {
            self.pack(block);
        }
    }

    /// Whether a block of this length could do with just the lines that `skim` lists.
    pub fn would_skim(&self, length: usize) -> bool {
        let Options {
            trim, max_count, ..
        } = self.options;
        let is_anonymous =
            !self.options.needs_line_counts() && max_count.is_none_or(|max| max <= 1);
        is_anonymous && !trim && self.matcher.would_skim(length)
    }

    /// Of the lines in the first `length` bytes of `text`, those that could be selected, if they are few.
    /// The next block to be scanned should be just those.
    pub fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        let lines = self
            .would_skim(length)
            .then(|| self.matcher.skim(text, length))??;
        // Under `-m` the offset of a selected line is needed.
        (self.options.max_count.is_none() || lines.is_empty()).then_some(lines)
    }

    /// Drops the lines that `skim` rules out, which spares all later steps their bitmaps.
    pub fn thin_out(&mut self, block: &mut Block) {
        let length = block.lines.len();
        if block.gap.length == 0
            && !block.is_unterminated
            && let Some(lines) = self.skim(block.lines.padded(), length)
        {
            block.lines.keep_lines(lines);
            block.note_dropped_lines(length);
        }
    }

    /// What must be kept of a line that starts like this.
    pub fn judge(&mut self, start_of_line: &[u8]) -> Wanted {
        let Some((cutting, mut block)) = self.cutting.take() else {
            return Wanted::All;
        };
        let wanted = cutting.judge(start_of_line, |line| {
            let whole = 0..line.len();
            block.lines.fill_with_lines(line, &[whole]);
            self.scan(&mut block);
            (block.selected_count == 1) != self.invert
        });
        self.cutting = Some((cutting, block));
        wanted
    }

    /// Renders as many selected lines as fit the page of the block, which starts at `place`.
    pub fn render(&mut self, block: &mut Block, place: Place, renderer: &impl Render) {
        let options = &self.options;
        let is_line_by_line = options.detail == Detail::Lines;
        // With as many lines as `-m` allows, the sequencer will cut the block.
        let is_useful =
            (1..options.max_count.unwrap_or(u64::MAX)).contains(&(block.selected_count as u64));
        if !is_line_by_line || !is_useful || options.context.is_some() {
            return;
        }
        let mut page = std::mem::take(&mut block.page);
        page.make_room(options.page_bytes);
        self.matches.see(block.lines.bytes());
        block.lines.isa.tuned(
            #[inline(always)]
            || {
                let mut walk = block.walk(place);
                for end in block.selected.ones() {
                    let line = walk.line_to(end);
                    let length = page.length;
                    if renderer.line(&line, &mut self.matches, &mut page).is_err() {
                        page.length = length;
                        return;
                    }
                    page.covered = end + 1;
                }
                page.covered = block.lines.len();
            },
        );
        block.page = page;
    }

    fn select(&mut self, block: &mut Block) {
        let lines = &block.lines;
        self.matcher.select(lines, &mut block.selected);
        // The kernels took the last CR for part of the terminator that we added.
        if block.is_unterminated
            && lines.line_end == LineEnd::LfOrCrlf
            && lines.bytes().ends_with(b"\r\n")
        {
            let last = lines.range_to(lines.len() - 1);
            block.selected.unset(last.end);
            block
                .selected
                .set_if(last.end, self.matcher.is_match(&lines.bytes()[last]));
        }
    }

    /// If every line is selected, the block is its own output.
    fn pack(&self, block: &mut Block) {
        if block.selected_count > 0
            && !block.is_all_selected()
            && block.lines.len() <= self.options.page_bytes
        {
            block
                .page
                .pack(&block.lines, &block.selected, block.selected_count);
        }
    }
}
