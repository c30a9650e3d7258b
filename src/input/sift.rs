//! Which files count, by their names: grep's globs, and ripgrep's globs and types.

use std::path::{Path, is_separator};
use std::sync::Arc;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use thiserror::Error;

#[derive(Debug, Error)]
pub(crate) enum SiftError {
    #[error("the glob '{0}' is not valid: {1}")]
    Glob(String, String),
    #[error("there is no file type '{0}'; --type-list shows them all")]
    Type(String),
}

impl From<globset::Error> for SiftError {
    fn from(error: globset::Error) -> Self {
        let glob = error.glob().unwrap_or_default();
        Self::Glob(glob.into(), error.kind().to_string())
    }
}

impl From<ignore::Error> for SiftError {
    fn from(error: ignore::Error) -> Self {
        match error {
            ignore::Error::UnrecognizedFileType(name) => Self::Type(name),
            ignore::Error::Glob { glob, err } => Self::Glob(glob.unwrap_or_default(), err),
            other => Self::Glob(String::new(), other.to_string()),
        }
    }
}

/// The flags, each in the order typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sifting {
    /// The globs of `--include`, with true, and of `--exclude`.
    pub files: Vec<(String, bool)>,
    pub excluded_directories: Vec<String>,
    pub globs: Vec<String>,
    pub types: Vec<String>,
}

/// Those, compiled.
#[derive(Clone)]
pub(crate) struct Sifter {
    pub(super) names: Arc<Names>,
    /// `None` if there are none, since even an empty matcher slows the start.
    pub(super) globs: Option<Override>,
    pub(super) types: Option<Types>,
}

impl Sifter {
    pub fn new(sifting: &Sifting) -> Result<Self, SiftError> {
        let directories = sifting.excluded_directories.iter();
        let names = Names {
            files: glob_set(sifting.files.iter().map(|(glob, _)| glob.as_str()))?,
            includes: sifting
                .files
                .iter()
                .map(|&(_, includes)| includes)
                .collect(),
            directories: glob_set(directories.map(|glob| glob.trim_end_matches('/')))?,
        };
        let (mut globs, mut types) = (None, None);
        if !sifting.globs.is_empty() {
            let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
            for glob in &sifting.globs {
                builder.add(glob)?;
            }
            globs = Some(builder.build()?);
        }
        if !sifting.types.is_empty() {
            let mut builder = known_types();
            for name in &sifting.types {
                builder.select(name);
            }
            types = Some(builder.build()?);
        }
        Ok(Self {
            names: Arc::new(names),
            globs,
            types,
        })
    }
}

fn known_types() -> TypesBuilder {
    let mut types = TypesBuilder::new();
    types.add_defaults();
    types
}

/// A line for each type, with its globs.
pub(crate) fn type_list() -> String {
    let types = known_types().definitions();
    String::from_iter(
        (types.iter()).map(|it| format!("{}: {}\n", it.name(), it.globs().join(", "))),
    )
}

fn glob_set<'a>(globs: impl Iterator<Item = &'a str>) -> Result<GlobSet, SiftError> {
    let mut set = GlobSetBuilder::new();
    for glob in globs {
        set.add(GlobBuilder::new(glob).allow_unclosed_class(true).build()?);
    }
    Ok(set.build()?)
}

/// grep's globs.
pub(super) struct Names {
    files: GlobSet,
    /// For each of those, whether it includes or excludes.
    includes: Vec<bool>,
    directories: GlobSet,
}

impl Names {
    /// Within a tree, only the last part of a path is matched.
    pub fn admit_in_tree(&self, path: &Path, is_directory: bool) -> bool {
        let name = || path.file_name().map(Path::new);
        match is_directory {
            true => self.directories.is_empty() || self.admit_directory(name().into_iter()),
            false => self.files.is_empty() || self.admit_file(name().into_iter()),
        }
    }

    /// Of an operand, so is all of it and whatever follows any of its slashes.
    pub fn admit_operand(&self, path: &Path, is_directory: impl FnOnce() -> bool) -> bool {
        if self.files.is_empty() && self.directories.is_empty() {
            return true;
        }
        let text = path.to_string_lossy();
        let text = text.trim_end_matches(is_separator);
        let starts = text.match_indices(is_separator).map(|(at, _)| at + 1);
        let names = [0].into_iter().chain(starts);
        let names = names.map(|start| Path::new(&text[start..]));
        match is_directory() {
            true => self.admit_directory(names),
            false => self.admit_file(names),
        }
    }

    fn admit_directory<'a>(&self, mut names: impl Iterator<Item = &'a Path>) -> bool {
        !names.any(|name| self.directories.is_match(name))
    }

    /// The last glob that matches decides. If none does, the file is left out if the first includes.
    fn admit_file<'a>(&self, names: impl Iterator<Item = &'a Path>) -> bool {
        match names.flat_map(|name| self.files.matches(name)).max() {
            Some(last) => self.includes[last],
            None => self.includes.first() != Some(&true),
        }
    }
}
