//! `--explain`.

use crate::common::{Expect, output_of, run};

#[track_caller]
fn explains(args: &[&str], line: &str, expected: &str) {
    let report = output_of(&[&["--explain", "-h"], args].concat(), format!("{line}\n"));
    assert_eq!(report.lines().next(), Some(expected));
}

#[test]
fn carets_go_under_the_line_and_the_waiting_parts() {
    let report = "(standard input):2:4: expected [,0-9], found \"x\"\n  日本1x\n       ^\n  ..[0-9]+,\n    ^^^^^ ^\n";
    run(&["--explain", "..[0-9]+,"], "ab1,\n日本1x\n").gives(1, report);
}

#[test]
fn what_is_expected() {
    explains(&["ab"], "abc", r#"1:3: expected end of line, found "c""#);
    explains(
        &["ab*"],
        "a\t",
        r#"1:2: expected b or end of line, found "\t""#,
    );
    explains(&["ab"], "a", "1:2: expected b, found end of line");
    explains(&["ab$c|x"], "ab", r#"1:1: expected x, found "a""#);
    explains(&["--trim", "ab"], "  ac", r#"1:4: expected b, found "c""#);
    explains(
        &["[ab]*a[ab]{40}"],
        "abc",
        r#"1:3: expected [ab], found "c""#,
    );
}

#[test]
fn the_deciding_operand_is_named() {
    explains(
        &["[a-z]+", "--and", ".{2}"],
        "abc1",
        r#"1:3: expected end of line, found "c", in --and '.{2}'"#,
    );
    explains(
        &["-S", "x", "--not", "bc"],
        "abcd",
        "1:3: matches --not 'bc'",
    );
    explains(
        &["-v", "a(b|[^b])*"],
        "abc",
        "1:1: matches the expression 'a(b|[^b])*', so -v rejects it",
    );
}

#[test]
fn as_json_lines() {
    let record = r#"{"version":1,"file":"in","line":1,"column":2,"cause":"mismatch","expected":"b","expected_end":true,"found":"c","operand":"main","expression":"ab?","waiting":[2],"text":"ac"}"#;
    run(
        &["--explain", "--format", "json", "--label", "in", "ab?"],
        "ac\r\n",
    )
    .gives(1, format!("{record}\n"));
}

#[test]
fn only_a_file_with_lines_and_no_bad_one_passes() {
    run(&["--explain", "a"], "a\na").gives(0, "");
    run(&["--explain", "-q", "a"], "a\nb\n").gives(1, "");
    run(&["--explain", "a"], "").says(1, "", "empty");
    run(&["--explain", "--skip", "1", "a"], "header\n").says(1, "", "empty");
}
