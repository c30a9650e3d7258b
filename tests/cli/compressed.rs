//! Compressed files give the plain file's result, or the lines before a fault and then its cause.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::common::{BINARY, Expect, Folder, run};
use crate::skip;

type Pack = fn(&[u8]) -> Vec<u8>;

const FORMATS: &[(&str, Pack)] = &[
    ("gzip", gzip),
    ("zstd", zstd),
    ("xz", xz),
    ("bzip2", bzip2),
    ("lz4", lz4),
];
const SKIPPABLE: &[u8] = b"\x5A\x2A\x4D\x18\x03\0\0\0no\n";

fn all_of(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(text: &[u8]) -> Vec<u8> {
    all_of(flate2::read::GzEncoder::new(text, Default::default()))
}

fn zstd(text: &[u8]) -> Vec<u8> {
    zstd_with_window(text, 21)
}

fn zstd_with_window(text: &[u8], bits: u32) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(bits).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn xz(text: &[u8]) -> Vec<u8> {
    all_of(liblzma::read::XzEncoder::new(text, 2))
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    all_of(bzip2::read::BzEncoder::new(text, Default::default()))
}

fn lz4(text: &[u8]) -> Vec<u8> {
    let info = lz4_flex::frame::FrameInfo::new()
        .block_size(lz4_flex::frame::BlockSize::Max4MB)
        .content_checksum(true);
    let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(info, Vec::new());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn numbers(count: usize) -> String {
    String::from_iter((0..count).map(|number| format!("{number}\n")))
}

#[test]
fn joined_and_padded_members_are_read_as_inputs_and_as_lists() {
    for (_, pack) in FORMATS {
        let packed = [pack(b"one\nt"), pack(b""), pack(b"wo\n"), vec![0; 511]].concat();
        run(&["-n", "t.*"], &packed).gives(0, "2:two\n");
        run(&["-c", ".*"], pack(b"")).gives(1, "0\n");
        run(&["--text", "-cs", "two"], &packed).gives(1, "0\n");
        let automaton = run(&["-a", "--format", "json", "x+"], "");
        let automaton = pack(&automaton.get_output().stdout);
        let folder = Folder::with(&[("packed", &packed), ("automaton", &automaton)]);
        folder.run(&["one", "packed"], "").gives(0, "one\n");
        folder.run(&["-f", "packed"], "two\nx\n").gives(0, "two\n");
        (folder.run(&["--load", "automaton"], "two\nx\n")).gives(0, "x\n");
    }
}

#[test]
fn members_of_different_formats_may_be_joined() {
    let members = FORMATS.iter().flat_map(|(_, pack)| pack(b"a\n"));
    run(&["-c", "a"], Vec::from_iter(members)).gives(0, format!("{}\n", FORMATS.len()));
}

#[test]
fn truncation_and_damage_are_named_after_the_lines_so_far() {
    for (name, pack) in FORMATS {
        let packed = pack(b"one\ntwo\n");
        let (truncated, damaged) = ("data is truncated", "data is damaged: ");
        let mut flipped = packed.clone();
        flipped[packed.len() - 2] ^= 1;
        for (input, fault) in [
            (packed[..packed.len() - 2].to_vec(), truncated),
            (flipped, damaged),
            ([&packed, &b"\0\0three\n"[..]].concat(), damaged),
        ] {
            run(&["-s", ".*"], input).says(2, "one\ntwo\n", &format!("the {name} {fault}"));
        }
    }
}

#[test]
fn compressed_within_compressed_is_refused_by_name() {
    for (outer, pack_outer) in FORMATS {
        for (inner, pack_inner) in FORMATS {
            run(&["a"], pack_outer(&pack_inner(b"a\n"))).refuses(&format!(
                "this is {inner} within {outer}, which is not read; pipe it through '{outer} -dc'"
            ));
        }
    }
}

#[test]
fn the_lines_of_a_live_pipe_are_not_held_back() {
    for (name, pack) in FORMATS {
        let mut child = Command::new(BINARY)
            .arg("a.*")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).lines();
            lines.try_for_each(|line| sender.send(line.unwrap()))
        });
        for line in ["a", "again"] {
            let packed = pack(format!("{line}\n").as_bytes());
            let (most, last) = packed.split_at(packed.len() - 1);
            input.write_all(most).unwrap();
            // Only so that a hang fails the test.
            let printed = lines.recv_timeout(Duration::from_secs(60));
            assert_eq!(printed.as_deref(), Ok(line), "{name}");
            input.write_all(last).unwrap();
        }
        drop(input);
        assert!(child.wait().unwrap().success(), "{name}");
    }
}

