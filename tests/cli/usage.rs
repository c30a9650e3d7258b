//! Help, generated files, and flags that do not go together.

use assert_cmd::Command;
use predicates::str::contains;

use crate::common::{BINARY, Expect, output_of, run};

#[test]
fn the_short_help_fits_a_screen_and_names_real_flags() {
    let (short, long) = (output_of(&["-h"], ""), output_of(&["--help"], ""));
    assert!(
        short.lines().count() <= 23 && short.lines().all(|line| line.len() <= 80),
        "{short}"
    );
    for flag in short
        .split([' ', ',', '\n', '\''])
        .filter(|word| word.starts_with('-'))
    {
        assert!(long.contains(flag), "{flag}");
    }
    assert!(long.contains("Examples:"));
}

#[test]
fn completions_and_the_manual_page() {
    for what in ["bash", "zsh", "fish", "man"] {
        run(&["--generate", what], "")
            .code(0)
            .stdout(contains("simplify"));
    }
    run(&["--version"], "").gives(0, format!("regex {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn any_word_can_be_an_expression() {
    run(&["help"], "help\n").gives(0, "help\n");
    run(&["--", "--help"], "--help\n").gives(0, "--help\n");
}

#[test]
fn what_would_be_ignored_is_refused() {
    let cases: [(&[&str], &str); 12] = [
        (&[], "no expression"),
        (&["-r", "x"], "unexpected argument '-r'"),
        (&["-a", "x", "file"], "unlike grep"),
        (&["--info", "x", "file"], "reads no input"),
        (&["-a", "--info", "x"], "two modes"),
        (&["-a", "-c", "x"], "-c has no effect with -a"),
        (&["--prefer", "length", "x"], "--prefer has no effect"),
        (&["--simplify", "--trim", "x"], "--trim has no effect"),
        (&["--info", "--format", "dot", "x"], "text and json"),
        (&["-EF", "x"], "different syntaxes"),
        (&["--encoding", "klingon", "x"], "unknown encoding"),
        (&["--max-memory", "lots", "x"], "a size"),
    ];
    for (args, message) in cases {
        run(args, "").refuses(message);
    }
}

#[test]
fn the_instruction_set_can_be_capped() {
    let capped = |name: &str| {
        Command::new(BINARY)
            .env("REGEX_ISA", name)
            .args(["--stats", "-cS", "needle"])
            .write_stdin("hay\n".repeat(50_000))
            .assert()
    };
    capped("portable").says(
        1,
        "0\n",
        "instructions: portable\nregex: threads: 1\nregex: bytes read: 200000\n",
    );
    capped("mmx").refuses("REGEX_ISA");
}
