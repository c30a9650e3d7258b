//! `--lint` on a list.

use predicates::str::is_match;

use crate::common::{Expect, Folder, run};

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

#[test]
fn a_long_list_of_words_is_decided() {
    let words = String::from_iter((100_000..130_000).map(|number| format!("<{number}>\n")));
    let list = words + "<100007>\nsee <100009>\n";
    let report = "list:30001: duplicate of line 8\nlist:30002: covered by line 10\n";
    let folder = Folder::with(&[("list", list.as_bytes())]);
    for extent in ["-S", "-w"] {
        (folder.run(&["--lint", extent, "-f", "list"], "")).gives(1, report);
    }
}

#[test]
fn a_rule_that_covers_five_gets_a_warning_even_if_it_is_not_cited() {
    let lint = |rules: &str| run(&["--lint", "-S", "-e", rules], "");
    lint("x\nx1\nx2\nx3\nx4\nx").code(1).stderr("");
    let warned = lint("x\n[0-9]\nx1\nx2\nx3\nx4\ny5").code(1);
    warned.stderr(
        is_match("^regex: .command line.:2: warning: this rule covers 5 others.*\n$").unwrap(),
    );
}

#[test]
fn anchors_outside_a_union_get_a_warning() {
    for rule in [
        "^x|y$",
        "^x|y|z",
        "x|y$",
        "(^x|y$)",
        "^x|^y|z",
        "^x$|y",
        "^x|(^y|z)",
        "^x|(^y)?z",
    ] {
        run(&["--lint", "-S", rule], "").says(0, "", ":1: warning: an anchor binds only");
    }
    for rule in [
        "^(x|y)$",
        "^x$|^y$",
        "^#|^$",
        "(^|,)x",
        "x|y",
        "x$|^y",
        "^x|(^y|^z)",
        "^x|(^y)+z",
        "x(y$)|z$",
    ] {
        run(&["--lint", "-S", rule], "").gives(0, "");
    }
}
