//! Expressions as they are written for other tools.

use crate::common::{Expect, output_of, run};

/// Each expression takes the first of its lines, and not the second.
#[track_caller]
fn tell_apart(flag: &str, cases: &[(&str, &str, &str)]) {
    for &(expression, taken, left) in cases {
        run(&[flag, "-e", expression], format!("{taken}\n{left}\n"))
            .append_context("expression", expression.to_owned())
            .gives(0, format!("{taken}\n"));
    }
}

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
