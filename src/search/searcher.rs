//! The search of one input after another, with what is worth keeping between them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use super::block::Block;
use super::decode::Text;
use super::feed::{Feed, FileFeed, StreamFeed};
use super::hints::Sample;
use super::select::Selector;
use super::source::{Pause, Source};
use super::worker::Worker;
use super::workers::{Crew, Writer};
use super::{Detail, Hinting, InputError, Options, Report};
use crate::limits::LimitError;
use crate::locate::Finders;
use crate::pattern::Extent;
use crate::select::{Compiled, Stats};

/// A thread repays its start only with this many blocks to do.
const BLOCKS_WORTH_A_THREAD: u64 = 2;
/// One writer cannot keep up with more.
const MAX_THREADS: usize = 16;
/// Input that never pauses must not hold a rare line back for long.
const FLUSH_INTERVAL: u64 = 16 << 20;
/// The inputs whose starts are kept, to say in the end why nothing was selected.
const KEPT_SAMPLES: usize = 16;

/// How the search of one input went.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub selected: u64,
    pub lines: u64,
    /// What kept it from its end. The lines before that were searched.
    pub error: Option<InputError>,
}

pub(crate) struct Searcher {
    compiled: Arc<Compiled>,
    finders: Option<Finders>,
    options: Options,
    first: Worker,
    helpers: Vec<Worker>,
    spare_blocks: Vec<Block>,
    /// Inputs that selected nothing and got no hint, by name.
    samples: Vec<(String, Sample)>,
    has_selected: bool,
    pub bytes_read: u64,
}

impl Searcher {
    pub fn new(compiled: Compiled, options: Options) -> Result<Self, LimitError> {
        let (language, compiled) = (compiled.language(), Arc::new(compiled));
        let finders = match options.detail {
            Detail::Matches(preference) if language.extent != Extent::WholeLine => {
                Some(Finders::new(&language, preference, options.memory)?)
            }
            _ => None,
        };
        let first = Worker::new(&compiled, finders.clone());
        Ok(Self {
            compiled,
            finders,
            options,
            first,
            helpers: Vec::new(),
            spare_blocks: Vec::new(),
            samples: Vec::new(),
            has_selected: false,
            bytes_read: 0,
        })
    }

    /// Searches `file` from its offset, and leaves that after the last line it needed. An error is
    /// the report's.
    pub fn search(
        &mut self,
        name: &str,
        mut file: &File,
        report: &mut impl Report,
    ) -> io::Result<Outcome> {
        let size = file
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len());
        let start = size.and_then(|_| file.stream_position().ok());
        let text = match Text::open(
            Source::new(file, size.is_none()),
            self.options.decoding,
            self.compiled.language().line_end.byte(),
        ) {
            Ok(text) => text,
            Err(error) => {
                return Ok(Outcome {
                    error: Some(error),
                    ..Outcome::default()
                });
            }
        };
        let start = start.filter(|_| text.is_verbatim);
        let useful_threads = size.zip(start).map(|(size, start)| {
            size.saturating_sub(start) / (BLOCKS_WORTH_A_THREAD * self.options.block_bytes as u64)
        });
        let skipped = text.skipped as u64;
        let (outcome, end) = match start.zip(useful_threads) {
            Some((start, threads @ 2..)) => self.run(
                name,
                Feed::Parallel(FileFeed::new(file, start + skipped, &self.options)),
                skipped,
                threads,
                report,
            )?,
            _ => self.search_stream(name, text.reader, skipped, report)?,
        };
        // Offsets in normalized text are not those of the file.
        if let Some(position) = start.map(|start| {
            if self.options.normalize {
                SeekFrom::End(0)
            } else {
                SeekFrom::Start(start + end)
            }
        }) {
            // Whoever reads on has no claim on us if the file cannot seek after all.
            let _ = file.seek(position);
        }
        Ok(outcome)
    }

    pub(super) fn search_stream(
        &mut self,
        name: &str,
        reader: Box<dyn Read + Send + '_>,
        offset: u64,
        report: &mut impl Report,
    ) -> io::Result<(Outcome, u64)> {
        self.run(
            name,
            Feed::Sequential(Mutex::new(StreamFeed::new(reader, &self.options))),
            offset,
            u64::MAX,
            report,
        )
    }

    /// Also returns the offset that the search ended at.
    fn run(
        &mut self,
        name: &str,
        feed: Feed,
        offset: u64,
        useful_threads: u64,
        report: &mut impl Report,
    ) -> io::Result<(Outcome, u64)> {
        let Self {
            compiled,
            finders,
            options,
            first,
            helpers,
            ..
        } = self;
        let sample = (options.hinting != Hinting::None).then(Sample::default);
        let selector = Selector::new(report, options, offset);
        let mut writer = HintingWriter {
            selector,
            compiled,
            options,
            sample,
            is_judged: false,
            length_at_pause: 0,
            has_selected: self.has_selected,
            error: None,
        };
        let (compiled, finders, options) = (&*compiled, &*finders, &*options);
        let hire = move || {
            let helpers = helpers;
            let threads = options
                .threads
                .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
            let count = useful_threads.min(threads.min(MAX_THREADS) as u64) as usize - 1;
            helpers.resize_with(count.max(helpers.len()), || {
                Worker::new(compiled, finders.clone())
            });
            &mut helpers[..count]
        };
        let format = (compiled.language().line_end, compiled.isa);
        self.spare_blocks = Crew::new(
            feed,
            options,
            format,
            std::mem::take(&mut self.spare_blocks),
            &mut writer,
        )
        .run(first, hire)?;
        writer.judge()?;

        let HintingWriter {
            selector,
            sample,
            error,
            ..
        } = writer;
        self.bytes_read += selector.offset;
        self.has_selected |= selector.selected_count > 0;
        self.samples.extend(
            sample
                .filter(|_| !self.has_selected && self.samples.len() < KEPT_SAMPLES)
                .map(|sample| (name.to_owned(), sample)),
        );
        Ok((
            Outcome {
                selected: selector.selected_count,
                lines: selector.line_count,
                error,
            },
            selector.stop_offset.unwrap_or(selector.offset),
        ))
    }

    /// If nothing was selected: an input, and a small change that would select some of it.
    pub fn near_miss(&self) -> Option<(&str, String)> {
        let mut samples = self.samples.iter().filter(|_| !self.has_selected);
        samples.find_map(|(name, sample)| {
            Some((
                name.as_str(),
                sample.near_miss(&self.compiled, &self.options)?,
            ))
        })
    }

    /// What the kernels did, and on how many threads.
    pub fn stats(&self) -> (Stats, usize) {
        let mut stats = self.first.matcher.stats();
        self.helpers
            .iter()
            .for_each(|helper| stats.merge(helper.matcher.stats()));
        (stats, 1 + self.helpers.len())
    }
}

