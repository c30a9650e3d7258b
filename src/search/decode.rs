//! Files as people save them: compressed, with byte-order marks, in other encodings.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};
use flate2::bufread::MultiGzDecoder;
use thiserror::Error;

use super::source::{Pause, Source};
use crate::limits::{LimitError, Size};

const BUFFER_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoding {
    pub encoding: Option<&'static Encoding>,
    /// Whether the first bytes are text like any others.
    pub as_is: bool,
}

/// Why an input was not read to its end.
#[derive(Debug, Error)]
pub(crate) enum InputError {
    #[error("{}", crate::system::describe(.0))]
    Read(#[from] io::Error),
    #[error(
        "this is {format}, which is not read; pipe it through '{command}', or pass --text for its bytes"
    )]
    Unsupported {
        format: &'static str,
        command: &'static str,
    },
    #[error(transparent)]
    Limit(#[from] LimitError),
}

#[derive(Clone, Copy)]
enum Mark {
    Utf8,
    Utf16(&'static Encoding),
    Gzip,
    Unsupported(&'static str, &'static str),
}

/// In these, `?` is any digit. None holds a line end, so waiting for the rest of one delays no line.
static MARKS: [(&[u8], Mark); 11] = [
    (
        b"\xFF\xFE\0\0",
        Mark::Unsupported("UTF-32", "iconv -f UTF-32 -t UTF-8"),
    ),
    (
        b"\0\0\xFE\xFF",
        Mark::Unsupported("UTF-32", "iconv -f UTF-32 -t UTF-8"),
    ),
    (b"\xEF\xBB\xBF", Mark::Utf8),
    (b"\xFF\xFE", Mark::Utf16(UTF_16LE)),
    (b"\xFE\xFF", Mark::Utf16(UTF_16BE)),
    (b"\x1F\x8B", Mark::Gzip),
    (
        b"PK\x03\x04",
        Mark::Unsupported("a zip archive", "unzip -p"),
    ),
    (
        b"PK\x05\x06",
        Mark::Unsupported("a zip archive", "unzip -p"),
    ),
    (
        b"\x28\xB5\x2F\xFD",
        Mark::Unsupported("zstd data", "zstd -dc"),
    ),
    (b"\xFD7zXZ\0", Mark::Unsupported("xz data", "xz -dc")),
    (b"BZh?1AY&SY", Mark::Unsupported("bzip2 data", "bzip2 -dc")),
];

type Reader<'a> = Box<dyn Read + Send + 'a>;

/// An input as UTF-8, or as bytes that are taken for it.
pub(super) struct Text<'a> {
    pub reader: Reader<'a>,
    /// The length of the mark that was skipped.
    pub skipped: usize,
    /// Whether the bytes are those of the file.
    pub is_verbatim: bool,
}

impl<'a> Text<'a> {
    pub fn open(
        source: impl Read + Send + 'a,
        decoding: Decoding,
        terminator: u8,
    ) -> Result<Self, InputError> {
        let mut text = Self {
            reader: Box::new(source),
            skipped: 0,
            is_verbatim: true,
        };
        let mut mark = if decoding.as_is {
            None
        } else {
            text.sniff(terminator)?
        };
        if let Some(Mark::Gzip) = mark {
            text.reader = Box::new(Gunzip(MultiGzDecoder::new(BufReader::with_capacity(
                BUFFER_BYTES,
                text.reader,
            ))));
            text.is_verbatim = false;
            mark = text.sniff(terminator)?;
        }
        let encoding = match mark {
            Some(Mark::Unsupported(format, command)) => {
                return Err(InputError::Unsupported { format, command });
            }
            Some(Mark::Gzip) => {
                return Err(InputError::Unsupported {
                    format: "gzip within gzip",
                    command: "gzip -dc",
                });
            }
            Some(Mark::Utf16(encoding)) => Some(encoding),
            Some(Mark::Utf8) => {
                text.reader.read_exact(&mut [0; 3])?;
                text.skipped = 3;
                None
            }
            None => decoding
                .encoding
                .filter(|&encoding| encoding != encoding_rs::UTF_8),
        };
        if let Some(encoding) = encoding {
            let (source, decoder) = (
                BufReader::with_capacity(BUFFER_BYTES, text.reader),
                Some(encoding.new_decoder_with_bom_removal()),
            );
            text = Self {
                reader: Box::new(Transcoder {
                    source,
                    decoder,
                    decoded: Cursor::default(),
                }),
                skipped: 0,
                is_verbatim: false,
            };
        }
        Ok(text)
    }

    /// Looks at the first bytes, and leaves them to be read.
    fn sniff(&mut self, terminator: u8) -> Result<Option<Mark>, InputError> {
        let (mut head, mut has_ended) = (Vec::new(), false);
        let fits = |mark: &[u8], head: &[u8]| {
            mark.iter()
                .zip(head)
                .all(|(&wanted, &byte)| wanted == byte || (wanted == b'?' && byte.is_ascii_digit()))
        };
        let is_open = |head: &[u8]| {
            MARKS
                .iter()
                .any(|(mark, _)| mark.len() > head.len() && fits(mark, head))
        };
        while !has_ended && is_open(&head) && !head.contains(&terminator) {
            let mut buffer = [0; 4096];
            match self.reader.read(&mut buffer) {
                Ok(0) => has_ended = true,
                Ok(count) => head.extend(&buffer[..count]),
                Err(error) if Pause::of(&error).is_some() => {}
                Err(error) => return Err(error.into()),
            }
        }
        let mark = MARKS
            .iter()
            .find(|(mark, _)| mark.len() <= head.len() && fits(mark, &head))
            .map(|&(_, mark)| mark);
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        // A terminal reports its end only once.
        self.reader = if has_ended {
            Box::new(Cursor::new(head))
        } else {
            Box::new(Cursor::new(head).chain(rest))
        };
        Ok(mark)
    }
}

/// All of a file that describes a language, with the same care as for any input.
pub(crate) fn read_whole(file: &File, memory: Size) -> Result<Vec<u8>, InputError> {
    let mut reader = Text::open(Source::new(file, false), Decoding::default(), b'\n')?
        .reader
        .take((memory.0 as u64).saturating_add(1));
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    memory.hold(bytes.len(), "the file")?;
    Ok(bytes)
}

/// Says in plain words what is wrong with a gzip stream.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is truncated"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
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
                    .unwrap_or(BUFFER_BYTES),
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
