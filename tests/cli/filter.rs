//! Expressions, and the lines they select.

use crate::common::{Expect, Folder, run};

/// `lines` are separated by spaces; those that must not be selected start with `!`.
#[track_caller]
fn selects(args: &[&str], lines: &str) {
    let input: String = lines
        .split(' ')
        .map(|line| format!("{}\n", line.trim_start_matches('!')))
        .collect();
    let expected: String = lines
        .split(' ')
        .filter(|line| !line.starts_with('!'))
        .map(|line| format!("{line}\n"))
        .collect();
    run(&[&["-s"], args].concat(), input).gives(expected.is_empty().into(), expected);
}

#[test]
fn lines_match_as_a_whole_unless_searched() {
    selects(&["colou?r"], "color colour !colours !");
    selects(&["-S", "colou?r"], "colours !colon");
    selects(&["-S", "-w", "-x", "red"], "red !red-ish");
    selects(&["-w", "red"], "red-ish !reddish !redé");
    selects(&["oak\nelm"], "oak elm !oakelm");
    selects(&["fig"], "!pear");
}

#[test]
fn operands_may_be_empty() {
    for expression in ["", "*", "**", "()", "|", "(|)*"] {
        selects(&[expression], " !x");
    }
    selects(&["x||y"], "x y  !xy");
}

#[test]
fn counts() {
    selects(&["x{2}{2,3}"], "!xx xxxx !xxxxx xxxxxx");
    selects(&["x{,2}y{2,}"], "yy xxyyy !xxxyy !xy");
    selects(&["x{a}|{|x{1"], "x{a} { x{1");
    selects(&["x+?"], "! x xx");
}

#[test]
fn classes_and_escapes() {
    selects(&["[]x-]+"], "]-x !y");
    selects(&[r"[\d-.]+|[[.^.]]"], "1-2.3 ^ !,");
    selects(&[r"\d"], "7 !٧");
    selects(&[r"\w[[:upper:]]"], "٧Ж !٧ж");
    selects(&[r"\p{Greek}\P{L}\pN"], "λ+Ⅷ !l+8");
    selects(&[r"\x41\x{3b2}\u00e9\t\."], "Aβé\t. !Aβé\tx");
    selects(&[r"(?<year>\d+)(?P<unit>y)(?:r)"], "12yr");
}

#[test]
fn case_is_folded_simply_and_before_negation() {
    selects(&["-i", "straße|kelvin"], "STRAẞE \u{212A}ELVIN !STRASSE");
    selects(&["-i", "[^q]"], "r !q !Q");
    selects(&["a(?i)b(?-i:c)"], "aBc !ABc !abC");
}

#[test]
fn assertions_hold_anywhere() {
    selects(&["(^x|y)+(z$|w)*"], "xyz yww !yx !yzw");
    selects(&["-S", r"\<on\B"], "once re-one !on !bone");
    selects(&[r"\Aé\b-\z"], "é-");
}

