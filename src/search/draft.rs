//! What an input has to report, kept until its turn.

use std::io::{self, Write};
use std::mem::take;

use super::report::Report;
use crate::limits::Size;
use crate::scan::{Line, LineWrite, Matches, Page, Render, Tally};

/// A call of a `Report`.
pub(super) enum Event {
    Page(Page),
    Header(Vec<u8>),
    Gap,
    Hint(String),
}

#[derive(Default)]
pub(super) struct Draft {
    events: Vec<Event>,
    /// The memory that their output takes.
    event_bytes: usize,
    /// What has been rendered since the last of them.
    output: Vec<u8>,
    match_count: u64,
    tally: Option<Tally>,
}

impl Draft {
    /// About how much memory it takes.
    pub fn size(&self) -> usize {
        let tally = self.tally.as_ref().map_or(0, Tally::size);
        self.events.capacity() * size_of::<Event>()
            + self.event_bytes
            + self.output.capacity()
            + tally
    }

    pub fn add(&mut self, event: Event) {
        self.end_page();
        if let Event::Header(lines) = &event {
            self.event_bytes += lines.len();
        }
        self.events.push(event);
    }

    pub fn add_output(&mut self, lines: &[u8]) {
        self.output.extend_from_slice(lines);
    }

    pub fn add_page(&mut self, page: &Page) -> io::Result<()> {
        self.match_count += page.match_count;
        let Some(more) = &page.tally else {
            self.add_output(page.bytes());
            return Ok(());
        };
        // Its size is watched as that of the draft.
        let unbounded = || Tally::new(Size(usize::MAX));
        self.tally.get_or_insert_with(unbounded).merge(more)
    }

    /// Returns false, and adds nothing, if the output of the line would be longer than `room`.
    pub fn add_line(
        &mut self,
        line: &Line,
        matches: &mut Matches,
        renderer: &impl Render,
        room: usize,
    ) -> bool {
        let (length, count) = (self.output.len(), matches.count);
        let mut out = Bounded {
            bytes: &mut self.output,
            most: length + room,
        };
        let fits = renderer.line(line, matches, &mut out).is_ok();
        if fits {
            self.match_count += matches.count - count;
        } else {
            self.output.truncate(length);
        }
        fits
    }

    pub fn replay(mut self, report: &mut impl Report) -> io::Result<()> {
        self.end_page();
        self.events.into_iter().try_for_each(|event| match event {
            Event::Page(page) => report.page(&page),
            Event::Header(lines) => report.header(&lines),
            Event::Gap => report.gap(),
            Event::Hint(message) => report.hint(&message),
        })
    }

    fn end_page(&mut self) {
        if !self.output.is_empty() || self.tally.is_some() {
            self.event_bytes += self.output.capacity() + self.tally.as_ref().map_or(0, Tally::size);
            let mut page = Page::of(take(&mut self.output));
            (page.match_count, page.tally) = (take(&mut self.match_count), self.tally.take());
            self.events.push(Event::Page(page));
        }
    }
}

struct Bounded<'a> {
    bytes: &'a mut Vec<u8>,
    most: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            return Err(io::ErrorKind::WriteZero.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl LineWrite for Bounded<'_> {}
