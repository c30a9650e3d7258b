//! The two searches that run over a mapping, where that is cheap: a sieve for something rare, after
//! which only its few lines are copied, and the search for the end of a line that is not wanted. If the
//! file has changed meanwhile, the share is read again as usual.

use std::fs::File;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memchr;

use super::filling::Pace;
use super::options::Options;
use crate::kernels::PROBE_OVERREAD;
use crate::scan::Block;
use crate::system::Mapping;

pub(super) struct Skim<'a> {
    file: &'a File,
    mapping: OnceLock<Option<Mapping<'a>>>,
    is_spoiled: AtomicBool,
}

impl<'a> Skim<'a> {
    pub fn new(file: &'a File) -> Self {
        Self {
            file,
            mapping: OnceLock::new(),
            is_spoiled: AtomicBool::new(false),
        }
    }

    /// Fills `block` with what `pace` wants of the lines that follow a terminator in the share at
    /// `offset`. `None` if the share must be read.
    pub fn fill(
        &self,
        offset: u64,
        options: &Options,
        block: &mut Block,
        pace: &mut impl Pace,
    ) -> Option<()> {
        let (share, offset) = (options.block_bytes, usize::try_from(offset).ok()?);
        // No line of two shares is then too long.
        if 2 * share > options.longest_line.0 || !pace.would_skim(share) {
            return None;
        }
        let mapping = self.mapping_at(offset, options)?;
        let text = mapping
            .bytes()
            .get(offset..offset + 2 * share + PROBE_OVERREAD)?;
        let terminator = block.lines.line_end.byte();
        let start = 1 + memchr(terminator, &text[..share])?;
        let length = share + 1 + memchr(terminator, &text[share..2 * share])? - start;
        let wanted = pace.skim(&text[start..], length)?;
        block.lines.fill_with_lines(&text[start..], wanted);
        block.note_dropped_lines(length);
        self.is_intact(mapping).then_some(())
    }

    /// Whether the share at `offset` is sure to lie within one line.
    pub fn finds_no_end(&self, offset: u64, options: &Options, terminator: u8) -> bool {
        let look = || {
            let offset = usize::try_from(offset).ok()?;
            let mapping = self.mapping_at(offset, options)?;
            let share = mapping.bytes().get(offset..offset + options.block_bytes)?;
            Some(memchr(terminator, share).is_none() && self.is_intact(mapping))
        };
        look() == Some(true)
    }

    /// The mapping, if it is cheap and may be trusted. What lies well before `offset` is released.
    fn mapping_at(&self, offset: usize, options: &Options) -> Option<&Mapping<'a>> {
        if self.is_spoiled.load(Ordering::Relaxed) {
            return None;
        }
        let map = || Mapping::of(self.file).filter(|it| it.is_cheap(options.max_mapping_faults));
        let mapping = self.mapping.get_or_init(map).as_ref()?;
        let step = options.mapped_bytes;
        if offset % step < options.block_bytes && offset >= 2 * step {
            // All but the last step is released, since other threads may be a few shares behind. It
            // starts at 0 each time, in case an earlier share was read and so released nothing.
            let behind = offset - offset % step - step;
            mapping.release(0..behind.min(mapping.bytes().len()));
        }
        Some(mapping)
    }

    fn is_intact(&self, mapping: &Mapping) -> bool {
        let is_intact = mapping.is_intact();
        self.is_spoiled.fetch_or(!is_intact, Ordering::Relaxed);
        is_intact
    }
}
