//! Random expressions, flags and files, against GNU grep in bytes and status.
//! `DIFFERENTIAL_ROUNDS` sets how many.

mod skip;

use std::process::{Command, Output, Stdio};
use std::{env, fs};

use fastrand::Rng;

fn expression(rng: &mut Rng, depth: usize) -> String {
    match if depth == 0 { 0 } else { rng.usize(..8) } {
        0 | 1 => rng
            .choice([
                "a",
                "a",
                "b",
                "b",
                "c",
                "A",
                " ",
                "é",
                ".",
                "[ab]",
                "[^a]",
                "[[:upper:]]",
                r"\w",
                "ab",
            ])
            .unwrap()
            .into(),
        2..=4 => expression(rng, depth - 1) + &expression(rng, depth - 1),
        5 => format!(
            "({}|{})",
            expression(rng, depth - 1),
            expression(rng, depth - 1)
        ),
        _ => format!(
            "({}){}",
            expression(rng, depth - 1),
            rng.choice(["*", "+", "?", "{2}", "{1,2}", "{2,}"]).unwrap()
        ),
    }
}

/// With no CR and no broken UTF-8, where the two differ by design.
fn file(rng: &mut Rng, terminator: &str) -> String {
    let line = |rng: &mut Rng| {
        String::from_iter((0..rng.usize(..7)).map(|_| {
            rng.choice(["a", "a", "b", "b", "c", "A", " ", "-", "é", "É"])
                .unwrap()
        }))
    };
    let count = rng.choice([0, 1, 6, 12, 25, 25, 25, 9_000]).unwrap();
    Vec::from_iter((0..count).map(|_| line(rng))).join(terminator)
        + if rng.bool() { terminator } else { "" }
}

fn arguments(rng: &mut Rng) -> Vec<String> {
    let common = ["-i", "-v", "-n", "-b", "-o", "-x", "-w", "--color=always"];
    let rare = [
        "-c",
        "-l",
        "-L",
        "-q",
        "-s",
        "-H",
        "-h",
        "-Z",
        "-z",
        "-F",
        "-m1",
        "-m3",
        "-m0",
        "-A1",
        "-B2",
        "-C1",
        "-2",
        "-A0",
        "--label=in",
    ];
    let mut args: Vec<String> = common
        .iter()
        .filter(|_| rng.usize(..4) == 0)
        .map(|&flag| flag.into())
        .collect();
    args.extend(
        rare.iter()
            .filter(|_| rng.usize(..11) == 0)
            .map(|&flag| flag.into()),
    );
    rng.shuffle(&mut args);
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    let (is_word, is_line) = (has("-w"), has("-x"));
    for _ in 0..rng.choice([1, 1, 1, 2]).unwrap() {
        let [start, end] = [["", "", "", "^", r"\<"], ["", "", "", "$", r"\b"]]
            .map(|assertions| rng.choice(assertions).unwrap());
        // grep's -w tries only some of the matches, and misses empty ones; a letter at the end avoids that.
        let body = expression(rng, 3) + if is_word { "b" } else { "" };
        args.extend([
            "-e".into(),
            if is_word {
                body
            } else {
                format!("{start}{body}{end}")
            },
        ]);
    }
    // With both, grep's -o prints the line's terminator as part of the match.
    args.retain(|arg| !(is_line && arg == "-w"));
    args.extend((0..rng.usize(..3)).map(|_| {
        rng.choice(["one", "one", "two", "two", "-", "absent"])
            .unwrap()
            .into()
    }));
    args
}

#[test]
fn the_output_is_that_of_gnu_grep() {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, first: &str, args: &[String]| {
        let input = fs::File::open(folder.path().join("two")).map_or(Stdio::null(), Stdio::from);
        Command::new(program)
            .arg(first)
            .args(args)
            .current_dir(&folder)
            .env("LC_ALL", "C.UTF-8")
            .env_remove("GREP_COLORS")
            .env_remove("GREP_COLOR")
            .stdin(input)
            .output()
    };
    fs::write(folder.path().join("two"), "É\n").unwrap();
    let prints = |first: &str, args: &[String], start: &str| {
        run("grep", first, args).is_ok_and(|output| output.stdout.starts_with(start.as_bytes()))
    };
    if !prints("--version", &[], "grep (GNU grep) 3.") || !prints("-ic", &["é".into()], "1") {
        return skip::for_want_of("GNU grep 3 with the locale C.UTF-8");
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..env::var("DIFFERENTIAL_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap()) {
        let args = arguments(&mut rng);
        let has = |flag: &str| args.iter().any(|arg| arg == flag);
        for name in ["one", "two"] {
            fs::write(
                folder.path().join(name),
                file(&mut rng, if has("-z") { "\0" } else { "\n" }),
            )
            .unwrap();
        }
        let summary = |output: Output| {
            (
                output.status.code(),
                output.stdout.escape_ascii().to_string(),
            )
        };
        let theirs = summary(run("grep", if has("-F") { "-F" } else { "-E" }, &args).unwrap());
        let ours = summary(run(env!("CARGO_BIN_EXE_regex"), "-S", &args).unwrap());
        assert_eq!(ours, theirs, "{args:?}");
    }
}
