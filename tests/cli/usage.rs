//! Help, and flags that do not go together.

use assert_cmd::Command;

use crate::common::{BINARY, Expect, Folder, output_of, run};

#[test]
fn the_short_help_fits_a_screen_and_names_real_flags() {
    let (short, long) = (output_of(&["-h"], ""), output_of(&["--help"], ""));
    assert!(
        short.lines().count() <= 23 && short.lines().all(|line| line.len() <= 80),
        "{short}"
    );
    for flag in short
        .split([' ', ',', '.', '\n', '\''])
        .filter(|word| word.starts_with('-'))
    {
        assert!(long.contains(flag), "{flag}");
    }
    assert!(long.contains("Examples:"));
}

#[test]
fn the_version() {
    run(&["--version"], "").gives(0, format!("regex {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn any_word_can_be_an_expression() {
    run(&["help"], "help\n").gives(0, "help\n");
    run(&["--", "--help"], "--help\n").gives(0, "--help\n");
}

#[test]
fn only_an_expression_keeps_an_attached_equals_sign() {
    let lines = "x\n=x\n=\n\n";
    run(&["-e=x"], lines).gives(0, "=x\n");
    run(&["-Sn0e=x"], lines).gives(0, "2:=x\n");
    run(&["-e="], lines).gives(0, "=\n");
    run(&["-e", "=x", "-e", ""], lines).gives(0, "=x\n\n");
    run(&["--regexp=x"], lines).gives(0, "x\n");
    run(&["-m=1", "-A=1", "-j=1", "=?x"], lines).gives(0, "x\n=x\n");
    Folder::with(&[("list", b"x\n")])
        .run(&["-f=list"], lines)
        .gives(0, "x\n");
}

#[test]
fn the_word_after_a_flag_is_its_value() {
    let saved = output_of(&["-a", "k"], "");
    for name in ["-p", "--x", "--", "-5", "--help", "=", "-e=k"] {
        let list = Folder::with(&[(name, b"k\n")]);
        list.run(&["-nf", name], "k\n").gives(0, "1:k\n");
        list.run(&["--file", name, "-1"], "k\nj\n")
            .gives(0, "k\nj\n");
        list.run(&["--compare-file", name, "k"], "").code(0);
        let automaton = Folder::with(&[(name, saved.as_bytes())]);
        automaton.run(&["--load", name], "k\n").gives(0, "k\n");
        automaton.run(&["--compare-load", name, "k"], "").code(0);
        run(&["-e", name, "--and", name, "-c"], name).gives(0, "1\n");
        run(&["-l", "--label", name, "k"], "k").gives(0, format!("{name}\n"));
    }
    run(&["-m", "-1", "k"], "k\nk\n").gives(0, "k\nk\n");
    run(&["--skip", "-c", "k"], "").refuses("invalid value '-c'");
    run(&["k", "-f"], "").refuses("a value is required");
}

/// Other systems do not allow such names.
#[cfg(target_os = "linux")]
#[test]
fn a_word_need_not_be_utf8() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::with(&[]);
    for name in [b"-\xFF", b"k\xFF"] {
        std::fs::write(folder.path().join(OsStr::from_bytes(name)), "k\n").unwrap();
    }
    let run = |words: &[u8]| {
        Command::new(BINARY)
            .args(words.split(|&byte| byte == b' ').map(OsStr::from_bytes))
            .current_dir(folder.path())
            .write_stdin("k\nj\n")
            .assert()
    };
    run(b"-f -\xFF").gives(0, "k\n");
    run(b"-1fk\xFF").gives(0, "k\nj\n");
    run(b"-1f=-\xFF").gives(0, "k\nj\n");
    run(b"-l --label -\xFF k").gives(0, b"-\xFF\n");
    run(b"-Se=\xFF").refuses("column 2: the expression is not UTF-8");
    run(b"-n\xFF k").refuses("unexpected argument");
}

#[test]
fn what_would_be_ignored_is_refused() {
    let cases: &[(&[&str], &str)] = &[
        (&[], "no expression"),
        (&["-k", "x"], "unexpected argument '-k'"),
        (&["-a", "x", "file"], "unlike grep"),
        (&["--info", "x", "file"], "reads no input"),
        (&["-a", "--info", "x"], "two modes"),
        (&["-a", "-c", "x"], "-c has no effect with -a"),
        (&["--prefer", "length", "x"], "--prefer has no effect"),
        (&["--simplify", "--trim", "x"], "--trim has no effect"),
        (&["--info", "--format", "dot", "x"], "text and json"),
        (&["-EF", "x"], "-E and -F name different syntaxes"),
        (&["--encoding", "klingon", "x"], "unknown encoding"),
        (&["--encoding", "iso-2022-kr", "x"], "cannot be decoded"),
        (
            &["--format", "html", "-c", "x"],
            "-c has no effect with --format html",
        ),
        (&["--steps", "x", "file"], "--steps reads no input"),
        (&["--files", "-I"], "-I has no effect with --files"),
        (&["--max-memory", "lots", "x"], "a size"),
    ];
    for (args, message) in cases {
        run(args, "").refuses(message);
    }
}

#[test]
fn an_alias_that_sets_colour_suits_every_mode() {
    for mode in [&["-a", "x"][..], &["--generate", "bash"], &["--type-list"]] {
        let with = |colour| run(&[&[colour], mode].concat(), "");
        with("--color=auto").gives(0, output_of(mode, ""));
        with("--color=never").gives(0, output_of(mode, ""));
        with("--color=always").refuses("--color has no effect");
    }
}

#[test]
fn an_error_spells_a_flag_as_it_was_typed() {
    for (args, message) in [
        (
            "--count --automaton x",
            "--count has no effect with --automaton",
        ),
        ("--silent --info x", "--silent has no effect with --info"),
        ("--tally -3 x", "--tally cannot go with -3: "),
        ("--max-columns=9 -c x", "-c cannot go with --max-columns: "),
        ("--stage nfa --invert-match x", "--invert-match, --and and"),
        ("--info --search x -- -S", r#"yet "-S" was given"#),
    ] {
        run(&Vec::from_iter(args.split(' ')), "").refuses(message);
    }
}

#[test]
fn an_error_names_the_flag_that_would_help() {
    let folder = Folder::with(&[
        ("long", "word\n".repeat(9_000).as_bytes()),
        (
            "accent",
            "States:\n1 (S)\nTransitions:\n1, e\u{301} -> 1\n".as_bytes(),
        ),
    ]);
    let cases = [
        ("--simplify --syntax core -v x", "use --syntax extended"),
        ("--format svg x{60}", "use --format dot"),
        ("--load accent", "pass --normalize"),
        ("--max-memory 1K -f long", "--max-memory 1K"),
        ("--max-memory 99K -f long", "--max-memory 99K"),
        ("--max-memory 99 --load accent", "--max-memory 99"),
        ("--max-memory 9K --simplify -v .*x.{20}", "--max-memory 9K"),
        (
            "--max-memory 9K --lint -e .*x.{20} -e .*y.{20}",
            "--max-memory 9K",
        ),
    ];
    for (args, advice) in cases {
        folder
            .run(&Vec::from_iter(args.split(' ')), "")
            .refuses(advice);
    }
}

#[test]
fn the_instruction_set_can_be_capped() {
    let capped = |name: &str| {
        Command::new(BINARY)
            .env("REGEX_ISA", name)
            .args(["--stats", "-j1", "-cS", "needle"])
            .write_stdin("hay\n".repeat(50_000))
            .assert()
    };
    capped("portable").says(
        1,
        "0\n",
        "instructions: portable\nregex: threads: 1\nregex: bytes read: 200000\n",
    );
    // A name for another processor stands for the width of its vectors.
    let used = |name: &str| {
        let said = String::from_utf8(capped(name).get_output().stderr.clone()).unwrap();
        said.lines()
            .find(|line| line.contains("instructions"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(used("neon"), used("ssse3"));
    capped("mmx").refuses("REGEX_ISA");
}
