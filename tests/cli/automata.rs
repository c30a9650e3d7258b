//! `-a` and `--trace`.

use assert_cmd::Command;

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

/// A start state `s`, and a transition from it to each of `names`.
fn fan(names: &[&str]) -> String {
    let arrows = String::from_iter(names.iter().map(|name| format!("s, a -> {name}\n")));
    format!(
        "States:\ns (S)\n{}\nTransitions:\n{arrows}",
        names.join("\n")
    )
}

fn drawing(format: &str) -> [&str; 6] {
    ["--stage", "nfa", "--load", "-", "--format", format]
}

/// Mermaid 10 to 13 show each of these spellings as the name.
#[test]
fn mermaid_takes_no_text_for_its_own_syntax() {
    let spellings = [
        ("direction LR", "direction<b></b> LR"),
        (
            "redirection\u{A0}\u{FEFF}TBD",
            "redirection<b></b>\u{A0}\u{FEFF}TBD",
        ),
        ("direction up", "direction up"),
        ("directionLR", "directionLR"),
        ("ﬂ°lt¶ß", "ﬂ<b></b>°lt¶<b></b>ß"),
        ("°ﬂ ß¶", "°ﬂ ß¶"),
        (
            "marker-end=\"url(a#",
            "marker#45;end=#34;<b></b>url#40;a#35;",
        ),
        ("%% $$x$$", "#37;#37; #36;#36;x#36;#36;"),
        ("`fa:fa-x`", "#96;fa#58;fa#45;x#96;"),
        ("<br>&lt;#9;", "#60;br#62;#38;lt#59;#35;9#59;"),
    ];
    for (name, spelling) in spellings {
        let chart = output_of(&drawing("mermaid"), fan(&[name]));
        assert!(
            chart.contains(&format!("n1((\"{spelling}\"))\n")),
            "{chart}"
        );
    }
    assert!(output_of(&["--format", "mermaid", "[¶ß]"], "").contains("|\"#91;¶<b></b>ß#93;\"|"));
}

#[test]
fn what_mermaid_would_not_render_is_refused() {
    let chart = output_of(&["--format", "mermaid", "x{499}"], "");
    assert_eq!(chart.matches("-->").count(), 500);
    run(&["--format", "mermaid", "x{500}"], "")
        .refuses("501 edges are past Mermaid's limit of 500; use --format dot");
    run(
        &["--format", "mermaid", "--stage", "ast", &"x".repeat(501)],
        "",
    )
    .refuses("501 edges");

    // Mermaid counts in UTF-16, where the emoji is two and the letter one.
    let length = |name: &str| {
        output_of(&drawing("mermaid"), fan(&[name]))
            .encode_utf16()
            .count()
    };
    let longest = format!("😀{}", "я".repeat(50_000 - length("😀")));
    assert_eq!(length(&longest), 50_000);
    run(&drawing("mermaid"), fan(&[&(longest + "x")])).refuses("50001 characters");
}

#[test]
fn dot_breaks_only_the_strings_that_graphviz_could_not_scan() {
    let run = "x".repeat(16_381);
    let spellings = [
        (run.clone(), run.clone()),
        (format!("{run}\"{run}"), format!("{run}\\\"{run}")),
        (format!("{run}{run}y"), format!("{run}\\\n{run}\\\ny")),
        (format!("{}я", &run[1..]), format!("{}\\\nя", &run[1..])),
        ("a\u{FFFF}".into(), "a\u{FFFD}".into()),
    ];
    for (name, spelling) in spellings {
        assert!(
            output_of(&drawing("dot"), fan(&[&name])).contains(&format!("label=\"{spelling}\""))
        );
    }
}

#[test]
fn dot_breaks_the_lines_of_neighbours_that_graphviz_could_not_place() {
    let has_breaks = |length| {
        let names = ["W", "M"].map(|letter| letter.repeat(length));
        output_of(&drawing("dot"), fan(&[&names[0], &names[1]])).contains(r"\n")
    };
    assert!(!has_breaks(3_200) && has_breaks(3_300));
    let names = ["Ǆ", "Ǉ"].map(|letter| letter.repeat(5_000_000));
    run(&drawing("dot"), fan(&[&names[0], &names[1]])).refuses("too long for Graphviz");
}

#[test]
fn graphviz_shows_the_true_text() {
    if Command::new("dot").arg("-V").output().is_err() {
        return crate::skip::for_want_of("Graphviz");
    }
    let shows = |args: &[&str], input: &str, texts: &[&str]| {
        let graph = output_of(args, input);
        let laid_out = Command::new("dot")
            .arg("-Tsvg")
            .write_stdin(graph)
            .assert()
            .success();
        let svg = str::from_utf8(&laid_out.get_output().stdout).unwrap();
        let picture = roxmltree::Document::parse(&svg[svg.find("<svg").unwrap()..]).unwrap();
        let lines = picture
            .descendants()
            .filter(|element| element.has_tag_name("text"));
        let shown = String::from_iter(lines.filter_map(|line| line.text()));
        for text in texts {
            assert!(shown.contains(text), "{text}");
        }
    };
    let long = ["W", "&", "\\", "Ж", "12,"].map(|piece| piece.repeat(17_000));
    let mut names = vec![r#"\N \n \l "a" &amp; &#65; <b> {a|b} \"#, "node"];
    names.extend(long.iter().map(String::as_str));
    shows(&drawing("dot"), &fan(&names), &names);
    shows(&drawing("dot"), &fan(&[&long[0]]), &[&long[0]]);
    shows(&drawing("dot"), "States:\nTransitions:\n", &[]);

    let symbols = ('\u{4E00}'..).step_by(2).take(6_000);
    let class = format!("[{}]", String::from_iter(symbols));
    for stage in ["ast", "followpos", "dfa"] {
        let args = ["--format", "dot", "--stage", stage, "-f", "-"];
        shows(&args, &format!("{class}{class}+"), &[&class]);
    }
}

#[test]
fn a_trace_under_max_count_reaches_an_unterminated_line() {
    run(&["--trace", "-m1", "a"], "b\na").gives(
        0,
        "({1}, b) ⊢ (∅, ε) rejected\n({1}, a) ⊢ ({2}, ε) accepted\n",
    );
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

#[test]
fn a_state_before_an_anchor_is_not_shown_as_final() {
    let expected = "States:\n0 (S)\n1 (F)\nTransitions:\n0, . -> 0\n0, ε -> 1\n";
    run(&["--stage=nfa", "-S", "$"], "").gives(0, expected);
}
