//! From a path to an open file. `-` is standard input.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::entry::{Entry, Found};
use super::source::Kind;
use crate::system::{self, FileId};

pub(crate) const STANDARD_INPUT: &str = "(standard input)";

/// Which files are passed over if they are binary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Binaries {
    #[default]
    None,
    InTrees,
    All,
}

pub(crate) struct Opened {
    pub file: File,
    pub(super) kind: Kind,
    /// Whether another process may have read some of it, and may read on after us.
    pub(super) is_shared: bool,
    /// Whether it is passed over if it is binary.
    pub(super) must_be_text: bool,
}

#[cfg(test)]
impl From<File> for Opened {
    fn from(file: File) -> Self {
        Self {
            kind: Kind::of(file.metadata()),
            file,
            is_shared: true,
            must_be_text: false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Opener {
    output: Option<FileId>,
    /// The name for standard input.
    label: Option<OsString>,
    skipped: Binaries,
}

impl Opener {
    /// If `output` is a regular file it is refused as an input, which would grow as it is read.
    pub fn new(output: Option<&File>, label: Option<OsString>, skipped: Binaries) -> Self {
        Self {
            output: output.and_then(|file| FileId::of(file, &file.metadata().ok()?)),
            label,
            skipped,
        }
    }

    pub fn name_of<'a>(&'a self, entry: &'a Entry) -> &'a OsStr {
        match entry.found {
            Found::Operand if is_standard_input(&entry.path) => {
                self.label.as_deref().unwrap_or(STANDARD_INPUT.as_ref())
            }
            _ => entry.name(),
        }
    }

    /// Whether opening an operand, or reading its first bytes, could block.
    pub fn may_wait(&self, path: &Path) -> bool {
        is_standard_input(path) || Kind::of(fs::metadata(path)).may_block()
    }

    pub fn open(&self, path: &Path) -> io::Result<Opened> {
        let file = match is_standard_input(path) {
            true => system::unbuffered(io::stdin())?,
            false => File::open(path)?,
        };
        let kind = self.kind_unless_output(&file);
        Ok(Opened {
            kind: kind.ok_or_else(|| io::Error::other("the input is also the output"))?,
            file,
            // On macOS and the BSDs, opening `/dev/fd/3` shares the offset of that descriptor.
            is_shared: is_standard_input(path) || path.starts_with("/dev"),
            must_be_text: self.skipped == Binaries::All,
        })
    }

    /// `None` if it is our own output, or has ceased to be a regular file since it was listed.
    pub fn open_in_tree(&self, path: &Path) -> io::Result<Option<Opened>> {
        let file = system::open_without_waiting(path)?;
        let kind = self.kind_unless_output(&file);
        Ok(kind.filter(|&it| it != Kind::Stream).map(|kind| Opened {
            file,
            kind,
            is_shared: false,
            must_be_text: self.skipped != Binaries::None,
        }))
    }

    fn kind_unless_output(&self, file: &File) -> Option<Kind> {
        let metadata = file.metadata();
        let is_output = self.output.is_some()
            && (metadata.as_ref()).is_ok_and(|it| FileId::of(file, it) == self.output);
        (!is_output).then(|| Kind::of(metadata))
    }
}

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
