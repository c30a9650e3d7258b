//! `--simplify`.

use crate::common::{Expect, output_of, run};

#[track_caller]
fn simplifies(cases: &[(&[&str], &str)]) {
    for (args, expected) in cases {
        run(&[&["--simplify"], *args].concat(), "").gives(0, format!("{expected}\n"));
    }
}

#[test]
fn in_each_syntax() {
    simplifies(&[
        (&["(x|y)*(x|y)"], "[xy]+"),
        (&["(?i)straight"], "(?i)straight"),
        (&["x", "--not", "."], ".^"),
        (&["--syntax", "textbook", "ε + xx*"], "x*"),
        (&["--syntax", "core", "-e", "x.y", "-e", "x.yz"], "x.y(z|)"),
        (&["--prefer", "star-height", "(x*y)*x*z"], "[xy]*z"),
        (&["-G", r"\[\|x\|y\|z"], r"[x-z]\|\["),
        (&["-F", "-e", "x.y", "-e", "x.y"], "x.y"),
        (&["-F", "-e", "x+1", "-e", "x+2"], r"x\+[12]"),
    ]);
    run(&["--simplify", "--syntax", "core", "-v", "x"], "").refuses("cannot write");
}

#[test]
fn anchors_stay_where_a_search_needs_them() {
    simplifies(&[
        (&["^[0-9][0-9][0-9][0-9]?$"], "^[0-9]{3,4}$"),
        (&["^x$|^y$|^z$"], "^[x-z]$"),
        (&["^xx*|yy*$"], "^x+|y+$"),
        (&["^.*x.*$"], "^.*x.*"),
        (&["-S", "^xy*"], "^x.*"),
        // Without the anchor a search would be quadratic.
        (&["-S", "x+"], "^.*x.*"),
        (&["-S", "  *$"], "^.* $"),
        (&["-G", "^[0-9][0-9]*$"], r"^[0-9]\+$"),
        (&["-e", "^x$", "-e", "^y$"], "[xy]"),
    ]);
}

#[test]
fn the_result_backtracks_no_worse() {
    for input in [
        "([x-z]{3,},)*([x-z]{3,})?",
        "(y(x|xx|))*",
        "[x-z]+(,[x-z]+)*,?",
    ] {
        run(&["--backtracking", input], "").gives(0, "");
        for syntax in ["extended", "perl"] {
            let result = output_of(&["--simplify", "--syntax", syntax, input], "");
            run(&["--backtracking", result.trim_end()], "").gives(0, "");
        }
    }
}

#[test]
fn classes_are_written_as_other_tools_read_them() {
    simplifies(&[
        (&[r"\d|\d\d+"], r"\d+"),
        (&[r"\s[0-9][0-9]*"], r"\s[0-9]+"),
        (&[r"(\w|-|\.)(\w|-|\.)*"], r"(\w|[.-])+"),
        (&[r"[\w.-][\w.-]*"], r"[\w.-]+"),
        (&["α|β|γ|δ|ε"], "[αβγδε]"),
        (&["[α-ω]|ά"], "[α-ωά]"),
        (&["!|\"|#|%|&"], "[!\"#%&]"),
        (&[r"7|8|9|:|;|<"], "[7-9:;<]"),
        (&[r"\]|\^|-|\\|\[|x"], r"[]\\x^-]|\["),
        (&["-w", "x"], r"(.*\W)?x(\W.*)?"),
        (&["(\u{200B}|\u{3164})+"], r"(\x{200B}|\x{3164})+"),
        (&["\t|x|y|z"], "[\tx-z]"),
        (&["की|कू|के"], "क[ीूे]"),
    ]);
    run(&["--simplify", r"\w", "--not", "x"], "").says(0, "[^\\Wx]\n", "forces a bracket");
}

#[test]
fn a_result_that_is_too_long_is_refused_as_that() {
    let args = ["--simplify", "--max-memory=200M", "-v", "-S", "x.{6}y"];
    run(&args, "").refuses("too long to print");
}

#[test]
fn counts_do_not_hide_a_slow_result() {
    let result = output_of(
        &["--simplify", "-e", "[x-z]+( [x-z]+){0,9} ?", "-e", "x"],
        "",
    );
    assert!(!result.is_empty() && !result.contains("+ ?){"), "{result}");
}

#[test]
fn an_invisible_symbol_that_cannot_be_escaped_gets_a_warning() {
    run(&["--simplify", "-G", "x\u{200B}"], "").says(0, "x\u{200B}\n", "U+200B");
}

#[test]
fn a_new_unicode_property_is_a_last_resort() {
    let identifier = "[[:alpha:]_][[:alnum:]_]*";
    let result = output_of(&["--simplify", "-w", identifier], "");
    assert!(!result.is_empty() && !result.contains(r"\p"), "{result}");
    let digits = ["--simplify", "[[:alnum:]]", "--not", "[[:alpha:]]"];
    run(&digits, "").says(0, "\\p{Nd}\n", "only under -P");
    simplifies(&[(&[r"\p{Nd}\p{Nd}*"], r"\p{Nd}+")]);
}
