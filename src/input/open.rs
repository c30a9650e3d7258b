//! From an operand to an open file. `-` is standard input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;

use same_file::Handle;

use super::source::Kind;
use crate::system;

pub(crate) struct Opener {
    output: Option<Handle>,
}

impl Opener {
    /// If `output` is a regular file it is refused as an input, which would grow as it is read.
    pub fn new(output: Option<&File>) -> Self {
        let output = output.filter(|file| file.metadata().is_ok_and(|file| file.is_file()));
        Self {
            output: output.and_then(handle_of),
        }
    }

    pub fn open(&self, path: &OsStr) -> io::Result<File> {
        let file = if path == "-" {
            system::unbuffered(io::stdin())?
        } else {
            File::open(path)?
        };
        if self.output.is_some() && handle_of(&file) == self.output {
            return Err(io::Error::other("the input is also the output"));
        }
        Ok(file)
    }
}

fn handle_of(file: &File) -> Option<Handle> {
    file.try_clone().and_then(Handle::from_file).ok()
}

/// Whether opening `path`, or reading its first bytes, could block.
pub(crate) fn may_wait(path: &OsStr) -> bool {
    path == "-" || Kind::of(fs::metadata(path)).may_block()
}
