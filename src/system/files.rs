//! Files, where operating systems differ. Each call has a portable path.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::ops::Range;
#[cfg(unix)]
use std::os::fd::AsFd as Stream;
#[cfg(windows)]
use std::os::windows::io::AsHandle as Stream;
use std::time::Duration;

/// Standard input and output without the standard library's buffers. They share their offsets.
#[cfg(unix)]
pub(crate) fn unbuffered(stream: impl Stream) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn unbuffered(stream: impl Stream) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// How many more files can be open at once, up to `wanted`. Only trying tells how many were inherited.
pub(crate) fn free_descriptors(wanted: usize) -> usize {
    Vec::from_iter((0..wanted).map_while(|_| unbuffered(io::stdout()).ok())).len()
}

/// Which regular file one is, under whatever name.
#[derive(PartialEq, Eq)]
pub(crate) struct FileId(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] same_file::Handle);

impl FileId {
    #[cfg(unix)]
    pub fn of(_: &File, metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        (metadata.is_file()).then(|| Self([metadata.dev(), metadata.ino()]))
    }

    #[cfg(not(unix))]
    pub fn of(file: &File, metadata: &Metadata) -> Option<Self> {
        let file = metadata.is_file().then(|| file.try_clone().ok())??;
        same_file::Handle::from_file(file).ok().map(Self)
    }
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
pub(crate) fn is_ready(
    file: &impl Stream,
    direction: Direction,
    patience: Option<Duration>,
) -> bool {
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
pub(crate) fn is_ready(_: &impl Stream, _: Direction, _: Option<Duration>) -> bool {
    false
}

/// Repeats a read or a write until it is neither interrupted nor put off.
pub(crate) fn patiently<S: Stream>(
    mut stream: S,
    direction: Direction,
    mut transfer: impl FnMut(&mut S) -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match transfer(&mut stream) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // Whoever shares the file has made it non-blocking.
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                is_ready(&stream, direction, None);
            }
            result => return result,
        }
    }
}

pub(crate) fn write_patiently(mut stream: impl Stream + Write, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match patiently(&mut stream, Direction::Write, |stream| stream.write(bytes))? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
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

/// Asks for huge pages at these addresses, and for what they grow into. The faults of small pages take
/// several times as long as reading into them.
#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages(addresses: Range<usize>) {
    // All pages that it touches: advice for a part of a mapping would split it, and stop it growing.
    let start = addresses.start - addresses.start % rustix::param::page_size();
    let (start, length) = (
        std::ptr::without_provenance_mut(start),
        addresses.end - start,
    );
    // SAFETY: this advice changes no byte.
    let _ = unsafe { rustix::mm::madvise(start, length, rustix::mm::Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages(_: Range<usize>) {}

/// An error as the system words it, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned()
}