#[test]
fn the_other_syntaxes() {
    selects(&["--syntax", "core", r"(x?|\*)*"], "x?* !x");
    selects(
        &["--syntax", "textbook", "(0 + 1) (ε + 1*) + ∅"],
        "0 111 !00",
    );
    selects(&["-F", r"(a|\"], r"(a|\ !a");
}

#[test]
fn conditions_combine_in_order() {
    selects(
        &["[a-z]+", "--and", ".{3}", "--not", "the", "--not", "a.*"],
        "fox !the !ant !foxy",
    );
    selects(&["-v", "-i", "-w", "x", "--not", "y"], "X-Y z !X-yz");
    selects(&["--reverse", "ab+", "--and", "^.{3}"], "bba !abb !ba");
}

#[test]
fn errors_point_at_their_place() {
    run(&["é(cd"], "")
        .code(2)
        .stdout("")
        .stderr("regex: column 2: unclosed '('\n  é(cd\n   ^\n");
    let causes = [
        ("a)", "column 2: unmatched ')'"),
        (r"ab\", "column 3: trailing"),
        ("+1", r"write '\+'"),
        ("x{2,1}", "minimum 2"),
        ("x{-1}", "negative"),
        ("[9-0]", "backwards"),
        ("[:digit:]", "[[:digit:]]"),
        (r"\q", "unknown escape"),
        (r"\p{Elvish}", "unknown Unicode property"),
        (r"\x{D800}", "scalar"),
        (r"(x)\1", "back-reference"),
        (r"x(?=y\K)", "inside lookaround"),
        ("(?<!(?>x+))y", "varying length"),
    ];
    for (expression, cause) in causes {
        run(&["-e", expression], "x\n").refuses(cause);
    }
    run(&["--syntax", "core", r"\d"], "").refuses("unknown escape");
    run(&["--syntax", "textbook", "a+"], "").refuses("operand is missing");
    run(&["-e", "(x", "-e", "y)"], "").refuses("column 1");
}

#[test]
fn lists() {
    let folder = Folder::with(&[
        ("pets", b"# pets\ncats?\n\ndogs?\n"),
        ("bad", b"x\n\ny[\n"),
        ("latin", b"caf\xE9\n"),
        ("none", b""),
    ]);
    folder
        .run(
            &["--comments", "-f", "pets", "-e", "eel"],
            "cat\n\neel\n# pets\n",
        )
        .gives(0, "cat\neel\n");
    folder
        .run(&["-S", "-f", "pets"], "cow\n")
        .says(0, "cow\n", "pets:3: warning: an empty line");
    folder
        .run(&["-f", "bad"], "")
        .refuses("bad:3:2: unclosed '['");
    folder
        .run(&["-f", "latin"], "")
        .refuses("latin:1:4: the expression is not UTF-8");
    folder.run(&["-f", "absent"], "").refuses("absent: ");
    folder.run(&["-c", "-f", "none"], "x\n").gives(1, "0\n");
    folder
        .run(&["-n", "-f", "-", "pets"], "#.*\n")
        .gives(0, "1:# pets\n");
}

#[test]
fn a_glob_is_pointed_out() {
    run(&["*.txt"], "a.txt\n").says(1, "", "write '.*'");
}

/// The messages of a run that is refused, each with the lines of its excerpt.
fn messages(folder: &Folder, args: &str) -> Vec<String> {
    let args = Vec::from_iter(args.split(' '));
    let run = folder.run(&args, "ok\n").code(2).stdout("");
    let text = String::from_utf8_lossy(&run.get_output().stderr);
    text.split("regex: ").skip(1).map(String::from).collect()
}

#[track_caller]
fn assert_start_with(messages: &[String], starts: &[&str]) {
    assert_eq!(messages.len(), starts.len(), "{messages:#?}");
    for (message, start) in messages.iter().zip(starts) {
        assert!(message.starts_with(start), "{messages:#?}");
    }
}

#[test]
fn one_run_reports_every_bad_rule_in_order() {
    let folder = Folder::with(&[
        ("list", b"ok\n(\n*.a\n*.b\nx\xFF\n"),
        ("saved", b"States:\n(S)"),
    ]);
    let args =
        "--compare aaaa( --not aaa( --and aa( --and *.c -f list -f absent --load saved -e a(";
    let starts = [
        "list:2:1: unclosed",
        "list:3:1: warning",
        "list:5:2: the expression is not UTF-8",
        "absent: ",
        "saved:2: ",
        "column 2: unclosed",
        "column 3: unclosed",
        "column 4: unclosed",
        "column 5: unclosed",
    ];
    assert_start_with(&messages(&folder, args), &starts);
}

#[test]
fn errors_after_the_twentieth_take_one_line() {
    let folder = Folder::with(&[("list", "ok\nx(\n".repeat(22).as_bytes())]);
    let messages = messages(&folder, "-f list -e ok -e y(");
    assert_eq!(messages[19], "list:40:2: unclosed '('\n  x(\n   ^\n");
    assert_eq!(
        messages[20..],
        [
            "list:42:2: unclosed '('\n",
            "list:44:2: unclosed '('\n",
            "(command line):2:2: unclosed '('\n",
        ]
    );
}

#[test]
fn a_limit_ends_the_reading() {
    let folder = Folder::with(&[
        (
            "counts",
            ("(\n".to_owned() + &"(x{3000}){2000}\n".repeat(5) + "(").as_bytes(),
        ),
        ("words", "word\n".repeat(9_000).as_bytes()),
    ]);
    assert_start_with(
        &messages(&folder, "-f counts --and ("),
        &["counts:1:1: unclosed", "counts:3:1: counts expand"],
    );
    for memory in ["1K", "99K"] {
        let args = format!("--max-memory {memory} -f words -f words --not (");
        assert_start_with(&messages(&folder, &args), &["words:"]);
    }
}

#[test]
fn comments_and_the_flag_s_change_nothing() {
    run(&["(?#name)a(?#, repeated)+(?s:.)"], "aab\nb\n").gives(0, "aab\n");
    run(&["(?is)a(?s-i)b"], "Ab\nAB\n").gives(0, "Ab\n");
    run(&["-F", "(?#name)a"], "a\n(?#name)a\n").gives(0, "(?#name)a\n");
    run(&["a(?#name"], "").refuses("column 2: unclosed '(?#'");
    run(&["(?i-)a"], "").refuses("unknown group");
}
