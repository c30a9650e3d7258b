//! `-a` and `--trace`.

use crate::common::{Expect, golden, output_of, run};

#[test]
fn every_stage_in_every_format() {
    for stage in ["ast", "nfa", "subsets", "followpos", "dfa", "min"] {
        for format in ["text", "dot", "svg", "mermaid", "json"] {
            let args = ["--stage", stage, "--format", format, r#"(a|["<&\\])*\t"#];
            run(&args, "").gives(
                0,
                golden(&format!("{stage}.{format}"), &output_of(&args, "")),
            );
        }
    }
}

/// The lines of the text format, joined by `;`.
#[track_caller]
fn shows(args: &[&str], states: &str, transitions: &str) {
    let lines = |list: &str| {
        String::from_iter(
            list.split("; ")
                .filter(|line| !line.is_empty())
                .map(|line| format!("{line}\n")),
        )
    };
    run(&[&["-a"], args].concat(), "").gives(
        0,
        format!(
            "States:\n{}Transitions:\n{}",
            lines(states),
            lines(transitions)
        ),
    );
}

#[test]
fn states_are_named_by_positions() {
    shows(
        &["x{1,2}y{0}"],
        "{1} (S); {2,3} (F); {3} (F)",
        "{1}, x -> {2,3}; {2,3}, x -> {3}",
    );
    shows(
        &["x{2,}"],
        "{1} (S); {2}; {2,3} (F)",
        "{1}, x -> {2}; {2}, x -> {2,3}; {2,3}, x -> {2,3}",
    );
    shows(
        &["(^a|b)*$"],
        "{1,2,3} (S) (F); {2,3} (F)",
        "{1,2,3}, a -> {2,3}; {1,2,3}, b -> {2,3}; {2,3}, b -> {2,3}",
    );
    shows(&["a$b"], "{1} (S)", "");
    shows(&["--syntax", "textbook", "∅"], "", "");
}

#[test]
fn labels_are_short_and_in_order() {
    shows(
        &[r"\w|a"],
        "{1,2} (S); {3} (F)",
        r"{1,2}, [^\Wa] -> {3}; {1,2}, a -> {3}",
    );
    shows(
        &["z*(ε| )"],
        "{1,2,3} (S); {4} (F)",
        "{1,2,3}, z -> {1,2,3}; {1,2,3}, [ ] -> {4}; {1,2,3}, [ε] -> {4}",
    );
    shows(
        &["-i", r"\d|x"],
        "{1,2} (S); {3} (F)",
        "{1,2}, [0-9] -> {3}; {1,2}, [Xx] -> {3}",
    );
}

#[test]
fn without_positions_states_are_numbered() {
    shows(
        &["-S", "a"],
        "1 (S); 2 (F)",
        "1, [^a] -> 1; 1, a -> 2; 2, . -> 2",
    );
    shows(
        &["-v", "a"],
        "1 (S) (F); 2 (F); 3",
        "1, [^a] -> 2; 1, a -> 3; 2, . -> 2; 3, . -> 2",
    );
    shows(
        &["--reverse", "ab"],
        "1 (S); 2; 3 (F)",
        "1, b -> 2; 2, a -> 3",
    );
    shows(
        &["--stage", "min", "[ab]", "--not", "a"],
        "1 (S); 2 (F)",
        "1, b -> 2",
    );
}

#[test]
fn what_a_stage_cannot_show_is_refused() {
    run(&["--stage", "nfa", "-v", "a"], "").refuses("no single NFA");
    run(&["--stage", "ast", "-S", "a"], "").refuses("as written");
    run(&["-a", "--method", "followpos", r"a\b"], "").refuses("word assertions");
    run(&["--stage", "nfa", "--method", "followpos", "a"], "").refuses("no effect");
    run(&["--format", "svg", "x{50}"], "").refuses("--format dot");
}

#[test]
fn traces() {
    run(&["--trace", "xy*"], "xy\nzz\n\n").gives(0, "({1}, xy) ⊢ ({2,3}, y) ⊢ ({2,3}, ε) accepted\n({1}, zz) ⊢ (∅, z) rejected\n({1}, ε) rejected\n");
    run(&["--trace", "--stage", "nfa", "x?"], "x\n")
        .gives(0, "({0,1,3}, x) ⊢ ({2,3}, ε) accepted\n");
    run(&["--trace", "--stage", "min", "-nv", "x"], "x\n").gives(1, "1:(1, x) ⊢ (3, ε) rejected\n");
    run(&["--trace", "y"], "x".repeat(21)).gives(
        1,
        format!("({{1}}, {0}…) ⊢ (∅, {0}) rejected\n", "x".repeat(20)),
    );
    run(&["--trace", "[ab]*a[ab]{40}"], "b\n").gives(1, "({1,2}, b) ⊢ ({1,2}, ε) rejected\n");
}
