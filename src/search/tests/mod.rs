//! Each search is replayed over many thresholds and thread counts, against a plain model.

mod records;
mod scheduling;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Seek};
use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;

use super::alternatives::Change;
use super::blocks::Company;
use super::*;
use crate::input::tests::{file_of, trickled};
use crate::input::{Feed, Opener, Recursion, Sifter, Sifting, Walk};
use crate::limits::Size;
use crate::locate::Locating;
use crate::pattern::{Extent, Language};
use crate::scan::tests::{Case, Facts, Results, Transcript, program};
use crate::scan::{Detail, Line, Matches, Sink};
use crate::testing::{Recipe, language_of};
use crate::{input, scan};

const ALL_HINTS: Hinting = Hinting::InputAndFlags {
    extent: true,
    syntax: true,
};

#[derive(Default)]
struct Log {
    transcript: Transcript,
    flushes: usize,
    hints: Vec<String>,
}

impl Sink for Log {
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        self.transcript.line(line, matches)
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.transcript.output(lines)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.transcript.gap()
    }
}

impl Report for Log {
    fn flush(&mut self) -> io::Result<()> {
        self.flushes += 1;
        Ok(())
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        self.hints.push(message.into());
        Ok(())
    }
}

impl RunReport for Log {
    fn takes_pages(&self) -> bool {
        true
    }

    fn open(&mut self, name: &OsStr) {
        self.transcript.0.extend(name.as_encoded_bytes());
    }

    fn close(&mut self, outcome: &Outcome) -> io::Result<ControlFlow<()>> {
        assert!(outcome.error.is_none());
        self.transcript
            .0
            .extend(outcome.selected.to_string().bytes());
        Ok(ControlFlow::Continue(()))
    }
}

impl RenderNamed for Facts {
    fn set_name(&mut self, _: &OsStr) {}
}

struct Alone;

impl Company for Alone {
    fn free_threads(&self) -> usize {
        usize::MAX
    }

    fn has_ended(&self) -> bool {
        false
    }
}

impl Searcher {
    fn search_alone(&self, feed: &Feed, renderer: Option<&Facts>) -> (Log, Outcome) {
        let (mut log, watch) = (Log::default(), self.hints.watch(true));
        let search =
            |worker: &mut _| self.search_feed(feed, watch, worker, &Alone, renderer, &mut log);
        let (outcome, findings) = self.with_worker(search).unwrap();
        self.hints.learn("", outcome.selected > 0, findings);
        (log, outcome)
    }

    fn search_file(&self, file: &File, renderer: Option<&Facts>) -> (Log, Outcome) {
        let opened = file.try_clone().unwrap().into();
        let feed = Feed::open(&opened, self.options.input, self.program.line_end.byte());
        self.search_alone(&feed.unwrap().unwrap(), renderer)
    }
}

fn lowered(rng: &mut Rng) -> Options {
    Options {
        input: input::tests::lowered(rng),
        hinting: rng
            .choice([Hinting::None, Hinting::Input, ALL_HINTS])
            .unwrap(),
        threads: Some(rng.usize(1..5)),
        jobs_per_thread: rng.usize(1..4),
        batches_per_thread: rng.usize(1..6),
        largest_batch: rng.usize(1..6),
        batches_per_size: rng.u64(1..4),
        draft_bytes: rng.choice([0, 2_000, 20_000, 1 << 20]).unwrap(),
        shared_bytes: rng.choice([0, 1_000]).unwrap(),
        readers_worth_waiting: rng.choice([2, 20, 1_000]).unwrap(),
        help_after: rng.choice([None, None, Some(Duration::ZERO)]).unwrap(),
        flush_bytes: rng.u64(1..100),
        sample_bytes: rng.usize(1..100),
    }
}

fn searcher(language: &Language, options: Options) -> Searcher {
    Searcher::new(
        language,
        program(language, scan::Options::default()),
        options,
    )
}

fn search(searcher: &Searcher, bytes: &[u8]) -> (Log, Outcome) {
    searcher.search_file(&file_of(bytes), Some(&Facts))
}

