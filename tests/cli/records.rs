//! `--record-start`: entries that span lines.

use assert_cmd::assert::Assert;

use crate::common::{Expect, Folder, run};

const LOG: &str = "\
boot
1 INFO up
2 ERROR save
  IOError: disk
  at save
3 INFO idle
4 ERROR load
  KeyError: id
";

fn on(log: &str, args: &[&str]) -> Assert {
    run(&[&["--record-start", "^[0-9]"], args].concat(), log)
}

fn on_log(args: &[&str]) -> Assert {
    on(LOG, args)
}

#[test]
fn conditions_counts_and_context_go_by_records() {
    let second = "2 ERROR save\n  IOError: disk\n  at save\n";
    on_log(&["ERROR", "--and", "disk"]).gives(0, second);
    on_log(&["ERROR", "--not", "Key"]).gives(0, second);
    on_log(&["-m1", "Error"]).gives(0, second);
    on_log(&["-v", "Error"]).gives(0, "boot\n1 INFO up\n3 INFO idle\n");
    on_log(&["-c", "save|boot"]).gives(0, "2\n");
    on_log(&["-c", "--skip=3", ""]).gives(0, "2\n");
    on_log(&["--header=2", "idle"]).gives(0, "boot\n1 INFO up\n3 INFO idle\n");
    on_log(&["-nC1", "idle"]).gives(
        0,
        "3-2 ERROR save\n4-  IOError: disk\n5-  at save\n6:3 INFO idle\n7-4 ERROR load\n8-  KeyError: id\n",
    );
    on_log(&["-bA0", "up|id$"]).gives(0, "5:1 INFO up\n--\n66:4 ERROR load\n79:  KeyError: id\n");
}

#[test]
fn only_what_can_match_a_line_feed_crosses_a_line() {
    for log in [LOG.into(), LOG.replace('\n', "\r\n")] {
        for (flags, expression, count) in [
            ("-c", "ERROR.*disk", 0),
            ("-c", "(?s)ERROR.*disk", 1),
            ("-c", r"save\n +IO", 1),
            ("-c", r"save\s+IO", 1),
            ("-c", r"save$\n^ +IO", 1),
            ("-ci", r"Save\n +ioerror", 1),
            ("-c", r"(?i:keyerror):\sid|boot\s*\z", 2),
            ("-c", r"disk(?=\n  at save)", 1),
            ("-c", r"disk(?!\n  at load)", 1),
            ("-c", r"^ +\w+Error: \w+$", 2),
            ("-c", r"\A +\w+Error", 0),
            ("-c", r"disk\z", 0),
            ("-c", r"id\z", 1),
            ("-c", r"id\n", 0),
            ("-c", r"(?-m)disk$", 0),
            ("-cG", r"disk\'", 0),
            ("-cG", r"disk$", 1),
            ("-cx", r"\d .*", 2),
            ("-cx", r"\d .*\n.*", 1),
        ] {
            on(&log, &[flags, expression])
                .append_context("expression", expression)
                .gives(i32::from(count == 0), format!("{count}\n"));
        }
    }
}

#[test]
fn every_control_symbol_is_matched_as_itself() {
    let log = String::from_iter(('\0'..' ').map(|it| format!("1\n{it}x\n")));
    for code in (0..32).filter(|&code| code != b'\n') {
        on(&log, &["-o", &format!(r"\n\x{code:02x}x")]).gives(0, [b'\n', code, b'x', b'\n']);
    }
    let all = String::from_iter((0..32).chain([127]).map(|code| format!(r"\x{code:02x}")));
    on(&log, &[&all]).refuses("every control symbol");
}

