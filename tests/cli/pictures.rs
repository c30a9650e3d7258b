//! `--format svg`.

use roxmltree::Document;

use crate::common::{golden, output_of};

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
    for format in ["svg"] {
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
