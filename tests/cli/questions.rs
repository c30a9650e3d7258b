//! `--compare`, `--examples`, `--info`, `--simplify` and `--lint`.

use crate::common::{Expect, Folder, output_of, run};

#[test]
fn the_five_relations() {
    run(&["x(yx)*", "--compare", "(xy)*x"], "").gives(0, "equal\n");
    run(&["x+", "--compare", "x*"], "").gives(1, "subset\nonly second: \"\"\nboth: \"x\"\n");
    run(&["-i", ".", "--compare", "[a-z0-9]"], "")
        .gives(1, "superset\nonly first: \" \"\nboth: \"a\"\n");
    run(&["\"", "--compare", r"\t"], "")
        .gives(1, "disjoint\nonly first: \"\\\"\"\nonly second: \"\\t\"\n");
    let json = "{\"version\":1,\"relation\":\"overlap\",\"only_first\":\"0\",\"only_second\":\"b\",\"both\":\"b0\"}\n";
    run(&["-S", "[A0]", "--compare", "b", "--format", "json"], "").gives(1, json);
}

#[test]
fn a_comparison_needs_no_whole_dfa() {
    let tail = "a".repeat(50);
    run(&["[ab]*a[ab]{50}", "--compare", "[ab]*[ab]{51}"], "").gives(
        1,
        format!("subset\nonly second: \"b{tail}\"\nboth: \"a{tail}\"\n"),
    );
}

#[test]
fn past_a_limit_the_relation_is_unknown() {
    let args = [
        "--max-memory",
        "1M",
        "(x{997})*|y",
        "--compare",
        "(x{991})*|(x{983})*|(x{997})*",
    ];
    let found = run(&args, "")
        .code(2)
        .stderr(predicates::str::contains("--max-memory"))
        .get_output()
        .stdout
        .clone();
    assert!(
        String::from_utf8(found)
            .unwrap()
            .starts_with("unknown\nonly first: \"y\"\n")
    );
}

#[test]
fn examples() {
    run(&["--examples", "5", "[A0a]|xy?"], "").gives(0, "a\nx\n0\nA\nxy\n");
    run(&["--examples", "99", "x{2,3}", "--not", "xx"], "").gives(0, "xxx\n");
    run(&["--examples", "3", "-v", "[ab]*a[ab]{40}|b"], "").gives(0, "\na\nc\n");
    run(&["--examples", "2", "[ab]*a[ab]{40}"], "")
        .gives(0, format!("{0}a\n{0}b\n", "a".repeat(40)));
    run(&["--examples", "1", ".^"], "").gives(0, "");
}

#[test]
fn info() {
    let info = output_of(&["--info", "[0-9]{19}[0-9]?"], "");
    assert!(
        info.ends_with(&format!(
            "strings: 110000000000000000000\nshortest: \"{0}\"\nlongest: \"{0}0\"\n",
            "0".repeat(19)
        )),
        "{info}"
    );
    let json = r#"{"version":1,"length":5,"star_height":2,"nfa_states":6,"dfa_states":1,"minimal_states":1,"strings":"infinite","shortest":"","longest":null}"#;
    run(&["--info", "--format", "json", "(x*)*"], "").gives(0, format!("{json}\n"));
}

#[test]
fn simplify() {
    let cases: [(&[&str], &str); 9] = [
        (&["(x|y)*(x|y)"], "[xy]+"),
        (&["^[0-9][0-9][0-9][0-9]?$"], "[0-9]{3,4}"),
        (&[r"\d|\d\d+"], r"\d+"),
        (&["(?i)straight"], "(?i)straight"),
        (&["-S", "x+"], ".*x.*"),
        (&["x", "--not", "."], ".^"),
        (&["--syntax", "textbook", "ε + xx*"], "x*"),
        (&["--syntax", "core", "-e", "x.y", "-e", "x.yz"], "x.y(z|)"),
        (&["--prefer", "star-height", "(x*y)*x*z"], "[xy]*z"),
    ];
    for (args, expected) in cases {
        run(&[&["--simplify"], args].concat(), "").gives(0, format!("{expected}\n"));
    }
    run(&["--simplify", "--syntax", "core", "-v", "x"], "").refuses("cannot write");
}

#[test]
fn lint() {
    let folder = Folder::with(&[
        ("a", b"x[1-5]\nx2\n# note\nx[4-9]\n"),
        ("b", b"x[3-7]\ny$z\nx[12345]\n"),
    ]);
    let report = "a:2: covered by line 1\nb:1: covered by lines a:1, a:4\nb:2: never matches\nb:3: duplicate of line a:1\n";
    folder
        .run(&["--lint", "--comments", "-f", "a", "-f", "b"], "")
        .gives(1, report);
    run(&["--lint", "-e", "error", "-e", "err"], "").gives(0, "");
    let json = r#"{"version":1,"file":"(command line)","line":1,"finding":"covered","cited":[{"file":"(command line)","line":2}],"expression":"error"}"#;
    run(
        &[
            "--lint", "-S", "--format", "json", "-e", "error", "-e", "err",
        ],
        "",
    )
    .gives(1, format!("{json}\n"));
    run(
        &[
            "--lint",
            "--max-memory",
            "200K",
            "-e",
            "(x{97})*|(x{101})*",
            "-e",
            "(x{97}|x{101})*",
        ],
        "",
    )
    .says(2, "", "(command line):1: not decided");
}
