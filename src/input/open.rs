//! From an operand to an open file. `-` is standard input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;

use same_file::Handle;

use super::source::Kind;
use crate::system;

#[derive(Default)]
pub(crate) struct Opener {
    output: Option<Handle>,
}

impl Opener {
    /// If `output` is a regular file it is refused as an input, which would grow as it is read.
    pub fn new(output: Option<&File>) -> io::Result<Self> {
        let output = output.map_or(Ok(None), handle_of)?;
        Ok(Self { output })
    }

    pub fn open(&self, path: &OsStr) -> io::Result<File> {
        let file = if path == "-" {
            system::unbuffered(io::stdin())?
        } else {
            File::open(path)?
        };
        if self.output.is_some() && handle_of(&file)? == self.output {
            return Err(io::Error::other("the input is also the output"));
        }
        Ok(file)
    }
}

/// Only a regular file has one: on Windows, asking a console for it fails.
fn handle_of(file: &File) -> io::Result<Option<Handle>> {
    let is_regular = file.metadata().is_ok_and(|file| file.is_file());
    is_regular
        .then(|| Handle::from_file(file.try_clone()?))
        .transpose()
}

/// Whether opening `path`, or reading its first bytes, could block.
pub(crate) fn may_wait(path: &OsStr) -> bool {
    path == "-" || Kind::of(fs::metadata(path)).may_block()
}