/// Returns how many of the searches had more than one thread for a stream.
fn replay(case: &Case, rng: &mut Rng) -> usize {
    const MARK: &str = "\u{FEFF}";
    let mut helped_streams = 0;
    let mark = if rng.bool() { MARK } else { "" };
    let bytes = [mark.as_bytes(), &case.input].concat();
    let (expected, end) = case.model(mark.len() as u64);
    let end = if case.options.normalize {
        bytes.len() as u64
    } else {
        end
    };
    for _ in 0..5 {
        let (program, mut options) = (case.program(rng), lowered(rng));
        let wanted = program.options;
        options.input.decoding.as_is = mark.is_empty();
        if program.has_records() {
            (options.input.has_records, options.input.hastens) = (true, false);
            options.hinting = options.hinting.min(Hinting::Input);
        }
        let searcher = Searcher::new(&case.language, program, options);
        let renderer = (rng.usize(..4) > 0).then_some(&Facts);
        let check = |(log, outcome): (Log, Outcome), kind: &str| {
            let Outcome {
                selected, error, ..
            } = outcome;
            let transcript = log.transcript.text();
            assert_eq!(
                Results {
                    transcript,
                    selected
                },
                expected,
                "{} on a {kind}; {wanted:?} {options:?}",
                case.language
            );
            assert!(error.is_none() && log.hints.len() <= 1);
        };

        let mut feed = trickled(&bytes, options.input, case.language.line_end.byte(), rng);
        feed.is_decoded = rng.bool();
        check(searcher.search_alone(&feed, renderer), "stream");
        helped_streams += usize::from(searcher.stats().1 > 1);

        let mut file = file_of(&bytes);
        check(searcher.search_file(&file, renderer), "file");
        assert_eq!(file.stream_position().unwrap(), end);

        #[cfg(unix)]
        {
            let pipe = input::tests::pipe_of(&bytes);
            check(searcher.search_file(&pipe, renderer), "pipe");
        }
    }
    helped_streams
}

#[test]
fn output_depends_on_neither_thresholds_nor_threads() {
    let mut rng = Rng::with_seed(1);
    let helped_streams: usize = (0..300)
        .map(|_| replay(&Case::random(&mut rng), &mut rng))
        .sum();
    assert!(helped_streams > 500, "{helped_streams}");
}

#[test]
fn many_files_are_reported_as_each_would_be_alone() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..150 {
        let (mut case, folder) = (Case::random(&mut rng), tempfile::tempdir().unwrap());
        let (whole, mut paths, mut expected) = (case.input.clone(), Vec::new(), String::new());
        for number in 10..rng.usize(11..30) {
            let path = folder.path().join(format!("{number}"));
            case.input = whole[rng.usize(..=whole.len())..].into();
            std::fs::write(&path, &case.input).unwrap();
            let Results {
                transcript,
                selected,
            } = case.model(0).0;
            let name = path.as_os_str().as_encoded_bytes().escape_ascii();
            expected += &format!("{name}{transcript}{selected}");
            paths.push(path);
        }
        for recursion in [
            None,
            Some(Recursion {
                follows_links: false,
                heeds_ignore_files: false,
            }),
        ] {
            let (mut options, mut log) = (lowered(&mut rng), Log::default());
            options.input.decoding.as_is = true;
            let operands = recursion.map_or(paths.clone(), |_| vec![folder.path().into()]);
            let walk = Walk::new(
                operands,
                recursion,
                Sifter::new(&Sifting::default()).unwrap(),
            );
            let renderer = (rng.usize(..4) > 0).then_some(&Facts);
            Searcher::new(&case.language, case.program(&mut rng), options)
                .search(walk, &Opener::default(), renderer, &mut log)
                .unwrap();
            assert_eq!(log.transcript.text(), expected, "{options:?}");
        }
    }
}

