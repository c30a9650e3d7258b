//! Every format gives the text that was packed, or all of it before a fault, however it is read.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

use fastrand::Rng;
use liblzma::stream::{Check, LzmaOptions, Stream};
use liblzma::write::XzEncoder;
use lz4_flex::frame::{BlockMode, BlockSize, FrameEncoder, FrameInfo};

use super::{Members, format_of, lz4_block};
use crate::input::tests::{Trickle, file_of, lowered, take, take_file, trickled};
use crate::input::{Options, Pause};
use crate::limits::Size;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Gzip,
    Zstd,
    Xz,
    Lzma,
    Bzip2,
    Lz4,
    LegacyLz4,
}

const KINDS: &[Kind] = &[
    Kind::Gzip,
    Kind::Zstd,
    Kind::Xz,
    Kind::Lzma,
    Kind::Bzip2,
    Kind::Lz4,
    Kind::LegacyLz4,
];

/// Lets a test see how much an encoder has written.
#[derive(Clone, Default)]
struct Shared(Rc<RefCell<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes a block of each write.
struct LegacyLz4(Shared);

impl Write for LegacyLz4 {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let block = lz4_flex::block::compress(text);
        self.0.write_all(&(block.len() as u32).to_le_bytes())?;
        self.0.write_all(&block)?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Kind {
    fn name(self) -> String {
        format!("{self:?}").replace("Legacy", "").to_lowercase()
    }

    /// Whether all that was written before a flush can be decoded without what follows.
    fn can_flush(self) -> bool {
        !matches!(self, Self::Lzma | Self::Bzip2)
    }

    fn has_checksum(self) -> bool {
        !matches!(self, Self::Lzma | Self::LegacyLz4)
    }

    /// It ends the member when it is dropped. Its window is 100,000 bytes or more.
    fn encoder(self, out: Shared, length: usize, rng: &mut Rng) -> Box<dyn Write> {
        match self {
            Self::Gzip => {
                let level = flate2::Compression::new(rng.u32(..3));
                Box::new(flate2::write::GzEncoder::new(out, level))
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(out, 1).unwrap();
                encoder.include_checksum(true).unwrap();
                let length = rng.bool().then_some(length as u64);
                encoder.set_pledged_src_size(length).unwrap();
                Box::new(encoder.auto_finish())
            }
            Self::Xz => {
                let check = rng.choice([Check::Crc32, Check::Crc64, Check::Sha256]);
                let stream = Stream::new_easy_encoder(0, check.unwrap()).unwrap();
                Box::new(XzEncoder::new_stream(out, stream).auto_finish())
            }
            Self::Lzma => {
                let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap());
                Box::new(XzEncoder::new_stream(out, stream.unwrap()).auto_finish())
            }
            Self::Bzip2 => {
                let level = bzip2::Compression::fast();
                Box::new(bzip2::write::BzEncoder::new(out, level))
            }
            Self::Lz4 => {
                let has_block_checksums = rng.bool();
                let modes = [BlockMode::Linked, BlockMode::Independent];
                let info = FrameInfo::new()
                    .block_size(BlockSize::Max256KB)
                    .block_mode(rng.choice(modes).unwrap())
                    .block_checksums(has_block_checksums)
                    .content_checksum(!has_block_checksums || rng.bool())
                    .content_size(rng.bool().then_some(length as u64));
                Box::new(FrameEncoder::with_frame_info(info, out).auto_finish())
            }
            Self::LegacyLz4 => {
                out.0.borrow_mut().extend(b"\x02\x21\x4C\x18");
                Box::new(LegacyLz4(out))
            }
        }
    }

    /// Now and then a skippable frame, if the format has them.
    fn filler(self, rng: &mut Rng) -> Vec<u8> {
        let length = rng.u8(..20);
        match rng.usize(..3) {
            0 if matches!(self, Self::Zstd | Self::Lz4 | Self::LegacyLz4) => {
                let header = [rng.u8(0x50..=0x5F), 0x2A, 0x4D, 0x18, length, 0, 0, 0];
                Vec::from_iter(header.into_iter().chain((0..length).map(|_| rng.u8(..))))
            }
            _ => Vec::new(),
        }
    }
}

/// Joined members.
struct Sample {
    packed: Vec<u8>,
    /// Lengths of `packed`, each with the length of the text that it must give.
    flushes: Vec<(usize, usize)>,
    /// The lengths at which `packed` is whole.
    ends: Vec<usize>,
}

impl Sample {
    fn of(kind: Kind, text: &[u8], rng: &mut Rng) -> Self {
        let (out, mut done) = (Shared::default(), 0);
        let length = || out.0.borrow().len();
        let (mut flushes, mut ends) = (Vec::new(), Vec::new());
        for member in pieces(text, rng) {
            out.0.borrow_mut().extend(kind.filler(rng));
            ends.push(length());
            let mut encoder = kind.encoder(out.clone(), member.len(), rng);
            for piece in pieces(member, rng) {
                encoder.write_all(piece).unwrap();
                done += piece.len();
                if kind.can_flush() {
                    // The encoder of xz passes on the end of one flush only at the next.
                    encoder.flush().unwrap();
                    encoder.flush().unwrap();
                    flushes.push((length(), done));
                }
            }
            drop(encoder);
            flushes.push((length(), done));
            for _ in 0..rng.choice([0, 0, 1, 4, 9]).unwrap() {
                ends.push(length());
                out.0.borrow_mut().push(0);
            }
            ends.push(length());
        }
        Self {
            packed: out.0.take(),
            flushes,
            ends,
        }
    }

    /// How much text the first `length` bytes must give.
    fn owed(&self, length: usize) -> usize {
        let flushes = self.flushes.iter().filter(|(at, _)| *at <= length);
        flushes.map(|&(_, text)| text).max().unwrap_or(0)
    }

    /// A place after the first magic, often that of a flush.
    fn place(&self, rng: &mut Rng) -> usize {
        let known = (1..).find(|&length| format_of(&self.packed[..length]).is_some());
        let place = match rng.bool() {
            true => rng.choice(&self.flushes).unwrap().0,
            false => rng.usize(..=self.packed.len()),
        };
        place.max(known.unwrap())
    }
}

/// One to three, of which some may be empty.
fn pieces<'a>(mut bytes: &'a [u8], rng: &mut Rng) -> Vec<&'a [u8]> {
    let mut pieces = Vec::new();
    for _ in 0..rng.usize(..3) {
        let (piece, rest) = bytes.split_at(rng.usize(..=bytes.len()) * rng.usize(..4).min(1));
        pieces.push(piece);
        bytes = rest;
    }
    pieces.push(bytes);
    pieces
}

