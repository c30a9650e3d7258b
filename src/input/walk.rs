//! From the operands to the files that they stand for: in their order, and by name within a directory.

use std::collections::VecDeque;
use std::error::Error;
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, WalkBuilder};

use super::sift::{Names, Sifter};

/// Looking at the sizes of more operands would take as long as starting a thread.
const MEASURED_OPERANDS: usize = 32;

const HERE: &str = "./";

/// How directories are searched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recursion {
    pub follows_links: bool,
    pub heeds_ignore_files: bool,
}

pub(crate) struct Entry {
    pub path: PathBuf,
    pub found: Found,
    is_bare: bool,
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

pub(crate) struct Walk {
    operands: VecDeque<PathBuf>,
    /// Whether there were none, so that the tree is the current directory and its paths have no `./`.
    is_bare: bool,
    recursion: Option<Recursion>,
    sifter: Sifter,
    tree: Option<ignore::Walk>,
    ready: VecDeque<Entry>,
}

impl Walk {
    /// Without operands it is standard input, or the current directory if there is `recursion`.
    pub fn new(operands: Vec<PathBuf>, recursion: Option<Recursion>, sifter: Sifter) -> Self {
        let mut walk = Self {
            is_bare: operands.is_empty(),
            operands: operands.into(),
            recursion,
            sifter,
            tree: None,
            ready: VecDeque::new(),
        };
        match recursion {
            _ if !walk.is_bare => {}
            Some(recursion) => walk.enter(Path::new(HERE), recursion),
            None => walk.operands.push_back("-".into()),
        }
        walk
    }

    /// How many could each have a file, unless all files together are smaller than `bytes`.
    pub fn useful_threads(&self, bytes: u64) -> usize {
        let count = self.operands.len();
        let size = |path| fs::metadata(path).map_or(0, |file| file.len());
        if self.recursion.is_some() {
            usize::MAX
        } else if (2..=MEASURED_OPERANDS).contains(&count)
            && self.operands.iter().map(size).sum::<u64>() < bytes
        {
            1
        } else {
            count
        }
    }

    fn enter(&mut self, root: &Path, recursion: Recursion) {
        let names = self.sifter.names.clone();
        let is_directory = |entry: &DirEntry| entry.file_type().is_some_and(|it| it.is_dir());
        let mut tree = WalkBuilder::new(root);
        tree.standard_filters(recursion.heeds_ignore_files)
            .hidden(false)
            .follow_links(recursion.follows_links)
            .overrides(self.sifter.globs.clone().unwrap_or_else(Override::empty))
            .types(self.sifter.types.clone().unwrap_or_else(Types::empty))
            .filter_entry(move |entry| admits(&names, entry.path(), is_directory(entry)))
            // They differ only in their names, but cutting those off would take longer than comparing.
            .sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()));
        self.tree = Some(tree.build());
    }

    fn add(&mut self, path: PathBuf, found: Found) {
        let is_bare = self.is_bare;
        self.ready.push_back(Entry {
            path,
            found,
            is_bare,
        });
    }

    /// `path` is that of the nearest error around this one.
    fn add_error(&mut self, error: &ignore::Error, path: &Path) {
        use ignore::Error::{Io, Loop, Partial, WithDepth, WithLineNumber, WithPath};
        match error {
            Partial(errors) => {
                for error in errors {
                    self.add_error(error, path);
                }
            }
            WithPath { path, err } => self.add_error(err, path),
            WithDepth { err, .. } => self.add_error(err, path),
            Loop { child, .. } if !admits(&self.sifter.names, child, true) => {}
            Loop { child, .. } => {
                let message = "this link leads to a directory that holds it";
                let error = io::Error::new(io::ErrorKind::TooManyLinks, message);
                self.add(child.clone(), Found::Failure(error));
            }
            Io(error) => self.add(path.into(), Found::Failure(root_cause(error))),
            WithLineNumber { line, err } => {
                let warning = format!("line {line}: warning: {err}");
                self.add(path.into(), Found::Warning(warning));
            }
            other => self.add(path.into(), Found::Warning(format!("warning: {other}"))),
        }
    }
}

fn admits(names: &Names, path: &Path, is_directory: bool) -> bool {
    // Few paths need to be taken apart.
    let is_git = path.as_os_str().as_encoded_bytes().ends_with(b".git") && path.ends_with(".git");
    !is_git && names.admit_in_tree(path, is_directory)
}

/// The error of the system itself, without the path that the crate adds to its message.
fn root_cause(error: &io::Error) -> io::Error {
    let cause = error.source().and_then(|it| it.downcast_ref());
    match cause.unwrap_or(error).raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::new(error.kind(), error.to_string()),
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.ready.is_empty() {
            match self.tree.as_mut().and_then(Iterator::next) {
                Some(Ok(entry)) => {
                    if let Some(error) = entry.error() {
                        self.add_error(error, entry.path());
                    }
                    if entry.file_type().is_some_and(|it| it.is_file()) {
                        self.add(entry.into_path(), Found::InTree);
                    }
                }
                Some(Err(error)) => self.add_error(&error, Path::new(".")),
                None => {
                    let path = self.operands.pop_front()?;
                    let is_input = path.as_os_str() == "-";
                    let is_directory = || !is_input && path.is_dir();
                    if !is_input && !self.sifter.names.admit_operand(&path, is_directory) {
                        continue;
                    }
                    match self.recursion.filter(|_| is_directory()) {
                        Some(recursion) => self.enter(&path, recursion),
                        None => self.add(path, Found::Operand),
                    }
                }
            }
        }
        self.ready.pop_front()
    }
}
