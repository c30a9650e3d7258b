//! A file read in order, which gives warning before a read that could block.

use std::fs::File;
use std::io::{self, Read};
use std::time::Duration;

use thiserror::Error;

use crate::system::{self, Direction, PipeGrowth};

/// How long input must stay away to be taken for live, and not just slow.
const LONG_PAUSE: Duration = Duration::from_millis(300);

/// The warning, which travels up through decoders as an error of the kind `WouldBlock`.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("the input paused")]
pub(super) enum Pause {
    Begun,
    Long,
}

impl Pause {
    pub fn of(error: &io::Error) -> Option<Self> {
        error.get_ref()?.downcast_ref().copied()
    }
}

pub(super) struct Source<'a> {
    file: &'a File,
    may_block: bool,
    warned_of: Option<Pause>,
    growth: PipeGrowth,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a File, may_block: bool) -> Self {
        Self {
            file,
            may_block,
            warned_of: None,
            growth: PipeGrowth::to(1 << 20),
        }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let next_warning = match self.warned_of {
            None if self.may_block => Some((Pause::Begun, Duration::ZERO)),
            Some(Pause::Begun) => Some((Pause::Long, LONG_PAUSE)),
            _ => None,
        };
        if let Some((pause, patience)) = next_warning
            && !system::is_ready(self.file, Direction::Read, Some(patience))
        {
            self.warned_of = Some(pause);
            return Err(io::Error::new(io::ErrorKind::WouldBlock, pause));
        }
        self.warned_of = None;
        loop {
            match self.file.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // Whoever shares the file has made it non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    system::wait_for(self.file, Direction::Read)
                }
                Ok(count) if self.may_block => {
                    self.growth.count(self.file, count);
                    return Ok(count);
                }
                result => return result,
            }
        }
    }
}
