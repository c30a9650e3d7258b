//! In a pair of flags each has an effect, or the pair is an error, or a rule here says why not.

use std::process::Output;

use regex::Regex;

use crate::common::Folder;

/// Beside one of the first flags, those of the second change nothing; `*` is any flag.
#[rustfmt::skip]
const EXCUSES: &[(&str, &str, &str)] = &[
    ("-q -l -L", "*", "as in grep, only whether a line is selected shows"),
    ("-c", "-n -b -o -A2 -B2 -C1", "as in grep, a count has no lines"),
    ("-x", "-w -o", "as in grep, the match is the line"),
    ("--passthru", "-A2 -B2 -C1", "as in ripgrep, all lines are printed"),
    ("-v", "--replace=<$1>", "as in ripgrep, the lines hold no match"),
    ("--json --fields --tally", "--color=always", "as with ripgrep's JSON, data has no colour"),
    ("--column --vimgrep", "-n --column", "implied"),
    ("--json", "-n -b -h -o --which", "implied: a message has a fixed form"),
    ("--tally", "-h", "implied: a tally leaves names out"),
    ("-v", "--complete", "implied: a complement lacks no move"),
    ("--format=html", "--steps", "implied: the page always has the working"),
    ("--steps", "--names=letters --format=table", "implied: the working is tables of lettered states"),
];

fn is_excused(beside: &str, ignored: &str) -> bool {
    let holds = |list: &str, flag| list == "*" || list.split(' ').any(|it| it == flag);
    (EXCUSES.iter()).any(|(firsts, seconds, _)| holds(firsts, beside) && holds(seconds, ignored))
}

/// Each of `flags` must change what `common` does.
fn sweep(folder: &Folder, common: &str, flags: &str) {
    let times = Regex::new(r#""elapsed\w*":\{.*?\}"#).unwrap();
    let run = |flags: &[&str]| {
        let words = Vec::from_iter(flags.iter().copied().chain(common.split(' ')));
        let Output {
            status,
            stdout,
            stderr,
        } = folder.run(&words, "").get_output().clone();
        let printed = times
            .replace_all(&String::from_utf8_lossy(&stdout), "")
            .into_owned();
        ((status.code(), printed), String::from_utf8(stderr).unwrap())
    };
    let plain = run(&[]).0;
    let alone = Vec::from_iter(flags.split_whitespace().map(|flag| (flag, run(&[flag]).0)));
    let mut faults = Vec::new();
    for (index, (first, of_first)) in alone.iter().enumerate() {
        assert!(*of_first != plain && of_first.0 != Some(2), "{first}");
        for (second, of_second) in &alone[index + 1..] {
            let (of_both, message) = run(&[first, second]);
            let is_named =
                |flag: &str| message.contains(flag.split(['=', '1', '2', '3']).next().unwrap());
            let is_sound = match of_both.0 {
                Some(0 | 1) => {
                    (of_both != *of_first || is_excused(first, second))
                        && (of_both != *of_second || is_excused(second, first))
                }
                Some(2) => {
                    let is_meant = !message.contains("internal error");
                    of_both.1.is_empty() && is_meant && (is_named(first) || is_named(second))
                }
                _ => false,
            };
            if !is_sound {
                faults.push(format!("{first} {second} {message}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_flags_of_the_filter() {
    let lines = "x aab y\nxaby\nAB\nab\nab\nabb\naab\nx ab aabb y\nabc\nAB\ncd";
    let spaced = lines.replace('\n', "\n-\n-\n-\n-\n-\n");
    let folder = Folder::with(&[
        ("some", format!("-\n-\n{spaced}\n-\n-\n").as_bytes()),
        ("none", b"-\n"),
    ]);
    sweep(
        &folder,
        "-S -e (a+)(b+) -e cd some none",
        "-x -w -i -v -c -l -L -q -n -b -h -A2 -B2 -C1 -M1 -m3 -o --passthru --color=always
         --replace=<$1> --fields --which --tally --column --vimgrep --json --skip=21 --not=aab",
    );
}

#[test]
fn the_flags_of_automata() {
    let flags = "-i -v --reverse --stage=min --complete --names=letters --steps";
    for format in ["html", "table", "json", "svg"] {
        sweep(
            &Folder::with(&[]),
            "-a (ab|cb)d*",
            &format!("{flags} --format={format}"),
        );
    }
}
