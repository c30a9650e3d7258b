//! All that is done to a block without knowing the blocks before it: normalize, trim, select, and
//! render, which locates.

use std::ops::Range;

use super::block::{Block, Place};
use super::joining::Joiner;
use super::long_line::{Cutting, Wanted};
use super::matches::Matches;
use super::normalize::normalize;
use super::options::{Detail, Options};
use super::program::Program;
use super::records::RecordMatcher;
use super::rendering::Rendering;
use super::sink::Render;
use crate::locate::{Classifier, Locator};
use crate::pattern::RuleId;
use crate::select::{Matcher, Stats};

/// A block goes through `prepare`, then `scan`, and then may go through `render`.
pub(crate) struct Scanner {
    options: Options,
    invert: bool,
    /// With room for a part of a line.
    cutting: Option<(Cutting, Block)>,
    /// Without either of these, the classifier selects.
    matcher: Option<Matcher>,
    /// With room for a line or a record that is asked about.
    records: Option<Box<(RecordMatcher, Block)>>,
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
            matcher: program.compiled.clone().map(Matcher::new),
            records: (program.records.as_ref()).map(|records| {
                Box::new((
                    RecordMatcher::new(records, &program.options, program.new_block()),
                    program.new_block(),
                ))
            }),
            matches: Matches {
                joiner: (program.records.as_ref()).map(|records| Joiner::new(records.joining)),
                only_first: (program.options.locating).is_some_and(|it| it.only_first),
                locator: program.locators.clone().map(Locator::new),
                classifier: program.classifiers.clone().map(Classifier::new),
                which: program.options.which,
                count: 0,
            },
            text: Vec::new(),
        }
    }

    pub fn stats(&self) -> Stats {
        if let Some(records) = &self.records {
            return records.0.stats();
        }
        self.matcher
            .as_ref()
            .map(Matcher::stats)
            .unwrap_or_default()
    }

    /// Gives the block its final text, and returns how many bytes that has, and lines if it `counts`.
    pub fn prepare(&mut self, block: &mut Block, counts: bool) -> Place {
        if self.options.normalize {
            normalize(&mut block.lines, &mut self.text);
        }
        block.line_count = if counts { block.lines.count() } else { 0 };
        block.extent()
    }

    pub fn scan(&mut self, block: &mut Block) {
        match (
            &mut self.records,
            &mut self.matcher,
            &mut self.matches.classifier,
        ) {
            (Some(records), ..) => records.0.select(block),
            (_, Some(matcher), _) => {
                let mut selected = std::mem::take(&mut block.selected);
                block.select(matcher, &mut selected);
                block.selected = selected;
            }
            (.., Some(classifier)) => classify(classifier, block),
            _ => unreachable!("a program has one of them"),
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
        !self.options.needs_line_counts() && self.can_skim(length)
    }

    fn can_skim(&self, length: usize) -> bool {
        !self.options.trim
            && self.options.max_count.is_none_or(|max| max <= 1)
            && (self.matcher.as_ref()).is_some_and(|it| it.would_skim(length))
    }

    /// Of the lines in the first `length` bytes of `text`, those that could be selected, if they are few.
    /// The next block to be scanned should be just those. Nobody may need the others counted.
    pub fn skim(&mut self, text: &[u8], length: usize) -> Option<&[Range<usize>]> {
        let needs_places = self.options.max_count.is_some() || self.options.needs_line_counts();
        let lines = self
            .can_skim(length)
            .then(|| self.matcher.as_mut()?.skim(text, length))??;
        (!needs_places || lines.is_empty()).then_some(lines)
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

    /// `line` comes with its terminator, if it has one.
    pub fn starts_record(&mut self, line: &[u8]) -> bool {
        let (records, block) = self.records.as_deref_mut().expect("there are records");
        let line_end = block.lines.line_end;
        let mut content = (line.strip_suffix(b"\n")).map_or(line, |line| line_end.content(line));
        if self.options.normalize {
            block.lines.fill(&[content, b"\n"].concat());
            normalize(&mut block.lines, &mut self.text);
            content = &block.lines.bytes()[..block.lines.len() - 1];
        }
        records.starts.matcher.is_match(content)
    }

    /// Whether these whole lines would be selected, as a record.
    pub fn selects_record(&mut self, lines: &[u8]) -> bool {
        let (records, block) = self.records.as_deref_mut().expect("there are records");
        block.lines.fill(lines);
        if self.options.normalize {
            normalize(&mut block.lines, &mut self.text);
        }
        records.select(block);
        block.selected.next(0).is_some()
    }

    /// Renders as many lines as fit the page of the block, if `place` can tell where that starts.
    pub fn render(
        &mut self,
        block: &mut Block,
        place: impl FnOnce() -> Option<Place>,
        renderer: &impl Render,
    ) {
        let Options {
            detail,
            max_count,
            context,
            page_bytes,
            tallies,
            ..
        } = self.options;
        let count = block.selected_count as u64;
        // With as many lines as `-m` allows, the sequencer will cut the block.
        let is_cut = max_count.is_some_and(|max| count >= max);
        let ends = match detail {
            _ if is_cut || block.is_sequel() => return,
            Detail::Texts | Detail::Lines if count > 0 && context.is_none() => &block.selected,
            Detail::WholeInput => block.lines.ends(),
            _ => return,
        };
        let Some(place) = place() else {
            return;
        };
        self.matches.see(block.lines.bytes());
        let mut page = std::mem::take(&mut block.page);
        let mut rendering = Rendering {
            block,
            place,
            ends,
            matches: &mut self.matches,
            renderer,
        };
        if tallies {
            rendering.tally(&mut page, page_bytes);
        } else {
            rendering.print(&mut page, page_bytes);
        }
        block.page = page;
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

fn classify(classifier: &mut Classifier, block: &mut Block) {
    let (mut selected, mut verdicts) = (
        std::mem::take(&mut block.selected),
        std::mem::take(&mut block.verdicts),
    );
    let lines = &block.lines;
    selected.reset(lines.len());
    verdicts.clear();
    let text_of = |line: Range<usize>| {
        block
            .reading_to(line.end)
            .text(&lines.padded()[line.start..], line.len())
    };
    classifier.select(lines, text_of, |end, rules| {
        selected.set(end);
        verdicts.push(end, rules, lines.len() / size_of::<RuleId>());
    });
    (block.selected, block.verdicts) = (selected, verdicts);
}
