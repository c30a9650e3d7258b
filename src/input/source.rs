//! A file read in order, which gives warning before a read that could block.
//!
//! A pipe in packet mode, like a socket of datagrams, throws away the part of a packet that a read
//! has no room for. Its reader cannot tell the mode, and a packet may follow any amount of plain
//! data. So unless it is a `BytePipe`, each read has room for all that a pipe can hold.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::ops::Range;
use std::time::Duration;

use thiserror::Error;

use super::options::Options;
use crate::system::{self, BytePipe, Direction, PipeGrowth};

/// The warning, which travels up through decoders as an error of the kind `WouldBlock`.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("the input paused")]
pub(crate) enum Pause {
    Begun,
    Long,
}

impl Pause {
    pub(super) fn of(error: &io::Error) -> Option<Self> {
        error.get_ref()?.downcast_ref().copied()
    }
}

impl From<Pause> for io::Error {
    fn from(pause: Pause) -> Self {
        Self::new(io::ErrorKind::WouldBlock, pause)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A regular file of this size.
    Stored(u64),
    /// A regular file that reports no size, as those of /proc do. The system makes up its bytes as
    /// they are read, and may block even though it calls the file ready.
    Generated,
    /// A pipe, a terminal, a socket or a device.
    Stream,
}

impl Kind {
    pub fn of(metadata: io::Result<Metadata>) -> Self {
        match metadata {
            Ok(file) if file.is_file() && file.len() > 0 => Self::Stored(file.len()),
            Ok(file) if file.is_file() => Self::Generated,
            _ => Self::Stream,
        }
    }

    pub fn may_block(self) -> bool {
        !matches!(self, Self::Stored(_))
    }
}

pub(super) struct Source<'a> {
    file: &'a File,
    byte_pipe: Option<BytePipe<'a>>,
    kind: Kind,
    /// A read with less room goes through `spare`, of which `unread` is still to be passed on.
    pub least_room: usize,
    spare: Vec<u8>,
    unread: Range<usize>,
    long_pause: Duration,
    warned_of: Option<Pause>,
    growth: PipeGrowth,
    /// The bytes so far, and whether the last of them are known to end the file.
    length: u64,
    has_ended: bool,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a File, kind: Kind, options: &Options) -> Self {
        let byte_pipe = (kind == Kind::Stream && options.reads_parts)
            .then(|| BytePipe::of(file))
            .flatten();
        Self {
            file,
            byte_pipe,
            kind,
            least_room: match kind {
                Kind::Stored(_) => 0,
                Kind::Generated => options.decoder_bytes,
                Kind::Stream if byte_pipe.is_some() => 0,
                Kind::Stream => options.pipe_bytes,
            },
            spare: Vec::new(),
            unread: 0..0,
            long_pause: options.long_pause,
            warned_of: None,
            length: 0,
            has_ended: false,
            growth: PipeGrowth::to(match byte_pipe {
                Some(_) => options.pipe_bytes,
                // One read empties the pipe, and should not bring much more than a block.
                None => options.block_bytes,
            }),
        }
    }

    /// The warning that is due before the next read.
    fn pause(&self) -> Option<Pause> {
        let stays_away = |patience| !system::is_ready(self.file, Direction::Read, Some(patience));
        match (self.kind, self.warned_of) {
            (Kind::Stored(_), _) | (_, Some(Pause::Long)) => None,
            (Kind::Generated, None) => Some(Pause::Begun),
            (Kind::Stream, None) => stays_away(Duration::ZERO).then_some(Pause::Begun),
            (_, Some(Pause::Begun)) => stays_away(self.long_pause).then_some(Pause::Long),
        }
    }

    fn refill_spare(&mut self) -> io::Result<()> {
        if self.spare.is_empty() {
            self.spare = vec![0; self.least_room];
        }
        self.unread = 0..read_patiently(self.file, self.byte_pipe, &mut self.spare)?;
        Ok(())
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_ended {
            return Ok(0);
        } else if self.unread.is_empty() {
            self.warned_of = self.pause();
            if let Some(pause) = self.warned_of {
                return Err(pause.into());
            }
        }
        let count = if self.unread.is_empty() && buffer.len() >= self.least_room {
            read_patiently(self.file, self.byte_pipe, buffer)?
        } else {
            if self.unread.is_empty() {
                self.refill_spare()?;
            }
            let count = (&self.spare[self.unread.clone()]).read(buffer)?;
            self.unread.start += count;
            count
        };
        if self.kind == Kind::Stream {
            self.growth.count(self.file, count);
        }
        // A short read at the size that was promised spares the one that would bring nothing.
        self.length += count as u64;
        self.has_ended = count < buffer.len() && self.kind == Kind::Stored(self.length);
        Ok(count)
    }
}

fn read_patiently(
    file: &File,
    byte_pipe: Option<BytePipe>,
    buffer: &mut [u8],
) -> io::Result<usize> {
    system::patiently(file, Direction::Read, |file| match byte_pipe {
        Some(pipe) => pipe.read(buffer),
        None => file.read(buffer),
    })
}
