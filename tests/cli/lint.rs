//! `--lint` on a list.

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
