//! Reading a part of what a pipe holds, without losing the rest of a packet.
//!
//! A `read` that ends within a packet drops the rest of it, so it is safe only with room for all that
//! the pipe holds. But emptying a large pipe at once makes its two ends wait for each other. On Linux,
//! `vmsplice` copies from a pipe as `read` does, and pays no heed to packets.

use std::fs::File;
use std::io;

/// A pipe from which any amount can be read.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(crate) struct BytePipe<'a>(&'a File);

#[cfg(target_os = "linux")]
impl<'a> BytePipe<'a> {
    pub fn of(file: &'a File) -> Option<Self> {
        use rustix::fs::{OFlags, fcntl_getfl};
        use std::sync::LazyLock;

        static KEEPS_PACKETS: LazyLock<bool> = LazyLock::new(|| keeps_packets().unwrap_or(false));
        rustix::pipe::fcntl_getpipe_size(file).ok()?;
        // On an end that is open for writing too, `vmsplice` would write.
        let is_read_only = fcntl_getfl(file).ok()? & OFlags::RWMODE == OFlags::RDONLY;
        (is_read_only && *KEEPS_PACKETS).then_some(Self(file))
    }

    pub fn read(self, buffer: &mut [u8]) -> io::Result<usize> {
        use rustix::pipe::{IoSliceRaw, SpliceFlags, vmsplice};

        let room = [IoSliceRaw::from_slice_mut(buffer)];
        // SAFETY: the pipe is open only for reading, so the call fills `buffer` and keeps no hold on it.
        Ok(unsafe { vmsplice(self.0, &room, SpliceFlags::empty()) }?)
    }
}

/// No manual promises it, and a sandbox may refuse the call, so it is tried on a packet of our own.
#[cfg(target_os = "linux")]
fn keeps_packets() -> io::Result<bool> {
    use rustix::pipe::{PipeFlags, pipe_with};

    let (reader, writer) = pipe_with(PipeFlags::DIRECT | PipeFlags::CLOEXEC)?;
    rustix::io::write(writer, b"ab")?;
    let reader = File::from(reader);
    let mut bytes = [0; 2];
    for byte in bytes.chunks_mut(1) {
        BytePipe(&reader).read(byte)?;
    }
    Ok(&bytes == b"ab")
}

#[cfg(not(target_os = "linux"))]
impl<'a> BytePipe<'a> {
    pub fn of(_: &'a File) -> Option<Self> {
        None
    }

    pub fn read(self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
