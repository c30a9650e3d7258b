//! Which kernels the planner picks for everyday searches, as `--stats` reports them. No plan can
//! change a result, so only this shows when one that was fast is lost.

use std::io::{self, Write};

use assert_cmd::Command;

use crate::common::{BINARY, Folder, golden};

const CASES: [&[&str]; 17] = [
    &["-S", "Zoroaster"],
    &["-S", "status"],
    &["-Si", "shakespeare|milton"],
    &["-w", "house|horse"],
    &["-S", r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}"],
    &["-S", "a.*a.*a.*a.a"],
    &["-S", ".{0,60}mill.{0,60}[.]"],
    &["-S", "ERROR", "--not", "status=5"],
    &[".*ERROR.*status=5.*"],
    &[".{81,}"],
    &["[A-Za-z]+( [A-Za-z]+)*"],
    &[r"(INFO|ERROR) [0-9.]+ status=[0-9]{3}( \w+)+"],
    &[".*[a-m].{20}"],
    &["-S", "-f", "words"],
    &["-f", "words"],
    &["-S", "-f", "words", "-e", "foo.*bar"],
    &["-S", "-f", "words", "--not", "ERROR"],
];

/// A log, and a list of words. The generator is ours, so that no update of a crate changes them.
fn files() -> Folder {
    let mut state = 1_u64;
    let mut below = |bound: u64| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) % bound
    };
    let mut word =
        || String::from_iter((0..5 + below(6)).map(|_| (b'a' + below(26) as u8) as char));
    let words = String::from_iter((0..1_000).map(|_| word() + "\n"));
    let log = String::from_iter((0..12_000).map(|line| {
        let level = if line % 40 == 0 { "ERROR" } else { "INFO" };
        let (host, status, text) = (
            line % 251,
            200 + line % 7 * 50,
            [(); 5].map(|()| word()).join(" "),
        );
        format!("{level} 10.0.{host}.7 status={status} {text}\n")
    }));
    Folder::with(&[("log", log.as_bytes()), ("words", words.as_bytes())])
}

#[test]
fn plans_are_those_that_were_measured() {
    let folder = files();
    for isa in ["portable", "ssse3", "avx2", "avx512"] {
        let stats = |args: &[&str]| {
            let mut command = Command::new(BINARY);
            command.current_dir(folder.path()).env("REGEX_ISA", isa);
            let output = command
                .args(["--stats", "-cj1"])
                .args(args)
                .arg("log")
                .output();
            String::from_utf8(output.unwrap().stderr).unwrap()
        };
        if !stats(&["x"]).contains(&format!("instructions: {isa}\n")) {
            // The harness would swallow what `eprintln!` writes.
            writeln!(
                io::stderr(),
                "skipped: the plans for {isa}, which this processor lacks"
            )
            .unwrap();
            continue;
        }
        let mut plans = String::new();
        for args in CASES {
            plans += &format!("{}\n", args.join(" "));
            for kernel in stats(args)
                .lines()
                .filter_map(|line| line.strip_prefix("regex: kernel"))
            {
                plans += &format!("   {kernel}\n");
            }
        }
        assert_eq!(plans, golden(&format!("plans.{isa}"), &plans));
    }
}
