//! Expressions and automata, from the command line and from files.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::collector::{Collector, Place, Refused};
use crate::charset::LineEnd;
use crate::input::{InputError, Opener, STANDARD_INPUT, is_standard_input, read_whole};
use crate::limits::{Budget, Size};
use crate::nfa::Query;
use crate::pattern::{Extent, Language, Loaded, Need, Operand};
use crate::search::misread_list;
use crate::show;
use crate::syntax::{Dialect, Entry, ErrorKind, ExpressionList, Origin, Span, Trap};

/// Names, labels and the parsers' own trees take some times the text of an automaton.
const BYTES_PER_LOADED_BYTE: usize = 4;

pub(super) enum Source {
    Text(OsString),
    List(PathBuf),
    Automaton(PathBuf),
}

/// How an operand is read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub dialect: Dialect,
    pub comments: bool,
    pub list_line_end: LineEnd,
    /// That of a list which is not UTF-8.
    pub list_encoding: Option<&'static Encoding>,
    /// In the other modes, that no line can match is the answer, and needs no warning.
    pub matches_input: bool,
    pub memory: Size,
}

impl Reading {
    /// The union of `sources`, for a language like `frame`. What is wrong with them goes to `collector`.
    pub fn operand(
        self,
        sources: &[Source],
        frame: &Language,
        collector: &mut Collector,
    ) -> Result<Arc<Operand>, Refused> {
        let mut reader = Reader {
            reading: self,
            operand: ExpressionList::new(self.dialect).into(),
            frame,
            typed: 0,
            collector,
        };
        for source in sources {
            match source {
                Source::Text(text) => reader.add_text(text),
                Source::List(path) => reader.add_file(path, self.list_encoding, Reader::add_list),
                Source::Automaton(path) => reader.add_file(path, None, Reader::add_automaton),
            }?;
        }
        Ok(Arc::new(reader.operand))
    }
}

struct Reader<'a> {
    reading: Reading,
    operand: Operand,
    frame: &'a Language,
    /// How many expressions came from the command line.
    typed: usize,
    collector: &'a mut Collector,
}