/// Lines with both long repeats and long stretches without any.
fn lines(count: usize, rng: &mut Rng) -> String {
    String::from_iter((0..count).map(|_| {
        let length = rng.choice([0, 1, 2, 2, 20, 300]).unwrap();
        match rng.bool() {
            true => "é".repeat(length) + "\n",
            false => String::from_iter((0..length).map(|_| rng.alphanumeric())) + "\n",
        }
    }))
}

/// The text, and the message that ended it.
fn unpack(
    packed: &[u8],
    then: impl Read,
    memory: Size,
    rng: &mut Rng,
) -> (Vec<u8>, Option<String>) {
    let options = Options {
        longest_line: memory,
        ..lowered(rng)
    };
    let source: Box<dyn Read> = match rng.bool() {
        true => Box::new(Trickle(packed, rng.fork())),
        false => Box::new(packed),
    };
    let mut members = Members::new(source.chain(then), format_of(packed).unwrap(), &options);
    let mut room = vec![0; rng.choice([1, 7, 1 << 16]).unwrap()];
    let mut text = Vec::new();
    loop {
        match members.read(&mut room) {
            Ok(0) => return (text, None),
            Ok(count) => text.extend(&room[..count]),
            Err(error) if Pause::of(&error).is_some() => {}
            Err(error) => return (text, Some(error.to_string())),
        }
    }
}

fn unpack_all(packed: &[u8], rng: &mut Rng) -> (Vec<u8>, Option<String>) {
    unpack(packed, io::empty(), Options::default().longest_line, rng)
}

fn for_samples(check: impl Fn(Kind, &[u8], Sample, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    for &kind in KINDS {
        for round in 0..100 {
            // The longest are several times as long as the history of gzip and lz4.
            let count = if round < 2 { 3_000 } else { rng.usize(..30) };
            let text = lines(count, &mut rng);
            let sample = Sample::of(kind, text.as_bytes(), &mut rng);
            check(kind, text.as_bytes(), sample, &mut rng);
        }
    }
}

#[test]
fn joined_members_give_their_text_and_other_bytes_after_them_are_damage() {
    for_samples(|kind, text, mut sample, rng| {
        let has_garbage = rng.bool();
        if has_garbage {
            sample.packed.extend(b"garbage");
        }
        let (found, error) = unpack_all(&sample.packed, rng);
        assert!(found == text, "{kind:?}: {error:?}");
        let name = kind.name();
        let damage = format!("the {name} data is damaged: other bytes follow its end");
        assert_eq!(error, has_garbage.then_some(damage), "{kind:?}");
    });
}

#[test]
fn all_that_was_flushed_before_a_cut_is_given() {
    for_samples(|kind, text, sample, rng| {
        let cut = sample.place(rng);
        let (found, error) = unpack_all(&sample.packed[..cut], rng);
        assert!(text.starts_with(&found), "{kind:?}");
        assert!(found.len() >= sample.owed(cut), "{kind:?}: {error:?}");
        match error {
            Some(error) => assert!(
                error.ends_with("data is truncated") && !sample.ends.contains(&cut),
                "{kind:?}: {error}"
            ),
            // This format does not mark its end.
            None if kind == Kind::LegacyLz4 => {}
            None => assert!(sample.ends.contains(&cut), "{kind:?}"),
        }
    });
}

#[test]
fn all_that_was_flushed_is_given_before_a_live_source_is_asked_for_more() {
    /// Pauses often, and then fails where a pipe would wait.
    struct Silent(usize);

    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0 -= 1;
            match self.0 {
                0 => Err(io::Error::other("it would wait")),
                _ => Err(Pause::Begun.into()),
            }
        }
    }

    for_samples(|kind, text, sample, rng| {
        let (cut, memory) = (sample.place(rng), Options::default().longest_line);
        let (found, error) = unpack(&sample.packed[..cut], Silent(50), memory, rng);
        assert!(text.starts_with(&found), "{kind:?}");
        assert!(found.len() >= sample.owed(cut), "{kind:?}");
        assert_eq!(error.unwrap(), "it would wait", "{kind:?}");
    });
}

