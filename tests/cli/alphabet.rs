//! `--alphabet`, and the notation that `textbook` then reads.

use crate::common::{Expect, Folder, output_of, run};

#[test]
fn the_dot_and_the_complement_range_over_it() {
    let lines = "\n01\n011\n012\n2\n";
    for (args, selected) in [
        (&[".*"][..], "\n01\n011\n"),
        (&["[^1].*"], "01\n011\n"),
        (&["[0-9]+"], "01\n011\n"),
        (&["-v", "01"], "\n011\n"),
        (&["-S", "01"], "01\n011\n"),
        (&[".+", "--not", ".*11"], "01\n"),
    ] {
        run(&[&["--alphabet", "01"], args].concat(), lines).gives(0, selected);
    }
    run(
        &["--alphabet", "01", "-v", ".*1.*", "--compare", "[^1]*"],
        "",
    )
    .gives(0, "equal\n");
    run(&["--alphabet", "a-c", "--examples", "9", "[^b]."], "")
        .gives(0, "aa\nab\nac\nca\ncb\ncc\n");
}

#[test]
fn a_symbol_outside_it_is_an_error_at_its_place() {
    run(&["--alphabet", "01", "-a", "0(1|2)"], "").refuses("column 5");
    run(&["--alphabet", "01", "0", "--compare", "0x"], "").refuses("column 2");
    let folder = Folder::with(&[("m", b"(((p 0 q)\n(q 2 q)) (p) (q))")]);
    folder
        .run(&["--alphabet", "01", "--load", "m"], "")
        .refuses("m:2: ");
    run(&["--alphabet", "", "a"], "").refuses("needs symbols");
}

#[test]
fn explain_names_a_stray_symbol() {
    let report = output_of(
        &[
            "--alphabet",
            "01",
            "--explain",
            "--format",
            "json",
            "-v",
            "0",
        ],
        "121\n",
    );
    assert!(
        report.contains(r#""column":2"#) && report.contains(r#""cause":"alphabet""#),
        "{report}"
    );
}

#[test]
fn each_sign_means_what_a_student_means() {
    for (typed, plain) in [
        ("0|1", "0+1"),
        ("0 ∪ 1", "0+1"),
        ("0U1", "0+1"),
        ("{0,1}*", "(0+1)*"),
        ("λ+Λ+ϵ+e+!", "ε"),
        ("Ø+φ+ϕ", "∅"),
        ("Σ", "0+1"),
        ("0∗1^*", "0*1*"),
        ("0⁺1^+", "00*11*"),
        ("0^3 1³", "000111"),
        ("0^{12}", "000000000000"),
        ("0·1∘0.1", "0101"),
        ("[0+1]{01}", "(0+1)01"),
    ] {
        run(
            &[
                "--syntax",
                "textbook",
                "--alphabet",
                "01",
                typed,
                "--compare",
                plain,
            ],
            "",
        )
        .append_context("typed", typed)
        .gives(0, "equal\n");
    }
    run(&["--syntax", "textbook", "--alphabet", "01", "[0+1)"], "").refuses("column");
}

#[test]
fn a_sign_is_a_symbol_if_the_alphabet_holds_it_or_there_is_none() {
    run(
        &["--syntax", "textbook", "--alphabet", "deU", "dUe"],
        "d\ndUe\n",
    )
    .gives(0, "dUe\n");
    run(&["--syntax", "textbook", "dUe"], "d\ndUe\n").gives(0, "dUe\n");
    run(&["--syntax", "textbook", "0∪1"], "0\n0∪1\n").says(0, "0∪1\n", "--alphabet");
}

#[test]
fn a_picture_lists_the_symbols_of_an_edge() {
    let picture = output_of(&["--alphabet", "01", "--format", "dot", ".*"], "");
    assert!(picture.contains(r#"label="0,1""#), "{picture}");
}

#[test]
fn likely_slips_are_pointed_out() {
    let textbook = |typed| {
        run(
            &[
                "--syntax",
                "textbook",
                "--alphabet",
                "01",
                "--examples",
                "1",
                typed,
            ],
            "",
        )
    };
    textbook("0^10").says(0, "00\n", "'^{10}'");
    textbook("0^{1}0").gives(0, "00\n");
    textbook("(0+1)+").refuses("'^+' for one or more");
    textbook(".*0").refuses("'Σ' for any symbol");
    run(&["--alphabet", "01", "Σ*"], "").refuses("--syntax textbook");
    run(&["--alphabet", "0 1", "."], " \n").says(0, " \n", "symbols [ 01];");
}
