//! Files, where operating systems differ. Each call has a portable path.

use std::fs::File;
use std::io;
use std::time::Duration;

/// Standard input and output without the standard library's buffers. They share their offsets.
#[cfg(unix)]
pub(crate) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(unix)]
pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(windows)]
pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Direction {
    Read,
    Write,
}

/// Waits until `file` can be used without blocking, for at most `patience`. False if it cannot, or
/// if there is no way to know.
#[cfg(unix)]
pub(crate) fn is_ready(file: &File, direction: Direction, patience: Option<Duration>) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};
    let flags = match direction {
        Direction::Read => PollFlags::IN,
        Direction::Write => PollFlags::OUT,
    };
    let (mut files, timeout) = (
        [PollFd::new(file, flags)],
        patience.and_then(|patience| patience.try_into().ok()),
    );
    poll(&mut files, timeout.as_ref()) == Ok(1) && !files[0].revents().contains(PollFlags::NVAL)
}

#[cfg(not(unix))]
pub(crate) fn is_ready(_: &File, _: Direction, _: Option<Duration>) -> bool {
    false
}

pub(crate) fn wait_for(file: &File, direction: Direction) {
    is_ready(file, direction, None);
}

/// Has the pages of `buffer` mapped by one call instead of by a fault for each.
#[cfg(target_os = "linux")]
pub(crate) fn populate(buffer: &mut [u8]) {
    // SAFETY: this advice changes no byte. If the buffer does not start a page, it is refused.
    let _ = unsafe {
        rustix::mm::madvise(
            buffer.as_mut_ptr().cast(),
            buffer.len(),
            rustix::mm::Advice::LinuxPopulateWrite,
        )
    };
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn populate(_: &mut [u8]) {}

/// An error as the system words it, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned()
}
