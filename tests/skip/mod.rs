//! A test that needs another program.

use std::io::{self, Write};

/// Says so past the harness, which would swallow what `eprintln!` writes. CI must have the program.
pub fn for_want_of(program: &str) {
    assert!(std::env::var_os("CI").is_none(), "{program} is missing");
    let _ = writeln!(io::stderr(), "skipped: {program} is missing");
}
