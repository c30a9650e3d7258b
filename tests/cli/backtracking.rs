//! `--backtracking`.

use crate::common::{Expect, Folder, run};

#[test]
fn each_slow_rule_of_a_list_gets_a_line() {
    let folder = Folder::with(&[("rules", b"plain\n(x+)+y\n[a-z]+(-[a-z]+)*\nv\\d+\\.?\\d*\n")]);
    let report = "rules:2: exponential: \"\" + \"x\" * n + \"a\"\nrules:4: polynomial: \"v\" + \"0\" * n + \"a\"\n";
    (folder.run(&["--backtracking", "-f", "rules"], "")).gives(1, report);
}

#[test]
fn a_search_tries_every_start() {
    run(&["--backtracking", " +$"], "").gives(0, "");
    let json = r#"{"version":1,"file":"(command line)","line":1,"expression":" +$","growth":"polynomial","prefix":"a","pump":" ","suffix":"a"}"#;
    run(&["--backtracking", "-S", "--format", "json", " +$"], "").gives(1, format!("{json}\n"));
}

#[test]
fn case_counts() {
    run(&["--backtracking", "(x|X)*"], "").gives(0, "");
    run(&["--backtracking", "-i", "(x|X)*"], "").code(1);
}

#[test]
fn a_great_count_and_a_class_beyond_ascii_get_warnings() {
    run(&["--backtracking", "(x|x){1,30}"], "").says(0, "", "its counts are bounded, yet");
    run(&["--backtracking", r"(\w|é)+"], "").says(0, "", "beyond ASCII");
}

#[test]
fn a_rule_that_is_not_decided_does_not_stop_the_others() {
    let second = "(command line):2: exponential: \"\" + \"x\" * n + \"a\"\n";
    run(&["--backtracking", "-e", "(?!ab)(y+)+", "-e", "(x+)+"], "").says(
        2,
        second,
        ":1: not decided: it depends on lookaround",
    );
    let costly = "(y{97}|y{101})*";
    let args = [
        "--backtracking",
        "--max-memory=100K",
        "-e",
        costly,
        "-e",
        "(x+)+",
    ];
    run(&args, "").says(2, second, "--max-memory 100K");
}

#[test]
fn only_typed_expressions_can_be_judged() {
    for flag in ["-v", "--reverse", "--not=y"] {
        run(&["--backtracking", flag, "x"], "").refuses("as it was typed");
    }
}

#[test]
fn the_edges_of_a_word_know_the_same_symbols_as_its_class() {
    for linear in [r"(\w+ ?)+", r"(\w+)*", r"\w+\d*"] {
        run(&["--backtracking", "-w", linear], "").gives(0, "");
    }
    run(&["--backtracking", "-w", "([a-z]+)+"], "").code(1);
    // An `é` ends a word only where it is no part of one.
    run(&["--backtracking", "-w", "([0-9A-Z_a-z]+)+"], "").says(0, "", "beyond ASCII");
}
