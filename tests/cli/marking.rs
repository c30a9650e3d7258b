//! What students hand in: their labels, `--lint` on an automaton, and `--compare-load` on many.

use predicates::prelude::*;
use predicates::str::contains;

use crate::common::{Expect, Folder, run};

/// A JFLAP 7 file with one transition, from the start to a final state.
fn jflap_reading(label: &str) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    let arrow = format!("<transition><from>0</from><to>1</to><read>{label}</read></transition>");
    format!("<structure><type>fa</type>{states}\n{arrow}</structure>")
}

#[test]
fn a_doubtful_label_keeps_its_meaning_until_an_alphabet_decides() {
    for (label, literally, meant) in [
        ("0,1", "0,1", "0|1"),
        ("[0-1a]", r"\[0-1a]", "0|1"),
        ("λ", "λ", ""),
    ] {
        run(
            &["--load", "-", "--compare", literally],
            jflap_reading(label),
        )
        .says(0, "equal\n", ":2: warning: ");
        run(
            &["--load", "-", "--alphabet", "01", "--compare", meant],
            jflap_reading(label),
        )
        .gives(0, "equal\n");
    }
    run(
        &["--load", "-", "--alphabet", "01,", "--compare", "0,1"],
        jflap_reading("0,1"),
    )
    .gives(0, "equal\n");
    run(
        &["--load", "-", "--alphabet", "01", "-a"],
        jflap_reading("0,2"),
    )
    .refuses(":2: the label '0,2'");

    let triples = "(((p 0,1 q)) (p) (q))";
    run(&["--load", "-", "-a"], triples).refuses("pass --alphabet");
    run(
        &["--load", "-", "--alphabet", "01", "--compare", "."],
        triples,
    )
    .gives(0, "equal\n");
}

#[test]
fn a_list_that_would_pass_for_a_class_keeps_its_empty_move() {
    let with_label = |label| format!("(((p {label} q)) (p) (q))");
    let args = ["--load", "-", "--alphabet", "01", "--compare", "0?"];
    for label in ["0|λ", "0|ε", "0|e", "[0,λ]", "0,λ"] {
        run(&args, with_label(label)).gives(0, "equal\n");
        run(&args, jflap_reading(label)).gives(0, "equal\n");
    }
    run(&args, with_label("0|2")).refuses("'2'");
    run(&args, with_label("01,10")).refuses("not one symbol");
    run(&["--load", "-", "--compare", "[0λ]"], with_label("0|λ")).says(0, "equal\n", "--alphabet");
}

#[test]
fn jflap_8_keeps_its_names() {
    let state = |tag: &str, id: u32| format!("<{tag}><name>s{id}</name><id>{id}</id></{tag}>");
    let part = |kind: &str, inside: &str| format!("<structure type='{kind}'>{inside}</structure>");
    let arrow = |input, from, to| {
        format!(
            "<fsa_trans><input>{input}</input>{}{}</fsa_trans>",
            state("from", from),
            state("to", to)
        )
    };
    let file = |start: &str| {
        let parts = [
            part("final_states", &state("state", 1)),
            part("state_set", &(state("state", 0) + &state("state", 1))),
            part("start_state", start),
            part("transition_set", &(arrow("a", 0, 1) + &arrow("", 1, 0))),
        ];
        part(
            "editor_panel",
            &part("transition_graph", &part("fsa", &parts.concat())),
        )
    };
    let args = ["--stage", "nfa", "--load", "-"];
    run(&args, file(&state("state", 0))).gives(
        0,
        "States:\ns0 (S)\ns1 (F)\nTransitions:\ns0, a -> s1\ns1, ε -> s0\n",
    );
    run(&args, file("<state/>")).refuses("initial");
}

#[test]
fn jflap_expressions() {
    let file =
        |typed| format!("<structure><type>re</type><expression>{typed}</expression></structure>");
    for (typed, plain) in [("a*(λ+b)", "a*b?"), ("a+!", "a?"), ("", ""), ("a+ø", "a")] {
        run(&["--load", "-", "--compare", plain], file(typed)).gives(0, "equal\n");
    }
    run(
        &["--load", "-", "--alphabet", "ab", "--compare", "[ab]"],
        file("a | b"),
    )
    .gives(0, "equal\n");
    run(
        &["--load", "-", "--alphabet", "aλ", "--compare", "[aλ]"],
        file("λ+a"),
    )
    .gives(0, "equal\n");
    run(&["--lint", "--load", "-"], file("a")).gives(1, "(standard input): not an automaton\n");
    run(&["--load", "-", "-a"], file("(a")).refuses("the expression '(a'");
}

