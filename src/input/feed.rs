//! An open file as numbered blocks of whole lines.

use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::sync::Mutex;

use super::decode::Text;
use super::error::InputError;
use super::filling::{Filled, Pace};
use super::head::HEAD_BYTES;
use super::open::Opened;
use super::options::Options;
use super::shares::Shares;
use super::source::{Kind, Source};
use super::stream::Stream;
use crate::scan::Block;
use crate::system;

pub(crate) struct Feed<'a> {
    cutter: Cutter<'a>,
    /// The file and the offset that the text starts at, if its bytes are the text's and it is shared.
    origin: Option<(&'a File, u64)>,
    /// The length of the mark before the first block.
    pub skipped: u64,
    /// How many threads would repay their start by reading it together. `None` if they cannot.
    pub useful_readers: Option<usize>,
    /// Whether another process writes each byte of the text as we read it.
    pub is_piped: bool,
    /// Whether reading it is work of our own, which other threads can scan beside.
    pub is_decoded: bool,
}

enum Cutter<'a> {
    Shares(Shares<'a>),
    Stream(Mutex<Stream<'a>>),
}

impl<'a> Feed<'a> {
    /// Reads a file from its offset. `None` if it is passed over as binary.
    pub fn open(
        opened: &'a Opened,
        options: Options,
        terminator: u8,
    ) -> Result<Option<Self>, InputError> {
        let (mut file, kind) = (&opened.file, opened.kind);
        let start = match kind {
            Kind::Stream => None,
            _ if opened.is_shared => file.stream_position().ok(),
            _ => Some(0),
        };
        let source = Source::new(file, kind, &options);
        let least_room = source.least_room;
        let mut text = match Text::open(source, &options, terminator) {
            Err(InputError::Unsupported { .. }) if opened.must_be_text && is_binary(file) => {
                return Ok(None);
            }
            text => text?,
        };
        // Where lines end in NUL, that is no sign of anything.
        if opened.must_be_text && terminator != 0 && text.is_binary() {
            return Ok(None);
        }
        let start = start.filter(|_| text.is_verbatim);
        let is_piped = kind == Kind::Stream && text.is_verbatim;
        let mut feed = Self::of_text(text, least_room, options);
        feed.is_piped = is_piped;
        feed.origin = start
            .filter(|_| opened.is_shared)
            .map(|start| (file, start));
        if let (Kind::Stored(size), Some(start)) = (kind, start) {
            let blocks = size.saturating_sub(start) / options.block_bytes as u64;
            let readers = usize::try_from(blocks / options.blocks_per_reader).unwrap_or(usize::MAX);
            if readers > 1 {
                let first = start + feed.skipped;
                feed.cutter = Cutter::Shares(Shares::new(
                    file,
                    first,
                    size.saturating_sub(first),
                    options,
                ));
                feed.useful_readers = Some(readers);
            }
        }
        Ok(Some(feed))
    }

    pub(super) fn of_text(text: Text<'a>, least_room: usize, options: Options) -> Self {
        // A decoder would fill all the room that it is given.
        let least_room = if text.is_verbatim { least_room } else { 0 };
        Self {
            is_decoded: !text.is_verbatim,
            cutter: Cutter::Stream(Mutex::new(Stream::new(text.reader, least_room, options))),
            origin: None,
            skipped: text.skipped as u64,
            useful_readers: None,
            is_piped: false,
        }
    }

    /// Fills `block`, unless there are no more or `pace` calls it off.
    pub fn fill(&self, block: &mut Block, pace: &mut impl Pace) -> Option<Filled> {
        match &self.cutter {
            Cutter::Shares(shares) => shares.fill(block, pace),
            Cutter::Stream(stream) => stream.lock().ok()?.fill(block, pace),
        }
    }

    /// The offset of the end of the text, if the blocks do not add up to it.
    pub fn uncounted_end(&self) -> Option<u64> {
        match &self.cutter {
            Cutter::Shares(shares) => Some(self.skipped + shares.uncounted_length()?),
            Cutter::Stream(_) => None,
        }
    }

    pub fn can_recount(&self) -> bool {
        matches!(self.cutter, Cutter::Shares(_))
    }

    /// How many lines end before this offset in the text, as far as the file can be read again.
    pub fn recount(&self, terminator: u8, offset: u64) -> u64 {
        match &self.cutter {
            Cutter::Shares(shares) => shares.count_lines(terminator, offset - self.skipped),
            Cutter::Stream(_) => 0,
        }
    }

    /// Leaves the file at this offset in the text, or with none at its end, for whoever reads on.
    pub fn leave_at(&self, offset: Option<u64>) {
        if let Some((mut file, start)) = self.origin {
            let place = offset.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(start + offset));
            // Nobody has a claim on us if the file cannot seek after all.
            let _ = file.seek(place);
        }
    }
}

/// For a file that we cannot decode.
fn is_binary(file: &File) -> bool {
    let mut head = [0; HEAD_BYTES];
    system::read_at(file, &mut head, 0).is_ok_and(|length| head[..length].contains(&0))
}
