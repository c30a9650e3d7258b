//! The flags, as they are typed.

use std::ffi::OsString;
use std::num::{IntErrorKind, NonZero};
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, ValueHint};
use encoding_rs::Encoding;

use crate::Syntax;
use crate::analysis::Goal;
use crate::dfa::Method;
use crate::input::Binaries;
use crate::limits::{DEFAULT_MEMORY, Size};
use crate::locate::Which;
use crate::show::{FileFormat, Stage};

pub(super) const ABOUT: &str = "Print the lines that a regular expression matches as a whole";
pub(super) const DESCRIPTION: &str = "With -S a match may be anywhere in a line, as in grep. EXPR is read as by grep -E, with most of Perl's forms too; a newline in it separates alternatives. With no FILE, or '-', standard input is read. Compressed files are decompressed.";
pub(super) const USAGE: &str = "regex [OPTIONS] EXPR [FILE...]\n       regex [OPTIONS] (-e EXPR | -f FILE | --load FILE)... [FILE...]\n       regex [OPTIONS] --files [PATH...]";

static DEFAULT_MEMORY_TEXT: LazyLock<String> = LazyLock::new(|| DEFAULT_MEMORY.to_string());

const SOURCES: &str = "Giving expressions";
const NOTATION: &str = "How expressions are read";
const SELECTION: &str = "Which lines are selected";
const SUMMARY: &str = "In place of the lines";
const OUTPUT: &str = "How lines are printed";
const MATCHES: &str = "Matches and their groups";
const INPUT: &str = "How input is read";
const FILES: &str = "Which files are read";
const INSPECTION: &str = "Seeing the automaton and its runs";
const QUESTIONS: &str = "Questions about expressions, which read no input";
const GENERAL: &str = "General";

#[derive(Clone, Debug, Default, PartialEq, Parser)]
#[command(
    name = "regex",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true,
    max_term_width = 100
)]
#[command(about = format!("{ABOUT}\n\n{DESCRIPTION}"), override_usage = USAGE)]
pub(super) struct Args {
    /// The expression, unless -e, -f or --load gives it
    #[arg(value_name = "EXPR")]
    pub first_word: Option<OsString>,
    /// The inputs
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub words: Vec<OsString>,

    /// Match EXPR; repeat it for alternatives
    #[arg(short = 'e', long, value_name = "EXPR", help_heading = SOURCES)]
    pub regexp: Vec<OsString>,
    /// Match the expressions in FILE, one to a line
    #[arg(short, long, value_name = "FILE", help_heading = SOURCES)]
    pub file: Vec<PathBuf>,
    /// Match what the automaton in FILE accepts; it is text, JSON, JFLAP or triples
    #[arg(long, value_name = "FILE", help_heading = SOURCES)]
    pub load: Vec<PathBuf>,
    /// With -f, pass over blank lines and those that start with '#'
    #[arg(long, help_heading = SOURCES)]
    pub comments: bool,
    /// With -f, name the lines that are not valid, and go on without them
    #[arg(long, help_heading = SOURCES)]
    pub skip_invalid: bool,

    /// The notation of expressions, by default extended
    #[arg(long, value_parser = one_of(SYNTAXES), help_heading = NOTATION)]
    pub syntax: Option<Syntax>,
    /// Read them as grep -E does, with more forms; the default
    #[arg(short = 'E', long, help_heading = NOTATION)]
    pub extended_regexp: bool,
    /// Read them as plain strings
    #[arg(short = 'F', long, help_heading = NOTATION)]
    pub fixed_strings: bool,
    /// Read them as plain grep does
    #[arg(short = 'G', long, help_heading = NOTATION)]
    pub basic_regexp: bool,
    /// Read them as Perl does; repeats can be possessive, and the match is Perl's
    #[arg(short = 'P', long, help_heading = NOTATION)]
    pub perl_regexp: bool,
    /// Take only lines made of SYMBOLS; write 01, a-c or {0,1}. --syntax textbook then reads ∪, λ and Σ
    #[arg(long, value_name = "SYMBOLS", help_heading = NOTATION)]
    pub alphabet: Option<String>,

