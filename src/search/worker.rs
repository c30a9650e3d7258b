//! What one thread does to a block: all that needs no knowledge of the blocks before it.

use std::borrow::Cow;
use std::sync::Arc;

use super::block::Block;
use super::{Detail, Options};
use crate::charset::{LineEnd, unicode};
use crate::kernels::{Bitmap, Lines};
use crate::locate::{Finders, SpanFinder};
use crate::select::{Compiled, Matcher};

pub(super) struct Worker {
    pub matcher: Matcher,
    /// `None` if matches are not wanted, or are whole lines.
    finder: Option<SpanFinder>,
    invert: bool,
    /// Room for a rewritten block.
    text: Vec<u8>,
    trimmed: Option<(Lines, Bitmap)>,
}

impl Worker {
    pub fn new(compiled: &Arc<Compiled>, finders: Option<Finders>) -> Self {
        let (matcher, invert) = (Matcher::new(compiled.clone()), compiled.language().invert);
        Self {
            matcher,
            finder: finders.map(SpanFinder::new),
            invert,
            text: Vec::new(),
            trimmed: None,
        }
    }

    pub fn process(&mut self, block: &mut Block, options: &Options) {
        if options.normalize {
            self.normalize(&mut block.lines);
        }
        if options.trim {
            self.select_trimmed(block)
        } else {
            self.select(block)
        }
        let (lines, selected) = (&block.lines, &block.selected);
        (block.line_count, block.selected_count) =
            (lines.ends.count(lines.isa), selected.count(lines.isa));
        // Lines so long that they swelled the block are better not copied.
        let packs = options.detail == Detail::Bytes
            && lines.len() <= 2 * options.block_bytes
            && (1..block.line_count).contains(&block.selected_count);
        block.packed_length =
            packs.then(|| lines.pack(selected, block.selected_count, &mut block.packed));
        // Under -v only the lines of context hold matches.
        if matches!(options.detail, Detail::Matches(_))
            && (!self.invert || options.context.is_some())
        {
            self.find_matches(block, options.trim);
        }
    }

    fn normalize(&mut self, lines: &mut Lines) {
        if lines.bytes().is_ascii() {
            return;
        }
        self.text.clear();
        let mut has_changed = false;
        for chunk in lines.bytes().utf8_chunks() {
            let composed = unicode::nfc(chunk.valid());
            has_changed |= matches!(composed, Cow::Owned(_));
            self.text.extend(composed.as_bytes());
            self.text.extend(chunk.invalid());
        }
        if has_changed {
            lines.fill(&self.text);
        }
    }

    fn select(&mut self, block: &mut Block) {
        let lines = &block.lines;
        self.matcher.select(lines, &mut block.selected);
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

    fn select_trimmed(&mut self, block: &mut Block) {
        let lines = &block.lines;
        self.text.clear();
        for line in lines.ranges() {
            self.text
                .extend_from_slice(&lines.bytes()[block.content(line, true)]);
            self.text.push(lines.line_end.byte());
        }
        let (trimmed, selected) = self
            .trimmed
            .get_or_insert_with(|| (Lines::new(lines.line_end, lines.isa), Bitmap::default()));
        trimmed.fill(&self.text);
        self.matcher.select(trimmed, selected);
        block.selected.reset(lines.len());
        trimmed.mark_originals(selected, &lines.ends, &mut block.selected);
    }

    fn find_matches(&mut self, block: &mut Block, trim: bool) {
        let [mut firsts, mut lasts] =
            [&mut block.match_firsts, &mut block.match_lasts].map(std::mem::take);
        let lines = &block.lines;
        firsts.reset(lines.len());
        lasts.reset(lines.len());
        let mut matching = Cow::Borrowed(&block.selected);
        if self.invert {
            matching
                .to_mut()
                .combine(&lines.ends, lines.isa, |selected, ends| selected ^ ends);
        }
        for content in matching
            .ones()
            .map(|end| block.content(lines.range_to(end), trim))
        {
            let mut mark = |found: std::ops::Range<usize>| {
                firsts.set(content.start + found.start);
                lasts.set(content.start + found.end - 1);
            };
            match &mut self.finder {
                Some(finder) => finder.find(&lines.bytes()[content.clone()], mark),
                None if content.is_empty() => {}
                None => mark(0..content.len()),
            }
        }
        (block.match_firsts, block.match_lasts) = (firsts, lasts);
    }
}
