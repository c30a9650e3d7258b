//! Zstandard, by libzstd, which is faster than ruzstd.

use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode::{
    ZSTD_error_dictionary_wrong, ZSTD_error_memory_allocation,
};
use zstd::zstd_safe::{
    DCtx, DParameter, ErrorCode, InBuffer, OutBuffer, get_error_name, is_error_kind,
};

use super::decoder::{Decoder, Fault, Format, Magic, Member, Packed, Step};
use crate::limits::Size;

/// The most that libzstd can do. Unless told, it stops at 27.
const WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };

pub(super) static ZSTD: Format = Format {
    name: "zstd",
    command: "zstd -dc",
    window: "the zstd window",
    magics: &[Magic::exactly(b"\x28\xB5\x2F\xFD")],
    start: |memory| {
        let mut context = DCtx::try_create().ok_or(Fault::OutOfMemory)?;
        context
            .set_parameter(DParameter::WindowLogMax(WINDOW_BITS))
            .map_err(fault_of)?;
        Ok(Box::new(Zstd { context, memory }))
    },
};

struct Zstd {
    context: DCtx<'static>,
    memory: Size,
}

impl Zstd {
    fn call(&mut self, packed: &[u8], room: &mut [u8]) -> Step {
        let (mut input, mut output) = (InBuffer::around(packed), OutBuffer::around(room));
        let outcome = match self.context.decompress_stream(&mut output, &mut input) {
            Ok(0) => Ok(Member::Ended),
            Ok(_) => Ok(Member::GoesOn),
            Err(code) => Err(fault_of(code)),
        };
        Step {
            taken: input.pos(),
            written: output.pos(),
            outcome,
        }
    }
}

impl Decoder for Zstd {
    /// A call that fails does not say what it wrote. So one without room decodes a block into the
    /// window, and one without input, which cannot fail, copies it out.
    fn step(&mut self, packed: Packed, room: &mut [u8]) -> Step {
        let decoding = self.call(packed.bytes, &mut []);
        match decoding.outcome {
            Ok(Member::GoesOn) => Step {
                taken: decoding.taken,
                ..self.call(&[], room)
            },
            _ => decoding,
        }
    }

    fn longest_text(&self) -> Option<u64> {
        (self.context.sizeof() > self.memory.0).then_some(self.memory.0 as u64)
    }
}

fn fault_of(code: ErrorCode) -> Fault {
    if is_error_kind(code, ZSTD_error_memory_allocation) {
        Fault::OutOfMemory
    } else if is_error_kind(code, ZSTD_error_dictionary_wrong) {
        Fault::NeedsDictionary
    } else {
        Fault::Damaged(get_error_name(code).to_lowercase())
    }
}