#[test]
fn each_line_of_a_record_or_a_match_has_its_own_prefix() {
    let across = r"load\n +(\w+)";
    on_log(&["-Hon", "--label=f", across]).gives(0, "f:7:load\nf:8:  KeyError\n");
    on_log(&["-on", r"(load|disk)\s"]).gives(0, "4:disk\n7:load\n");
    on_log(&["-on", "--replace=x\n", "disk"]).gives(0, "4:x\n5:\n");
    on_log(&["-ob", "--column", "IO|at"]).gives(0, "4:3:30:IO\n5:3:46:at\n");
    on_log(&["--vimgrep", "--label=f", "disk|at"])
        .gives(0, "f:4:12:  IOError: disk\nf:5:3:  at save\n");
    on_log(&["--column", "id$"]).gives(0, "7:1:4 ERROR load\n8:13:  KeyError: id\n");
    on_log(&["-n", "--replace=[$1]", across]).gives(0, "7:4 ERROR [KeyError]: id\n");
    on_log(&["--which", "(?#key)Key"]).gives(0, "key\t4 ERROR load\nkey\t  KeyError: id\n");
    on_log(&["-M4", "id$"]).gives(0, "4 ER…\n…: id\n");
    let red = |text| format!("\x1B[01;31m\x1B[K{text}\x1B[m\x1B[K");
    let coloured = format!("4 ERROR {}\r\n{}: id\r\n", red("load"), red("  KeyError"));
    on(&LOG.replace('\n', "\r\n"), &["--color=always", across]).gives(0, coloured);
}

#[test]
fn rows_tallies_and_messages_are_of_whole_records() {
    on_log(&["-n", "--fields", r"(\w+\n) +(\w+):"])
        .gives(0, "3\tsave\\n\tIOError\n7\tload\\n\tKeyError\n");
    on_log(&["-no", "--fields", r"(\w+):"]).gives(0, "4\tIOError\n8\tKeyError\n");
    on("1\n a\n2\n1\n a\n", &["--tally", ""]).gives(0, "2\t1\n a\n1\t2\n");
    let message = r#""lines":{"text":"4 ERROR load\n  KeyError: id\n"},"line_number":7,"absolute_offset":66,"submatches":[{"match":{"text":"Key"},"start":15"#;
    on_log(&["--json", "Key"]).stdout(predicates::str::contains(message));
}

#[test]
fn no_record_goes_on_into_the_next_file() {
    Folder::with(&[("a", b"1 x"), ("b", b" y\n2 x\n y")])
        .run(&["-r", "--record-start", r"^\d", "x", "--and", "y"], "")
        .gives(0, "b:2 x\nb: y\n");
}

#[test]
fn the_start_is_not_changed_by_how_the_rest_is_sought() {
    let log = "A x.\nb\nAA y\n";
    run(&["--record-start=^[A-Z]", "-iF", "X."], log).gives(0, "A x.\nb\n");
    run(&["--record-start=^[A-Z]", "-vw", "x"], log).gives(0, "AA y\n");
    run(&[r"--record-start=^A\{2\}", "-G", "b"], log).gives(0, "A x.\nb\n");
}

#[test]
fn what_cannot_go_with_records_is_refused() {
    on_log(&["-z", "x"]).refuses("--record-start cannot go with -z");
    on_log(&["--trim", "x"]).refuses("--record-start cannot go with --trim");
    on_log(&["--explain", "x"]).refuses("--record-start has no effect with --explain");
    run(&["--record-start", "(", "x"], "").refuses("unclosed");
    let log = format!("1\n2\n{}", " more\n".repeat(2_000));
    on(&log, &["--max-memory=8K", ""]).says(2, "1\n", "line 2: the record needs more");
}

#[cfg(unix)]
#[test]
fn a_selected_record_does_not_wait_for_the_next_one() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let mut child = Command::new(crate::common::BINARY)
        .args([
            "--record-start",
            r"^\d",
            "-nm1",
            "--replace=<$0>",
            r"\A\d E|\A |\n +b",
        ])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (written, expected) in [
        ("1 I\n2 E\n", "2:<2 E>"),
        (" a\n", "3: a"),
        (" b\n", "4:< b>"),
    ] {
        input.write_all(written.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), expected);
    }
    input.write_all(b"3 E\n").unwrap();
    assert!(output.next().is_none());
    assert!(child.wait().unwrap().success());
}
