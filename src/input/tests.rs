//! The lines of an input, whatever the sizes of its reads and buffers.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;

use super::decode::Text;
use super::head::HEAD_BYTES;
use super::*;
use crate::scan;
use crate::scan::Wanted;
use crate::testing::language_of;

/// Thresholds on either side of the sizes in a small input.
pub(crate) fn lowered(rng: &mut Rng) -> Options {
    Options {
        block_bytes: rng.choice([1, 7, 16, 64, 1 << 12]).unwrap(),
        blocks_per_reader: rng.u64(1..4),
        overread_bytes: rng.choice([1, 5, 1 << 10]).unwrap(),
        long_line_bytes: rng.choice([0, 9, 1 << 10]).unwrap(),
        line_start_bytes: rng.usize(1..40),
        mapped_bytes: rng.choice([1, 100, 1 << 20]).unwrap(),
        max_mapping_faults: rng.choice([0, 100]).unwrap(),
        pipe_bytes: rng.choice([1, 20, 1 << 13]).unwrap(),
        reads_parts: rng.bool(),
        decoder_bytes: rng.choice([1, 10, 1 << 10]).unwrap(),
        long_pause: Duration::ZERO,
        ..Options::default()
    }
}

pub(crate) fn file_of(bytes: &[u8]) -> File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file.rewind().unwrap();
    file
}

/// A pipe that holds `bytes`, which must be few, and is closed.
#[cfg(unix)]
pub(crate) fn pipe_of(bytes: &[u8]) -> File {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(bytes).unwrap();
    std::os::fd::OwnedFd::from(reader).into()
}

/// Gives a few bytes at a time, and pauses.
pub(super) struct Trickle<'a>(pub &'a [u8], pub Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.usize(..40) {
            0 => Err(Pause::Long.into()),
            1..10 => Err(Pause::Begun.into()),
            most => {
                let length = self.1.usize(1..most).min(buffer.len());
                self.0.read(&mut buffer[..length])
            }
        }
    }
}

pub(crate) fn trickled<'a>(
    bytes: &'a [u8],
    options: Options,
    terminator: u8,
    rng: &mut Rng,
) -> Feed<'a> {
    let text = Text::open(Trickle(bytes, rng.fork()), &options, terminator);
    Feed::of_text(text.unwrap(), options.pipe_bytes, options)
}

/// All that a feed gave.
#[derive(Default)]
pub(super) struct Taken {
    pub text: Vec<u8>,
    pauses: usize,
    early_bytes: usize,
    pub error: Option<String>,
}

impl Pace for Taken {
    fn pause(&mut self, _: u64, _: Pause) -> ControlFlow<()> {
        self.pauses += 1;
        ControlFlow::Continue(())
    }

    fn early_lines(&mut self, _: u64, lines: &[u8]) -> ControlFlow<()> {
        self.text.extend(lines);
        self.early_bytes += lines.len();
        ControlFlow::Continue(())
    }

    fn judge(&mut self, _: &[u8]) -> Wanted {
        Wanted::All
    }

    fn is_called_off(&self) -> bool {
        false
    }
}

fn new_block() -> scan::Block {
    scan::tests::program(&language_of(&["a"]), scan::Options::default()).new_block()
}

pub(super) fn take(feed: &Feed) -> Taken {
    let (mut block, mut taken) = (new_block(), Taken::default());
    while let Some(filled) = feed.fill(&mut block, &mut taken) {
        taken.text.extend(block.text());
        if let Some(Err(error)) = filled.ending {
            taken.error = Some(error.to_string());
        }
    }
    taken
}

pub(super) fn take_file(file: &File, options: Options) -> Taken {
    let opened = file.try_clone().unwrap().into();
    take(&Feed::open(&opened, options, b'\n').unwrap().unwrap())
}

#[test]
fn the_lines_before_a_long_one_do_not_wait_for_it() {
    let input = format!("a\nb\n{}\nc\n", "x".repeat(1_000));
    for (long_line_bytes, early_bytes) in [(100, 4), (1_000, 0)] {
        let options = Options {
            block_bytes: 16,
            overread_bytes: 4,
            long_line_bytes,
            ..Options::default()
        };
        let taken = take_file(&file_of(input.as_bytes()), options);
        assert_eq!(taken.text, input.as_bytes());
        assert_eq!(taken.early_bytes, early_bytes);
    }
}

