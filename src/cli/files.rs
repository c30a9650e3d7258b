//! Which files are read, and `--files`, which lists them.

use std::ffi::OsString;
use std::io::{self, Write};
use std::mem::take;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::args::Args;
use super::invocation::Invocation;
use super::reporting::complaint;
use crate::input::{
    Binaries, Entry, Found, Opener, Recursion, Sifter, Sifting, Walk, is_standard_input,
};
use crate::print::{Output, Printer, Settings, Status};
use crate::scan::LineWrite;

pub(super) struct Files {
    /// `-` is standard input.
    pub operands: Vec<OsString>,
    pub recursion: Option<Recursion>,
    pub sifting: Sifting,
    pub skipped: Binaries,
}

impl Files {
    /// Just these, whatever they hold.
    pub fn plain(operands: Vec<OsString>) -> Self {
        Self {
            operands,
            recursion: None,
            sifting: Sifting::default(),
            skipped: Binaries::None,
        }
    }

    pub fn may_be_several(&self) -> bool {
        self.operands.len() > 1
            || self.recursion.is_some()
            || (cfg!(windows)
                && self
                    .operands
                    .iter()
                    .any(|it| glob_of(it.as_ref()).is_some()))
    }

    pub fn walk(&self) -> Result<Walk> {
        self.walk_with(self.recursion)
    }

    pub fn walk_with(&self, recursion: Option<Recursion>) -> Result<Walk> {
        let operands = self.operands.iter().map(PathBuf::from);
        #[cfg(windows)]
        let operands = operands.flat_map(expanded);
        let sifter = Sifter::new(&self.sifting)?;
        Ok(Walk::new(operands.collect(), recursion, sifter))
    }

    /// Whether ignore files left any out, given how many entries they did not. The walk does not tell, so
    /// it is made again without them.
    pub fn has_ignored(&self, entries: u64) -> bool {
        let heeding = self.recursion.filter(|it| it.heeds_ignore_files);
        heeding.is_some_and(|recursion| {
            let walk = self.walk_with(Some(Recursion {
                heeds_ignore_files: false,
                ..recursion
            }));
            walk.is_ok_and(|mut walk| walk.nth(entries as usize).is_some())
        })
    }
}

impl Args {
    pub fn take_files(&mut self, invocation: &Invocation) -> Files {
        let included = invocation.places("include").zip(take(&mut self.include));
        let excluded = invocation.places("exclude").zip(take(&mut self.exclude));
        let mut globs = Vec::from_iter(included.map(|(place, glob)| (place, (glob, true))));
        globs.extend(excluded.map(|(place, glob)| (place, (glob, false))));
        globs.sort();
        let mut files = Files::plain(take(&mut self.words));
        files.sifting.files = globs.into_iter().map(|(_, glob)| glob).collect();
        files.sifting.excluded_directories = take(&mut self.exclude_dir);
        let follows_links = take(&mut self.dereference_recursive);
        if take(&mut self.recursive) || follows_links {
            let is_restricted = !take(&mut self.unrestricted);
            files.recursion = Some(Recursion {
                follows_links,
                heeds_ignore_files: is_restricted,
            });
            files.sifting.globs = take(&mut self.glob);
            files.sifting.types = take(&mut self.types);
            if is_restricted {
                files.skipped = Binaries::InTrees;
            }
        }
        files
    }

    /// The same for a mode that opens them, and so can tell which are binary.
    pub fn take_files_to_read(&mut self, invocation: &Invocation) -> Files {
        let mut files = self.take_files(invocation);
        let chosen = take(&mut self.without_binary_files).then_some(Binaries::All);
        files.skipped = chosen.or(self.binary_files.take()).unwrap_or(files.skipped);
        files
    }

    /// One that is left because there is no tree.
    pub fn flag_for_trees(&self) -> Option<&'static str> {
        (self.unrestricted.then_some("-u"))
            .or(self.glob.first().map(|_| "-g"))
            .or(self.types.first().map(|_| "-t"))
    }
}

/// The shells of Windows leave globs to the program. No name there can hold `*` or `?`, but one can hold `[`.
fn glob_of(operand: &Path) -> Option<String> {
    let glob = operand.to_str().filter(|text| text.contains(['*', '?']));
    glob.map(|glob| glob.replace('[', "[[]"))
}

#[cfg(any(windows, test))]
fn expanded(operand: PathBuf) -> Vec<PathBuf> {
    let options = glob::MatchOptions {
        case_sensitive: false,
        ..Default::default()
    };
    let paths = glob_of(&operand).and_then(|glob| glob::glob_with(&glob, options).ok());
    // What cannot be read is kept, so that opening it gives the error.
    let kept = |path: glob::GlobResult| path.unwrap_or_else(|error| error.path().into());
    let paths = Vec::from_iter(paths.into_iter().flatten().map(kept));
    if paths.is_empty() {
        vec![operand]
    } else {
        paths
    }
}

pub(super) struct Listing {
    pub files: Files,
    pub print: Settings,
    pub no_messages: bool,
}

pub(super) fn list(mode: &Listing, out: &mut Output) -> Result<Status> {
    let mut printer = Printer::new(out, mode.print);
    let (opener, mut status) = (Opener::default(), Status::No);
    let mut list_one = |entry: Entry, status: &mut Status| -> io::Result<()> {
        (opener.name_of(&entry).as_encoded_bytes()).clone_into(&mut printer.style.name);
        let error = match entry.found {
            Found::Warning(_) if mode.no_messages => return Ok(()),
            Found::Warning(warning) => return printer.say_of_input(warning),
            Found::Failure(error) => Some(error),
            Found::Operand if !is_standard_input(&entry.path) => entry.path.metadata().err(),
            Found::Operand | Found::InTree => None,
        };
        if let Some(error) = error {
            *status = Status::Trouble;
            let complaint = complaint(&error.into(), 0, mode.no_messages);
            return complaint.map_or(Ok(()), |it| printer.say_of_input(it));
        } else if *status == Status::No {
            *status = Status::Yes;
        }
        printer.style.name_then(b'\n', &mut printer.out)?;
        printer.out.end_line()
    };
    let listed = (mode.files.walk()?).try_for_each(|entry| list_one(entry, &mut status));
    match listed.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_are_expanded_as_on_windows() {
        let folder = tempfile::tempdir().unwrap();
        let within = |name: &&str| folder.path().join(name);
        for name in ["b.log", "a.LOG", "[c].txt", "c.txt"] {
            std::fs::write(within(&name), "").unwrap();
        }
        for (operand, paths) in [
            ("*.log", &["a.LOG", "b.log"][..]),
            ("[c].t?t", &["[c].txt"]),
            ("[ab].log", &["[ab].log"]),
            ("*.none", &["*.none"]),
        ] {
            let paths = Vec::from_iter(paths.iter().map(within));
            assert_eq!(expanded(within(&operand)), paths);
        }
    }
}
