//! Lookaround, atomic groups and `\K`, in each mode.

use crate::common::{Expect, output_of, run, tell_apart};

#[test]
fn lookaround_selects_lines_and_bounds_matches() {
    tell_apart(
        "-E",
        &[
            (r"(?=.*[A-Z])(?=.*\d).{6,}", "Secret12", "secret12"),
            (r".*(?<![0-9])[0-9]{2}", "v 12", "v 123"),
            (r"\w+(?<=a+(?!b)\w)", "aac", "aab"),
            ("(?>a|ab)c", "ac", "abc"),
        ],
    );
    let line = "id=42 pid=7 user:  bob\n";
    run(&["-ob", r"(?<=\bid=)\d+"], line).gives(0, "3:42\n");
    run(&["-ob", r"user:\s*\K\w+"], line).gives(0, "19:bob\n");
    run(&[r"d=\K(\d+)(?= )", "--replace", "<$1>"], line).gives(0, "id=<42> pid=<7> user:  bob\n");
    run(&["--which=all", "-Se", "b(?!o)", "-e", "(?<!p)id=7"], line)
        .gives(0, format!("b(?!o)\t{line}"));
}

#[test]
fn every_question_takes_lookaround() {
    run(&["(?!.*aa)[ab]*", "--compare", "(a?b)*a?"], "").gives(0, "equal\n");
    run(&["--examples=9", "(?=.*b)(?<!x)[ab]{2}"], "").gives(0, "ab\nba\nbb\n");
    run(&["--simplify", "(?![b-z])[a-z]x(?<=ax)"], "").gives(0, "ax\n");
    let minimal = |expression| output_of(&["--stage=min", expression], "");
    run(&["--stage=min", "(?!b)[ab]+"], "").gives(0, minimal("a[ab]*"));
    assert!(output_of(&["--explain", "(?!.*aa)[ab]*"], "abaab\n").contains(":1:4: "));
}

#[test]
fn what_cannot_be_reported_is_refused() {
    let expression = "(?=(a))(.)";
    run(&[expression, "--replace=$1"], "").refuses("'1' is inside lookaround");
    run(&[expression, "--fields"], "").refuses("'1' is inside lookaround");
    run(&["(?<!(?<x>a))b", "--fields=x"], "").refuses("'x' is inside lookaround");
    run(&[expression, "--fields=2"], "ba\n").gives(0, "a\n");
    assert!(output_of(&[expression, "--json"], "a\n").contains(r#""groups":{"2":"#));
    run(&["-o", "--overlapping", r"a\Kb"], "").refuses("--overlapping");
    run(&["-o", "--reverse", r"a\Kb"], "").refuses("--reverse");
    run(&["--reverse", r"a\Kb"], "ab\nba\n").gives(0, "ba\n");
}
