//! Telling binary files from text, by a NUL near the start.

use std::fs::File;
use std::io::{self, Cursor, Read};

use memchr::memchr;

use super::decode::Reader;
use super::source::Pause;
use crate::system;

pub(super) const TESTED_BYTES: usize = 8 << 10;

/// Gives the reader back with all its bytes still to be read, unless they are binary. Input that is live
/// is judged by what has come so far.
pub(super) fn unless_binary(mut reader: Reader<'_>) -> Option<Reader<'_>> {
    let (mut head, mut length) = (vec![0; TESTED_BYTES], 0);
    let rest: Reader = loop {
        match reader.read(&mut head[length..]) {
            Ok(0) => break Box::new(io::empty()),
            Ok(count) if length + count < TESTED_BYTES => length += count,
            Ok(count) => {
                length += count;
                break reader;
            }
            Err(error) => match Pause::of(&error) {
                Some(Pause::Long) if length > 0 => break Box::new(Late(Some(error)).chain(reader)),
                Some(_) => {}
                None => break Box::new(Late(Some(error))),
            },
        }
    };
    head.truncate(length);
    (memchr(0, &head).is_none()).then(|| Box::new(Cursor::new(head).chain(rest)) as Reader)
}

/// The same test on the bytes of a file that we cannot decode.
pub(super) fn is_binary(file: &File) -> bool {
    let mut head = [0; TESTED_BYTES];
    system::read_at(file, &mut head, 0).is_ok_and(|length| head[..length].contains(&0))
}

/// An error that is passed on after the bytes before it.
struct Late(Option<io::Error>);

impl Read for Late {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