    /// Match whole lines; the default, and it wins over -S and -w
    #[arg(short = 'x', long, help_heading = SELECTION)]
    pub line_regexp: bool,
    /// Match anywhere in a line, as grep does
    #[arg(short = 'S', long, help_heading = SELECTION)]
    pub search: bool,
    /// Match whole words, anywhere in a line
    #[arg(short, long, help_heading = SELECTION)]
    pub word_regexp: bool,
    /// Ignore case
    #[arg(short, long, help_heading = SELECTION)]
    pub ignore_case: bool,
    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = SELECTION)]
    pub no_ignore_case: bool,
    /// A line must match EXPR too
    #[arg(long, value_name = "EXPR", help_heading = SELECTION)]
    pub and: Vec<OsString>,
    /// A line must not match EXPR
    #[arg(long, value_name = "EXPR", help_heading = SELECTION)]
    pub not: Vec<OsString>,
    /// Match the expressions backwards; ab then matches ba
    #[arg(long, help_heading = SELECTION)]
    pub reverse: bool,
    /// Select the other lines; it applies after --and and --not
    #[arg(short = 'v', long, help_heading = SELECTION)]
    pub invert_match: bool,

    /// Print how many lines are selected
    #[arg(short, long, help_heading = SUMMARY)]
    pub count: bool,
    /// Print the names of inputs with a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match", help_heading = SUMMARY)]
    pub files_with_matches: bool,
    /// Print the names of inputs with no selected line
    #[arg(short = 'L', long, help_heading = SUMMARY)]
    pub files_without_match: bool,
    /// Print nothing, whatever else is asked; stop at the first selected line
    #[arg(short, long, visible_alias = "silent", help_heading = SUMMARY)]
    pub quiet: bool,
    /// Count each distinct line of output, most frequent first; with --explain, each cause
    #[arg(long, help_heading = SUMMARY)]
    pub tally: bool,
    /// Say where and why each rejected line fails; exit 0 if none does
    #[arg(long, help_heading = SUMMARY)]
    pub explain: bool,

    /// Prefix the line number
    #[arg(short = 'n', long, help_heading = OUTPUT)]
    pub line_number: bool,
    /// Prefix the offset in bytes
    #[arg(short, long, help_heading = OUTPUT)]
    pub byte_offset: bool,
    /// Prefix the line number, and the column of the first match in bytes
    #[arg(long, help_heading = OUTPUT)]
    pub column: bool,
    /// Prefix the name of the input
    #[arg(short = 'H', long, overrides_with = "no_filename", help_heading = OUTPUT)]
    pub with_filename: bool,
    /// Never prefix the name of the input; with no expression, print a short help
    #[arg(short = 'h', long, help_heading = OUTPUT)]
    pub no_filename: bool,
    /// End the names of inputs with NUL
    #[arg(short = 'Z', long, help_heading = OUTPUT)]
    pub null: bool,
    /// Print N lines after each selected one
    #[arg(short = 'A', long, value_name = "N", value_parser = count, help_heading = OUTPUT)]
    pub after_context: Option<u64>,
    /// Print N lines before each selected one
    #[arg(short = 'B', long, value_name = "N", value_parser = count, help_heading = OUTPUT)]
    pub before_context: Option<u64>,
    /// Print N lines before and after each selected one; -3 is -C 3
    #[arg(short = 'C', long, value_name = "N", value_parser = count, help_heading = OUTPUT)]
    pub context: Option<u64>,
    /// Print TEXT between groups of context, in place of '--'
    #[arg(long, value_name = "TEXT", help_heading = OUTPUT)]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of context
    #[arg(long, overrides_with = "group_separator", help_heading = OUTPUT)]
    pub no_group_separator: bool,
    /// Print the lines that are not selected too, unchanged
    #[arg(long, alias = "passthrough", help_heading = OUTPUT)]
    pub passthru: bool,
    /// Cut a long line to N symbols around its first match
    #[arg(short = 'M', long, value_name = "N", value_parser = count, help_heading = OUTPUT)]
    pub max_columns: Option<u64>,
    /// When to colour; by default on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", ignore_case = true, help_heading = OUTPUT)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub color: Option<When>,
    /// Flush after every line, not just before waiting for input
    #[arg(long, help_heading = OUTPUT)]
    pub line_buffered: bool,

    /// Print only the matches; implies -S
    #[arg(short, long, help_heading = MATCHES)]
    pub only_matching: bool,
    /// Take the shortest match from each place, not the longest
    #[arg(long, help_heading = MATCHES)]
    pub shortest: bool,
    /// With -o, print every part of a line that matches
    #[arg(long, help_heading = MATCHES)]
    pub overlapping: bool,
    /// Print TEMPLATE in place of each match; $0 is the match, $1 and $name are groups. Implies -S
    #[arg(long, value_name = "TEMPLATE", help_heading = MATCHES)]
    pub replace: Option<OsString>,
    /// Print the groups of a match as a row; all, or those listed. --format is tsv, csv or json. Implies -S
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = MATCHES)]
    #[arg(num_args = 0..=1, require_equals = true, action = clap::ArgAction::Set)]
    pub fields: Option<Vec<String>>,
    /// Prefix the first expression that matches, or all; also in --compare and --explain
    #[arg(long, value_name = "RULES", value_parser = one_of(WHICHES), help_heading = MATCHES)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "first")]
    pub which: Option<Which>,
    /// Print FILE:LINE:COLUMN: and the line for each match; implies -S
    #[arg(long, help_heading = MATCHES)]
    pub vimgrep: bool,
    /// Print ripgrep's JSON messages, with groups; implies -S
    #[arg(long, help_heading = MATCHES)]
    pub json: bool,

    /// Stop after N selected lines of each input
    #[arg(short, long, value_name = "N", value_parser = max_count, help_heading = INPUT)]
    pub max_count: Option<u64>,
    /// Pass over the first N lines of each input
    #[arg(long, value_name = "N", value_parser = count, help_heading = INPUT)]
    pub skip: Option<u64>,
    /// Print the first N lines as they are, and do not match them; by default 1
    #[arg(long, value_name = "N", value_parser = count, help_heading = INPUT)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub header: Option<u64>,
    /// Select records of several lines; each starts at a line that holds EXPR. Implies -S
    #[arg(long, value_name = "EXPR", help_heading = INPUT)]
    pub record_start: Option<OsString>,
    /// Lines end in NUL, not in a newline
    #[arg(short = 'z', long, help_heading = INPUT)]
    pub null_data: bool,
    /// Match lines without the white space at their ends
    #[arg(long, help_heading = INPUT)]
    pub trim: bool,
    /// Match the CR of a CRLF as part of the line
    #[arg(long, help_heading = INPUT)]
    pub keep_cr: bool,
    /// Compose accents in input and expressions; the form is Unicode's NFC
    #[arg(long, help_heading = INPUT)]
    pub normalize: bool,
    /// Decode input from an encoding such as windows-1252, utf-16le, shift_jis or gbk; also a list of -f that is not UTF-8
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = INPUT)]
    pub encoding: Option<&'static Encoding>,
    /// Take the bytes as they are: no decompressing, no byte-order mark
    #[arg(long, help_heading = INPUT)]
    pub text: bool,
    /// Call standard input NAME
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    pub label: Option<OsString>,
    /// Say nothing of unreadable inputs, and give no hints
    #[arg(short = 's', long, help_heading = INPUT)]
    pub no_messages: bool,

    /// Search directories; by default the current one. Passes over ignored and binary files. Implies -S
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// Search directories as -r does, and follow the links in them
    #[arg(short = 'R', long, help_heading = FILES)]
    pub dereference_recursive: bool,
    /// With -r, search ignored and binary files too
    #[arg(short, long, help_heading = FILES)]
    pub unrestricted: bool,
    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub include: Vec<String>,
    /// Pass over the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub exclude: Vec<String>,
    /// Pass over the directories whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub exclude_dir: Vec<String>,
    /// With -r, search only the paths that match GLOB; it is read as in .gitignore, and !GLOB excludes
    #[arg(short, long, value_name = "GLOB", help_heading = FILES)]
    pub glob: Vec<String>,
    /// With -r, search only the files of a type, such as rust or py
    #[arg(short, long = "type", value_name = "TYPE", help_heading = FILES)]
    pub types: Vec<String>,
    /// Search all binary files as text, or none of them
    #[arg(long, value_name = "HOW", value_parser = one_of(BINARIES), help_heading = FILES)]
    pub binary_files: Option<Binaries>,
    /// Pass over binary files; the same as --binary-files=without-match
    #[arg(short = 'I', overrides_with = "binary_files", help_heading = FILES)]
    pub without_binary_files: bool,
    /// Print the files that -r would open, and take no expression
    #[arg(long, help_heading = FILES)]
    pub files: bool,
    /// Print the types that -t knows
    #[arg(long, help_heading = FILES)]
    pub type_list: bool,

    /// Print the automaton of the expression, and read no input
    #[arg(short, long, help_heading = INSPECTION)]
    pub automaton: bool,
    /// Which stage of the construction to print; by default dfa. Implies -a
    #[arg(long, value_parser = one_of(STAGES), help_heading = INSPECTION)]
    pub stage: Option<Stage>,
    /// With -a or --trace, how the DFA is built; by default thompson
    #[arg(long, value_parser = one_of(METHODS), help_heading = INSPECTION)]
    pub method: Option<Method>,
    /// How to print the automaton; by default text. Implies -a, but --explain, --compare, --info, --lint and --backtracking take json, and --fields takes tsv, csv or json
    #[arg(long, value_parser = one_of(FORMATS), help_heading = INSPECTION)]
    pub format: Option<FormatName>,
    /// Add a trap state, if a move is missing; implies -a
    #[arg(long, help_heading = INSPECTION)]
    pub complete: bool,
    /// Print the working of the stage or of --simplify; with --trace, an accepting path. Implies -a. --format html always has it
    #[arg(long, help_heading = INSPECTION)]
    pub steps: bool,
    /// Name the states A, B, C and so on; implies -a
    #[arg(long, value_name = "KIND", help_heading = INSPECTION)]
    pub names: Option<Names>,
    /// Print the states that each line of input goes through
    #[arg(long, help_heading = INSPECTION)]
    pub trace: bool,

    /// Say whether the expression OTHER matches the same strings; exit 0 if so, else show a difference
    #[arg(long, value_name = "OTHER", help_heading = QUESTIONS)]
    pub compare: Option<OsString>,
    /// Compare with the expressions in FILE, read as by -f
    #[arg(long, value_name = "FILE", help_heading = QUESTIONS)]
    pub compare_file: Option<PathBuf>,
    /// Compare with the automaton in FILE; of several files or a folder, each gets a line
    #[arg(long, value_name = "FILE", help_heading = QUESTIONS)]
    pub compare_load: Option<PathBuf>,
    /// Print N strings that match, shortest first
    #[arg(long, value_name = "N", value_parser = count, help_heading = QUESTIONS)]
    pub examples: Option<u64>,
    /// Make --examples varied; the same for each SEED, by default 0. With -v, near misses
    #[arg(long, value_name = "SEED", help_heading = QUESTIONS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    pub random: Option<u64>,
    /// Print the length, star height, state counts and number of strings
    #[arg(long, help_heading = QUESTIONS)]
    pub info: bool,
    /// Print a short expression, proved to match the same strings
    #[arg(long, help_heading = QUESTIONS)]
    pub simplify: bool,
    /// What --simplify makes small first, by default length
    #[arg(long, value_name = "MEASURE", value_parser = one_of(GOALS), help_heading = QUESTIONS)]
    pub prefer: Option<Goal>,
    /// Report the expressions of a list that add nothing, and the flaws of an automaton; exit 1 if any
    #[arg(long, help_heading = QUESTIONS)]
    pub lint: bool,
    /// Report the expressions that Python or Java would be slow on, with a slow line; exit 1 if any
    #[arg(long, help_heading = QUESTIONS)]
    pub backtracking: bool,

    /// The limit on a line, the expressions and an automaton; it scales the limit on work too
    #[arg(long, value_name = "SIZE", default_value = DEFAULT_MEMORY_TEXT.as_str(), value_parser = size, help_heading = GENERAL)]
    pub max_memory: Option<Size>,
    /// Use at most N threads; by default, the available cores
    #[arg(short = 'j', long, value_name = "N", help_heading = GENERAL)]
    pub threads: Option<NonZero<usize>>,
    /// Report the kernels, table sizes, bytes and time on standard error
    #[arg(long, help_heading = GENERAL)]
    pub stats: bool,
    /// Print completions for a shell, or the manual page
    #[arg(long, value_name = "WHAT", help_heading = GENERAL)]
    pub generate: Option<Generated>,
    /// Print this help
    #[arg(long, action = clap::ArgAction::HelpShort, help_heading = GENERAL)]
    help: (),
    /// Print the version
    #[arg(short = 'V', long, action = clap::ArgAction::Version, help_heading = GENERAL)]
    version: (),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Generated {
    Bash,
    Zsh,
    Fish,
    Man,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Names {
    Letters,
}

/// What `--format` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FormatName {
    Automaton(FileFormat),
    Html,
    Json,
    Tsv,
    Csv,
}

