//! The library beside the `regex` crate and beside the command, on the cases of a table like `cases.tsv`.
//!
//!     cargo bench --bench library -- CORPORA [TABLE [GROUP_OR_CASE]]
//!
//! It prints a Markdown table. Each ratio is the other's time over ours, and all must select the same
//! number of lines.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use kleene::{Options, Regex, Syntax};

const RUNS: usize = 5;
const COLUMNS: [&str; 3] = ["`is_match`", "Two threads", "`selected_lines`"];

struct Case<'a> {
    group: &'a str,
    name: &'a str,
    corpus: PathBuf,
    is_search: bool,
    flags: Vec<&'a str>,
    /// Or with `-f`, its file.
    expression: &'a str,
}

impl<'a> Case<'a> {
    fn parse(row: &'a str, corpora: &Path) -> Self {
        let [group, name, corpus, mode, flags, expression] = Vec::from_iter(row.split('\t'))[..]
        else {
            panic!("a row has six columns: {row}");
        };
        Self {
            group,
            name,
            corpus: corpora.join(corpus),
            is_search: mode == "search",
            flags: flags.split_whitespace().collect(),
            expression,
        }
    }

    fn has(&self, letter: char) -> bool {
        self.flags.iter().any(|flag| flag.contains(letter))
    }

    fn list(&self) -> PathBuf {
        self.corpus.with_file_name(self.expression)
    }

    fn alternatives(&self) -> Vec<String> {
        if !self.has('f') {
            return vec![self.expression.into()];
        }
        let list = fs::read_to_string(self.list()).expect("the list is among the corpora");
        list.lines().map(String::from).collect()
    }

    /// `-w` is written with `\b`, and `-v` as `not`.
    fn ours(&self, is_inverted: bool) -> Regex {
        let mut options = Options::default();
        (options.search, options.ignore_case) = (self.is_search, self.has('i'));
        if self.has('F') {
            options.syntax = Syntax::Fixed;
        }
        let mut expression = self.alternatives().join("\n");
        if self.has('w') {
            expression = format!(r"\b(?:{expression})\b");
        }
        if is_inverted {
            options
                .not
                .push(std::mem::replace(&mut expression, ".*".into()));
        }
        Regex::with_options(&expression, &options).expect("the case is valid")
    }

    fn theirs(&self) -> regex::bytes::Regex {
        let escaped = |text: String| {
            if self.has('F') {
                regex::escape(&text)
            } else {
                text
            }
        };
        let union = Vec::from_iter(self.alternatives().into_iter().map(escaped)).join("|");
        let (before, after) = match (self.is_search, self.has('w')) {
            (false, _) => ("^", "$"),
            (true, true) => (r"\b", r"\b"),
            (true, false) => ("", ""),
        };
        regex::bytes::RegexBuilder::new(&format!("{before}(?:{union}){after}"))
            .case_insensitive(self.has('i'))
            .size_limit(1 << 30)
            // ripgrep's. With the default of 2 MiB a long list falls back on a far slower engine.
            .dfa_size_limit(1 << 30)
            .build()
            .expect("the case is valid")
    }

    /// Without the flags that only change what is printed of a line.
    fn command(&self, counts: bool) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_regex"));
        command.args(["-j1", if self.is_search { "-S" } else { "-x" }]);
        let kept = "iFwv".chars().filter(|&letter| self.has(letter));
        command.args(
            kept.chain(counts.then_some('c'))
                .map(|letter| format!("-{letter}")),
        );
        match self.has('f') {
            true => command.arg("-f").arg(self.list()),
            false => command.args(["-e", self.expression]),
        };
        command.arg(&self.corpus).env_remove("REGEX_ISA");
        command
    }
}

/// The medians of the seconds that each takes, run in turn.
fn race<A, B>(mut ours: impl FnMut() -> A, mut other: impl FnMut() -> B) -> [f64; 2] {
    fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
        let began = Instant::now();
        black_box(work());
        began.elapsed().as_secs_f64()
    }
    let pairs = [(); RUNS].map(|()| [seconds(&mut ours), seconds(&mut other)]);
    [0, 1].map(|side| {
        let mut times = pairs.map(|pair| pair[side]);
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    })
}