impl Reader<'_> {
    fn add_text(&mut self, text: &OsStr) -> Result<(), Refused> {
        let (text, dialect) = (text.as_encoded_bytes(), self.reading.dialect);
        let may_be_spaced = dialect.syntax.is_extended() && text.trim_ascii().contains(&b'\n');
        for line in text.split(|&byte| byte == b'\n') {
            self.typed += 1;
            let origin = Origin {
                file: None,
                line: self.typed,
            };
            if may_be_spaced && starts_spaced(line) {
                let place = Place::Expression(&origin, Span::new(line.len(), line.len()), line);
                self.collector.warn(Trap::SplitSpaced, place, dialect);
            }
            self.add_expression(line, &origin)?;
        }
        Ok(())
    }

    fn add_file(
        &mut self,
        path: &Path,
        encoding: Option<&'static Encoding>,
        add: fn(&mut Self, &str, &[u8]) -> Result<(), Refused>,
    ) -> Result<(), Refused> {
        let name = if is_standard_input(path) {
            STANDARD_INPUT.into()
        } else {
            path.to_string_lossy()
        };
        let bytes = Opener::default()
            .open(path)
            .map_err(InputError::from)
            .and_then(|opened| read_whole(&opened.file, encoding, self.reading.memory));
        match bytes {
            Ok(bytes) => add(self, &name, &bytes),
            Err(error) => self.collector.error(Place::File(&name), &error),
        }
    }

    fn add_list(&mut self, name: &str, bytes: &[u8]) -> Result<(), Refused> {
        if let Some(hint) = misread_list(bytes) {
            self.collector.print(Place::File(name), hint);
        }
        let mut origin = Origin {
            file: Some(name.into()),
            line: 0,
        };
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            origin.line += 1;
            let line = line
                .strip_suffix(b"\n")
                .map_or(line, |line| self.reading.list_line_end.content(line));
            if self.reading.comments && matches!(line.trim_ascii_start(), [] | [b'#', ..]) {
                continue;
            }
            if line.is_empty() && self.frame.extent == Extent::Anywhere {
                let place = Place::Line(name, origin.line);
                (self.collector).warn(Trap::EmptyRule, place, self.reading.dialect);
            }
            self.add_expression(line, &origin)?;
        }
        Ok(())
    }

    fn add_automaton(&mut self, name: &str, bytes: &[u8]) -> Result<(), Refused> {
        let text = match str::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let line = bytes[..error.valid_up_to()]
                    .split(|&byte| byte == b'\n')
                    .count();
                self.collector
                    .reject(Place::Line(name, line), "the file is not UTF-8");
                return Ok(());
            }
        };
        let held = BYTES_PER_LOADED_BYTE * text.len();
        if let Err(limit) = self.reading.memory.hold(held, "the automaton") {
            return self.collector.error(Place::File(name), &limit);
        }
        match show::load(
            text,
            self.reading.dialect,
            &Budget::new(self.reading.memory),
        ) {
            Ok((automaton, doubt)) => {
                if let Some(doubt) = doubt {
                    let advice = match doubt.wants_alphabet {
                        true => {
                            "; if that was not meant, pass --alphabet with the symbols, as in --alphabet 01"
                        }
                        false => "",
                    };
                    (self.collector).print(
                        Place::Line(name, doubt.line),
                        format_args!("warning: {}{advice}", doubt.cause),
                    );
                }
                self.operand.automata.push(automaton);
                self.operand.loaded.push(Loaded {
                    file: name.into(),
                    expressions_before: self.operand.expressions.len(),
                });
            }
            Err(error) => self
                .collector
                .error(Place::Line(name, error.line), &error)?,
        }
        Ok(())
    }

    fn add_expression(&mut self, bytes: &[u8], origin: &Origin) -> Result<(), Refused> {
        let at = |span| Place::Expression(origin, span, bytes);
        let list = &mut self.operand.expressions;
        let pushed = str::from_utf8(bytes)
            .map_err(|error| ErrorKind::NotUtf8.at(Span::new(error.valid_up_to(), bytes.len())))
            .and_then(|text| list.push(text, origin, self.reading.memory));
        let notes = match pushed {
            Ok(notes) => notes,
            Err(error) => return self.collector.error(at(error.span), &error),
        };
        if self.collector.skips(at(Span::default())) && self.is_last_too_large() {
            self.operand.expressions.pop();
            let limit = self.reading.memory;
            let message =
                format_args!("its lookaround takes a larger NFA than --max-memory {limit} allows");
            self.collector.reject(at(Span::default()), message);
            return Ok(());
        }
        for (trap, span) in notes.traps.in_order() {
            let is_unmatchable = matches!(trap, Trap::Terminator | Trap::Contradiction);
            if self.reading.matches_input || !is_unmatchable {
                self.collector.warn(trap, at(span), self.reading.dialect);
            }
        }
        Ok(())
    }

    /// Only building it tells how large lookaround becomes.
    fn is_last_too_large(&self) -> bool {
        let list = &self.operand.expressions;
        let last = list.len() - 1;
        matches!(list.entry(last), Entry::Tree(tree) if tree.has_lookaround()) && {
            let alone = self.frame.of_operand(Arc::new(list.part([last]).into()));
            Query::nfas(&alone, Need::Lines, &Budget::new(self.reading.memory)).is_err()
        }
    }
}

/// Told from the text, since a line that was cut from the rest seldom parses.
fn starts_spaced(line: &[u8]) -> bool {
    let flags = line
        .trim_ascii_start()
        .strip_prefix(b"(?")
        .unwrap_or_default();
    (flags.iter().take_while(|byte| byte.is_ascii_alphabetic())).any(|&flag| flag == b'x')
}