impl From<FileFormat> for FormatName {
    fn from(format: FileFormat) -> Self {
        match format {
            FileFormat::Json => Self::Json,
            other => Self::Automaton(other),
        }
    }
}

impl FormatName {
    /// The flag that names it.
    pub fn flag(self) -> String {
        let named = FORMATS.iter().find(|choice| choice.1 == self);
        format!("--format {}", named.expect("each has a name").0)
    }
}

const SYNTAXES: &[(&str, Syntax)] = &[
    ("extended", Syntax::Extended),
    ("core", Syntax::Core),
    ("textbook", Syntax::Textbook),
    ("fixed", Syntax::Fixed),
    ("perl", Syntax::Perl),
    ("basic", Syntax::Basic),
];
const BINARIES: &[(&str, Binaries)] = &[("text", Binaries::None), ("without-match", Binaries::All)];
const WHICHES: &[(&str, Which)] = &[("first", Which::First), ("all", Which::All)];
const STAGES: &[(&str, Stage)] = &[
    ("ast", Stage::Ast),
    ("nfa", Stage::Nfa),
    ("subsets", Stage::Subsets),
    ("followpos", Stage::Followpos),
    ("dfa", Stage::Dfa),
    ("min", Stage::Min),
];
const METHODS: &[(&str, Method)] = &[
    ("thompson", Method::Thompson),
    ("followpos", Method::Followpos),
];
const FORMATS: &[(&str, FormatName)] = &[
    ("text", FormatName::Automaton(FileFormat::Text)),
    ("table", FormatName::Automaton(FileFormat::Table)),
    ("dot", FormatName::Automaton(FileFormat::Dot)),
    ("svg", FormatName::Automaton(FileFormat::Svg)),
    ("tikz", FormatName::Automaton(FileFormat::Tikz)),
    ("jff", FormatName::Automaton(FileFormat::Jff)),
    ("mermaid", FormatName::Automaton(FileFormat::Mermaid)),
    ("html", FormatName::Html),
    ("json", FormatName::Json),
    ("tsv", FormatName::Tsv),
    ("csv", FormatName::Csv),
];
const GOALS: &[(&str, Goal)] = &[("length", Goal::Length), ("star-height", Goal::StarHeight)];