/// Such searches may drop lines, and parts of lines, before they are scanned.
#[test]
fn what_needs_no_line_numbers_is_the_same_from_less_text() {
    let mut rng = Rng::with_seed(2);
    for round in 0..330 {
        let mut case = Case::random(&mut rng);
        let recipe = if round % 2 == 0 {
            Recipe::WORDS
        } else {
            Recipe::AWKWARD
        };
        case.language = Language {
            line_end: case.language.line_end,
            ..recipe.language(&mut rng, 1)
        };
        case.options = scan::Options {
            detail: rng
                .choice([Detail::Count, Detail::Count, Detail::Bytes, Detail::Texts])
                .unwrap(),
            max_count: rng.choice([None, None, Some(1)]).unwrap(),
            trim: rng.usize(..8) == 0,
            locating: rng.bool().then(Locating::default),
            ..scan::Options::default()
        };
        // Mostly filler, so that needles are sparse and may lie far into a line.
        let line_end = case.language.line_end;
        let mut piece = |_| match rng.usize(..8) {
            0 => recipe.line(&mut rng, 3, line_end),
            1 => vec![line_end.byte()],
            _ => rng.choice(["zzzzzz", "zz-", "ю"]).unwrap().into(),
        };
        case.input = Vec::from_iter((0..300).flat_map(&mut piece));
        replay(&case, &mut rng);
    }
}

#[test]
fn long_lines_are_counted_wherever_they_match() {
    let mut rng = Rng::with_seed(4);
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&["ab"])
    };
    let counting = scan::Options {
        detail: Detail::Count,
        ..scan::Options::default()
    };
    for _ in 0..100 {
        let needles = [(); 30].map(|()| rng.choice(["ab", "ab", "a"]).unwrap());
        let line = |needle: &str| {
            let before = rng.choice([3, 14, 300]).unwrap();
            let [before, after] = [before, 300].map(|most| "z".repeat(rng.usize(..most)));
            format!("{before}{needle}{after}\n")
        };
        let input = needles.map(line).concat();
        let searcher = Searcher::new(&language, program(&language, counting), lowered(&mut rng));
        let (_, outcome) = search(&searcher, input.as_bytes());
        assert_eq!(outcome.selected, input.matches("ab").count() as u64);
    }
}

#[test]
fn the_lines_before_one_that_is_too_long_are_kept() {
    let input = format!("{}{}\nb\n", "a\n".repeat(300), "a".repeat(5_000));
    let mut rng = Rng::with_seed(1);
    for block_bytes in [16, 1_000, 4_000, 100_000].repeat(5) {
        let mut options = lowered(&mut rng);
        options.input.block_bytes = block_bytes;
        options.input.longest_line = Size(4 << 10);
        let searcher = searcher(&language_of(&["."]), options);
        let (log, outcome) = search(&searcher, input.as_bytes());
        assert_eq!(
            (log.transcript.text(), outcome.lines),
            (r"a\n".repeat(300), 300)
        );
        let message = outcome.error.unwrap().to_string();
        assert!(
            message.starts_with("the line needs more memory than a limit of 4K"),
            "{message}"
        );
    }
}

#[test]
fn a_line_that_is_not_kept_whole_is_too_long_all_the_same() {
    let mut rng = Rng::with_seed(3);
    for (length, start) in [(4_096, "a"), (4_097, "a"), (4_096, "b"), (4_097, "b")].repeat(20) {
        let input = format!(
            "{}{start}{}\na\n",
            "a\n".repeat(300),
            "b".repeat(length - 1)
        );
        let mut options = lowered(&mut rng);
        options.input.longest_line = Size(4 << 10);
        let language = Language {
            extent: Extent::Anywhere,
            ..language_of(&["a"])
        };
        let counting = scan::Options {
            detail: Detail::Count,
            ..scan::Options::default()
        };
        let searcher = Searcher::new(&language, program(&language, counting), options);
        let (_, outcome) = search(&searcher, input.as_bytes());
        match outcome.error {
            Some(_) => assert_eq!((length, outcome.selected, outcome.lines), (4_097, 300, 300)),
            None => assert_eq!(
                (length, outcome.selected),
                (4_096, 301 + u64::from(start == "a"))
            ),
        }
    }
}

