//! What the loop over members needs of a format. A member is what zstd and lz4 call a frame, and xz
//! and bzip2 a stream.

use crate::limits::Size;

pub(in crate::input) struct Format {
    pub name: &'static str,
    /// The command that decompresses it.
    pub command: &'static str,
    /// Its window, as a message about memory calls it.
    pub(super) window: &'static str,
    pub(super) magics: &'static [Magic],
    /// Makes the decoder of one member, under this limit.
    pub(super) start: fn(Size) -> Result<Box<dyn Decoder>, Fault>,
}

/// The start of a member. No text begins with it.
pub(super) struct Magic {
    pub bytes: &'static [u8],
    /// The bits of the first bytes that may have any value.
    pub free_bits: &'static [u8],
}

impl Magic {
    pub const fn exactly(bytes: &'static [u8]) -> Self {
        Self {
            bytes,
            free_bits: &[],
        }
    }

    /// Whether the two are the same as far as both go.
    pub fn agrees_with(&self, head: &[u8]) -> bool {
        let free_bits = self.free_bits.iter().chain(std::iter::repeat(&0));
        let mut bytes = self.bytes.iter().zip(head).zip(free_bits);
        bytes.all(|((wanted, found), free)| wanted | free == found | free)
    }

    pub fn begins(&self, head: &[u8]) -> bool {
        self.agrees_with(head) && head.len() >= self.bytes.len()
    }
}

/// The input that has come and is not yet taken.
#[derive(Clone, Copy)]
pub(super) struct Packed<'a> {
    pub bytes: &'a [u8],
    /// Whether no more will come.
    pub is_all: bool,
}

pub(super) trait Decoder: Send {
    /// Decodes some of `packed` into `room`, which is not empty. The first call sees the whole magic.
    /// To take and write nothing is to ask for more input, so it must then have no text left to give.
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step;

    /// If the whole window would pass the limit, how much of the member's text fits within it.
    ///
    /// A window takes up memory only as text fills it. That matters, since `echo a | xz` asks for 8 MiB.
    fn longest_text(&self) -> Option<u64> {
        None
    }
}

/// The counts hold even if it failed.
pub(super) struct Step {
    pub taken: usize,
    pub written: usize,
    pub outcome: Result<Member, Fault>,
}

impl Step {
    pub fn without_text(taken: usize, outcome: Result<Member, Fault>) -> Self {
        Self {
            taken,
            written: 0,
            outcome,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Member {
    GoesOn,
    Ended,
}

#[derive(Clone)]
pub(super) enum Fault {
    Truncated,
    Damaged(String),
    NeedsDictionary,
    OverLimit,
    OutOfMemory,
}

impl Fault {
    pub fn damaged(cause: &str) -> Self {
        Self::Damaged(cause.to_owned())
    }
}
