//! `--json`: the messages of ripgrep, one to a line.

use std::io::{self, Write};
use std::time::Duration;

use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;
use rustc_hash::FxHashMap;

use super::names::Names;
use crate::locate::{Groups, Match, Reference, Template};
use crate::pattern::RuleId;
use crate::scan::{Line, LineWrite, Matches};

/// Bytes that are not UTF-8 become U+FFFD.
pub(super) fn write_string(text: &[u8], out: &mut impl Write) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &String::from_utf8_lossy(text))?)
}

/// Bytes that are not UTF-8 are kept, in Base64.
fn write_data(bytes: &[u8], out: &mut impl Write) -> io::Result<()> {
    let Ok(text) = str::from_utf8(bytes) else {
        return write!(
            out,
            r#"{{"bytes":"{}"}}"#,
            Base64Display::new(bytes, &STANDARD)
        );
    };
    out.write_all(br#"{"text":"#)?;
    serde_json::to_writer(&mut *out, text)?;
    out.write_all(b"}")
}

/// Up to the members that follow the path.
fn open(kind: &str, path: &[u8], out: &mut impl Write) -> io::Result<()> {
    for piece in [r#"{"type":""#, kind, r#"","data":{"path":"#] {
        out.write_all(piece.as_bytes())?;
    }
    write_data(path, out)
}

fn write_number(key: &str, number: u64, out: &mut impl Write) -> io::Result<()> {
    for piece in [",\"", key, "\":", itoa::Buffer::new().format(number)] {
        out.write_all(piece.as_bytes())?;
    }
    Ok(())
}

/// The messages for lines.
#[derive(Clone, Debug)]
pub(crate) struct Messages {
    names: Names,
    /// For each rule with groups, the keys of those that are shown.
    groups: FxHashMap<RuleId, Vec<(String, Reference)>>,
    template: Option<Template>,
}

impl Messages {
    pub fn new(names: Names, groups: &Groups, template: Option<Template>) -> Self {
        let shown = |(rule, own): (RuleId, Groups)| {
            let with_group = |key: String| own.find(&key).ok().map(|group| (key, group));
            (
                rule,
                own.usual_keys()
                    .into_iter()
                    .filter_map(with_group)
                    .collect(),
            )
        };
        Self {
            names,
            groups: groups.by_rule().map(shown).collect(),
            template,
        }
    }

    #[inline(never)]
    pub fn line(
        &self,
        path: &[u8],
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        open(
            if line.is_selected { "match" } else { "context" },
            path,
            out,
        )?;
        out.write_all(br#","lines":"#)?;
        write_data(line.as_read(), out)?;
        write_number("line_number", line.number, out)?;
        write_number("absolute_offset", line.offset, out)?;
        out.write_all(br#","submatches":["#)?;
        let (first, mut separator) = (line.content().start, "");
        matches.each(line, |found| {
            out.write_all(std::mem::replace(&mut separator, ",").as_bytes())?;
            self.submatch(first, found, out).map(|()| true)
        })?;
        out.write_all(b"]}}\n")?;
        out.end_line()
    }

    /// The match is counted from `first`.
    fn submatch(&self, first: usize, found: Match, out: &mut impl Write) -> io::Result<()> {
        out.write_all(br#"{"match":"#)?;
        write_data(found.bytes(), out)?;
        if let Some(template) = &self.template {
            let mut replacement = Vec::new();
            template.write(&found, &mut replacement)?;
            out.write_all(br#","replacement":"#)?;
            write_data(&replacement, out)?;
        }
        write_number("start", (first + found.start) as u64, out)?;
        write_number("end", (first + found.end) as u64, out)?;
        out.write_all(br#","rule":"#)?;
        write_string(self.names.get(found.rule), out)?;
        out.write_all(br#","groups":{"#)?;
        let groups = self.groups.get(&found.rule);
        // `Groups::by_rule` numbers each rule 0.
        let mut as_only_rule = found;
        as_only_rule.rule = 0;
        for (index, (key, group)) in groups.into_iter().flatten().enumerate() {
            write!(out, "{}\"{key}\":", if index > 0 { "," } else { "" })?;
            match group.of(&as_only_rule) {
                Some(text) => write_string(text, out)?,
                None => out.write_all(b"null")?,
            }
        }
        out.write_all(b"}}")
    }
}

/// What the messages that end an input and the run tell of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub elapsed: Duration,
    pub searches: u64,
    pub searches_with_match: u64,
    pub bytes_searched: u64,
    pub bytes_printed: u64,
    pub matched_lines: u64,
    pub matches: u64,
}

impl Totals {
    pub fn add(&mut self, other: &Self) {
        self.elapsed += other.elapsed;
        self.searches += other.searches;
        self.searches_with_match += other.searches_with_match;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.matched_lines += other.matched_lines;
        self.matches += other.matches;
    }

    /// With the rest of its message.
    fn write(&self, out: &mut impl LineWrite) -> io::Result<()> {
        out.write_all(br#","stats":{"elapsed":"#)?;
        write_duration(self.elapsed, out)?;
        for (key, number) in [
            ("searches", self.searches),
            ("searches_with_match", self.searches_with_match),
            ("bytes_searched", self.bytes_searched),
            ("bytes_printed", self.bytes_printed),
            ("matched_lines", self.matched_lines),
            ("matches", self.matches),
        ] {
            write_number(key, number, out)?;
        }
        out.write_all(b"}}}\n")?;
        out.end_line()
    }
}

fn write_duration(duration: Duration, out: &mut impl Write) -> io::Result<()> {
    let (secs, nanos, human) = (
        duration.as_secs(),
        duration.subsec_nanos(),
        duration.as_secs_f64(),
    );
    write!(
        out,
        r#"{{"secs":{secs},"nanos":{nanos},"human":"{human:.6}s"}}"#
    )
}

pub(super) fn write_begin(path: &[u8], out: &mut impl LineWrite) -> io::Result<()> {
    open("begin", path, out)?;
    out.write_all(b"}}\n")?;
    out.end_line()
}

pub(super) fn write_end(path: &[u8], totals: &Totals, out: &mut impl LineWrite) -> io::Result<()> {
    open("end", path, out)?;
    out.write_all(br#","binary_offset":null"#)?;
    totals.write(out)
}

pub(super) fn write_summary(
    elapsed: Duration,
    totals: &Totals,
    out: &mut impl LineWrite,
) -> io::Result<()> {
    out.write_all(br#"{"type":"summary","data":{"elapsed_total":"#)?;
    write_duration(elapsed, out)?;
    totals.write(out)
}
