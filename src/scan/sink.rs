//! Where the results of a scan go.

use std::io;

use super::line::{Line, LineWrite};
use super::matches::Matches;
use super::page::Page;

/// Takes the results in order.
pub(crate) trait Sink {
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()>;
    /// Whole lines of output: those selected under `Detail::Bytes`.
    fn output(&mut self, lines: &[u8]) -> io::Result<()>;
    /// Those packed together, or what a `Render` made of some lines.
    fn page(&mut self, page: &Page) -> io::Result<()> {
        self.output(page.bytes())
    }
    /// Whole lines of the input's header.
    fn header(&mut self, lines: &[u8]) -> io::Result<()> {
        self.output(lines)
    }
    /// With context: the next line does not follow the last one.
    fn gap(&mut self) -> io::Result<()>;
}

/// Makes output of a line and nothing else, so that any thread can do it ahead of the sink.
pub(crate) trait Render: Sync {
    fn line(&self, line: &Line, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()>;
}
