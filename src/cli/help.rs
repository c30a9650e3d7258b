//! The short help, and what the long one adds to the flags.

use clap::{Command, CommandFactory};

use super::args::Args;

/// It fits a screen of 24 lines by 80 columns.
pub(super) const SHORT: &str = "\
Usage: regex [OPTIONS] EXPR [FILE...]
Copy the lines that belong, as a whole, to the language of EXPR.

  -S  match anywhere in a line     -c  count the lines       -e EXPR  add one
  -w  match whole words            -n  number them           -f FILE  add a list
  -i  ignore case                  -o  print only matches    -m N     stop at N
  -v  take the other lines         -l  name the files        -C N     context
  -F  take EXPR literally          -q  set only the status   -r [DIR] a tree

  --and EXPR, --not EXPR   a second condition on the line
  --record-start EXPR      go by entries that span lines, such as stack traces
  --replace TEXT, --fields each match rewritten; its groups as a row
  --which, --tally         name the rule that matched; count what is printed
  --explain                say where and why each rejected line fails
  -a                       print the automaton; see --stage, --steps, --format
  --trace                  show each line's run through it
  --compare OTHER          equal or not, with strings that show it
  --simplify               print a shorter expression for the same language
  --examples N, --info     members, with --random varied; the measures
  --lint, --backtracking   rules that add nothing; rules that are slow in Python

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
    ("0", "a line was selected"),
    ("1", "none was"),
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
