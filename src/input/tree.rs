//! The files below one directory, by name within each. The `ignore` crate does the walking.

use std::collections::VecDeque;
use std::error::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, IncrementalIgnore, WalkBuilder};
use rustc_hash::FxHashMap;

use super::entry::{Entry, Found, HERE};
use super::sift::{Names, Sifter};
use crate::system::{self, FileKind};

/// How directories are searched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recursion {
    pub follows_links: bool,
    pub heeds_ignore_files: bool,
}

pub(super) struct Tree {
    root: PathBuf,
    is_bare: bool,
    follows_links: bool,
    names: Arc<Names>,
    builder: WalkBuilder,
    walk: ignore::Walk,
    /// The last directory that it has entered, and how deep that is.
    directory: (PathBuf, usize),
    /// Whether ignore files, `-g` or `-t` apply.
    has_rules: bool,
    /// Those, for the paths that the crate fails on before it applies them.
    rules: Option<IncrementalIgnore>,
    /// By directory, the links to directories that cannot be opened: those still to come, last first.
    barred_links: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// Paths that are too long for the crate, last first.
    deep: Vec<PathBuf>,
    ready: VecDeque<Entry>,
}

impl Tree {
    /// Without a `root` it is the current directory.
    pub fn new(root: Option<PathBuf>, recursion: Recursion, sifter: &Sifter) -> Self {
        let (root, is_bare) = match root {
            // The crate would take `-/` for standard input.
            Some(root) if root != Path::new("-") => (root, false),
            root => (Path::new(HERE).join(root.unwrap_or_default()), true),
        };
        let names = sifter.names.clone();
        let is_directory = |entry: &DirEntry| entry.file_type().is_some_and(|it| it.is_dir());
        let mut builder = WalkBuilder::new(&root);
        builder
            .standard_filters(recursion.heeds_ignore_files)
            .hidden(false)
            .follow_links(recursion.follows_links)
            .overrides(sifter.globs.clone().unwrap_or_else(Override::empty))
            .types(sifter.types.clone().unwrap_or_else(Types::empty))
            .filter_entry(move |entry| admits(&names, entry.path(), is_directory(entry)))
            // They differ only in their names, but cutting those off would take longer than comparing.
            .sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Self {
            directory: (root.clone(), 0),
            root,
            is_bare,
            follows_links: recursion.follows_links,
            names: sifter.names.clone(),
            walk: builder.build(),
            builder,
            has_rules: recursion.heeds_ignore_files
                || sifter.globs.is_some()
                || sifter.types.is_some(),
            rules: None,
            barred_links: FxHashMap::default(),
            deep: Vec::new(),
            ready: VecDeque::new(),
        }
    }

    fn add(&mut self, path: PathBuf, found: Found) {
        let is_bare = self.is_bare;
        self.ready.push_back(Entry {
            path,
            found,
            is_bare,
        });
    }

    fn take(&mut self, entry: DirEntry) {
        if let Some(error) = entry.error() {
            self.take_error(error, Some(entry.path()));
        }
        match entry.file_type() {
            Some(kind) if kind.is_file() => self.add(entry.into_path(), Found::InTree),
            Some(kind) if kind.is_dir() => self.directory = (entry.path().into(), entry.depth()),
            _ => {}
        }
    }