#[test]
fn a_jflap_file_needs_an_initial_state() {
    let file = jflap_reading("a").replace("<initial/>", "");
    run(&["--load", "-", "-a"], file).refuses("no state is the initial one");
}

#[test]
fn lint_names_each_flaw_by_the_authors_states() {
    let automaton = "(((p 0 p) (p 0 q) (p 1 r) (q ε s) (r [01] s) (t [01] s) (p 1 t) (s [01] x) (x [01] y) (y [01] y) (u [01] u)) (p) (s))";
    let folder = Folder::with(&[("m", automaton.as_bytes())]);
    let report = "\
m: p: choice on 0 to p or q
m: p: choice on 1 to r or t
m: q: ε-move to s
m: q: missing move on 0,1
m: x: dead
m: y: dead
m: u: unreachable
m: q, s: can be merged
m: r, t: can be merged
";
    folder
        .run(&["--lint", "--alphabet", "01", "--load", "m"], "")
        .gives(1, report);
    let without_alphabet = report.replace("m: q: missing move on 0,1\n", "");
    folder
        .run(&["--lint", "--load", "m"], "")
        .gives(1, without_alphabet);
    folder
        .run(&["--lint", "-v", "--load", "m"], "")
        .refuses("as it was drawn");
}

#[test]
fn lint_passes_a_minimal_dfa_with_its_trap() {
    let automaton = "(((p a q) (q a trap) (trap a trap)) (p) (q))";
    run(&["--lint", "--alphabet", "a", "--load", "-"], automaton).gives(0, "");
    run(&["--lint", "--load", "-"], automaton).gives(1, "(standard input): trap: dead\n");
}

#[test]
fn lint_ignores_case_on_request() {
    let automaton = "(((p a q) (p A r) (q a r)) (p) (r))";
    run(&["--lint", "--load", "-"], automaton).gives(0, "");
    run(&["--lint", "-i", "--load", "-"], automaton)
        .gives(1, "(standard input): p: choice on [Aa] to q or r\n");
}

#[test]
fn lint_knows_starts_and_strings() {
    let args = ["--lint", "--load", "-"];
    run(&args, jflap_reading("ab")).gives(1, "(standard input): q0: move on a string\n");
    let fork = jflap_reading("ab,aa");
    run(&["--lint", "--alphabet", "ab", "--load", "-"], fork)
        .stdout(contains("string").and(contains("q0.").not()));
    run(&args, "(() () ())").gives(1, "(standard input): no start state\n");
    let json = r#"{"version":1,"file":"(standard input)","states":["p","q"],"finding":"several start states","symbols":null,"targets":[]}"#;
    run(
        &["--lint", "--format", "json", "--load", "-"],
        "(((p a q)) (p q) (q))",
    )
    .gives(1, format!("{json}\n"));
}

fn class() -> Folder {
    Folder::with(&[
        ("in/ann", b"(((p a q) (q a q)) (p) (q))"),
        ("in/bo/1", b"((("),
        ("in/bo/.DS_Store", b"\xFF"),
        ("in/cy", b"(((p a p)) (p) (p))"),
        ("none/.hidden", b""),
    ])
}

#[test]
fn a_bad_answer_is_named_and_the_rest_are_marked() {
    let marks = "in/ann: equal\nin/cy: subset, only second: \"\", both: \"a\"\n";
    let folder = class();
    folder
        .run(&["a+", "--compare-load", "in/ann", "in/cy"], "")
        .gives(1, marks);
    folder
        .run(
            &["--load", "in/ann", "--compare-load", "in/ann", "in/cy"],
            "",
        )
        .gives(1, marks);
    folder
        .run(&["a+", "--compare-load", "in/ann", "gone", "in/cy"], "")
        .says(2, marks, "gone: ");
    folder
        .run(&["a+", "--compare-load", "in"], "")
        .code(2)
        .stdout(predicate::function(|found: &str| {
            found.replace('\\', "/") == marks
        }))
        .stderr(contains("1:1: expected").and(contains("DS_Store").not()));
    folder
        .run(&["a+", "--compare-load", "none"], "")
        .refuses("no file");
}

#[test]
fn one_answer_has_a_name_only_on_request() {
    let folder = class();
    folder
        .run(&["a+", "--compare-load", "in/ann"], "")
        .gives(0, "equal\n");
    let json = r#"{"version":1,"file":"in/ann","relation":"equal","only_first":null,"only_second":null,"both":null}"#;
    folder
        .run(
            &["a+", "-H", "--format", "json", "--compare-load", "in/ann"],
            "",
        )
        .gives(0, format!("{json}\n"));
}