/// A parser for a type of the library, which knows nothing of clap.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    let value_of = |name: String| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .expect("only these names get through")
            .1
    };
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).map(value_of)
}

/// As in grep, a count too large to hold is as good as any that is never reached.
fn count(text: &str) -> Result<u64, &'static str> {
    text.parse::<u64>().or_else(|error| {
        if *error.kind() == IntErrorKind::PosOverflow {
            Ok(u64::MAX)
        } else {
            Err("expected a count: 0, 1, 2…")
        }
    })
}

/// As in grep, a negative one is no limit.
fn max_count(text: &str) -> Result<u64, &'static str> {
    text.strip_prefix('-').map_or_else(
        || count(text),
        |magnitude| count(magnitude).map(|magnitude| if magnitude == 0 { 0 } else { u64::MAX }),
    )
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    match Encoding::for_label(name.as_bytes()) {
        None => Err("unknown encoding; try windows-1252, utf-16le, shift_jis or gbk"),
        // WHATWG knows these names only to decode all of their text as one U+FFFD.
        Some(encoding) if encoding == encoding_rs::REPLACEMENT => {
            Err("this encoding cannot be decoded; convert the input to UTF-8 first, as with iconv")
        }
        Some(encoding) => Ok(encoding),
    }
}

fn size(text: &str) -> Result<Size, &'static str> {
    let (digits, unit) = text.split_at(
        text.find(|symbol: char| !symbol.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| matches!(unit.strip_prefix(prefix), Some("" | "B" | "IB")));
    let bytes = count(digits)
        .ok()
        .zip(power)
        .map(|(number, power)| number.saturating_mul(1 << (10 * power)));
    let size = bytes
        .filter(|&bytes| bytes > 0)
        .map(|bytes| Size(bytes.try_into().unwrap_or(usize::MAX)));
    size.ok_or("expected a size such as 500M or 4G")
}
