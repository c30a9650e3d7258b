//! `--steps`, `--format table`, `--complete` and `--names`.

use crate::common::{Expect, Folder, golden, output_of, run};

const ABB: &str = "(a|b)*abb";

#[test]
fn the_working_of_each_stage() {
    for stage in ["followpos", "subsets", "dfa", "min"] {
        let working = output_of(&["--steps", "--stage", stage, ABB], "");
        assert_eq!(working, golden(&format!("steps-{stage}.md"), &working));
    }
    let working = output_of(
        &["--steps", "--simplify", "--syntax", "textbook", "(a+b)*abb"],
        "",
    );
    assert_eq!(working, golden("steps-simplify.md", &working));
}

/// Examples 3.34 and 3.40 of Aho, Lam, Sethi and Ullman.
#[test]
fn the_well_known_subsets_are_a_to_e_and_a_merges_with_c() {
    let table = "\
| State | Stands for       | a   | b   |
| ----- | ---------------- | --- | --- |
| A (S) | {0,1,2,4,7}      | B   | C   |
| B     | {1,2,3,4,6,7,8}  | B   | D   |
| C     | {1,2,4,5,6,7}    | B   | C   |
| D     | {1,2,4,5,6,7,9}  | B   | E   |
| E (F) | {1,2,4,5,6,7,10} | B   | C   |
";
    run(
        &[
            "--stage", "subsets", "--names", "letters", "--format", "table", ABB,
        ],
        "",
    )
    .gives(0, table);
    let working = output_of(&["--steps", "--stage", "min", ABB], "");
    assert!(
        working.contains(table) && working.contains("| {A,C} {B} {D} {E} | nothing"),
        "{working}"
    );
}

#[test]
fn a_trap_is_added_only_if_needed_and_comes_last() {
    let states = |args: &[&str]| {
        let text = output_of(&[&["--alphabet", "ab", "--complete"], args].concat(), "");
        Vec::from_iter(
            text.lines()
                .skip(1)
                .take_while(|&line| line != "Transitions:"),
        )
        .join(" ")
    };
    assert_eq!(states(&["a"]), "{1} (S) {2} (F) ∅");
    assert_eq!(states(&["a", "--stage", "min"]), "1 (S) 2 (F) 3");
    assert_eq!(states(&["a", "--names", "letters"]), "A (S) B (F) C");
    assert_eq!(states(&[".*", "--stage", "min"]), "1 (S) (F)");
    assert_eq!(states(&["-v", ".*", "--stage", "min"]), "1 (S)");
    assert!(output_of(&["--info", "--complete", "a"], "").contains("minimal states: 3\n"));
    run(&["--complete", "--stage", "nfa", "a"], "").refuses("--complete is for a DFA");
}

#[test]
fn names_and_symbols_stay_text_in_a_table() {
    let table = output_of(
        &["--format", "table", "--load", "-"],
        r"(((<b> | *q*)) (<b>) (*q*))",
    );
    assert_eq!(table, golden("awkward.md", &table));
}

#[test]
fn a_loaded_nfa_is_traced_in_its_own_names() {
    let folder = Folder::with(&[(
        "m",
        "(((p a p) (p b p) (p a q) (q ε r)) (p) (r))".as_bytes(),
    )]);
    folder
        .run(&["--trace", "--load", "m"], "ab\n")
        .gives(1, "({p}, ab) ⊢ ({p,q,r}, b) ⊢ ({p}, ε) rejected\n");
    folder
        .run(&["--trace", "--complete", "--load", "m"], "cb\n")
        .gives(1, "({p}, cb) ⊢ (∅, b) ⊢ (∅, ε) rejected\n");
    folder
        .run(&["--format", "table", "--load", "m"], "")
        .stdout(predicates::str::contains("| 2 (F) | {p,r} "));
    folder
        .run(&["--trace", "--steps", "--load", "m"], "ba\n")
        .gives(0, "(p, ba) ⊢ (p, a) ⊢ (q, ε) ⊢ (r, ε) accepted\n");
}

#[test]
fn steps_are_refused_where_there_are_none() {
    run(&["--steps", "--stage", "nfa", "a"], "").refuses("has no working");
    run(&["--steps", "--format", "svg", "a"], "").refuses("Markdown");
    run(&["--steps", "--max-memory", "1M", "[ab]*a[ab]{11}"], "").refuses("--max-memory");
}

#[test]
fn a_letter_stands_for_states_of_the_stage_before() {
    let meanings = |args: &[&str]| {
        let table = output_of(
            &[
                &[
                    "--alphabet",
                    "ab",
                    "--names",
                    "letters",
                    "--format",
                    "table",
                ],
                args,
            ]
            .concat(),
            "",
        );
        Vec::from_iter(
            table
                .lines()
                .skip(2)
                .map(|row| row.split('|').nth(2).unwrap().trim()),
        )
        .join(" ")
    };
    assert_eq!(meanings(&["-v", "a"]), "{0} {1} ∅");
    // The trap takes the place of the dead states.
    assert_eq!(
        meanings(&["-v", "a.*", "--stage", "min", "--complete"]),
        "{A} {C} {B}"
    );
}

#[test]
fn the_working_reads_alike_in_every_notation() {
    let followpos = |expression| output_of(&["--steps", "--stage", "followpos", expression], "");
    assert!(followpos("a+b").contains("| a⁺b "));
    assert!(followpos("^a").contains("anchor") && !followpos("a").contains("anchor"));
    assert!(output_of(&["--steps", "--simplify", "()"], "").ends_with("Simplified\n\n    ()\n"));
}
