//! The hints that only a person gets, on a pseudo-terminal.

use std::io::Write;
use std::thread;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::common::Folder;
use crate::terminal::Terminal;

const SEARCH: &str =
    "no line has matched as a whole, but some hold a match; pass -S to search within lines";
const BASIC: &str =
    "no line has matched, but some would in the basic syntax of plain grep; pass -G";
const BOTH: &str =
    "no line has matched, but some hold a match in the basic syntax of plain grep; pass -G and -S";

/// What a terminal is told. Without one there must be the same output and status, and no flag.
#[track_caller]
fn said_in(folder: &Folder, args: &[&str], input: impl AsRef<[u8]>) -> String {
    let (mut terminal, input) = (Terminal::new(), input.as_ref());
    let mut child = terminal.command(folder, args).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output().unwrap()
    });
    let plain = folder.run(args, input);
    let plain = plain.get_output();
    assert!(output.stdout == plain.stdout && output.status == plain.status);
    assert!(!String::from_utf8_lossy(&plain.stderr).contains("has matched"));
    terminal.rest()
}

/// The hint for a file that holds `text`. Unlike a pipe it cannot pause.
#[track_caller]
fn hint(args: &[&str], text: impl AsRef<[u8]>) -> String {
    let folder = Folder::with(&[("in", text.as_ref())]);
    let said = said_in(&folder, &[args, &["in"]].concat(), "");
    said.strip_prefix("regex: in: ").unwrap_or(&said).into()
}

/// Enough for many blocks, and for threads.
fn filler() -> String {
    "some other words\n".repeat(600_000)
}

#[test]
fn a_match_within_a_line_is_noticed_anywhere_in_any_input() {
    let text = format!("{0}a needle here\n{0}", filler());
    for flag in ["-j1", "-j4", "-c", "-l", "-n", "-B2", "--which"] {
        assert_eq!(hint(&[flag, "-e", "needle"], &text), SEARCH, "{flag}");
    }
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    assert_eq!(hint(&["needle"], gzip.finish().unwrap()), SEARCH);

    let folder = Folder::with(&[("no", b"x\n"), ("yes", b"a needle")]);
    assert_eq!(
        said_in(&folder, &["needle"], &text),
        format!("regex: (standard input): {SEARCH}")
    );
    let args = [&["needle"][..], &["no"; 20], &["yes", "no", "yes"]].concat();
    assert_eq!(said_in(&folder, &args, ""), format!("regex: yes: {SEARCH}"));
}

#[test]
fn no_flag_is_suggested_if_a_line_matches_or_none_was_asked_for() {
    let late = format!("a needle\n{}needle\n", filler());
    assert_eq!(hint(&["needle"], &late), "");
    assert_eq!(hint(&["-v", "needle"], &late), "");
    assert_eq!(hint(&["needle"], "hay\n"), "");
    for flag in ["-x", "-w", "-q", "-s", "-m0", "--skip=1", "--explain"] {
        assert_eq!(hint(&[flag, "needle"], "needles\nhay\n"), "", "{flag}");
    }
    let folder = Folder::with(&[("part", b"a needle\n"), ("whole", b"needle\n")]);
    for flag in ["-c", "-v"] {
        for [first, second] in [["part", "whole"], ["whole", "part"]] {
            assert_eq!(said_in(&folder, &[flag, "needle", first, second], ""), "");
        }
    }
}

#[test]
fn a_closer_cause_is_named_instead() {
    for (text, cause) in [("needle \n", "--trim"), ("needle\rhay\r", "CR alone")] {
        let said = hint(&["needle"], text);
        assert!(said.contains(cause) && !said.contains("-S"), "{said}");
    }
}

#[test]
fn under_v_the_hint_says_that_nothing_was_left_out() {
    let text = filler() + "a needle\n";
    for flags in ["-v", "-vc"] {
        assert_eq!(
            hint(&[flags, "needle"], &text),
            "no line has matched as a whole, so -v left none out, but some hold a match; pass -S to search within lines"
        );
    }
    assert_eq!(hint(&["-v", "needle"], "hay\n"), "");
    assert_eq!(hint(&["-vm1", "needle"], "hay\na needle\n"), "");
}

