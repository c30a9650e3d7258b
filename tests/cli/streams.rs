//! Pipes, offsets and failed writes.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use assert_cmd::assert::OutputAssertExt;

use crate::common::{BINARY, Expect, Folder};

fn piped(args: &[&str]) -> Child {
    Command::new(BINARY)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Fails the test, rather than hang it, if `wait` blocks.
fn unless_stuck<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(wait()));
    receiver
        .recv_timeout(Duration::from_secs(60))
        .expect("it waits for input that is not needed")
}

#[test]
fn a_line_is_printed_while_the_input_is_still_open() {
    for start in [&b"P\n"[..], b"\xEF\xBB\xBFP\n", b"\xFF\xFEP\0\n\0"] {
        let mut child = piped(&["P"]);
        child.stdin.as_mut().unwrap().write_all(start).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(unless_stuck(move || lines.next()).unwrap().unwrap(), "P");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn the_last_wanted_line_ends_the_run() {
    for flag in ["-q", "-l", "-m1"] {
        let mut child = piped(&[flag, "-j4", "end"]);
        let mut input = child.stdin.take().unwrap();
        input
            .write_all(("filler\n".repeat(500_000) + "end\n").as_bytes())
            .unwrap();
        assert!(unless_stuck(move || child.wait()).unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let mut child = piped(&["--examples", "999999999999", "x*y*"]);
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    unless_stuck(move || child.wait_with_output())
        .unwrap()
        .assert()
        .gives(0, "");
}

#[test]
fn standard_input_is_left_after_the_last_selected_line() {
    let folder = Folder::with(&[("in", b"x1\nx2\ny\nx3\nrest\n")]);
    let mut file = File::open(folder.path().join("in")).unwrap();
    file.read_exact(&mut [0; 3]).unwrap();
    Command::new(BINARY)
        .args(["-nm2", "x."])
        .stdin(file.try_clone().unwrap())
        .assert()
        .gives(0, "1:x2\n3:x3\n");
    assert_eq!(file.stream_position().unwrap(), 11);
}

#[test]
fn an_input_that_is_the_output_is_left_alone() {
    let folder = Folder::with(&[("log", b"x\n")]);
    let log = folder.path().join("log");
    Command::new(BINARY)
        .arg("x")
        .arg(&log)
        .stdout(File::options().append(true).open(&log).unwrap())
        .assert()
        .refuses("also the output");
    assert_eq!(fs::read(log).unwrap(), b"x\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_an_error_in_every_mode() {
    for args in [
        &["-cv", "x"][..],
        &["-a", "x"],
        &["--info", "x"],
        &["--help"],
        &["--generate", "bash"],
    ] {
        Command::new(BINARY)
            .args(args)
            .stdin(Stdio::null())
            .stdout(File::create("/dev/full").unwrap())
            .assert()
            .refuses("write error");
    }
}
