//! Runs every `console` block of the README and the manual. In one, a line that starts with `$ ` is
//! a command, and the lines up to the next are all that it prints. Each page has a folder of its own.

#![cfg(unix)]

mod skip;

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

fn run_examples(page: &Path) -> usize {
    let (text, folder) = (
        fs::read_to_string(page).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let path = format!(
        "{}:{}",
        Path::new(env!("CARGO_BIN_EXE_regex"))
            .parent()
            .unwrap()
            .display(),
        env::var("PATH").unwrap()
    );
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|rest| rest.split("\n```").next().unwrap());
    let mut count = 0;
    for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        if command.contains("parallel ")
            && !Command::new("parallel")
                .arg("--version")
                .output()
                .is_ok_and(|found| found.stdout.starts_with(b"GNU"))
        {
            skip::for_want_of("GNU parallel");
            continue;
        }
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .env("PATH", &path)
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8_lossy(&output.stdout).trim_end(),
            expected.trim_end(),
            "{}: {command}",
            page.display()
        );
        count += 1;
    }
    count
}

#[test]
fn the_examples_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    assert!(
        pages
            .chain([root.join("README.md")])
            .map(|page| run_examples(&page))
            .sum::<usize>()
            > 20
    );
}

#[test]
fn the_picture_is_what_the_program_draws() {
    let drawn = Command::new(env!("CARGO_BIN_EXE_regex"))
        .args(["--format", "svg", "(a|b)*abb"])
        .output()
        .unwrap()
        .stdout;
    assert_eq!(
        String::from_utf8(drawn).unwrap(),
        include_str!("../docs/abb.svg")
    );
}
