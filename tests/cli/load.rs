//! `--load`. The files in `tests/fixtures` were saved by the first release, and must never change.

use crate::common::{Expect, Folder, run};

fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn files_of_the_first_release_load_whole() {
    for name in ["dfa-v1.txt", "nfa-v1.txt", "min-v1.json"] {
        run(
            &[
                "--load",
                &fixture(name),
                "--compare",
                r#"([^\Wa]|, |->|ε)*[0-9"\\]\t?."#,
            ],
            "",
        )
        .gives(0, "equal\n");
    }
    run(&["-a", "--load", &fixture("dfa-v1.txt")], "")
        .gives(0, std::fs::read(fixture("dfa-v1.txt")).unwrap());
}

#[test]
fn triples_may_be_nondeterministic() {
    let folder = Folder::with(&[(
        "m",
        b"'(((p * p) (p * q)\r\n (r \\( q) (q \xCE\xB5 s)) (p r) (s))",
    )]);
    folder
        .run(&["--load", "m"], "**\n(\n*(\n")
        .gives(0, "**\n(\n");
    folder
        .run(&["--load", "m", "-ow"], "a ** (b\n")
        .gives(0, "**\n");
    folder
        .run(&["--load", "m", "-e", "x", "--simplify"], "")
        .gives(0, "[(x]|\\*+\n");
    folder
        .run(&["--load", "m", "--trace", "--stage", "nfa"], "*\n")
        .gives(0, "({p,r}, *) ⊢ ({p,q,s}, ε) accepted\n");
}

#[test]
fn jflap_reads_strings_and_ranges() {
    let states =
        r#"<state id="4" name="in"><initial/></state><state id="7" name="out"><final/></state>"#;
    let moves = "<transition><from>4</from><to>7</to><read>v.</read></transition><transition><from>7</from><to>7</to><read>[0-9]</read></transition>";
    let file = format!(
        "\u{FEFF}<?xml version=\"1.0\"?><!-- <a> --><structure><type>fa</type><automaton>{states}{moves}</automaton></structure>"
    );
    let expected = "States:\nin (S)\nin.1\nout (F)\nTransitions:\nin, v -> in.1\nin.1, \\. -> out\nout, [0-9] -> out\n";
    run(&["-a", "--load", "-"], file).gives(0, expected);
}

#[test]
fn normalizing_composes_names_and_symbols_but_not_ranges_or_punctuation() {
    let text =
        |label: &str| format!("States:\ne\u{301} (S)\nq (F)\nTransitions:\né, {label} -> q\n");
    let json = |label: &str| {
        let states = r#"[{"name":"e\u0301","start":true},{"name":"q","final":true}]"#;
        let arrow = serde_json::json!({ "from": "é", "label": label, "to": "q" });
        format!(r#"{{"version":1,"states":{states},"transitions":[{arrow}]}}"#)
    };
    let triples = |label: &str| format!("(((e\u{301} {label} q)) (é) (q))");
    let jflap = |label: &str| {
        let states = r#"<state id="1" name="e&#x301;"><initial/></state><state id="2" name="q"><final/></state>"#;
        let arrow =
            format!("<transition><from>1</from><to>2</to><read>{label}</read></transition>");
        format!("<structure><type>fa</type>{states}{arrow}</structure>")
    };
    let args = ["-a", "--normalize", "--load", "-"];
    let expected = |label| format!("States:\né (S)\nq (F)\nTransitions:\né, {label} -> q\n");
    for (label, composed) in [
        ("a\u{300}", "à"),
        ("\u{212A}", "K"),
        ("[\u{F900}-\u{FA00}]", "[\u{F900}-\u{FA00}]"),
        ("[a\u{300}-e\u{301}]", "[à-é]"),
        // After the `>` of a tag, this would compose to `≯`.
        ("\u{338}", r"\x{338}"),
    ] {
        for file in [text(label), json(label), triples(label), jflap(label)] {
            run(&args, file).gives(0, expected(composed));
        }
    }
    run(&args, text(r"a\u0300")).gives(0, expected("à"));
    run(&args, jflap("a&#x300;")).gives(0, expected("à"));
    // NFC makes two symbols of this one.
    run(&args, text("\u{958}")).refuses("is not one symbol");
    run(&["-a", "--load", "-"], text("a")).refuses("the state 'é' is not listed");
}

#[test]
fn a_malformed_file_gets_its_line_and_the_cause() {
    let files = [
        ("", "m:1: not an automaton"),
        (
            "States:\np\np (F)\nTransitions:\n",
            "m:3: the state 'p' is listed twice",
        ),
        ("States:\np\n", "m:2: the line 'Transitions:' is missing"),
        (
            "States:\np\nTransitions:\n\np, x -> q\n",
            "m:5: the state 'q' is not listed",
        ),
        (
            "States:\np\nTransitions:\np, xy -> p\n",
            "m:4: the label 'xy' is not one symbol",
        ),
        (
            "States:\np\nTransitions:\np, e\u{301} -> p\n",
            "is not in NFC; pass --normalize",
        ),
        (
            "States:\np\nTransitions:\np x p\n",
            "m:4: expected a transition",
        ),
        ("{\n\"version\": 2}", "m:2: only version 1"),
        (
            "{\"version\": 1,\n\"states\": [],\n\"transitions\": [\n{\"from\": \"p\"}]}",
            "m:4: the state 'p' is not listed",
        ),
        ("{\"version\": 1,\n\n]", "m:3: not JSON"),
        (
            "<structure>\n<type>pda</type></structure>",
            "m:2: the type is 'pda'",
        ),
        ("\n<structure>\n</type>", "m:3: not XML"),
        (&"<a>".repeat(100_000), "m:1: elements are nested"),
        (
            "(((p x q)\n(q y)) (p) (q))",
            "m:2: expected a state, found ')'",
        ),
        (
            "(() (p)",
            "m:1: expected '(' to open the list of final states, found the end",
        ),
    ];
    for (text, message) in files {
        Folder::with(&[("m", text.as_bytes())])
            .run(&["--load", "m"], "")
            .refuses(message);
    }
}

#[test]
fn marks_that_are_read_as_a_name_are_blamed_on_their_line() {
    let load = |state: &str, transitions: &str| {
        let text = format!("States:\n{state}\nTransitions:\n{transitions}");
        Folder::with(&[("m", text.as_bytes())]).run(&["-c", "--load", "m"], "")
    };
    for state in [
        "0 (S, F)",
        "0(s)",
        "0 S F",
        "0 [start]",
        "0 (S/F)",
        "0 (S; F)",
        "0 {S, F}",
        "0 (S), (F)",
        "0 (S) (accepting)",
    ] {
        load(state, "0, a -> 0\n").refuses("m:2: '");
        load(state, "").says(1, "0\n", "m:2: warning: '");
    }
    load("0 (S, F)", "0, a -> 0\n").refuses("'0 (S) (F)'");
    load("0 (S, F)", "1, a -> 1\n").refuses("m:4: the state '1' is not listed");
    load("{1, 2} (S, F)", "{1, 2}, a -> {1, 2}\n").refuses("'{1, 2} (S) (F)'");
    load("not final (S)", "not final, a -> not final\n").gives(1, "0\n");
    load("{q, f} (S)", "").gives(1, "0\n");
    load("0 (odd) (S)", "").gives(1, "0\n");
}
