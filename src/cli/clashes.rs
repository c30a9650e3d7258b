//! The flags of the filter that cannot go together.

use anyhow::{Result, bail};

use super::args::{Args, FormatName};
use crate::locate::Which;

/// Each flag with those that it excludes, and why.
const CLASHES: &[(&[&str], &[&str], &str)] = &[
    (
        &["-c", "-l", "-L"],
        &[
            "--replace",
            "--fields",
            "--which",
            "--tally",
            "--json",
            "--vimgrep",
            "--column",
            "--passthru",
            "--overlapping",
            "-M",
        ],
        "the first prints no lines",
    ),
    (
        &["--fields", "--which"],
        &["-v"],
        "the lines without a match have no groups and no rule",
    ),
    (
        &["--fields"],
        &[
            "--replace",
            "--json",
            "--vimgrep",
            "--column",
            "-M",
            "-Z",
            "-A",
            "-B",
            "-C",
        ],
        "a row holds only whole groups",
    ),
    (
        &["--format csv", "--format json"],
        &["--passthru"],
        "the other lines would be no rows",
    ),
    (
        &["--json"],
        &["--vimgrep", "--column", "-M", "-Z", "--tally"],
        "each message has its fixed form",
    ),
    (
        &["--record-start"],
        &["-z", "--trim"],
        "a record is made of whole lines that end in LF",
    ),
    (
        &["--record-start"],
        &["--alphabet"],
        "an alphabet is for single lines",
    ),
    (
        &["--json"],
        &["--which=all"],
        "a submatch names the one rule that made it",
    ),
    (&["--tally"], &["-A", "-B", "-C"], "a tally keeps no order"),
    (
        &["--overlapping"],
        &["--shortest"],
        "each chooses the matches",
    ),
];

pub(super) fn check(args: &Args) -> Result<()> {
    let flags = [
        ("-c", args.count),
        ("-l", args.files_with_matches),
        ("-L", args.files_without_match),
        ("-v", args.invert_match),
        ("-Z", args.null),
        ("-A", args.after_context.is_some()),
        ("-B", args.before_context.is_some()),
        ("-C", args.context.is_some()),
        ("-M", args.max_columns.is_some()),
        ("--replace", args.replace.is_some()),
        ("--fields", args.fields.is_some()),
        ("--format csv", args.format == Some(FormatName::Csv)),
        ("--format json", args.format == Some(FormatName::Json)),
        ("--which", args.which.is_some()),
        ("--which=all", args.which == Some(Which::All)),
        ("--tally", args.tally),
        ("--json", args.json),
        ("--vimgrep", args.vimgrep),
        ("--column", args.column),
        ("--passthru", args.passthru),
        ("--overlapping", args.overlapping),
        ("--shortest", args.shortest),
        ("--record-start", args.record_start.is_some()),
        ("--alphabet", args.alphabet.is_some()),
        ("-z", args.null_data),
        ("--trim", args.trim),
    ];
    let given = |names: &[&'static str]| {
        names
            .iter()
            .copied()
            .find(|&name| flags.contains(&(name, true)))
    };
    for (flags, others, reason) in CLASHES {
        if let Some((flag, other)) = given(flags).zip(given(others)) {
            bail!("{flag} cannot go with {other}: {reason}");
        }
    }
    if args.overlapping && !args.only_matching {
        bail!("--overlapping needs -o");
    }
    Ok(())
}