#[test]
fn an_expression_for_plain_grep_is_recognized() {
    for (expression, line) in [(r"cat\|dog", "dog"), (r"a\{2\}", "aa"), ("f(x)", "f(x)")] {
        let (whole, within) = (format!("z\n{line}\n"), format!("z\nthe {line} here\n"));
        assert_eq!(hint(&[expression], &whole), BASIC);
        assert_eq!(hint(&[expression], &within), BOTH);
        assert_eq!(hint(&["-x", expression], &whole), BASIC);
        assert_eq!(hint(&["-x", expression], &within), "");
        for flag in ["-S", "-w", "-o"] {
            assert_eq!(hint(&[flag, expression], &within), BASIC, "{flag}");
        }
        for flag in ["-E", "-P", "-F", "--syntax=extended", "-q", "-s"] {
            assert_eq!(hint(&[flag, expression], &whole), "", "{flag}");
        }
        assert_eq!(hint(&["-G", expression], &within), SEARCH);
    }
    assert_eq!(hint(&["-Si", "y", "--and", "F(X)"], "y = f(x)\n"), BASIC);
    assert_eq!(
        hint(&["-Sv", "f(x)"], "f(x)\n"),
        "no line has matched, so -v left none out, but some would in the basic syntax of plain grep; pass -G"
    );
}

#[test]
fn one_flag_is_preferred_to_two_however_late_it_shows() {
    for (last, expected) in [("f(x)", BASIC), ("a fx", SEARCH), ("z", BOTH), ("fx", "")] {
        let text = format!("a f(x)\n{}{last}\n", filler());
        assert_eq!(hint(&["f(x)"], text), expected);
    }
}

#[test]
fn text_that_the_filter_would_drop_is_still_seen() {
    let lines = format!("{0}a needle(s)\n{0}", filler());
    for text in [&lines, &lines.replace('\n', " ")] {
        assert_eq!(hint(&["-Sc", "needle(s)"], text), BASIC);
    }
}

#[test]
fn a_live_input_gets_the_hint_once_when_it_pauses() {
    let folder = Folder::with(&[("old", b"a needle\n")]);
    for (args, text, expected) in [
        (&["needle"][..], "a needle\n".into(), SEARCH),
        (&["needle"], filler() + "a needle\n", SEARCH),
        (&["-vc", "needle"], "a needle\n".into(), "left none out"),
        (&["needle", "old", "-"], "hay\n".into(), "some in old hold"),
    ] {
        let mut terminal = Terminal::new();
        let mut child = terminal.command(&folder, args).spawn().unwrap();
        let pipe = child.stdin.as_mut().unwrap();
        pipe.write_all(String::as_bytes(&text)).unwrap();
        let said = terminal.next_line();
        assert!(said.contains(expected), "{said}");
        pipe.write_all(b"another needle\n").unwrap();
        child.wait().unwrap();
        assert_eq!(terminal.rest(), "");
    }
}

#[test]
fn a_file_that_is_taken_as_the_expression_is_named_before_the_wait() {
    const END_OF_INPUT: &[u8] = b"\x04";
    let folder = Folder::with(&[("notes.txt", b"x\n")]);
    for (args, is_hinted) in [
        (&["notes.txt"][..], true),
        (&["--explain", "notes.txt"], true),
        (&["other.txt"], false),
        (&["."], false),
        (&["notes.txt", "-"], false),
        (&["-e", "notes.txt"], false),
        (&["-q", "notes.txt"], false),
        (&["-s", "notes.txt"], false),
    ] {
        let mut terminal = Terminal::new();
        let mut command = terminal.command(&folder, args);
        command.stdin(terminal.device.try_clone().unwrap());
        let mut child = command.spawn().unwrap();
        if is_hinted {
            assert_eq!(
                terminal.next_line(),
                "regex: 'notes.txt' was taken as the expression, so lines are being read from the keyboard; to search that file, type regex EXPR 'notes.txt'"
            );
        }
        terminal.keyboard.write_all(END_OF_INPUT).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert!(!terminal.rest().contains("keyboard"), "{args:?}");
    }
    assert_eq!(said_in(&folder, &["notes.txt"], "x\n"), "");
}

#[test]
fn a_check_that_finds_nothing_gets_no_hint() {
    for args in [
        ["-S", r"\t"],
        ["-S", r"[^\x00-\x7F]"],
        ["-v", ""],
        ["-v", r"\s*"],
    ] {
        assert_eq!(hint(&args, "plain text\n"), "", "{args:?}");
    }
}

#[test]
fn matches_that_are_too_costly_to_colour_are_printed_plain() {
    let folder = Folder::with(&[("in", b"abbbbbbbbbbbbbbbbbbbbx\n")]);
    let args = ["--max-memory=10M", "-S", "(?<=a.{20})x", "in"];
    let mut terminal = Terminal::new();
    let mut command = terminal.command(&folder, &args);
    command.env_remove("NO_COLOR").env("TERM", "xterm");
    let status = command
        .stdout(terminal.device.try_clone().unwrap())
        .status();
    assert!(status.unwrap().success());
    assert_eq!(terminal.rest(), "abbbbbbbbbbbbbbbbbbbbx");
    let coloured = folder.run(&[&args[..], &["--color=always"]].concat(), "");
    coloured.code(2);
}