#[test]
fn input_that_never_pauses_is_flushed_at_intervals() {
    let mut options = Options {
        flush_bytes: 100,
        ..Options::default()
    };
    options.input.block_bytes = 10;
    let searcher = searcher(&language_of(&["a"]), options);
    assert_eq!(search(&searcher, &b"a\n".repeat(525)).0.flushes, 10);
}

#[test]
fn a_hint_is_judged_from_the_sample_alone_and_given_once() {
    let input = [&"é\n".repeat(20).into_bytes()[..], b"\xE9 \n\xE9 \n\xE9 \n"].concat();
    let mut rng = Rng::with_seed(1);
    // The first two end within a symbol, which is no sign of another encoding.
    for (sample_bytes, hints) in [(1, 0), (58, 0), (60, 0), (65, 1), (1_000, 1)].repeat(10) {
        let options = Options {
            hinting: Hinting::Input,
            sample_bytes,
            ..lowered(&mut rng)
        };
        let searcher = searcher(&language_of(&["é"]), options);
        let (log, _) = search(&searcher, &input);
        assert_eq!(log.hints.len(), hints, "{options:?}");
        assert!(log.hints.iter().all(|hint| hint.contains("not UTF-8")));
    }
}

#[test]
fn a_hint_is_judged_from_the_start_of_a_line_that_is_dropped() {
    let mut rng = Rng::with_seed(4);
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&["é"])
    };
    let counting = scan::Options {
        detail: Detail::Count,
        ..scan::Options::default()
    };
    for (before, hints) in [(&b"\xE9"[..], 1), (b"\n\xE9", 1), (b"", 0)].repeat(30) {
        let input = [before, &[b'x'; 3_000], b"\xE9xxxxxxxx\n"].concat();
        let mut options = Options {
            hinting: Hinting::Input,
            sample_bytes: 8,
            ..lowered(&mut rng)
        };
        options.input.block_bytes = rng.usize(20..100);
        let searcher = Searcher::new(&language, program(&language, counting), options);
        let (log, _) = search(&searcher, &input);
        assert_eq!(log.hints.len(), hints, "{options:?}");
    }
}

#[test]
fn the_flag_that_is_suggested_depends_on_neither_thresholds_nor_threads() {
    const MATCHING: &str = "fx";
    let mut rng = Rng::with_seed(5);
    for _ in 0..1_000 {
        let lines = [(); 40].map(|()| match rng.usize(..12) {
            0 => rng.choice([MATCHING, "z fx", "f(x)", "z f(x)"]).unwrap(),
            _ => rng
                .choice(["", "z", "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzz"])
                .unwrap(),
        });
        let language = Language {
            invert: rng.bool(),
            ..language_of(&["f(x)"])
        };
        let wanted = scan::Options {
            detail: rng.choice([Detail::Count, Detail::Lines]).unwrap(),
            skip: rng.choice([0, 0, 9]).unwrap(),
            max_count: rng.choice([None, Some(20)]).unwrap(),
            ..scan::Options::default()
        };
        let most = wanted.max_count.filter(|_| language.invert);
        let counted = &lines[wanted.skip as usize..];
        let counted = &counted[..most.map_or(counted.len(), |most| most as usize)];
        let one_flag = counted.iter().find_map(|&line| match line {
            "z fx" => Some(Change::Search),
            "f(x)" => Some(Change::Basic),
            _ => None,
        });
        let expected = one_flag
            .or(counted.contains(&"z f(x)").then_some(Change::BasicSearch))
            .filter(|_| !counted.contains(&MATCHING))
            .map(|change| change.hint("some", language.invert));

        let options = Options {
            hinting: ALL_HINTS,
            ..lowered(&mut rng)
        };
        let searcher = Searcher::new(&language, program(&language, wanted), options);
        search(&searcher, (lines.join("\n") + "\n").as_bytes());
        let hint = searcher.near_miss().map(|(_, hint)| hint);
        assert_eq!(hint, expected, "{lines:?} {wanted:?} {options:?}");
    }
}