fn count(lines: &[&[u8]], is_match: impl Fn(&[u8]) -> bool) -> usize {
    lines.iter().filter(|line| is_match(line)).count()
}

fn count_on_two_threads(lines: &[&[u8]], is_match: impl Fn(&[u8]) -> bool + Sync) -> usize {
    let (first, second) = lines.split_at(lines.len() / 2);
    thread::scope(|scope| {
        let other = scope.spawn(|| count(first, &is_match));
        count(second, &is_match) + other.join().expect("matching does not panic")
    })
}

/// Prints its row, and returns the ratios.
fn measure(case: &Case) -> [f64; COLUMNS.len()] {
    let text = fs::read_to_string(&case.corpus).expect("the corpora are built");
    let lines = Vec::from_iter(text.lines().map(str::as_bytes));
    let (ours, theirs) = (case.ours(false), case.theirs());
    let (ours, theirs) = (
        |line: &[u8]| ours.is_match(line),
        |line: &[u8]| theirs.is_match(line),
    );
    let matching = count(&lines, ours);
    assert_eq!(matching, count(&lines, theirs), "{}", case.name);
    let alone = race(|| count(&lines, ours), || count(&lines, theirs));
    let shared = race(
        || count_on_two_threads(&lines, ours),
        || count_on_two_threads(&lines, theirs),
    );

    // Like the command, each run compiles the expression and plans afresh.
    let select = |counts: bool| {
        let regex = case.ours(case.has('v'));
        let lines = regex.selected_lines(&text);
        match counts {
            true => lines.count(),
            false => lines.map(|line| line.len()).sum(),
        }
    };
    let printed = case
        .command(true)
        .output()
        .expect("the command is built")
        .stdout;
    assert_eq!(
        printed,
        format!("{}\n", select(true)).as_bytes(),
        "{}",
        case.name
    );
    let mut command = case.command(case.has('c'));
    let whole = race(
        || select(case.has('c')),
        || command.stdout(Stdio::null()).status(),
    );

    let ratios = [alone, shared, whole].map(|[ours, other]| other / ours);
    let [by_line, by_threads, by_buffer] = ratios;
    let (nanoseconds, milliseconds) = (1e9 * alone[0] / lines.len() as f64, 1e3 * whole[0]);
    println!(
        "| {} | {nanoseconds:.0} | {by_line:.1} | {by_threads:.1} | {milliseconds:.1} | {by_buffer:.2} |",
        case.name
    );
    ratios
}

fn main() -> ExitCode {
    let words = Vec::from_iter(env::args().skip(1).filter(|word| word != "--bench"));
    let Some(corpora) = words.first().map(Path::new) else {
        eprintln!("usage: cargo bench --bench library -- CORPORA [TABLE [GROUP_OR_CASE]]");
        return ExitCode::FAILURE;
    };
    let usual = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cases.tsv");
    let table = fs::read_to_string(words.get(1).map_or(usual, String::as_str));
    let table = table.expect("the table can be read");
    let is_wanted = |case: &Case| match words.get(2) {
        Some(only) => only == case.group || only == case.name,
        None => case.group != "start-up",
    };
    let cases = table.lines().skip(1).map(|row| Case::parse(row, corpora));
    let cases = Vec::from_iter(cases.filter(is_wanted));

    let [by_line, by_threads, by_buffer] = COLUMNS;
    println!("| Case | Our ns a line | {by_line} | {by_threads} | Our ms | {by_buffer} |");
    println!("|---|--:|--:|--:|--:|--:|");
    for group in cases.chunk_by(|a, b| a.group == b.group) {
        let rows = Vec::from_iter(group.iter().map(measure));
        let [by_line, by_threads, by_buffer] = [0, 1, 2].map(|column| {
            let logarithms: f64 = rows.iter().map(|row| row[column].ln()).sum();
            (logarithms / rows.len() as f64).exp()
        });
        println!(
            "| **Mean of {}** | | **{by_line:.1}** | **{by_threads:.1}** | | **{by_buffer:.2}** |",
            group[0].group
        );
    }
    ExitCode::SUCCESS
}
