//! Pipes, offsets and failed writes.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use assert_cmd::assert::OutputAssertExt;

use crate::common::{BINARY, Expect, Folder, run};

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
        &["--backtracking", "(a+)+"],
        &["--examples", "1", "--random", "x"],
        &["--explain", "--tally", "x", "Cargo.toml"],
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

fn numbers(count: usize) -> String {
    String::from_iter((1..=count).map(|number| format!("{number}\n")))
}

#[test]
fn an_earlier_error_survives_a_closed_pipe() {
    let folder = Folder::with(&[("in", numbers(100_000).as_bytes())]);
    for mode in ["-S", "-n", "-c", "-l", "-Ss", "--explain", "--trace"] {
        for inputs in [&["missing", "in"][..], &["in"]] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let run = Command::new(BINARY)
                .args([mode, "7"])
                .args(inputs)
                .current_dir(folder.path())
                .stdout(writer)
                .assert();
            match (inputs.len(), mode) {
                (1, "--explain") => run.gives(1, ""),
                (1, _) => run.gives(0, ""),
                (_, "-Ss") => run.gives(2, ""),
                _ => run.refuses("missing"),
            }
        }
    }
}

#[test]
fn output_that_outgrows_its_block_is_whole_and_in_order() {
    let (name, count) = ("n".repeat(200), 200_000);
    let folder = Folder::with(&[(&name, numbers(count).as_bytes())]);
    let mut expected = String::new();
    let mut offset = 0;
    for (line, number) in numbers(count).lines().zip(1..) {
        for (at, _) in line.match_indices('7') {
            expected += &format!("{name}:{number}:{}:7\n", offset + at);
        }
        offset += line.len() + 1;
    }
    for threads in ["-j1", "-j3"] {
        let run = folder.run(&[threads, "-Honb", "7", &name], "").success();
        assert!(run.get_output().stdout == expected.as_bytes());
    }
    let long = "x".repeat(3 << 20);
    let run = run(&["-Sn", "--color=never", "x"], format!("x\n{long}\nx\n")).success();
    assert!(run.get_output().stdout == format!("1:x\n2:{long}\n3:x\n").as_bytes());
}

#[test]
fn held_lines_count_against_the_limit() {
    let input = format!("z\n{}z\n", "y\n".repeat(1_000_000));
    let limited = |before| run(&["--max-memory", "1M", before, "z"], &input);
    limited("-B600000").says(2, "z\n", "the context needs more than --max-memory 1M");
    let expected = format!("z\n--\n{}z\n", "y\n".repeat(500_000));
    assert!(limited("-B500000").success().get_output().stdout == expected.as_bytes());
}