    /// `path` is that of the nearest error around this one.
    fn take_error(&mut self, error: &ignore::Error, path: Option<&Path>) {
        use ignore::Error::{Io, Loop, Partial, WithDepth, WithLineNumber, WithPath};
        let named = path.unwrap_or(&self.root).to_owned();
        match error {
            Partial(errors) => {
                for error in errors {
                    self.take_error(error, path);
                }
            }
            WithPath { path, err } => self.take_error(err, Some(path)),
            WithDepth { depth, err } if path.is_none() && err.is_io() => {
                let link = self.next_barred_link(*depth);
                if self.keeps(&link, true) {
                    self.take_error(err, Some(&link));
                }
            }
            WithDepth { err, .. } => self.take_error(err, path),
            Loop { child, .. } if !self.keeps(child, true) => {}
            Loop { child, .. } => {
                let message = "this link leads to a directory that holds it";
                let error = io::Error::new(io::ErrorKind::TooManyLinks, message);
                self.add(child.clone(), Found::Failure(error));
            }
            Io(error) if error.kind() == io::ErrorKind::InvalidFilename => self.deep.push(named),
            Io(_) if is_dangling(&named) && !self.keeps(&named, false) => {}
            Io(error) => self.add(named, Found::Failure(root_cause(error))),
            WithLineNumber { line, err } => {
                self.add(
                    named,
                    Found::Warning(format!("line {line}: warning: {err}")),
                );
            }
            other => self.add(named, Found::Warning(format!("warning: {other}"))),
        }
    }

    /// The crate does not name a link to a directory that cannot be opened, but only its depth. If there is
    /// no such link, the directory at hand is to blame.
    fn next_barred_link(&mut self, depth: usize) -> PathBuf {
        let (last, last_depth) = &self.directory;
        let up = (last_depth + 1).saturating_sub(depth);
        let parent = match depth {
            0 => return self.root.clone(),
            // Cutting a name off would also cut a `/.` that the root was typed with.
            1 => &self.root,
            _ => last.ancestors().nth(up).unwrap_or(last),
        };
        let is_barred = |it: &PathBuf| it.is_symlink() && it.is_dir() && File::open(it).is_err();
        let links = self.barred_links.entry(parent.into()).or_insert_with(|| {
            let entries = fs::read_dir(parent).into_iter().flatten().flatten();
            let mut links = Vec::from_iter(entries.map(|it| it.path()).filter(is_barred));
            links.sort_by(|a, b| b.cmp(a));
            links
        });
        let link = links.pop();
        if links.is_empty() {
            self.barred_links.remove(parent);
        }
        link.unwrap_or_else(|| parent.into())
    }

    /// Whether a path passes all filters, as the crate would have judged it.
    fn keeps(&mut self, path: &Path, is_directory: bool) -> bool {
        let mut is_ignored = |within: &Path| {
            let new_rules = || self.builder.build_matchers().remove(0);
            let rules = self.rules.get_or_insert_with(new_rules);
            rules.matched(within, is_directory).is_ignore()
        };
        admits(&self.names, path, is_directory)
            && !(self.has_rules && path.strip_prefix(&self.root).is_ok_and(&mut is_ignored))
    }

    fn take_deep(&mut self, path: PathBuf) {
        let kind = system::file_kind(&path, self.follows_links);
        if !self.keeps(&path, matches!(kind, Ok(FileKind::Directory))) {
            return;
        }
        let names = match kind {
            Ok(FileKind::File) => return self.add(path, Found::InTree),
            Ok(FileKind::Link | FileKind::Other) => return,
            // It might be a loop, which only the crate can tell.
            Ok(FileKind::Directory)
                if matches!(system::file_kind(&path, false), Ok(FileKind::Link)) =>
            {
                Err(io::Error::other("this link lies too deep to be followed"))
            }
            Ok(FileKind::Directory) => system::list_directory(&path),
            Err(error) => Err(error),
        };
        match names {
            Ok(mut names) => {
                names.sort_by(|a, b| b.cmp(a));
                self.deep.extend(names.iter().map(|name| path.join(name)));
            }
            Err(error) => self.add(path, Found::Failure(error)),
        }
    }
}

impl Iterator for Tree {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.ready.is_empty() {
            if let Some(path) = self.deep.pop() {
                self.take_deep(path);
                continue;
            }
            match self.walk.next()? {
                Ok(entry) => self.take(entry),
                Err(error) => self.take_error(&error, None),
            }
        }
        self.ready.pop_front()
    }
}

fn is_dangling(path: &Path) -> bool {
    path.is_symlink() && !path.exists()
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