#[test]
fn a_window_counts_against_the_limit_as_text_fills_it() {
    let long = "a line that comes again and again\n".repeat(50_000);
    for &(name, pack) in FORMATS {
        run(&["--max-memory", "100K", "a"], pack(b"a\n")).gives(0, "a\n");
        let folder = Folder::with(&[("long", &pack(long.as_bytes()))]);
        let count = |limit| folder.run(&["--max-memory", limit, "-Sl", "z", "long"], "");
        count("8M").gives(1, "");
        if name == "gzip" {
            count("1M").gives(1, "");
        } else {
            let refusal =
                format!("long: the {name} window needs more than --max-memory 1M allows; raise it");
            count("1M").refuses(&refusal);
            (folder.run(&["--max-memory", "1M", "-f", "long"], "")).refuses(&refusal);
        }
    }
}

#[test]
fn a_skippable_frame_may_come_before_zstd_or_lz4() {
    for pack in [zstd, lz4] {
        let packed = [SKIPPABLE, &pack(b"kept\n"), SKIPPABLE].concat();
        run(&[".*"], packed).gives(0, "kept\n");
    }
    run(&[".*"], SKIPPABLE).gives(1, "");
    run(&[".*"], &SKIPPABLE[..9]).refuses("the zstd or lz4 data is truncated");
}

#[test]
#[cfg(target_pointer_width = "64")]
fn the_largest_window_of_zstd_is_read() {
    let packed = zstd_with_window(numbers(300_000).as_bytes(), 31);
    run(&["--max-memory", "1M", "x"], &packed).refuses("the zstd window needs more");
    run(&["--max-memory", "3G", "299999"], &packed).gives(0, "299999\n");
}

#[test]
fn a_frame_of_zstd_that_needs_a_dictionary_says_so() {
    // The header names dictionary 7, and one empty block follows.
    run(&["a"], b"\x28\xB5\x2F\xFD\x01\0\x07\x01\0\0").refuses("needs a dictionary");
}

#[test]
fn a_cut_block_of_lz4_gives_its_lines() {
    let packed = lz4(numbers(100_000).as_bytes());
    run(&["40000"], &packed[..packed.len() / 2]).says(2, "40000\n", "the lz4 data is truncated");
}

#[test]
fn what_the_usual_programs_write_is_read() {
    let text = numbers(100_000);
    let folder = Folder::with(&[("text", text.as_bytes())]);
    for line in [
        "zstd --long=27",
        "pzstd",
        "xz -1 --block-size=100000 --check=sha256",
        "xz --delta --x86 --lzma2=preset=0",
        "xz -1 --format=lzma",
        "bzip2 -1",
        "lz4",
        "lz4 -B4 -BD -BX --content-size",
        "lz4 -l",
    ] {
        let (program, flags) = line.split_once(' ').unwrap_or((line, ""));
        let Ok(packed) = Command::new(program)
            .args(flags.split_whitespace())
            .args(["-c", "text"])
            .current_dir(folder.path())
            .output()
        else {
            skip::for_want_of(program);
            continue;
        };
        assert!(packed.status.success(), "{line}");
        run(&[".*"], packed.stdout.repeat(2))
            .append_context("packed by", line)
            .gives(0, text.repeat(2));
    }
}
