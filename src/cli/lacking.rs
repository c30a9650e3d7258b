//! The flags of GNU grep that we lack, each with what to use.

use clap::error::{ContextKind, ContextValue, ErrorKind};

const LACKING: &[(&[&str], &str)] = &[
    (
        &["-d", "--directories"],
        "pass -r to search directories, or -s to say nothing of them",
    ),
    (
        &["-D", "--devices"],
        "leave it out: -r passes over devices and pipes, and one that is named is read",
    ),
    (
        &["-T", "--initial-tab"],
        "for columns with tabs between them, pass --fields with -n or -H",
    ),
    (
        &["-U", "--binary"],
        "pass --keep-cr to match the CR of a CRLF; to match across lines, as ripgrep's -U does, pass --record-start or -z",
    ),
    (&["-y"], "pass -i"),
    (&["-X"], "pass --syntax"),
    (&["--fixed-regexp"], "pass -F"),
    (
        &["--exclude-from"],
        "pass --exclude for each glob, or list them in a file named .ignore",
    ),
    (
        &["--unix-byte-offsets"],
        "leave it out: -b counts every byte",
    ),
    (
        &["--binary-files=binary"],
        "no line is held back for its bytes, so pass -I to pass over binary files, or -l to name them",
    ),
];

/// What to say in place of the parser's `error`, if it is about one of them.
pub(super) fn message(error: &clap::Error) -> Option<String> {
    let context = |kind| match error.get(kind)? {
        ContextValue::String(text) => text.split(' ').next(),
        _ => None,
    };
    let flag = context(ContextKind::InvalidArg)?;
    let typed = match error.kind() {
        ErrorKind::UnknownArgument => flag.into(),
        _ => format!("{flag}={}", context(ContextKind::InvalidValue)?),
    };
    let (_, advice) = (LACKING.iter()).find(|(names, _)| names.contains(&typed.as_str()))?;
    Some(format!("grep's {typed} is not supported; {advice}"))
}
