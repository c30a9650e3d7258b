//! What is valid, but seldom meant.

use crate::common::{Expect, run};

#[test]
fn a_form_that_means_something_else_elsewhere_gets_a_warning() {
    for (flag, expression, line, warning) in [
        (
            "-E",
            r"\d{3}+",
            "123456",
            "column 6: warning: this '+' repeats",
        ),
        ("-E", "a*+a", "aa", "pass -P"),
        ("-E", "a{3, 5}", "a{3, 5}", "write '{3,5}'"),
        ("-E", r"a\b{end}", "a{end}", r"'\>'"),
        ("-P", r"a\b{start}", "a{start}", r"'\b(?=\w)'"),
        ("-P", r"a\b{wb}", "a{wb}", r"just '\b'"),
        ("-E", "[a-z&&[^x]]", "&]", "column 5: warning: '&&'"),
        ("-P", r"[\w--\d]", "1", "'(?![B])[A]'"),
        ("-E", r"[_~~\d]", "~", "just one of"),
        ("-E", "[[a]&&[b]]", "a&&b]", "'&&'"),
        ("-G", r"\d", "d", "is just 'd'"),
        ("-E", "(?x)a\nb", "b", "even under (?x)"),
    ] {
        let line = format!("{line}\n");
        run(&[flag, expression], &line).says(0, &line, warning);
    }
    run(&["(?ix) (a # one\n b)"], "").refuses("even under (?x)");
}

#[test]
fn a_rule_that_no_line_can_match_gets_a_warning() {
    for (expression, warning) in [
        (
            r"one\ntwo",
            r"column 4: warning: no line can match this rule, since '\n'",
        ),
        (r"(a[\n]|b\x0A)+", r"'[\n]'"),
        (r"a(?=\n)", "pass -z"),
        ("^cd $HOME$", "column 5: warning: no line can match"),
        (r"$[A-Z]+", r"write '\$'"),
        (r"\d+^2", r"write '\^'"),
        (r"\<\/a\>", "write '<'"),
        (r"\bC\+\+\b$", r"column 8: warning"),
        (r"\w+\bs", r"'\b' cannot hold here"),
        (r"\W\B(a|b)", r"'\B' cannot hold here"),
    ] {
        run(&["-S", expression], "").says(1, "", warning);
    }
    run(&["-z", r"a\0"], "").says(1, "", "a NUL ends a line");
}

#[test]
fn what_is_meant_gets_no_warning() {
    for expression in [
        r"(\d{3})+",
        r"a+?\+",
        r"\{3, 5}|{ 1 }|a{b, c}",
        r"(?x)a{3, 5}",
        r"\b\{start}",
        r"[&&a][a&&b][+--][a-z--][\Q\w&&\w\E]",
        r"a\n?|\n",
        r"(^|,)a($|,)b",
        r"a*^b$c*",
        r"(a$|b)+c",
        r"a(?!\n)[\r\n]",
        r"^[^\s\S]",
    ] {
        run(&[expression], "").gives(1, "");
    }
    run(&["-P", r"\d{3}+a{3, 5}"], "").gives(1, "");
    run(&["-z", r"(?m)a$\n^b"], "").gives(1, "");
}
