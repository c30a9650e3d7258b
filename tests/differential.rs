//! Random expressions, flags and files, against GNU grep in bytes and status.
//! `DIFFERENTIAL_ROUNDS` sets how many.

mod skip;

use std::ffi::OsStr;
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use fastrand::Rng;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_regex");

/// Each is `-E`, `-F`, `-G` or `-P`.
type Syntax = &'static str;

fn leaf(rng: &mut Rng, syntax: Syntax) -> &'static str {
    let own: &[&str] = match syntax {
        // Symbols, or operators only in some places.
        "-G" => &[
            r"\w",
            "[[:upper:]]",
            "+",
            "?",
            "|",
            "(",
            "{1}",
            "a^",
            "$a",
            r"[\w]",
        ],
        // There grep's named classes know only ASCII.
        "-P" => &[
            r"\h",
            r"\141",
            r"\p{L}",
            r"\Q+\E",
            "(?i:a)",
            "(?x: b )",
            "(?<=a|bc)",
            "(?<![ab])",
        ],
        _ => &[r"\w", "[[:upper:]]"],
    };
    let common = [
        "a", "a", "b", "b", "c", "A", " ", "é", ".", "[ab]", "[^a]", "ab",
    ];
    rng.choice(common.iter().chain(own).collect::<Vec<_>>())
        .unwrap()
}

fn expression(rng: &mut Rng, syntax: Syntax, depth: usize) -> String {
    let operator = |text: &str| match syntax {
        "-G" => String::from_iter(text.chars().map(|symbol| match symbol {
            '(' | ')' | '|' | '+' | '?' | '{' | '}' => format!(r"\{symbol}"),
            _ => symbol.into(),
        })),
        _ => text.into(),
    };
    let part = |rng: &mut Rng| expression(rng, syntax, depth - 1);
    let [open, or, close] = ["(", "|", ")"].map(operator);
    let kinds = if syntax == "-P" { 10 } else { 8 };
    match if depth == 0 { 0 } else { rng.usize(..kinds) } {
        0 | 1 => leaf(rng, syntax).into(),
        2..=4 => part(rng) + &part(rng),
        5 => format!("{open}{}{or}{}{close}", part(rng), part(rng)),
        6 | 7 => {
            let count = rng.choice(["*", "+", "?", "{2}", "{1,2}", "{2,}"]).unwrap();
            let greed = rng.choice(["", "", "?", "+"]).filter(|_| syntax == "-P");
            format!(
                "{open}{}{close}{}{}",
                part(rng),
                operator(count),
                greed.unwrap_or("")
            )
        }
        _ => format!("(?{}{})", rng.choice(['=', '!', '>']).unwrap(), part(rng)),
    }
}

/// With no CR and no broken UTF-8, where the two differ by design.
fn file(rng: &mut Rng, terminator: &str) -> String {
    let line = |rng: &mut Rng| {
        String::from_iter((0..rng.usize(..7)).map(|_| {
            rng.choice(["a", "a", "b", "b", "c", "A", " ", "-", "+", "é", "É"])
                .unwrap()
        }))
    };
    let count = rng.choice([0, 1, 6, 12, 25, 25, 25, 9_000]).unwrap();
    Vec::from_iter((0..count).map(|_| line(rng))).join(terminator)
        + if rng.bool() { terminator } else { "" }
}

fn arguments(rng: &mut Rng, syntax: Syntax) -> Vec<String> {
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
    // Under -P grep takes one expression.
    let most = if syntax == "-P" { 1 } else { 2 };
    for _ in 0..rng.choice([1, 1, 1, most]).unwrap() {
        // After an empty match behind a `\K`, grep skips a symbol too many.
        let edges = match syntax {
            "-P" => [["", "", "", "^", r"a\K."], ["", "", "", "$", "(?!a)"]],
            _ => [["", "", "", "^", r"\<"], ["", "", "", "$", r"\b"]],
        };
        let [start, end] = edges.map(|assertions| rng.choice(assertions).unwrap());
        // grep's -w tries only some of the matches, and misses empty ones; a letter at the end avoids that.
        let body = expression(rng, syntax, 3) + if is_word { "b" } else { "" };
        args.extend([
            "-e".into(),
            if is_word {
                body
            } else {
                format!("{start}{body}{end}")
            },
        ]);
    }
    // In the context after the last line of -v -m, grep shows matches as if there were no -x.
    let forgets = is_line && args.iter().any(|arg| arg == "-v");
    args.retain(|arg| !(forgets && arg.starts_with("-m")));
    // With both, grep's -o prints the line's terminator as part of the match.
    // Under -P, its words are ASCII.
    args.retain(|arg| !((is_line || syntax == "-P") && arg == "-w"));
    // What is left of standard input for a second `-` depends on the size of a buffer.
    let mut names = ["one", "one", "two", "two", "-", "absent"];
    rng.shuffle(&mut names);
    args.extend(names[..rng.usize(..3)].iter().map(|&name| name.into()));
    args
}