#[test]
fn the_matches_of_held_lines_take_no_memory() {
    let input = "y\n".repeat(1_000_000);
    let limited = |before| {
        run(
            &["--max-memory=1M", "--color=always", before, "-vS", "y"],
            &input,
        )
    };
    // Two bytes for each line make exactly 1M.
    limited("-B524288").gives(1, "");
    limited("-B524289").refuses("the context needs more than --max-memory 1M");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixDatagram;

    use rustix::pipe::fcntl_getpipe_size;

    use super::*;

    #[test]
    fn a_pipe_that_is_open_both_ways_is_only_read() {
        use std::os::fd::AsRawFd;

        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(b"a\nb\n").unwrap();
        let path = format!("/proc/self/fd/{}", reader.as_raw_fd());
        let both_ways = File::options().read(true).write(true).open(path).unwrap();
        let run = move || {
            Command::new(BINARY)
                .args(["-m1", "b"])
                .stdin(both_ways)
                .output()
        };
        unless_stuck(run).unwrap().assert().gives(0, "b\n");
    }

    /// What the command writes, a `write` at a time.
    fn writes(args: &[&str], input: &str) -> Vec<String> {
        let folder = Folder::with(&[("in", input.as_bytes())]);
        let (ours, theirs) = UnixDatagram::pair().unwrap();
        let mut command = Command::new(BINARY);
        command.args(args).arg("in").current_dir(folder.path());
        command.stdout(OwnedFd::from(theirs.try_clone().unwrap()));
        let runner = thread::spawn(move || {
            let status = command.status();
            theirs.send(&[]).unwrap();
            status
        });
        let mut buffer = vec![0; 1 << 20];
        let writes = Vec::from_iter(std::iter::from_fn(|| {
            let length = ours.recv(&mut buffer).unwrap();
            (length > 0).then(|| String::from_utf8_lossy(&buffer[..length]).into_owned())
        }));
        assert!(runner.join().unwrap().unwrap().success());
        writes
    }

    #[test]
    fn a_write_is_one_line_or_as_many_as_a_pipe_keeps_together() {
        let long = format!("1{}1\n", "x".repeat(100_000));
        let input = [&numbers(3_000), &long[..], "2\n", &long, "1\n"].concat();
        for flags in [
            &["-S"][..],
            &["-SHnb"],
            &["-S", "--color=always"],
            &["-no"],
            &["-SC1"],
        ] {
            let buffered = writes(&[flags, &["--line-buffered", "1x*"]].concat(), &input);
            for write in &buffered {
                assert!(write.ends_with('\n'), "{flags:?}");
                assert!(
                    write.len() <= 4096 || write.lines().count() == 1,
                    "{flags:?}"
                );
            }
            let whole = run(&[flags, &["--label=in", "1x*"]].concat(), &input);
            assert!(buffered.concat().as_bytes() == whole.get_output().stdout);
        }
    }

    /// Runs the command in `folder` under a `ulimit`. Given room, a debug build maps 128 MiB for
    /// its deep stack and that thread's heap.
    fn limited(folder: &Folder, limit: &str, args: &[&str]) -> assert_cmd::assert::Assert {
        Command::new("sh")
            .args(["-c", &format!(r#"ulimit {limit}; exec "$0" "$@""#), BINARY])
            .args(args)
            .current_dir(folder.path())
            .assert()
    }

    #[test]
    fn threads_that_have_no_room_are_not_missed() {
        let folder = Folder::with(&[("in", numbers(1_000_000).as_bytes())]);
        for kilobytes in (160_000..700_000).step_by(19_997) {
            limited(
                &folder,
                &format!("-v {kilobytes}"),
                &["-j16", "-c", ".*7", "in"],
            )
            .gives(0, "100000\n");
        }
    }

    #[test]
    fn held_lines_and_matches_cost_about_their_bytes() {
        let folder = Folder::with(&[
            ("empty", &[b'\n'; 10_000_000]),
            ("long", &[b'a'; 10_000_000]),
        ]);
        limited(&folder, "-v 250000", &["-B100000000", "z", "empty"]).gives(1, "");
        let run = limited(&folder, "-v 250000", &["-o", "a", "long"]).success();
        assert_eq!(run.get_output().stdout.len(), 20_000_000);
    }

    #[test]
    fn a_long_line_after_the_last_wanted_one_is_not_read() {
        let folder = Folder::with(&[("in", b"a\n")]);
        let file = File::options().write(true).open(folder.path().join("in"));
        file.unwrap().set_len(1 << 40).unwrap();
        for (flag, output) in [("-q", ""), ("-l", "in\n"), ("-m1", "a\n")] {
            let args = [flag, "--max-memory", "1T", "a", "in"];
            limited(&folder, "-v 4000000", &args).gives(0, output);
        }
    }

    #[test]
    fn the_output_is_not_read_however_few_files_may_be_open() {
        let folder = Folder::with(&[("log", b"x\n")]);
        for count in 4..12 {
            let limit = format!("-n {count}");
            let script = format!(r#"exec >> log; ulimit {limit}; exec "$0" x log"#);
            Command::new("sh")
                .args(["-c", &script, BINARY])
                .current_dir(folder.path())
                .assert()
                .failure();
            assert_eq!(
                fs::read(folder.path().join("log")).unwrap(),
                b"x\n",
                "{limit}"
            );
        }
    }

    #[test]
    fn messages_wait_for_room_in_a_non_blocking_pipe() {
        let (mut reader, writer) = std::io::pipe().unwrap();
        rustix::io::ioctl_fionbio(&writer, true).unwrap();
        // No write can put a message this long into the pipe at once.
        let name = "n".repeat(100_000);
        let mut child = Command::new(BINARY)
            .arg("x")
            .args([&name; 4])
            .stderr(writer)
            .spawn()
            .unwrap();
        let (mut said, mut byte) = (Vec::new(), [0]);
        while reader.read(&mut byte).unwrap() > 0 {
            said.extend(byte);
        }
        assert_eq!(child.wait().unwrap().code(), Some(2));
        let (said, start) = (String::from_utf8(said).unwrap(), format!("regex: {name}: "));
        assert_eq!(
            said.lines().filter(|line| line.starts_with(&start)).count(),
            4
        );
    }

    #[test]
    fn a_stack_leaves_room_for_the_heap() {
        let folder = Folder::with(&[("in", &[b'a'; 4_000_000])]);
        let deepest = format!("{}a*{}", "(y|z?".repeat(999), ")".repeat(999));
        for kilobytes in (40_000..70_000).step_by(3_000) {
            for (stack, expression) in [(4096, &deepest[..]), (256, "a*")] {
                let limit = format!("-s {stack}; ulimit -v {kilobytes}");
                limited(&folder, &limit, &["-c", expression, "in"]).gives(0, "1\n");
            }
        }
    }

    #[test]
    fn of_many_runs_at_once_one_at_most_has_large_pipes() {
        let input = "a\n".repeat(1 << 20);
        let children = Vec::from_iter((0..4).map(|_| {
            let mut child = piped(&["-c", "a"]);
            let pipe = child.stdin.as_mut().unwrap();
            let size = fcntl_getpipe_size(&*pipe).unwrap();
            pipe.write_all(input.as_bytes()).unwrap();
            (child, size)
        }));
        let has_grown = |(child, size): &&(Child, usize)| {
            fcntl_getpipe_size(child.stdin.as_ref().unwrap()).unwrap() > *size
        };
        assert!(children.iter().filter(has_grown).count() <= 1);
        for (child, _) in children {
            child
                .wait_with_output()
                .unwrap()
                .assert()
                .gives(0, "1048576\n");
        }
    }
}
