//! Output that is written in whole lines, so that processes can share a file or a pipe.

use std::io::{self, IsTerminal, Write};

use memchr::{memchr, memrchr};

use super::output::Output;
use crate::scan::LineWrite;

/// A pipe does not mix a write of at most `PIPE_BUF` bytes with others.
const ATOMIC_BYTES: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };
/// A longer line is written in pieces, since colour can make it many times the size of its input.
const LONGEST_LINE: usize = 1 << 20;
/// Whoever asks for lines one by one cares more that they are whole.
const LONGEST_LINE_ALONE: usize = 64 << 20;

pub(crate) struct LineOutput<'a> {
    pub output: &'a mut Output,
    /// Whether each line is flushed as it ends.
    pub is_line_buffered: bool,
    longest_line: usize,
    /// The most bytes of several lines that go in one write.
    longest_batch: usize,
}

impl<'a> LineOutput<'a> {
    pub fn new(output: &'a mut Output, line_buffered: bool) -> Self {
        let file = &output.file;
        let is_terminal = file.is_terminal();
        let is_line_buffered = line_buffered || is_terminal;
        let may_mix =
            line_buffered && !is_terminal && !file.metadata().is_ok_and(|it| it.is_file());
        Self {
            output,
            is_line_buffered,
            longest_line: if is_line_buffered {
                LONGEST_LINE_ALONE
            } else {
                LONGEST_LINE
            },
            longest_batch: if may_mix { ATOMIC_BYTES } else { usize::MAX },
        }
    }

    /// Writes lines that each end with the same byte as the last.
    pub fn write_lines(&mut self, mut lines: &[u8]) -> io::Result<()> {
        while let Some(&terminator) = lines.last() {
            let end = memrchr(terminator, &lines[..lines.len().min(self.longest_batch)])
                .or_else(|| memchr(terminator, lines));
            let batch;
            (batch, lines) = lines.split_at(end.map_or(lines.len(), |end| end + 1));
            self.output.write_all(batch)?;
            self.end_line()?;
        }
        Ok(())
    }

    #[cold]
    fn write_piece(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.flush()?;
        self.output.write_all(bytes)
    }
}

impl Write for LineOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        let buffer = &mut self.output.buffer;
        if buffer.len() + bytes.len() > self.longest_line {
            return self.write_piece(bytes);
        }
        buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl LineWrite for LineOutput<'_> {
    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        if self.is_line_buffered {
            self.output.flush()
        } else {
            self.output.spill()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Seek};

    use fastrand::Rng;

    use super::*;

    #[test]
    fn the_bytes_depend_on_no_threshold() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..200 {
            let mut output = Output::to(tempfile::tempfile().unwrap(), rng.usize(..60));
            let mut out = LineOutput {
                output: &mut output,
                is_line_buffered: rng.bool(),
                longest_line: rng.usize(..60),
                longest_batch: rng.usize(..60),
            };
            let mut expected = Vec::new();
            for _ in 0..20 {
                let mut bytes = Vec::from_iter((0..rng.usize(..40)).map(|_| rng.u8(b'\n'..b' ')));
                bytes.push(b'\n');
                if rng.bool() {
                    out.write_lines(&bytes).unwrap();
                } else {
                    for piece in bytes.chunks(rng.usize(1..40)) {
                        out.write_all(piece).unwrap();
                    }
                    out.end_line().unwrap();
                }
                expected.extend(bytes);
            }
            out.flush().unwrap();
            let mut written = Vec::new();
            output.file.rewind().unwrap();
            output.file.read_to_end(&mut written).unwrap();
            assert_eq!(written, expected);
        }
    }
}
