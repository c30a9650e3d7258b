//! Files as people save them: the clean file's result, or a message that names the cause.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::common::{Expect, Folder, run};

const CLEAN: &str = "thé\nlait\ncrème\n";
const EXPRESSION: &str = "thé|crème";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn what_can_be_recognized_is_read() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let two_members = [gzip(b"th\xC3"), gzip(&CLEAN.as_bytes()[3..])].concat();
    let variants = [
        CLEAN.trim_end().into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        two_members,
    ];
    for variant in variants {
        run(&[EXPRESSION], &variant).gives(0, "thé\ncrème\n");
        Folder::with(&[("list", &variant)])
            .run(&["-cf", "list"], CLEAN)
            .gives(0, "3\n");
    }
}

#[test]
fn what_cannot_be_is_named_with_its_fix() {
    let variants: [(Vec<u8>, &[&str]); 5] = [
        (
            b"th\xE9\nlait\ncr\xE8me\n".into(),
            &["--encoding", "windows-1252"],
        ),
        (utf16(CLEAN, u16::to_le_bytes), &["--encoding", "utf-16le"]),
        (utf16(CLEAN, u16::to_be_bytes), &["--encoding", "utf-16be"]),
        ("the\u{301}\nlait\ncre\u{300}me\n".into(), &["--normalize"]),
        (CLEAN.replace('\n', " \t\n").into(), &["--trim"]),
    ];
    for (variant, fix) in variants {
        run(&["-c", EXPRESSION], &variant).says(1, "0\n", &fix.join(" "));
        run(&["-cs", EXPRESSION], &variant).gives(1, "0\n");
        run(&[&["-c", EXPRESSION], fix].concat(), &variant).gives(0, "2\n");
    }
    run(&[EXPRESSION], CLEAN.replace('\n', "\r")).says(1, "", "CR alone");
    run(&[r"x\r"], "x\r\n").says(1, "", "--keep-cr");
    run(&["10 km"], "10\u{A0}km\n").says(1, "", "no-break space");
    run(&["10\u{A0}km"], "10 km\n").says(1, "", "no-break space");
    run(&["the\u{301}"], CLEAN).says(1, "", "the expression is not in NFC");
    Folder::with(&[("list", b"a\nb \n")])
        .run(&["-f", "list"], "b\n")
        .says(1, "", "white space, as list:2 does");
    Folder::with(&[("list", b"a\rb\r")])
        .run(&["-f", "list"], "a\n")
        .says(1, "", "list: lines end in CR alone");
}

#[test]
fn a_line_keeps_its_own_ending_and_bytes() {
    run(&["a.?"], b"a\r\na\r\r\na\xFF\na\0\nabc\r\na\r").gives(0, b"a\r\na\r\r\na\xFF\na\0\na\r\n");
    run(&["-c", "a"], "a\r\na\r").gives(0, "1\n");
    run(&["--keep-cr", "-c", "a."], "a\r\na\n").gives(0, "1\n");
    run(&["-b", "x"], "\u{FEFF}x\nx\n").gives(0, "3:x\n5:x\n");
    run(&["--text", "-c", ".x"], "\u{FEFF}x\n").gives(0, "1\n");
}

#[test]
fn other_compression_is_refused_by_name() {
    let heads: [(&[u8], &str); 12] = [
        (b"PK\x03\x04", "zip"),
        (b"\x27\xB5\x2F\xFD", "zstd"),
        (b"\xFF\xFE\0\0", "UTF-32"),
        (b"\x1F\x9D\x90", "compress"),
        (b"BZ3v1\0\0\0\x01", "bzip3"),
        (b"\x1F\x1E", "from pack"),
        (b"\x1F\xA0", "lzh"),
        (b"LZIP\x01", "lzip"),
        (b"\x89LZO\0", "lzop"),
        (b"\xFF\x06\0\0sNaPpY", "snappy"),
        (b"7z\xBC\xAF\x27\x1C", "7z"),
        (b"Rar!\x1A\x07", "rar"),
    ];
    for (head, name) in heads {
        run(&[".*"], head).refuses(name);
        run(&[".*"], gzip(head)).refuses(name);
        run(&["-f", "-"], head).refuses(name);
        run(&["--text", "-cs", ".*"], head).gives(0, "1\n");
    }
    for text in [
        "BZh9 is text\n",
        "BZ3v1 is text\n",
        "LZIP\n",
        "P*M\n",
        "7z\n",
        "Rar!\n",
    ] {
        run(&[".*"], text).gives(0, text);
    }
}

#[test]
fn a_header_is_skipped_in_each_input() {
    Folder::with(&[("a", b"id\n1\n"), ("b", b"id\nx\n")])
        .run(&["--skip", "1", "-vn", r"\d", "a", "b"], "")
        .gives(0, "b:2:x\n");
}