#[test]
fn a_block_is_called_off_within_a_long_line() {
    /// Calls off after so many reads.
    struct Impatient(std::cell::Cell<usize>);

    impl Pace for Impatient {
        fn pause(&mut self, _: u64, _: Pause) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }

        fn early_lines(&mut self, _: u64, _: &[u8]) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }

        fn judge(&mut self, _: &[u8]) -> Wanted {
            Wanted::All
        }

        fn is_called_off(&self) -> bool {
            self.0.replace(self.0.get().saturating_sub(1)) == 0
        }
    }

    let input = [b'x'; 100_000];
    let options = Options {
        block_bytes: 16,
        ..Options::default()
    };
    let file = file_of(&input).into();
    let shared = Feed::open(&file, options, b'\n').unwrap().unwrap();
    for feed in [
        shared,
        trickled(&input, options, b'\n', &mut Rng::with_seed(1)),
    ] {
        assert!(
            feed.fill(&mut new_block(), &mut Impatient(3.into()))
                .is_none()
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_packet_is_cut_wherever_it_falls_in_a_buffer() {
    use std::os::fd::AsRawFd;

    use rustix::pipe::{PipeFlags, pipe_with};

    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let (reader, packets) = pipe_with(PipeFlags::DIRECT | PipeFlags::CLOEXEC).unwrap();
        // The mode belongs to a writer, so another may put plain data between the packets.
        let plain = File::create(format!("/proc/self/fd/{}", packets.as_raw_fd())).unwrap();
        let mut writers = [plain, packets.into()];
        let mut sent = Vec::new();
        // Over its quota, a pipe has just two pages.
        for _ in 0..rustix::pipe::fcntl_getpipe_size(&reader).unwrap() / 4096 {
            let bytes = Vec::from_iter((0..rng.usize(1..4096)).map(|_| rng.u8(b'\n'..b'z')));
            writers[rng.usize(..2)].write_all(&bytes).unwrap();
            sent.extend(bytes);
        }
        drop(writers);
        let options = Options {
            pipe_bytes: Options::default().pipe_bytes,
            ..lowered(&mut rng)
        };
        let received = match rng.bool() {
            true => take_file(&reader.into(), options).text,
            false => read_whole(&reader.into(), None, options.longest_line).unwrap(),
        };
        assert!(
            received == sent,
            "{} of {} bytes",
            received.len(),
            sent.len()
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_without_a_size_is_read_whole_and_may_block() {
    // The second gives its value only to a first read that has room for it.
    for path in ["/proc/filesystems", "/proc/sys/kernel/pid_max"] {
        let options = Options {
            block_bytes: 1,
            ..Options::default()
        };
        let taken = take_file(&File::open(path).unwrap(), options);
        assert_eq!(taken.text, std::fs::read(path).unwrap());
        assert!(taken.pauses > 0);
    }
}

#[test]
fn a_file_is_binary_by_a_nul_in_its_first_bytes_and_else_loses_none() {
    let mut rng = Rng::with_seed(1);
    for at in [0, 1, HEAD_BYTES - 1, HEAD_BYTES, HEAD_BYTES + 1] {
        let mut bytes = b"ab\n".repeat(HEAD_BYTES);
        bytes[at] = 0;
        let mut opened = super::open::Opened::from(file_of(&bytes));
        opened.must_be_text = true;
        let feed = Feed::open(&opened, lowered(&mut rng), b'\n').unwrap();
        let expected = (at >= HEAD_BYTES).then_some(&bytes);
        assert!(feed.map(|it| take(&it).text).as_ref() == expected, "{at}");
    }
    for length in 0..300 {
        let bytes = &b"ab\n".repeat(length);
        let mut text = Text::open(Trickle(bytes, rng.fork()), &Options::default(), b'\n').unwrap();
        assert!(!text.is_binary());
        assert_eq!(
            &take(&Feed::of_text(text, 0, lowered(&mut rng))).text,
            bytes
        );
    }
}
