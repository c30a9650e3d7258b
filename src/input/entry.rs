//! What a walk finds.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

pub(super) const HERE: &str = "./";

pub(crate) struct Entry {
    pub path: PathBuf,
    pub found: Found,
    /// Whether the path starts with `HERE` although nobody typed that.
    pub(super) is_bare: bool,
}

impl Entry {
    /// The path as it is shown.
    pub(super) fn name(&self) -> &OsStr {
        let within = match self.path.to_str() {
            _ if !self.is_bare => None,
            Some(text) => text.strip_prefix(HERE).map(OsStr::new),
            None => self.path.strip_prefix(HERE).ok().map(Path::as_os_str),
        };
        (within.filter(|rest| !rest.is_empty())).unwrap_or(self.path.as_os_str())
    }
}

pub(crate) enum Found {
    Operand,
    /// A regular file.
    InTree,
    Failure(io::Error),
    /// A line of this ignore file is not valid.
    Warning(String),
}
