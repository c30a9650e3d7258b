//! Records, wherever blocks end and input pauses.

use super::*;

#[test]
fn records_depend_on_neither_thresholds_nor_threads() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..300 {
        replay(&Case::random_of_records(&mut rng), &mut rng);
    }
}

/// A record that holds a word stays selected as it grows, so pauses may only split what is printed.
#[test]
fn a_record_that_is_reported_early_loses_no_line_and_counts_once() {
    /// The numbers and bytes of the lines, however they were grouped.
    struct Numbered(Vec<u8>, usize);

    impl Sink for Numbered {
        fn line(&mut self, line: &Line, _: &mut Matches) -> io::Result<()> {
            self.1 += 1;
            for (text, number) in line
                .bytes
                .split_inclusive(|&it| it == b'\n')
                .zip(line.number..)
            {
                self.0
                    .extend(format!("{number} {} ", line.is_selected).bytes());
                self.0.extend(text);
            }
            Ok(())
        }

        fn output(&mut self, lines: &[u8]) -> io::Result<()> {
            self.0.extend(lines);
            Ok(())
        }

        fn gap(&mut self) -> io::Result<()> {
            self.output(b"--\n")
        }
    }

    impl Report for Numbered {
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }

        fn hint(&mut self, _: &str) -> io::Result<()> {
            Ok(())
        }
    }

    let (mut rng, mut split) = (Rng::with_seed(8), 0);
    for _ in 0..1_000 {
        let mut case = Case::random_of_records(&mut rng);
        case.language = Language {
            extent: Extent::Anywhere,
            line_end: case.language.line_end,
            ..language_of(&["b"])
        };
        (case.options.locating, case.options.which) = (None, None);
        if case.options.detail == Detail::Texts {
            case.options.detail = Detail::Lines;
        }
        let [patient, eager] = [false, true].map(|hastens| {
            let mut options = lowered(&mut rng);
            (options.input.has_records, options.input.hastens) = (true, hastens);
            (options.input.decoding.as_is, options.hinting) = (true, Hinting::None);
            let searcher = Searcher::new(&case.language, case.program(&mut rng), options);
            let feed = trickled(&case.input, options.input, b'\n', &mut rng);
            let (watch, mut report) = (searcher.hints.watch(false), Numbered(Vec::new(), 0));
            let searched = searcher.with_worker(|worker| {
                searcher.search_feed(&feed, watch, worker, &Alone, None::<&Facts>, &mut report)
            });
            let text = report.0.escape_ascii().to_string();
            ((text, searched.unwrap().0.selected), report.1)
        });
        assert_eq!(patient.0, eager.0, "{:?}", case.options);
        split += eager.1 - patient.1;
    }
    assert!(split > 30, "{split}");
}

#[test]
fn the_records_before_one_that_is_too_long_are_kept() {
    let mut rng = Rng::with_seed(9);
    let mut case = Case::random_of_records(&mut rng);
    let anywhere = |expression| Language {
        extent: Extent::Anywhere,
        ..language_of(&[expression])
    };
    (case.language, case.record_start) = (anywhere("a"), Some(anywhere("^a")));
    case.options = scan::Options::default();
    for (later_lines, lines, error) in
        [(49, 252, false), (50, 200, true), (900, 200, true)].repeat(40)
    {
        let input = format!(
            "{}aa\n{}a\nb\n",
            "a\nb\n".repeat(100),
            "b\n".repeat(later_lines)
        );
        let mut options = lowered(&mut rng);
        (options.input.has_records, options.input.hastens) = (true, false);
        (options.input.longest_line, options.hinting) = (Size(100), Hinting::None);
        let searcher = Searcher::new(&case.language, case.program(&mut rng), options);
        let stream = trickled(input.as_bytes(), options.input, b'\n', &mut rng);
        for (log, outcome) in [
            search(&searcher, input.as_bytes()),
            searcher.search_alone(&stream, None),
        ] {
            let kept = String::from_iter(input.split_inclusive('\n').take(lines));
            assert!(log.transcript.0 == kept.as_bytes(), "{options:?}");
            let expected =
                error.then_some("the record needs more memory than a limit of 100 allows".into());
            assert_eq!(outcome.error.map(|it| it.to_string()), expected);
        }
    }
}