#[test]
fn all_that_was_flushed_before_damage_is_given() {
    for_samples(|kind, text, mut sample, rng| {
        let place = sample.place(rng).min(sample.packed.len() - 1);
        sample.packed[place] ^= 1 << rng.u32(..u8::BITS);
        if format_of(&sample.packed).is_none() {
            return;
        }
        let (found, error) = unpack_all(&sample.packed, rng);
        let owed = &text[..sample.owed(place)];
        assert!(found.starts_with(owed), "{kind:?}: {error:?}");
        // Some bits mean nothing, and the length of a skippable frame has no checksum.
        let has_lost_members = error.is_none() && found.len() < text.len();
        if kind.has_checksum() && !(has_lost_members && matches!(kind, Kind::Zstd | Kind::Lz4)) {
            assert!(error.is_some() || found == text, "{kind:?}");
        }
    });
}

#[test]
fn a_window_counts_as_far_as_text_fills_it() {
    let mut rng = Rng::with_seed(1);
    let (long, small) = (lines(2_000, &mut rng), Size(16 << 10));
    for &kind in KINDS {
        for (text, memory, fits) in [
            ("short\n", small, true),
            (&long, small, kind == Kind::Gzip),
            (&long, Size(2 << 20), true),
        ] {
            let out = Shared::default();
            let mut encoder = kind.encoder(out.clone(), text.len(), &mut rng);
            encoder.write_all(text.as_bytes()).unwrap();
            drop(encoder);
            let (found, error) = unpack(&out.0.take(), io::empty(), memory, &mut rng);
            if fits {
                assert_eq!(error, None, "{kind:?}");
                assert!(found == text.as_bytes(), "{kind:?}");
            } else {
                let refusal = format!(
                    "the {} window needs more memory than a limit of 16K allows",
                    kind.name()
                );
                assert_eq!(error, Some(refusal));
                assert!(text.as_bytes().starts_with(&found) && found.len() <= small.0);
            }
        }
    }
}

#[test]
fn whole_lines_are_read_in_any_encoding_and_an_open_one_only_at_a_sound_end() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let kind = *rng.choice(KINDS).unwrap();
        let lines = lines(rng.choice([1, 2, 30]).unwrap(), &mut rng);
        let text = format!("{lines}open");
        let marked = format!("\u{FEFF}{text}");
        let encoded: Vec<u8> = match rng.usize(..3) {
            0 => text.clone().into(),
            1 => marked.into(),
            _ => Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes)),
        };
        let mut packed = Sample::of(kind, &encoded, &mut rng).packed;
        let (tail, fault) = rng
            .choice([
                ("", None),
                ("BZh", Some("truncated")),
                ("garbage", Some("damaged")),
            ])
            .unwrap();
        packed.extend(tail.as_bytes());
        let options = lowered(&mut rng);
        let from_stream = take(&trickled(&packed, options, b'\n', &mut rng));
        for taken in [from_stream, take_file(&file_of(&packed), options)] {
            let expected = if fault.is_some() { &lines } else { &text };
            assert_eq!(&String::from_utf8_lossy(&taken.text), expected, "{kind:?}");
            assert_eq!(taken.error.is_some(), fault.is_some(), "{kind:?}");
            if let (Some(error), Some(fault)) = (taken.error, fault) {
                assert!(error.contains(fault), "{kind:?}: {error}");
            }
        }
    }
}

#[test]
fn each_byte_of_a_cut_block_of_lz4_that_stands_for_text_gives_it() {
    let mut rng = Rng::with_seed(1);
    let (history, text) = (lines(20, &mut rng), lines(60, &mut rng));
    let (history, text) = (history.as_bytes(), text.as_bytes());
    let block = lz4_flex::block::compress_with_dict(text, history);
    let mut room = vec![0; text.len()];
    let mut lengths = Vec::new();
    for cut in 0..=block.len() {
        room.fill(0);
        let length = lz4_block::salvage(&block[..cut], history, &mut room);
        assert!(room[..length] == text[..length]);
        lengths.push(length);
    }
    assert!(lengths.is_sorted() && lengths.last() == Some(&text.len()));
    // Only a token, a distance and the bytes of two lengths bring no text.
    assert!(lengths.windows(8).all(|run| run.first() < run.last()));
}
