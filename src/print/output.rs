//! Standard output, messages, and the exit status.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};

use crate::system::{self, LARGEST_PIPE, PipeGrowth};

/// What a pipe holds by default.
const BUFFER_BYTES: usize = 64 << 10;

/// The greater is the worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    /// A line was selected, the languages are equal, a check passed.
    Yes = 0,
    No = 1,
    Trouble = 2,
}

impl Status {
    pub fn of(answer: bool) -> Self {
        if answer { Self::Yes } else { Self::No }
    }
}

/// Writes a message on standard error. If that fails there is nowhere left to say so.
pub(crate) fn say(message: impl Display) {
    let line = format!("regex: {message}\n");
    let _ = system::write_patiently(io::stderr().lock(), line.as_bytes());
}

pub(crate) struct Output {
    pub file: File,
    /// Callers may append to it, and then call `spill`.
    pub(super) buffer: Vec<u8>,
    /// The buffer is flushed once it holds this much.
    buffer_bytes: usize,
    growth: PipeGrowth,
    written: u64,
}

impl Output {
    pub fn new() -> io::Result<Self> {
        Ok(Self::to(system::unbuffered(io::stdout())?, BUFFER_BYTES))
    }

    pub(super) fn to(file: File, buffer_bytes: usize) -> Self {
        Self {
            file,
            buffer: Vec::new(),
            buffer_bytes,
            growth: PipeGrowth::to(LARGEST_PIPE),
            written: 0,
        }
    }

    /// How many bytes it has been given.
    pub(super) fn length(&self) -> u64 {
        self.written + self.buffer.len() as u64
    }

    /// Flushes the buffer if it is full.
    #[inline]
    pub(super) fn spill(&mut self) -> io::Result<()> {
        if self.buffer.len() >= self.buffer_bytes {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn write_through(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len() as u64;
        self.growth.count(&self.file, bytes.len());
        system::write_patiently(&self.file, bytes)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Copying more than this costs more than a write of its own.
        if bytes.len() < self.buffer_bytes / 2 {
            self.buffer.extend_from_slice(bytes);
            return self.spill();
        }
        self.flush()?;
        self.write_through(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        self.write_through(&buffer)?;
        buffer.clear();
        self.buffer = buffer;
        Ok(())
    }
}
