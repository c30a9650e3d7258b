//! `--format svg`, `tikz` and `jff`.

use std::fs;

use assert_cmd::Command;
use roxmltree::Document;

use crate::common::{Expect, Folder, golden, output_of, run};

const SUBSETS: [&str; 5] = ["--stage", "subsets", "--names", "letters", "(a|b)*abb"];

fn subsets_as(format: &str) -> String {
    output_of(&[&["--format", format], &SUBSETS[..]].concat(), "")
}

/// The picture of a ring of states with these names.
fn ring_as(format: &str, names: &[&str]) -> String {
    let state = |(id, name)| {
        format!(
            r#"<state id="{id}" name="{name}">{}</state>"#,
            if id == 0 { "<initial/>" } else { "<final/>" }
        )
    };
    let arrow = |from| {
        format!(
            "<transition><from>{from}</from><to>{}</to><read>%</read></transition>",
            (from + 1) % names.len()
        )
    };
    let parts = String::from_iter(
        names
            .iter()
            .enumerate()
            .map(state)
            .chain((0..names.len()).map(arrow)),
    );
    let file = format!("<structure><type>fa</type>{parts}</structure>");
    output_of(&["--stage", "nfa", "--format", format, "--load", "-"], file)
}

#[test]
fn the_subset_construction_with_its_key() {
    for format in ["svg", "tikz", "jff"] {
        let picture = subsets_as(format);
        assert!(picture.contains("1,2,4,5,6,7,10"), "{picture}");
        assert_eq!(picture, golden(&format!("letters.{format}"), &picture));
    }
}

#[test]
fn a_page_can_pick_out_the_parts_of_an_svg() {
    let svg = subsets_as("svg");
    let picture = Document::parse(&svg).unwrap();
    let parts = |class| {
        picture
            .descendants()
            .filter(move |part| part.attribute("class") == Some(class))
    };
    let counts =
        ["paper", "state", "edge", "head", "start", "key"].map(|class| parts(class).count());
    assert_eq!(counts, [1, 5, 10, 11, 1, 1]);
    assert!(
        parts("state")
            .map(|state| state.attribute("data-state").unwrap())
            .eq(["0", "1", "2", "3", "4"])
    );
    assert!(
        parts("edge").all(|edge| edge.has_attribute("data-from") && edge.has_attribute("data-to"))
    );
    assert!(
        !picture
            .descendants()
            .any(|part| part.has_attribute("id") || part.has_attribute("style"))
    );
}

#[test]
fn an_svg_keeps_the_spaces_in_a_name() {
    assert!(ring_as("svg", &["a  b"]).contains(r#"xml:space="preserve">a  b<"#));
}

#[test]
fn pdflatex_compiles_any_text() {
    if Command::new("pdflatex").arg("--version").output().is_err() {
        return crate::skip::for_want_of("pdflatex");
    }
    let ascii = String::from_iter(('!'..='~').map(|symbol| format!("&#{};", u32::from(symbol))));
    let beyond = String::from_iter(('\u{80}'..='\u{17F}').chain('Α'..='ϵ'));
    let long = "Ж".repeat(100_000);
    let names = [
        &ascii,
        &beyond,
        r"\end{document}",
        "^^M",
        "[aaaaaaaaaa],[b],*cccccccccc,*d",
        "∅∪∩¬×→⊢⊥⊤∘∗",
        "中😀&#9;",
    ];
    let documents = [
        subsets_as("tikz"),
        // Some of its arcs are too long for `bend`.
        output_of(&["--format", "tikz", "(a|b)*a(a|b){4}"], ""),
        ring_as("tikz", &names),
        ring_as("tikz", &[long.as_str(); 50]),
        output_of(
            &[
                "--format",
                "tikz",
                "--stage",
                "followpos",
                r"([_%#&~^\\{}$]|é)*",
            ],
            "",
        ),
    ];
    for document in documents {
        let folder = Folder::with(&[("m.tex", document.as_bytes())]);
        Command::new("pdflatex")
            .args(["-halt-on-error", "m.tex"])
            .current_dir(folder.path())
            .assert()
            .success();
        let log = fs::read_to_string(folder.path().join("m.log")).unwrap();
        assert!(
            log.contains("(1 page") && !log.contains("Missing character"),
            "{log}"
        );
    }
}

#[test]
fn tikz_shows_what_its_fonts_lack_by_code_point() {
    assert!(output_of(&["--format", "tikz", "中"], "").contains(r"{\symbol{92}x\{4E2D\}}"));
}

#[test]
fn only_jff_has_no_limit_of_states() {
    run(&["--format", "tikz", "x{50}"], "").refuses("limit of 50");
    let file = output_of(&["--format", "jff", "x{200}"], "");
    run(&["--load", "-", "--compare", "x{200}"], file).gives(0, "equal\n");
}

#[test]
fn what_jflap_cannot_hold_is_refused() {
    let jff = |expression| ["--format", "jff", expression];
    assert_eq!(
        output_of(&jff(r"[\x{100}-\x{17F}]"), "")
            .matches("<read>")
            .count(),
        128
    );
    run(&jff(r"[\x{100}-\x{180}]"), "").refuses("--alphabet");
    run(&jff("[aε]"), "").refuses("the empty string");
    run(&jff(r"\x01"), "").refuses("U+0001");
    run(&["--format", "jff", "--stage", "ast", "a"], "").refuses("a tree");
}