#[test]
fn extended_and_fixed_give_the_output_of_gnu_grep() {
    compare_with_grep(&["-E", "-E", "-E", "-E", "-E", "-F"]);
}

#[test]
fn basic_gives_the_output_of_gnu_grep() {
    compare_with_grep(&["-G"]);
}

#[test]
fn perl_gives_the_output_of_gnu_grep() {
    compare_with_grep(&["-P"]);
}

/// Runs programs in a folder, with the file `two` as their input.
struct Bench(TempDir);

impl Bench {
    /// `None` without a GNU grep that has the syntax.
    fn with_grep(syntax: Syntax) -> Option<Self> {
        let bench = Self(tempfile::tempdir().unwrap());
        fs::write(bench.0.path().join("two"), "É\n").unwrap();
        let prints = |first: &str, args: &[&str], start: &str| {
            (bench.run("grep", first, args)).is_ok_and(|it| it.stdout.starts_with(start.as_bytes()))
        };
        if prints("--version", &[], "grep (GNU grep) 3.") && prints(syntax, &["-ic", "é"], "1") {
            return Some(bench);
        }
        skip::for_want_of("GNU grep 3 with PCRE2 and the locale C.UTF-8");
        None
    }

    fn run(&self, program: &str, first: &str, args: &[impl AsRef<OsStr>]) -> io::Result<Output> {
        let input = fs::File::open(self.0.path().join("two")).map_or(Stdio::null(), Stdio::from);
        Command::new(program)
            .arg(first)
            .args(args)
            .current_dir(&self.0)
            .env("LC_ALL", "C.UTF-8")
            .env_remove("GREP_COLORS")
            .env_remove("GREP_COLOR")
            .stdin(input)
            .output()
    }
}

fn rounds() -> usize {
    env::var("DIFFERENTIAL_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap())
}

#[test]
fn a_simplified_expression_backtracks_no_worse_and_means_the_same_to_gnu_grep() {
    let Some(bench) = Bench::with_grep("-E") else {
        return;
    };
    let mut rng = Rng::with_seed(2);
    let line = |rng: &mut Rng| {
        let symbols = (0..rng.usize(..6))
            .map(|_| rng.choice("aaaabbbA é[]\\^-ê".chars().collect::<Vec<_>>()));
        String::from_iter(symbols.flatten().chain(['\n']))
    };
    let lines = String::from_iter((0..3_000).map(|_| line(&mut rng)));
    fs::write(bench.0.path().join("two"), lines).unwrap();
    let output = |program: &str, first: &str, args: &[&str]| {
        let output = bench.run(program, first, args).unwrap();
        assert_ne!(output.status.code(), Some(2), "{program} {args:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let class = |extent: &str, text: &str| {
        let report = output(BINARY, "--backtracking", &[extent, "-e", text]);
        ["polynomial", "exponential"]
            .iter()
            .position(|it| report.contains(it))
    };
    for _ in 0..rounds() / 3 {
        let awkward = [r"(\[|a)", r"(\\|b)", r"(\]|\^|-)", "(é|ê|ë)", "b?"];
        let [start, end] = ["^", "$"].map(|it| if rng.usize(..4) == 0 { it } else { "" });
        let body = expression(&mut rng, "-E", 4).replace('c', rng.choice(awkward).unwrap());
        let (input, extent) = (
            format!("{start}{body}{end}"),
            rng.choice(["-x", "-x", "-S"]).unwrap(),
        );
        let args = ["--max-memory=10M", extent, "-e", &input];
        let simplified = bench.run(BINARY, "--simplify", &args).unwrap();
        let result = str::from_utf8(&simplified.stdout)
            .unwrap()
            .trim_end_matches('\n');
        let case = format!("{extent} {input} became {result}");
        assert!(
            simplified.status.success() && simplified.stderr.is_empty(),
            "{case}"
        );
        for (before, after, for_grep) in [(extent, "-x", "-xE"), ("-S", "-S", "-E")] {
            assert!(class(after, result) <= class(before, &input), "{case}");
            let ours = output(BINARY, before, &["-e", &input]);
            assert!(output("grep", for_grep, &["-e", result]) == ours, "{case}");
        }
    }
}

fn compare_with_grep(syntaxes: &[Syntax]) {
    let Some(bench) = Bench::with_grep(syntaxes[0]) else {
        return;
    };
    let mut rng = Rng::with_seed(1);
    for _ in 0..rounds() {
        let syntax = *rng.choice(syntaxes).unwrap();
        let mut args = arguments(&mut rng, syntax);
        let has = |flag: &str| args.iter().any(|arg| arg == flag);
        for name in ["one", "two"] {
            fs::write(
                bench.0.path().join(name),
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
        let theirs = summary(bench.run("grep", syntax, &args).unwrap());
        args.insert(0, syntax.into());
        let ours = summary(bench.run(BINARY, "-S", &args).unwrap());
        assert_eq!(ours, theirs, "{args:?}");
    }
}
