//! Running the binary, and the usual things to expect of a run.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use predicates::prelude::*;
use predicates::str::{contains, starts_with};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_regex");

fn command(args: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(BINARY);
    // Only so that a hang fails the test.
    command.args(args).timeout(Duration::from_secs(300));
    command
}

pub fn run(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Assert {
    command(args).write_stdin(input.as_ref()).assert()
}

pub fn output_of(args: &[&str], input: impl AsRef<[u8]>) -> String {
    String::from_utf8(run(args, input).get_output().stdout.clone()).unwrap()
}

/// A file of `tests/golden`. To renew it with `actual`, set `UPDATE_GOLDEN` and read the difference.
pub fn golden(name: &str, actual: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/golden")
        .join(name);
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        fs::write(&path, actual).unwrap();
    }
    fs::read_to_string(path).unwrap()
}

/// A folder of files to run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, bytes) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn run(&self, args: &[&str], input: impl AsRef<[u8]>) -> Assert {
        command(args)
            .current_dir(self.path())
            .write_stdin(input.as_ref())
            .assert()
    }
}

pub trait Expect {
    /// This status and output, and nothing on standard error.
    fn gives(self, status: i32, output: impl AsRef<[u8]>);
    /// This status and output, and a message that holds `text`.
    fn says(self, status: i32, output: impl AsRef<[u8]>, text: &str);
    fn refuses(self, text: &str);
}

#[track_caller]
fn with_output(run: Assert, expected: &[u8]) -> Assert {
    assert_eq!(
        run.get_output().stdout.escape_ascii().to_string(),
        expected.escape_ascii().to_string(),
        "{run}"
    );
    run
}

impl Expect for Assert {
    #[track_caller]
    fn gives(self, status: i32, output: impl AsRef<[u8]>) {
        with_output(self, output.as_ref()).stderr("").code(status);
    }

    #[track_caller]
    fn says(self, status: i32, output: impl AsRef<[u8]>, text: &str) {
        with_output(self, output.as_ref())
            .stderr(starts_with("regex: ").and(contains(text)))
            .code(status);
    }

    #[track_caller]
    fn refuses(self, text: &str) {
        self.says(2, "", text);
    }
}

/// Each expression takes the first of its lines, and not the second.
#[track_caller]
pub fn tell_apart(flag: &str, cases: &[(&str, &str, &str)]) {
    for &(expression, taken, left) in cases {
        run(&[flag, "-e", expression], format!("{taken}\n{left}\n"))
            .append_context("expression", expression.to_owned())
            .gives(0, format!("{taken}\n"));
    }
}
