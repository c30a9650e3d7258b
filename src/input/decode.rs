//! Files as people save them: compressed, with byte-order marks, in other encodings.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};
use memchr::{memchr, memchr2};

use super::compressed::Members;
use super::error::InputError;
use super::head::Head;
use super::marks::{LONGEST_MARK, Mark, UTF8_MARK, mark_of};
use super::options::Options;
use super::source::{Kind, Pause, Source};
use crate::limits::Size;

/// An input as UTF-8, or as bytes that are taken for it.
pub(super) struct Text<'a> {
    pub reader: Head<'a>,
    /// The length of the mark that was skipped.
    pub skipped: usize,
    /// Whether the bytes are those of the file.
    pub is_verbatim: bool,
    /// Whether a byte-order mark named the encoding.
    has_mark: bool,
}

impl<'a> Text<'a> {
    pub fn open(
        source: impl Read + Send + 'a,
        options: &Options,
        terminator: u8,
    ) -> Result<Self, InputError> {
        let mut text = Self {
            reader: Head::new(source),
            skipped: 0,
            is_verbatim: true,
            has_mark: false,
        };
        let mut mark = if options.decoding.as_is {
            None
        } else {
            text.sniff(terminator)?
        };
        if let Some(Mark::Compressed(format)) = mark {
            text.reader = Head::new(Members::new(text.reader, format, options));
            text.is_verbatim = false;
            mark = text.sniff(terminator)?;
            if let Some(Mark::Compressed(inner)) = mark {
                return Err(InputError::Unsupported {
                    format: format!("{} within {}", inner.name, format.name),
                    command: format.command,
                });
            }
        }
        text.has_mark = mark.is_some();
        let encoding = match mark {
            Some(Mark::Utf16(encoding)) => Some(encoding),
            Some(Mark::Utf8) => {
                text.reader.read_exact(&mut [0; UTF8_MARK.len()])?;
                text.skipped = UTF8_MARK.len();
                None
            }
            _ => options.decoding.encoding.filter(|&named| named != UTF_8),
        };
        if let Some(encoding) = encoding {
            text.reader = Head::new(Transcoder {
                source: BufReader::with_capacity(options.decoder_bytes, text.reader),
                decoder: Some(encoding.new_decoder_with_bom_removal()),
                decoded: Cursor::default(),
            });
            text.is_verbatim = false;
        }
        Ok(text)
    }

    /// It stops looking at a terminator, so it delays no line.
    fn sniff(&mut self, terminator: u8) -> Result<Option<Mark>, InputError> {
        let is_enough = |head: &[u8], _| head.len() >= LONGEST_MARK || head.contains(&terminator);
        mark_of(self.reader.look(is_enough))
    }

    /// Whether it has a NUL near its start. Input that is live is judged by what has come so far.
    pub fn is_binary(&mut self) -> bool {
        let head = (self.reader).look(|head, has_paused| has_paused && !head.is_empty());
        memchr(0, head).is_some()
    }
}

/// All of a file that describes a language, with the same care as for any input. `encoding` applies
/// only if it is not UTF-8, since a list is often saved by other means than the input that it is used on.
pub(crate) fn read_whole(
    file: &File,
    encoding: Option<&'static Encoding>,
    memory: Size,
) -> Result<Vec<u8>, InputError> {
    let options = Options {
        longest_line: memory,
        ..Options::default()
    };
    let source = Source::new(file, Kind::of(file.metadata()), &options);
    let text = Text::open(source, &options, b'\n')?;
    let mut reader = text.reader.take((memory.0 as u64).saturating_add(1));
    let mut bytes = Vec::new();
    while let Err(error) = reader.read_to_end(&mut bytes) {
        if Pause::of(&error).is_none() {
            return Err(error.into());
        }
    }
    memory.hold(bytes.len(), "the file")?;
    if let Some(encoding) = encoding
        && encoding != UTF_8
        && !text.has_mark
        && !seems_utf8(&bytes, encoding)
    {
        bytes = encoding
            .decode_without_bom_handling(&bytes)
            .0
            .into_owned()
            .into();
        memory.hold(bytes.len(), "the file")?;
    }
    Ok(bytes)
}

/// Text in UTF-16 or ISO-2022-JP can be valid UTF-8 too, but its NULs or escapes give it away.
fn seems_utf8(bytes: &[u8], other: &'static Encoding) -> bool {
    str::from_utf8(bytes).is_ok()
        && (other.is_ascii_compatible() || memchr2(0, 0x1B, bytes).is_none())
}

/// Decodes what one read brings, so it holds no line back.
struct Transcoder<R> {
    source: R,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.source.fill_buf()?;
            let has_ended = bytes.is_empty();
            let decoded = self.decoded.get_mut();
            decoded.resize(
                decoder
                    .max_utf8_buffer_length(bytes.len())
                    .ok_or(io::ErrorKind::OutOfMemory)?,
                0,
            );
            let (_, taken, written, _) = decoder.decode_to_utf8(bytes, decoded, has_ended);
            decoded.truncate(written);
            self.decoded.set_position(0);
            self.source.consume(taken);
            self.decoder.take_if(|_| has_ended);
        }
        self.decoded.read(buffer)
    }
}
