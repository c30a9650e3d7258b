//! Reaching what a walk has found, even by a path that is longer than the system takes at once.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code))]
pub(crate) enum FileKind {
    File,
    Directory,
    Link,
    Other,
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsString;
    use std::fs::File;
    use std::io;
    use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
    use std::os::unix::ffi::{OsStrExt, OsStringExt};
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Dir, FileType, Mode, OFlags, openat, statat};
    use rustix::io::Errno;

    use super::FileKind;

    /// macOS takes 1,024 bytes, and Linux four times as many.
    const LONGEST_PART: usize = 1_000;
    /// Linux can pass through a directory that it may not list.
    #[cfg(target_os = "linux")]
    const PASSING: OFlags = OFlags::PATH;
    #[cfg(not(target_os = "linux"))]
    const PASSING: OFlags = OFlags::RDONLY;

    /// Makes the `call` with the whole path, or if that is too long, with its end and a directory on the way.
    fn reach<T>(
        path: &Path,
        call: impl Fn(BorrowedFd, &[u8]) -> rustix::io::Result<T>,
    ) -> io::Result<T> {
        let mut rest = path.as_os_str().as_bytes();
        match call(CWD, rest) {
            Err(Errno::NAMETOOLONG) => {}
            result => return Ok(result?),
        }
        let mut directory: Option<OwnedFd> = None;
        loop {
            let from = directory.as_ref().map_or(CWD, AsFd::as_fd);
            let slash = (rest.get(..LONGEST_PART)).and_then(|it| memchr::memrchr(b'/', it));
            let Some(slash) = slash else {
                return Ok(call(from, rest)?);
            };
            let flags = PASSING | OFlags::DIRECTORY | OFlags::CLOEXEC;
            directory = Some(openat(from, &rest[..=slash], flags, Mode::empty())?);
            // After a doubled slash the rest would start at the root.
            rest = &rest[slash..];
            while let [b'/', after @ ..] = rest {
                rest = after;
            }
        }
    }

    /// Opening a pipe would wait for its writer. To a regular file it makes no difference.
    pub(crate) fn open_without_waiting(path: &Path) -> io::Result<File> {
        let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOCTTY;
        reach(path, |from, rest| openat(from, rest, flags, Mode::empty())).map(File::from)
    }

    pub(crate) fn file_kind(path: &Path, follows_link: bool) -> io::Result<FileKind> {
        let mut flags = AtFlags::empty();
        flags.set(AtFlags::SYMLINK_NOFOLLOW, !follows_link);
        let status = reach(path, |from, rest| statat(from, rest, flags))?;
        Ok(match FileType::from_raw_mode(status.st_mode) {
            FileType::RegularFile => FileKind::File,
            FileType::Directory => FileKind::Directory,
            FileType::Symlink => FileKind::Link,
            _ => FileKind::Other,
        })
    }

    pub(crate) fn list_directory(path: &Path) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for entry in Dir::new(open_without_waiting(path)?)? {
            let name = entry?.file_name().to_bytes().to_vec();
            if !matches!(&*name, b"." | b"..") {
                names.push(OsString::from_vec(name));
            }
        }
        Ok(names)
    }
}

#[cfg(unix)]
pub(crate) use unix::*;

/// On Windows the standard library takes paths of any length, so one that it refused is not valid.
#[cfg(not(unix))]
mod other {
    use std::ffi::OsString;
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(crate) fn open_without_waiting(path: &Path) -> io::Result<File> {
        File::open(path)
    }

    pub(crate) fn file_kind(_: &Path, _: bool) -> io::Result<super::FileKind> {
        Err(io::ErrorKind::InvalidFilename.into())
    }

    pub(crate) fn list_directory(_: &Path) -> io::Result<Vec<OsString>> {
        Err(io::ErrorKind::InvalidFilename.into())
    }
}

#[cfg(not(unix))]
pub(crate) use other::*;
