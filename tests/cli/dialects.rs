//! Expressions and lists as they are written for other tools.

use crate::common::{Expect, Folder, output_of, run, tell_apart};

#[test]
fn basic_operators_take_a_backslash() {
    tell_apart(
        "-G",
        &[
            (r"cat\|dog", "dog", "cat|dog"),
            ("(a|b)+?{2}", "(a|b)+?{2}", "ab"),
            (r"\(ab\)\{2,\}c\?", "ababab", "abc"),
            (r"a\{,2\}b\+", "aabb", "aaab"),
            (r"a\+\?", "", "a?"),
            (r"\<\w\W\s\S\b", "é- x", "é- -"),
            (r"\`a\'", "a", "`a'"),
            (r"[\d]\.\}\/", r"\.}/", "1.}/"),
        ],
    );
}

#[test]
fn basic_operators_are_symbols_where_they_would_make_no_sense() {
    tell_apart(
        "-G",
        &[
            ("*a", "*a", "a"),
            (r"^*\(*a\|*b\)", "**b", "b"),
            ("^^a^$b$$", "^a^$b$", "ab"),
            (r"\(^a$\|^b$\)", "b", "^b$"),
            (r"\+\|\{1\}", "{1}", ""),
            (r"a\b*", "a*", "a"),
        ],
    );
}

