//! The manual page, as mandoc reads it.

use assert_cmd::Command;

use crate::common::{Expect, output_of};
use crate::skip;

fn page() -> String {
    output_of(&["--generate", "man"], "")
}

#[test]
fn the_title_has_a_date_and_then_the_version() {
    let version = regex::escape(env!("CARGO_PKG_VERSION"));
    let title = format!(r#"^\.TH REGEX 1 \d{{4}}-\d\d-\d\d "regex {version}" "#);
    assert!(regex::Regex::new(&title).unwrap().is_match(&page()));
}

#[test]
fn it_is_sound_roff_and_shows_the_flags_and_examples_of_the_help() {
    if Command::new("mandoc").write_stdin("").output().is_err() {
        return skip::for_want_of("mandoc");
    }
    let mandoc = |flag| {
        Command::new("mandoc")
            .arg(flag)
            .write_stdin(page())
            .assert()
    };
    mandoc("-Tlint").gives(0, "");

    let shown = String::from_utf8(mandoc("-Tascii").get_output().stdout.clone()).unwrap();
    let overstruck = regex::Regex::new(".\x08").unwrap();
    let shown = overstruck.replace_all(&shown, "");
    let help = output_of(&["--help"], "");
    let flags_and_examples = regex::Regex::new(r"(?m)--[a-z-]+|^  regex( \S+)+").unwrap();
    assert!(flags_and_examples.find_iter(&help).count() > 100);
    for part in flags_and_examples.find_iter(&help) {
        assert!(shown.contains(part.as_str().trim()), "{}", part.as_str());
    }
}
