//! `--normalize` composes the symbols that an expression matches, and not its text.

use crate::common::output_of;

/// The selected ones among `lines`, which are separated by spaces.
fn selected(expression: &str, lines: &str) -> String {
    let output = output_of(&["--normalize", "-e", expression], lines.replace(' ', "\n"));
    Vec::from_iter(output.lines()).join(" ")
}

#[test]
fn symbols_compose_whether_typed_or_escaped() {
    for expression in [
        "e\u{301}",
        r"e\u0301",
        r"\x65\x{301}",
        "\\x65\u{301}",
        "[e\u{301}x]",
    ] {
        assert_eq!(selected(expression, "e é e\u{301}"), "é é", "{expression}");
    }
    assert_eq!(selected(r"\u1112\u1161\u11AB", "한 하"), "한");
    assert_eq!(
        selected(r"\u212B[\u2126]", "\u{C5}\u{3A9}"),
        "\u{C5}\u{3A9}"
    );
    assert_eq!(
        selected(r"a\u0301\u0323", "a\u{323}\u{301}"),
        "\u{1EA1}\u{301}"
    );
}

#[test]
fn a_repeat_takes_a_typed_letter_whole_and_an_escaped_accent_alone() {
    let lines = "x xe xé xéé xé\u{301}";
    assert_eq!(selected("xe\u{301}*", lines), "x xé xéé");
    assert_eq!(selected(r"xe\u0301?", lines), "xe xé");
    assert_eq!(selected(r"xe\u0301+", lines), "xé xé\u{301}");
    assert_eq!(selected(r"xe\u0301{0}", lines), "xe");
    assert_eq!(
        selected(r"\u0958{2}", "\u{958}\u{958}"),
        "\u{915}\u{93C}".repeat(2)
    );
}

#[test]
fn a_second_repeat_takes_what_the_first_one_does() {
    let lines = " x xe xee xexe";
    for expression in [r"xe\u0301{0}*", r"xe\u0301+*", r"xe\u0301?{2}"] {
        assert_eq!(selected(expression, lines), "xe", "{expression}");
    }
    assert_eq!(selected("xe\u{301}+*", "x xe xéé xéxé"), "x xéé");
}

#[test]
fn a_double_accent_joins_its_letter_before_a_repeat() {
    assert_eq!(selected("u\u{344}+", "u ǘ ǘǘ"), "ǘ ǘǘ");
    assert_eq!(selected(r"u\u0344+", "u ǘ ǘǘ"), "ǘ");
}

#[test]
fn a_name_may_be_typed_decomposed() {
    assert_eq!(selected("(?<e\u{301}>a)", "a b"), "a");
}

#[test]
fn the_notation_is_not_composed() {
    assert_eq!(selected("\\d\u{307}", "1\u{307} 1"), "1\u{307}");
    assert_eq!(selected("(?<n>\u{338})", "\u{338}"), "\u{338}");
}

#[test]
fn the_ends_of_a_range_stay() {
    assert_eq!(selected("[\u{F900}-\u{FAFF}]", "한 \u{FA0E}"), "\u{FA0E}");
    assert_eq!(selected("[a-z\u{301}]", "q é {"), "q");
    assert_eq!(selected("[a\u{300}-\u{36F}]+", "a\u{36F} à b"), "a\u{36F}");
    assert_eq!(selected("[a\u{300}-e\u{301}]", "a à ç é ê"), "à ç é");
}

#[test]
fn an_end_that_is_typed_in_parts_is_one_letter() {
    let hangul = "[\u{1100}\u{1161}-\u{1112}\u{1175}\u{11C2}]";
    assert_eq!(selected(hangul, "가 힘 힣 \u{11C2}"), "가 힘 힣");
    assert_eq!(selected("[a\u{323}-u\u{31B}\u{323}]", "ệ ư"), "ệ");
    assert_eq!(selected("[xa\u{302}\u{301}-y\u{303}]", "x â ấ ỹ"), "x ấ ỹ");
    assert_eq!(selected("[а-и\u{306}]", "а й к"), "а й");
    assert_eq!(selected("[α-ω\u{300}-\u{36F}]", "ω ώ \u{301}"), "ω \u{301}");
}