#[test]
fn basic_errors_are_in_its_own_terms() {
    for (expression, cause) in [
        (r"a\)", r"unmatched '\)'"),
        (r"\(a", r"unclosed '\('"),
        (r"a\{x\}", "a count is written"),
        (r"\(a\)\1", "back-reference"),
        (r"a\", "trailing"),
    ] {
        run(&["-G", expression], "").refuses(cause);
    }
    run(&["-G", "-E", "a"], "").refuses("different syntaxes");
}

#[test]
fn a_basic_expression_is_simplified_to_a_basic_one() {
    let simplified = output_of(&["-G", "--simplify", r"(abc\(abc\)*\|(abc"], "");
    assert_eq!(simplified, "(\\(abc\\)\\+\n");
}

#[test]
fn properties_and_classes_go_by_their_usual_names() {
    tell_apart(
        "-E",
        &[
            (r"\p{sc=Han}\p{Script : greek}", "山α", "ーα"),
            (r"\p{scx=Hira}", "ー", "カ"),
            (r"\p{sc!=Latin}\p{gc=Lu}", "αA", "aA"),
            (r"\p{IsGreek}\p{Is_L}\p{L&}", "αaǅ", "αa山"),
            (r"\p{^L}\P{^N}", "-1", "a1"),
            (r"\p{Emoji}\p{white space}\p{AHex}", "😀 f", "😀 g"),
            (r"\p{Alphabetic=No}\p{XDigit}", "1f", "af"),
            (r"\p{Any}\p{ASCII}\p{Assigned}", "\u{378}aé", "aa\u{378}"),
            ("[[:word:]][[:ascii:]][[:^alpha:]]", "é~1", "é~a"),
            ("(?i)[[:^lower:]]", "1", "A"),
        ],
    );
    for script in [r"\p{Jpan}", r"\P{scx=Hrkt}"] {
        run(&[script], "").refuses("symbols of its own");
    }
    run(&[r"\p{sc=Lu}"], "").refuses("unknown Unicode property");
}

#[test]
fn escapes_are_those_of_pcre2() {
    tell_apart(
        "-E",
        &[
            (r"\033\[1m", "\x1B[1m", "\x0033[1m"),
            (r"\0\08\0101", "\0\08\x081", "\0\08A"),
            (r"\141\400[\000-\037]", "aĀ\t", "aĀ0"),
            (r"[\1-\37]", "\x1F", "3"),
            (r"\a\cA\c[\c?[\b]", "\x07\x01\x1B\x7F\x08", "acA"),
            (r"\u{3b1}\o{141}\N{U+62}", "αab", "αaa"),
            (r"\h\H\N{2}\R", "\u{A0}abc\u{2028}", "\x0Babc\u{2028}"),
            (r"\Q(a|\d)+\E+", r"(a|\d)++", "a"),
            (r"a\E\Q\Q.", r"a\Q.", r"a\Qx"),
            (r"[\Q^]-a\E]+[\Qa\E-c]", "^]-ab", "_b"),
            (r"a+\Q?\E", "aa?", "aa"),
            (r"(?'x'a)", "a", "x"),
        ],
    );
    run(&["-z", r"a\R\n"], "a\r\n\0a\r\n\n\0a\n\n\0").gives(0, "a\r\n\n\0a\n\n\0");
}

#[test]
fn a_nul_keeps_apart_from_a_digit() {
    let saved = output_of(&["-a", r"[\x00-9]"], "");
    assert!(saved.contains(r"[\0-9]"), "{saved}");
    let saved = "States:\n1 (S)\n2 (F)\nTransitions:\n1, [\\00-9] -> 2\n";
    Folder::with(&[("saved", saved.as_bytes())])
        .run(&["--load", "saved"], "5\n!\n\0\n")
        .gives(0, "5\n\0\n");
    run(&["--simplify", r"\x{0}1|\x{0}1"], "").gives(0, "\\x001\n");
    run(&["--simplify", r"\\0(1|1)"], "").gives(0, "\\\\01\n");
}

#[test]
fn what_is_not_regular_is_refused_by_name() {
    for (expressions, name) in [
        (
            &[r"(a)\1", r"\12", r"\k<a>", r"\g{1}", "(?P=a)"][..],
            "back-reference",
        ),
        (
            &["(?R)", "(?1)", "(?-1)", "(?&a)", "(?P>a)", r"\g<1>"],
            "recursion",
        ),
        (&[r"\33"], r"write '\033'"),
        (&["(a)?(?(1)b|c)"], "conditional"),
        (&["a(*SKIP)(*F)|b"], "verb"),
        (&[r"\N{DIGIT ONE}", r"\o{8}"], "a code point is written"),
        (&[r"[\R]", r"[\K]"], "only symbols and classes"),
    ] {
        for expression in expressions {
            run(&["-P", expression], "").refuses(name);
        }
    }
}

#[test]
fn flags_hold_to_the_end_of_their_group() {
    tell_apart(
        "-E",
        &[
            (
                r"(?x) a + \  [ #] b{1, 2} \# # no more )",
                "aa #bb#",
                "a + #b#",
            ),
            (r"((?x) a ) b", "a b", "ab"),
            (r"(?x)\Q a \E (?-x) b", " a  b", "ab"),
            (r"(?a)\w\W[[:alpha:]](?u)\w", "aéaé", "éééé"),
            (r"(?-u)\s", " ", "\u{A0}"),
            (r"(?a)é\ba\B1\>é\<a", "éa1éa", "éa1aa"),
            (r"(?ai)s[k]\wé", "SKkÉ", "ſKké"),
            (r"(?ai)[^\W]", "k", "\u{212A}"),
            (r"(?sm)^a$", "a", "ab"),
        ],
    );
    run(&["-o", "(?U)a+|b+?"], "aabb\n").gives(0, "a\na\nbb\n");
    run(&["-o", "(?x)a+ ?"], "aa\n").gives(0, "a\na\n");
    run(&["-zo", "(?m)^.$"], "a\nbc\nd\n\0").gives(0, "a\0d\0");
    run(&["-zSc", r"(?m)^$|\Ab|a\z"], "a\nb\n\0").gives(1, "0\n");
}

#[test]
fn perl_has_possessive_repeats_and_spaces_in_counts() {
    tell_apart(
        "-P",
        &[
            ("a*+a|b", "b", "aa"),
            ("a?+a", "aa", "a"),
            ("(?U)a{1,2}+a", "aaa", "aa"),
            ("(?x)a+ +a|b", "b", "aa"),
            ("a{ 2, 3 }", "aaa", "a{ 2, 3 }"),
            (r"\<a\>", "<a>", "a"),
        ],
    );
}

#[test]
fn the_bad_lines_of_a_list_can_be_passed_over() {
    let rules = b"ok\n(a)\\1\nx{9999}{9999}\n\xFF\nfine\n";
    let folder = Folder::with(&[("rules", rules), ("many", "(\n".repeat(30).as_bytes())]);
    (folder.run(&["-f", "rules"], "ok\n")).refuses("pass --skip-invalid");
    for bad in ["rules:2:4", "rules:3:8", "rules:4:1"] {
        (folder.run(&["--skip-invalid", "--which", "-f", "rules"], "fine\naa\n")).says(
            0,
            "rules:5\tfine\n",
            &format!("{bad}: skipped: "),
        );
    }
    (folder.run(&["--skip-invalid", "-f", "many"], "(\n")).says(1, "", "many:30:1: skipped: ");
    (folder.run(&["--skip-invalid", "-f", "rules", "-e", "("], "ok\n"))
        .refuses("column 1: unclosed");
    (folder.run(&["--skip-invalid", "-f", "absent"], "ok\n")).refuses("absent");
}

#[test]
fn a_list_that_is_not_utf8_is_decoded() {
    let folder = Folder::with(&[
        ("latin", b"caf\xE9\n"),
        ("utf8", "café\n".as_bytes()),
        ("marked", b"\xEF\xBB\xBFcaf\xE9\n"),
        ("wide", b"o\0k\0\n\0"),
    ]);
    for list in ["latin", "utf8"] {
        (folder.run(&["--encoding", "latin1", "-f", list, "latin"], "")).gives(0, "café\n");
    }
    let examples = |flags: &[&str]| folder.run(&[&["--examples=2"], flags].concat(), "");
    examples(&["--encoding=latin1", "-flatin"]).gives(0, "café\n");
    examples(&["--encoding=utf-16le", "-fwide"]).gives(0, "ok\n");
    examples(&["--encoding=utf-16le", "-futf8"]).gives(0, "café\n");
    examples(&["-flatin"]).refuses("pass --encoding");
    examples(&["--encoding=latin1", "-fmarked"]).refuses("not UTF-8");
    examples(&["--encoding=latin1", "x"]).refuses("--encoding has no effect");
}

#[test]
fn so_can_a_rule_whose_lookaround_explodes() {
    let folder = Folder::with(&[("rules", b"(?<!a.{30})x\ncat\n(?<!a.{30})y\nd(?=o)\n")]);
    let args = ["--max-memory=10M", "--which", "-Sfrules", "--skip-invalid"];
    folder
        .run(&args[..3], "")
        .refuses("--skip-invalid names it");
    (folder.run(&args, "cat\ndog\ny\n")).says(
        0,
        "rules:2\tcat\nrules:4\tdog\n",
        "rules:3:1: skipped",
    );
}
