//! The short help, and what the long one adds to the flags.

use clap::{Command, CommandFactory};

use super::args::Args;

/// It fits a screen of 24 lines by 80 columns.
pub(super) const SHORT: &str = "\
Usage: regex [OPTIONS] EXPR [FILE...]
Print the lines that EXPR matches as a whole. To search as grep does, add -S.

  -S  match anywhere in a line  -c  count the lines     -e EXPR  one of several
  -w  match whole words         -n  number the lines    -f FILE  a list of EXPRs
  -i  ignore case               -o  print only matches  -m N     stop at N lines
  -v  select the other lines    -l  name the files      -C N     N lines around
  -F  take EXPR literally       -q  print nothing       -r       search folders

  --and EXPR, --not EXPR  a line must match this too, or must not
  --record-start EXPR     select entries that span lines, such as stack traces
  --replace TEMPLATE      rewrite each match; $1 is its first group
  --fields                print the groups of a match as a row
  --which, --tally        say which EXPR matched; count each distinct result
  --explain               say where and why each rejected line fails
  -a, --trace             print the automaton; show each line's run through it
  --compare OTHER         say whether two expressions match the same strings
  --simplify              print a shorter expression that matches the same
  --examples N            print N strings that match
  --lint, --backtracking  find needless EXPRs in a list; ones slow in Python

Exit status: 0 a line was selected, 1 none, 2 an error.
'regex --help' has every flag, with examples.
";

/// What follows the flags: under each heading, terms and their meanings.
pub(super) const SECTIONS: &[(&str, &[(&str, &str)])] = &[
    ("Examples", EXAMPLES),
    ("Exit status", STATUSES),
    ("Environment", VARIABLES),
];

#[rustfmt::skip]
const EXAMPLES: &[(&str, &str)] = &[
    ("regex '[0-9]{4}-[0-9]{2}' months.txt", "the lines that are a year and a month"),
    ("regex -S error --not test app.log", "the lines with one word and not the other"),
    ("regex -o '[0-9]+ms' app.log", "each match, on a line of its own"),
    (r"regex -o --tally '^\S+' app.log", "the first words, most frequent first"),
    ("regex -rn TODO -t rust", "in the Rust files below this directory"),
    (r"regex --record-start '^\S' -v DEBUG log", "whole entries, with their indented lines"),
    ("regex --explain '[a-z]+,[0-9]+' a.csv", "where each bad line goes wrong"),
    ("regex --format svg '(a|b)*abb' > a.svg", "a picture of the DFA"),
    ("regex --steps --stage min '(a|b)*abb'", "the working, as a student hands it in"),
    ("regex 'a(ba)*' --compare '(ab)*a'", "whether two expressions are the same"),
    ("regex 'a+' --compare-load answers/", "a mark for each automaton in a folder"),
    (r"regex --examples 9 --random -v '\d{4}'", "test data that is just wrong"),
    ("regex --simplify '[a-z]+' --not main", "one expression to paste into grep -xE"),
    ("regex --lint -S -f rules.txt", "the rules that others cover"),
    (r"regex --backtracking '(\w+ ?)+'", "a line that Python or Java would hang on"),
];

const STATUSES: &[(&str, &str)] = &[
    (
        "0",
        "a line was selected; or --compare found no difference, or another check no fault",
    ),
    (
        "1",
        "no line was selected; or there is a difference, or a fault",
    ),
    ("2", "an error"),
];

const VARIABLES: &[(&str, &str)] = &[
    ("NO_COLOR", "if not empty, --color=auto does not colour"),
    (
        "REGEX_ISA",
        "portable, neon, ssse3, avx2 or avx512: the widest vectors to use",
    ),
];

pub(super) fn command() -> Command {
    Args::command().after_help(Vec::from_iter(SECTIONS.iter().map(section)).join("\n"))
}

fn section((heading, entries): &(&str, &[(&str, &str)])) -> String {
    let width = entries
        .iter()
        .map(|(term, _)| term.len())
        .max()
        .unwrap_or(0);
    let lines = (entries.iter()).map(|(term, meaning)| format!("  {term:width$}  {meaning}\n"));
    format!("{heading}:\n{}", String::from_iter(lines))
}
