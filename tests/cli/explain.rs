//! `--explain`.

use crate::common::{Expect, Folder, output_of, run};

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
    run(&["--explain", "--skip", "1", "a"], "header\n").says(
        1,
        "",
        "--skip passes over every line",
    );
    run(&["--explain", "--skip", "1", "a"], "").says(1, "", "empty");
}

#[test]
fn a_tally_counts_causes_by_the_group_that_was_waiting() {
    let row = r"(?<sku>(?<shelf>[A-Z])-\d+);(?<count>\d+)";
    let lines = "A-1;\nB-22;\nC-3;4\nD4;1\n5-5;5\nE-6;6!\nF-7:7\n";
    let report = "2\tcount: expected [0-9], found end of line\n\
                  1\tcount: expected [0-9] or end of line, found \"!\"\n\
                  1\tshelf: expected [A-Z], found \"5\"\n\
                  1\tsku: expected -, found \"4\"\n\
                  1\tsku: expected [0-9;], found \":\"\n";
    run(&["--explain", "--tally", row], lines).gives(1, report);
    let named = "1\tin:r: expected y, found \"z\"\n";
    run(
        &[
            "--explain",
            "--tally",
            "--which",
            "-H",
            "--label=in",
            "(?#r)xy",
        ],
        "xz\n",
    )
    .gives(1, named);
    let json = output_of(&["--explain", "--format=json", row], "A-1;\n");
    assert!(json.ends_with(",\"group\":\"count\"}\n"), "{json}");
    run(&["--explain", "--tally", "--format=json", row], "").refuses("give one");
}

#[test]
fn a_symbol_that_only_looks_right_gets_its_code_point() {
    let carets = |args: &[&str], line: &str| {
        let report = output_of(&[&["--explain"], args].concat(), line);
        report.lines().nth(2).unwrap().to_owned()
    };
    assert_eq!(carets(&["OK"], "OК"), "   ^ U+041A");
    assert_eq!(carets(&["-i", "ok"], "OК"), "   ^ U+041A");
    assert_eq!(carets(&["--alphabet", "KO", ".*"], "OК"), "   ^ U+041A");
    assert_eq!(carets(&["é é"], "é\u{A0}é"), "   ^ U+00A0");
    assert_eq!(carets(&["é"], "è"), "  ^");
    explains(&["x y"], "x\u{A0}y", r#"1:2: expected [ ], found "\u00a0""#);
    explains(&["x"], "\x7F", r#"1:1: expected x, found "\u007f""#);
    let json = output_of(&["--explain", "--format=json", "x"], "\u{200B}\n");
    assert!(json.contains(r#""found":"\u200b""#), "{json}");
}

#[test]
fn the_rule_blamed_is_that_whose_literal_text_goes_furthest() {
    let rules = [
        "(?#any).*: .* failed",
        r"(?#disk)disk \d+: full",
        r"(?#link)link (up|down)",
        r"(?#linked)link up\d",
        r"(?#number)\d+",
        "(?#spaced)(a| )*!",
    ];
    let list = ["--which", "-e", &rules.join("\n")];
    for (line, expected) in [
        (
            "disk 12: fine: or not",
            r#"1:11: disk: expected u, found "i""#,
        ),
        (
            "link down?",
            r#"1:10: link: expected end of line, found "?""#,
        ),
        (
            "link up1?",
            r#"1:9: linked: expected end of line, found "?""#,
        ),
        ("a a a a a a: x", "1:15: any: expected ., found end of line"),
    ] {
        explains(&list, line, expected);
    }
    let classes = ["--which", "-e", "[xy]", "-e", r"\d+"];
    explains(
        &classes,
        "12z",
        r#"1:3: \d+: expected [0-9] or end of line, found "z""#,
    );
    let inverted = ["--which", "-v", "-e", "x", "-e", "(?#second)y"];
    explains(
        &inverted,
        "y",
        "1:2: second: matches the expression, so -v rejects it",
    );
}

#[test]
fn text_counts_as_it_was_read_and_a_tie_goes_to_the_rule_that_gets_furthest() {
    let blames = |rules: &str, line: &str, expected: &str| {
        let report = output_of(&["--explain", "--which", "-h", "-e", rules], line);
        assert!(report.starts_with(expected), "{report}");
    };
    blames("[a-z]+\n(?#zip)\\d{5}", "123456", "1:6: zip: ");
    blames(
        "(?#long)(no space left|oom) on [a-z]\nno space left o!",
        "no space left on 9",
        "1:18: long: ",
    );
    let alike = String::from_iter((1..30).map(|count| format!("id=[a-z]{{{count}}}\n")));
    blames(&(alike + r"(?#last)id=\d{4}"), "id=123x", "1:7: last: ");
    let fields = "(?#any)job( id=[0-9]+| user=[a-z]+| took=[0-9]+)+\njob took=[0-9]+ late";
    for line in ["job user=x took=5 id=?", "job took=5 user=x id=?"] {
        blames(fields, line, "1:22: any: ");
    }
    blames("(?#loop)(x|y|z)*\nzy!", "zyx?", "1:4: loop: ");
    blames("(x|y)*\n(?#word)xyx!", "xyxyxy?", "1:4: word: ");
    blames("(?#first)x\ny", "z", "1:1: first: ");
    run(&["--explain", "--which=all", "x"], "").refuses("one rule");
}

#[test]
fn an_automaton_is_blamed_only_if_no_text_is_followed() {
    let folder = Folder::with(&[("saved", output_of(&["-a", ".*!"], "").as_bytes())]);
    let args = [
        "--explain",
        "--which",
        "--tally",
        "--load",
        "saved",
        "-e",
        "(?#text)xyz",
    ];
    let report = "1\tsaved: expected ., found end of line\n1\ttext: expected z, found \"y\"\n";
    folder.run(&args, "xyy\nabc\n").gives(1, report);
}
