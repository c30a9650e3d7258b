//! Opening what a walk has found, even by a path that is longer than the system takes at once.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    File,
    Directory,
    Link,
    Other,
}

/// Opening a pipe would wait for its writer. To a regular file it makes no difference.
#[cfg(unix)]
pub(crate) fn open_without_waiting(path: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open, openat};
    use std::os::unix::ffi::OsStrExt;

    /// macOS takes 1,024 bytes, and Linux four times as many.
    const LONGEST_PART: usize = 1_000;
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOCTTY;
    match open(path, flags, Mode::empty()) {
        Err(rustix::io::Errno::NAMETOOLONG) => {}
        file => return Ok(file?.into()),
    }
    let (mut rest, mut file) = (path.as_os_str().as_bytes(), None);
    while !rest.is_empty() {
        let slash = (rest.get(..LONGEST_PART)).and_then(|it| memchr::memrchr(b'/', it));
        let part;
        (part, rest) = rest.split_at(slash.map_or(rest.len(), |slash| slash + 1));
        file = Some(match file {
            None => open(part, flags, Mode::empty())?,
            Some(directory) => openat(directory, part, flags, Mode::empty())?,
        });
    }
    Ok(file.ok_or(io::ErrorKind::NotFound)?.into())
}

#[cfg(not(unix))]
pub(crate) fn open_without_waiting(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// For a path that the standard library has refused for its length.
#[cfg(unix)]
pub(crate) fn list_directory(path: &Path) -> io::Result<Vec<(OsString, Listed)>> {
    use rustix::fs::{AtFlags, Dir, FileType, statat};
    use std::os::unix::ffi::OsStringExt;

    let (mut directory, mut names) = (Dir::new(open_without_waiting(path)?)?, Vec::new());
    while let Some(entry) = directory.read().transpose()? {
        let name = entry.file_name();
        if matches!(name.to_bytes(), b"." | b"..") {
            continue;
        }
        let kind = match entry.file_type() {
            FileType::Unknown => {
                let status = statat(directory.fd()?, name, AtFlags::SYMLINK_NOFOLLOW)?;
                FileType::from_raw_mode(status.st_mode)
            }
            kind => kind,
        };
        let kind = match kind {
            FileType::RegularFile => Listed::File,
            FileType::Directory => Listed::Directory,
            FileType::Symlink => Listed::Link,
            _ => Listed::Other,
        };
        names.push((OsString::from_vec(name.to_bytes().into()), kind));
    }
    Ok(names)
}

/// There it has no such limit.
#[cfg(not(unix))]
pub(crate) fn list_directory(_: &Path) -> io::Result<Vec<(OsString, Listed)>> {
    Err(io::ErrorKind::InvalidFilename.into())
}
