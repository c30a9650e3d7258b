//! Each search is replayed over many block sizes and thread counts, against a plain model.

use std::io::{self, Read, Seek, Write};
use std::ops::Range;

use fastrand::Rng;

use super::{Context, Detail, Line, Options, Report, Searcher};
use crate::charset::{LineEnd, utf8};
use crate::kernels::Isa;
use crate::limits::{DEFAULT_MEMORY, Size};
use crate::locate::Preference;
use crate::pattern::Language;
use crate::select::Compiled;
use crate::testing::{Oracle, Recipe, language_of, tunings};

/// All that a report is told, as text.
#[derive(Default)]
struct Transcript(String);

impl Report for Transcript {
    fn line(&mut self, line: &Line, matches: impl Iterator<Item = Range<usize>>) -> io::Result<()> {
        let Line {
            number,
            offset,
            bytes,
            is_selected,
            ..
        } = line;
        self.0 += &format!(
            "{number} {offset} {is_selected} {} {:?}\n",
            bytes.escape_ascii(),
            Vec::from_iter(matches)
        );
        Ok(())
    }

    fn bytes(&mut self, lines: &[u8]) -> io::Result<()> {
        self.0 += &lines.escape_ascii().to_string();
        Ok(())
    }

    fn gap(&mut self) -> io::Result<()> {
        self.0 += "--\n";
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        panic!("no hint was asked for: {message}")
    }
}

/// The transcript, the number of selected lines, and the offset that the input is left at.
fn model(language: &Language, options: &Options, input: &[u8]) -> (String, u64, u64) {
    let (oracle, terminator) = (Oracle::new(language), language.line_end.byte());
    let (mut lines, mut offset, mut selected_count, mut stop) = (Vec::new(), 0, 0, None);
    for (raw, number) in input.split_inclusive(|&byte| byte == terminator).zip(1..) {
        let text = raw.strip_suffix(&[terminator]);
        let content = if options.trim {
            utf8::trimmed(text.unwrap_or(raw))
        } else {
            0..text
                .map_or(raw, |text| language.line_end.content(text))
                .len()
        };
        let accepts = oracle.accepts(&raw[content.clone()]);
        let matches = match options.detail {
            Detail::Matches(preference) if accepts != language.invert => {
                oracle.spans(&raw[content.clone()], preference)
            }
            _ => Vec::new(),
        };
        let is_selected = accepts && stop.is_none();
        if number > options.skip {
            let matches: Vec<_> = matches
                .into_iter()
                .map(|found| content.start + found.start..content.start + found.end)
                .collect();
            lines.push((
                number,
                offset,
                [text.unwrap_or(raw), &[terminator]].concat(),
                is_selected,
                matches,
                stop.is_none(),
            ));
            selected_count += u64::from(is_selected);
        }
        offset += raw.len() as u64;
        stop = stop.or((options.max_count == Some(selected_count)).then_some(offset));
    }
    let (mut transcript, mut last) = (Transcript::default(), None);
    let Context { before, after } = options.context.unwrap_or_default();
    for (index, (number, offset, bytes, is_selected, matches, is_before_stop)) in
        lines.iter().cloned().enumerate()
    {
        let is_near = lines[index.saturating_sub(after)..]
            .iter()
            .take(index.min(after) + 1 + before)
            .any(|line| line.3);
        match options.detail {
            Detail::Bytes if is_selected => transcript.bytes(&bytes).unwrap(),
            Detail::Count | Detail::Bytes => {}
            _ if is_near || (options.detail == Detail::AllLines && is_before_stop) => {
                if options.context.is_some() && last.replace(number) != Some(number - 1) {
                    transcript.gap().unwrap();
                }
                transcript
                    .line(
                        &Line {
                            number,
                            offset,
                            bytes: &bytes,
                            content: 0..0,
                            is_selected,
                        },
                        matches.into_iter(),
                    )
                    .unwrap();
            }
            _ => {}
        }
    }
    (transcript.0, selected_count, stop.unwrap_or(offset))
}

/// Gives a few bytes at a time.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.usize(1..40).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

fn searcher(language: &Language, options: Options) -> Searcher {
    Searcher::new(
        Compiled::new(language, DEFAULT_MEMORY, Isa::best(), tunings()[4]).unwrap(),
        options,
    )
    .unwrap()
}

fn file_of(bytes: &[u8]) -> std::fs::File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file.rewind().unwrap();
    file
}

#[test]
fn output_depends_on_neither_blocks_nor_threads() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..250 {
        let language = Recipe::AWKWARD.language(&mut rng, 1);
        let lines: Vec<Vec<u8>> = (0..rng.usize(..60))
            .map(|index| {
                Recipe::AWKWARD.line(
                    &mut rng,
                    if index % 20 == 7 { 40 } else { 3 },
                    language.line_end,
                )
            })
            .collect();
        let input = lines.join(&language.line_end.byte());
        let detail = rng
            .choice([
                Detail::Count,
                Detail::Bytes,
                Detail::Lines,
                Detail::Matches(Preference::Longest),
                Detail::AllLines,
            ])
            .unwrap();
        let has_context = matches!(detail, Detail::Lines | Detail::Matches(_)) && rng.bool();
        let options = Options {
            decoding: super::Decoding {
                as_is: true,
                encoding: None,
            },
            trim: rng.usize(..5) == 0,
            skip: rng.choice([0, 0, 1, 9]).unwrap(),
            max_count: rng.choice([None, None, Some(1), Some(6)]).unwrap(),
            context: has_context.then(|| Context {
                before: rng.usize(..4),
                after: rng.usize(..4),
            }),
            detail,
            ..Options::default()
        };
        let expected = model(&language, &options, &input);
        for (block_bytes, threads) in [(1, 3), (7, 1), (16, 2), (64, 4), (1 << 12, 2)] {
            let options = Options {
                block_bytes,
                threads: Some(threads),
                ..options.clone()
            };
            let (mut searcher, mut file, mut transcript) = (
                searcher(&language, options.clone()),
                file_of(&input),
                Transcript::default(),
            );
            let outcome = searcher.search("", &file, &mut transcript).unwrap();
            assert_eq!(
                (
                    transcript.0,
                    outcome.selected,
                    file.stream_position().unwrap()
                ),
                expected,
                "{language} on a file; {options:?}"
            );

            let mut transcript = Transcript::default();
            let (outcome, end) = searcher
                .search_stream(
                    "",
                    Box::new(Trickle(&input, rng.fork())),
                    0,
                    &mut transcript,
                )
                .unwrap();
            assert_eq!(
                (transcript.0, outcome.selected, end),
                expected,
                "{language} on a stream; {options:?}"
            );
        }
    }
}

#[test]
fn the_lines_before_one_that_is_too_long_are_kept() {
    let input = format!("{}{}\nb\n", "a\n".repeat(300), "a".repeat(5_000));
    let language = Language {
        line_end: LineEnd::Lf,
        ..language_of(&["."])
    };
    for block_bytes in [16, 1_000, 4_000, 100_000] {
        let mut transcript = Transcript::default();
        let mut searcher = searcher(
            &language,
            Options {
                block_bytes,
                threads: Some(3),
                memory: Size(4 << 10),
                ..Options::default()
            },
        );
        let outcome = searcher
            .search("", &file_of(input.as_bytes()), &mut transcript)
            .unwrap();
        assert_eq!((transcript.0, outcome.lines), (r"a\n".repeat(300), 300));
        assert_eq!(
            outcome.error.unwrap().to_string(),
            "the line needs more than 4K of memory"
        );
    }
}