/// The selector, with an eye on the start of the input.
struct HintingWriter<'a, R> {
    selector: Selector<'a, R>,
    compiled: &'a Compiled,
    options: &'a Options,
    /// `None` once the input has had its one hint.
    sample: Option<Sample>,
    /// Whether the sample was judged and cannot grow.
    is_judged: bool,
    length_at_pause: usize,
    /// Whether an earlier input had a selected line.
    has_selected: bool,
    error: Option<InputError>,
}

impl<R: Report> HintingWriter<'_, R> {
    fn hint(&mut self, find: impl FnOnce(&Sample) -> Option<String>) -> io::Result<()> {
        let Some(message) = self.sample.as_ref().and_then(find) else {
            return Ok(());
        };
        self.sample = None;
        self.selector.report.hint(&message)
    }

    fn judge(&mut self) -> io::Result<()> {
        let Self {
            compiled,
            options,
            is_judged,
            ..
        } = *self;
        self.hint(|sample| (!is_judged).then(|| sample.misread(&compiled.language(), options))?)?;
        self.is_judged = self.sample.as_ref().is_none_or(Sample::is_full);
        Ok(())
    }
}

impl<R: Report> Writer for HintingWriter<'_, R> {
    fn take(&mut self, block: &mut Block) -> io::Result<ControlFlow<()>> {
        if let Some(sample) = self.sample.as_mut().filter(|sample| !sample.is_full()) {
            sample.add(block);
            if sample.is_full() {
                self.judge()?;
            }
        }
        let offset = self.selector.offset;
        let flow = self.selector.take(block)?;
        if offset / FLUSH_INTERVAL != self.selector.offset / FLUSH_INTERVAL {
            self.selector.report.flush()?;
        }
        let Some(ending) = block.ending.take() else {
            return Ok(flow);
        };
        self.error = ending.err().filter(|_| flow.is_continue());
        Ok(ControlFlow::Break(()))
    }

    fn pause(&mut self, pause: Pause) -> io::Result<()> {
        self.selector.report.flush()?;
        let Self {
            compiled, options, ..
        } = *self;
        let length = self.sample.as_ref().map_or(0, Sample::len);
        if pause == Pause::Long && std::mem::replace(&mut self.length_at_pause, length) != length {
            self.judge()?;
            if !self.has_selected && self.selector.selected_count == 0 {
                self.hint(|sample| sample.wanted_search(compiled, options))?;
            }
        }
        Ok(())
    }
}
