//! Expressions and automata, from the command line and from files.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::advice::advised;
use crate::charset::{LineEnd, unicode};
use crate::limits::Size;
use crate::pattern::Operand;
use crate::print::{STANDARD_INPUT, excerpt, say};
use crate::search::{InputError, misread_list, read_whole};
use crate::syntax::{Dialect, ErrorKind, ExpressionList, Origin, Span, SyntaxError};
use crate::{Syntax, show, system};

pub(super) enum Source {
    Text(OsString),
    List(PathBuf),
    Automaton(PathBuf),
}

/// How every operand of a run is read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub dialect: Dialect,
    pub normalize: bool,
    pub comments: bool,
    pub list_line_end: LineEnd,
    pub refuses_lazy: bool,
    /// Whether an empty expression matches every line.
    pub is_search: bool,
    pub memory: Size,
}

impl Reading {
    pub fn operand(self, sources: &[Source]) -> Result<Arc<Operand>> {
        let mut reader = Reader {
            reading: self,
            operand: ExpressionList::new(self.dialect).into(),
            typed: 0,
            has_warned: [false; 2],
        };
        for source in sources {
            match source {
                Source::Text(text) => reader.add_text(text),
                Source::List(path) => reader.add_list(path),
                Source::Automaton(path) => reader.add_automaton(path),
            }?;
        }
        Ok(Arc::new(reader.operand))
    }
}

struct Reader {
    reading: Reading,
    operand: Operand,
    /// How many expressions came from the command line.
    typed: usize,
    /// Each of the two traps is pointed out once.
    has_warned: [bool; 2],
}

/// A message about a place in an expression, with a caret under it.
fn located(message: &dyn std::fmt::Display, text: &[u8], span: Span, origin: &Origin) -> String {
    let (column, start) = (span.column(text), span.start as usize);
    let place = origin
        .file
        .as_ref()
        .map_or(format!("column {column}"), |file| {
            format!("{file}:{}:{column}", origin.line)
        });
    format!(
        "{place}: {message}\n{}",
        excerpt(text, std::slice::from_ref(&(start..start)))
    )
}

impl Reader {
    fn add_text(&mut self, text: &OsStr) -> Result<()> {
        text.as_encoded_bytes()
            .split(|&byte| byte == b'\n')
            .try_for_each(|line| {
                self.typed += 1;
                self.add(
                    line,
                    Origin {
                        file: None,
                        line: self.typed,
                    },
                )
            })
    }

    fn read(&self, path: &Path) -> Result<(Arc<str>, Vec<u8>)> {
        let is_standard_input = path == Path::new("-");
        let name: Arc<str> = if is_standard_input {
            STANDARD_INPUT.into()
        } else {
            path.to_string_lossy().into()
        };
        let file = if is_standard_input {
            system::unbuffered(std::io::stdin())
        } else {
            File::open(path)
        };
        let bytes = file
            .map_err(InputError::from)
            .and_then(|file| read_whole(&file, self.reading.memory));
        Ok((
            name.clone(),
            bytes.map_err(|error| anyhow!("{name}: {}", advised(&error)))?,
        ))
    }

    fn add_list(&mut self, path: &Path) -> Result<()> {
        let (name, bytes) = self.read(path)?;
        misread_list(&bytes).inspect(|hint| say(format_args!("{name}: {hint}")));
        for (line, number) in bytes.split_inclusive(|&byte| byte == b'\n').zip(1..) {
            let line = line
                .strip_suffix(b"\n")
                .map_or(line, |line| self.reading.list_line_end.content(line));
            if self.reading.comments && matches!(line.trim_ascii_start(), [] | [b'#', ..]) {
                continue;
            }
            if line.is_empty()
                && self.reading.is_search
                && !std::mem::replace(&mut self.has_warned[0], true)
            {
                say(format_args!(
                    "{name}:{number}: warning: an empty line matches every line; remove it, or pass --comments"
                ));
            }
            self.add(
                line,
                Origin {
                    file: Some(name.clone()),
                    line: number,
                },
            )?;
        }
        Ok(())
    }

    fn add_automaton(&mut self, path: &Path) -> Result<()> {
        let (name, bytes) = self.read(path)?;
        let text = str::from_utf8(&bytes).map_err(|error| {
            let line = bytes[..error.valid_up_to()]
                .split(|&byte| byte == b'\n')
                .count();
            anyhow!("{name}:{line}: the file is not UTF-8")
        })?;
        // Names, labels and the parsers' own trees take some times the text.
        self.reading
            .memory
            .hold(4 * text.len(), "the automaton")
            .map_err(|limit| anyhow!("{name}: {}", advised(&limit)))?;
        self.operand.automata.push(
            show::load(&self.normalized(text))
                .map_err(|error| anyhow!("{name}:{}", advised(&error)))?,
        );
        Ok(())
    }

    fn normalized<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.reading.normalize {
            unicode::nfc(text)
        } else {
            text.into()
        }
    }

    fn add(&mut self, bytes: &[u8], origin: Origin) -> Result<()> {
        let refusal = |error: SyntaxError, text: &[u8]| {
            anyhow!(located(&advised(&error), text, error.span, &origin))
        };
        let text = str::from_utf8(bytes).map_err(|error| {
            refusal(
                ErrorKind::NotUtf8.at(Span::new(error.valid_up_to(), bytes.len())),
                bytes,
            )
        })?;
        let notes = self
            .operand
            .expressions
            .push(text, origin.clone(), self.reading.memory)
            .map_err(|error| refusal(error, text.as_bytes()))?;
        if let Some(span) = notes.lazy_repeat.filter(|_| self.reading.refuses_lazy) {
            let message =
                "a lazy repeat cannot shorten what -o prints; add --shortest, or drop the '?'";
            return Err(anyhow!(located(&message, text.as_bytes(), span, &origin)));
        }
        if let Some(span) = notes
            .glob_star
            .filter(|_| !std::mem::replace(&mut self.has_warned[1], true))
        {
            let syntax = if self.reading.dialect.syntax == Syntax::Extended {
                ""
            } else {
                " in --syntax extended"
            };
            say(located(
                &format_args!("warning: this '*' repeats nothing; for any text write '.*'{syntax}"),
                text.as_bytes(),
                span,
                &origin,
            ));
        }
        Ok(())
    }
}
