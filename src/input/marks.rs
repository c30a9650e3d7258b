//! What the first bytes of a file say about the rest: byte-order marks and magic numbers.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::compressed::{Format, format_of};
use super::error::InputError;

/// No mark is longer.
pub(super) const LONGEST_MARK: usize = 13;
pub(super) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Utf8,
    Utf16(&'static Encoding),
    Compressed(&'static Format),
}

/// A format that we cannot decode is an error. Each is known by bytes that no text begins with.
pub(super) fn mark_of(head: &[u8]) -> Result<Option<Mark>, InputError> {
    let is = |magic: &[u8]| head.starts_with(magic);
    let (format, command) = match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => ("UTF-32", "iconv -f UTF-32 -t UTF-8"),
        _ if is(UTF8_MARK) => return Ok(Some(Mark::Utf8)),
        [0xFF, 0xFE, ..] => return Ok(Some(Mark::Utf16(UTF_16LE))),
        [0xFE, 0xFF, ..] => return Ok(Some(Mark::Utf16(UTF_16BE))),
        [0x1F, 0x9D, ..] => ("data from compress", "gzip -dc"),
        [0x1F, 0x1E, ..] => ("data from pack", "gzip -dc"),
        [0x1F, 0xA0, ..] => ("lzh data", "gzip -dc"),
        [0x22..=0x27, 0xB5, 0x2F, 0xFD, ..] => ("zstd data from before version 0.8", "zstd -dc"),
        // The block size follows. The tool sets it in whole MiB.
        [b'B', b'Z', b'3', b'v', b'1', 0, 0, ..] => ("bzip3 data", "bzip3 -dc"),
        _ if is(b"LZIP\x01") => ("lzip data", "lzip -dc"),
        _ if is(b"\x89LZO\0") => ("lzop data", "lzop -dc"),
        _ if is(b"\xFF\x06\0\0sNaPpY") => ("snappy data", "snzip -dc"),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => {
            ("a zip archive", "unzip -p")
        }
        _ if is(b"7z\xBC\xAF\x27\x1C") => ("a 7z archive", "7z e -so"),
        _ if is(b"Rar!\x1A\x07") => ("a rar archive", "unrar p"),
        _ => return Ok(format_of(head).map(Mark::Compressed)),
    };
    Err(InputError::Unsupported {
        format: format.to_owned(),
        command,
    })
}
