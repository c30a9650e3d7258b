//! The text format: `States:` and `Transitions:`, and trees as outlines.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::labelled::Labelled;
use super::load_error::{LoadCause, LoadError, snippet};
use super::loader::Loader;
use super::tree::Tree;
use crate::dfa::set_name;
use crate::pattern::Node;

pub(super) const STATES: &str = "States:";
const TRANSITIONS: &str = "Transitions:";
pub(super) const START: &str = "(S)";
pub(super) const FINAL: &str = "(F)";
/// How many listed names are tried at each end of a transition. All pairs would be quadratic.
const MAX_CUTS: usize = 8;

pub(super) fn write(automaton: &Labelled, out: &mut dyn Write) -> io::Result<()> {
    let mut line = |parts: &[&str]| {
        for part in parts {
            out.write_all(part.as_bytes())?;
        }
        out.write_all(b"\n")
    };
    line(&[STATES])?;
    for node in &automaton.diagram.nodes {
        match (node.is_start, node.is_final) {
            (true, true) => line(&[&node.name, " ", START, " ", FINAL]),
            (true, false) => line(&[&node.name, " ", START]),
            (false, true) => line(&[&node.name, " ", FINAL]),
            (false, false) => line(&[&node.name]),
        }?;
    }
    line(&[TRANSITIONS])?;
    for arrow in &automaton.diagram.arrows {
        let (from, to) = (automaton.name(arrow.from), automaton.name(arrow.to));
        line(&[from, ", ", automaton.label(arrow), " -> ", to])?;
    }
    Ok(())
}

pub(super) fn write_tree(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let parents = tree.parents();
    let mut last_children = vec![0; parents.len()];
    for (index, parent) in parents.iter().enumerate() {
        if let &Some(parent) = parent {
            last_children[parent] = index;
        }
    }
    let mut rails: Vec<&str> = Vec::new();
    for (index, (node, parent)) in tree.nodes.iter().zip(parents).enumerate() {
        if let Some(parent) = parent {
            let (branch, rail) = if last_children[parent] == index {
                ("└── ", "    ")
            } else {
                ("├── ", "│   ")
            };
            rails.truncate(node.depth - 1);
            write!(out, "{}{branch}", rails.concat())?;
            rails.push(rail);
        }
        write!(out, "{}", node.label)?;
        for note in tree.notes(node) {
            write!(out, "  {note}")?;
        }
        writeln!(out)?;
    }
    if let Some(table) = &tree.followpos {
        writeln!(out, "Followpos:")?;
        for (position, (label, follow)) in (1..).zip(table) {
            writeln!(out, "{position}, {label} -> {}", set_name(follow))?;
        }
    }
    Ok(())
}

/// Whether a name, trimmed and without control characters, reads back as itself.
pub(super) fn can_hold(name: &str) -> bool {
    !name.is_empty() && name != TRANSITIONS && !name.ends_with(START) && !name.ends_with(FINAL)
}

pub(super) fn read(loader: &mut Loader) -> Result<(), LoadError> {
    let source = loader.source;
    let mut lines = source
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    if let Some(heading) = lines.next().filter(|&line| line != STATES) {
        return Err(loader.error(heading, format!("expected '{STATES}' on a line of its own")));
    }
    let (mut separators, mut mismarked) = (FxHashSet::default(), Vec::new());
    while let Some(line) = lines.next() {
        if line == TRANSITIONS {
            for line in lines {
                (loader.at(line, |loader| read_transition(loader, &separators, line)))
                    .map_err(|error| blamed_on_marks(error, &mismarked, loader))?;
            }
            // Transitions that find all their states show that the names are meant as they stand.
            if let Some(state) = mismarked.first().filter(|_| !loader.has_transitions()) {
                loader.doubt_at(state.line, state.complaint());
            }
            return Ok(());
        }
        let name = loader.at(line, |loader| read_state(loader, line))?;
        mismarked.extend(Mismarked::of(name, line));
        separators.extend([",", "->"].map(|mark| (mark, name.matches(mark).count())));
    }
    let end = &source[source.len()..];
    Err(loader.error(end, format!("the line '{TRANSITIONS}' is missing")))
}

/// A state whose name ends in what was likely meant as marks, as in `0 (S, F)`.
struct Mismarked<'a> {
    line: &'a str,
    meant_name: &'a str,
    marks: &'a str,
}

impl<'a> Mismarked<'a> {
    fn of(name: &'a str, line: &'a str) -> Option<Self> {
        const MARKS: [&str; 9] = [
            "s",
            "f",
            "sf",
            "fs",
            "start",
            "initial",
            "final",
            "accept",
            "accepting",
        ];
        let is_mark = |word: &str| MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(word));
        let are_marks = |text: &str| {
            let mut words = text.split(|it: char| it.is_ascii_punctuation() || it.is_whitespace());
            // The end of `{q, f}` is a member of a subset.
            text.contains('{') == text.contains('}')
                && words.clone().any(is_mark)
                && words.all(|word| word.is_empty() || is_mark(word))
        };
        let cuts = name
            .rmatch_indices([' ', '\t', '(', '[', '{', '<'])
            .take(MAX_CUTS);
        let cuts = cuts.map(|(at, _)| name.split_at(at));
        let (meant_name, marks) = cuts.filter(|(_, marks)| are_marks(marks)).last()?;
        (!meant_name.is_empty()).then_some(Self {
            line,
            meant_name,
            marks: marks.trim(),
        })
    }

    fn complaint(&self) -> String {
        let marked = snippet(&format!("{} {START} {FINAL}", self.meant_name));
        format!(
            "{} is read as part of the state's name; the marks are {START} and {FINAL}, and both are written {marked}",
            snippet(self.marks)
        )
    }
}

/// A transition that does not find such a state is not at fault.
fn blamed_on_marks(error: LoadError, mismarked: &[Mismarked], loader: &Loader) -> LoadError {
    let is_missed = |state: &&Mismarked| matches!(&error.cause, LoadCause::NotListed(name) if name == state.meant_name);
    match mismarked.iter().find(is_missed) {
        Some(state) => loader.error(state.line, state.complaint()),
        None => error,
    }
}

/// Declares the state, and gives its name.
fn read_state<'a>(loader: &mut Loader, mut line: &'a str) -> Result<&'a str, LoadCause> {
    let mut node = Node::default();
    loop {
        if let Some(rest) = line.strip_suffix(START) {
            node.is_start = true;
            line = rest.trim_end();
        } else if let Some(rest) = line.strip_suffix(FINAL) {
            node.is_final = true;
            line = rest.trim_end();
        } else if line.is_empty() {
            return Err("the state has no name".into());
        } else {
            node.name = line.into();
            return loader.declare(line, node).map(|_| line);
        }
    }
}

fn longest<T: Copy>(by_length: &[T]) -> impl Iterator<Item = T> {
    by_length.iter().rev().take(MAX_CUTS).copied()
}

/// Names and labels may hold commas and arrows too, so the line is cut where listed names end.
/// `separators` has how many of each the listed names hold, which saves looking up most cuts.
fn read_transition(
    loader: &mut Loader,
    separators: &FxHashSet<(&str, usize)>,
    line: &str,
) -> Result<(), LoadCause> {
    let known = |name: &str, inner| separators.contains(&inner).then(|| loader.find(name))?;
    let commas = line.match_indices(',').enumerate();
    let sources = Vec::from_iter(commas.filter_map(|(before, (at, mark))| {
        Some((known(line[..at].trim_end(), (mark, before))?, at + 1))
    }));
    let arrows = line.rmatch_indices("->").enumerate();
    let targets = Vec::from_iter(arrows.filter_map(|(after, (at, mark))| {
        Some((known(line[at + 2..].trim_start(), (mark, after))?, at))
    }));
    let mut failure = None;
    let cuts =
        longest(&sources).flat_map(|source| longest(&targets).map(move |target| (source, target)));
    for ((from, label_start), (to, label_end)) in cuts {
        let Some(padded) = line.get(label_start..label_end) else {
            continue;
        };
        // One space on each side is the layout; it leaves a label that is a space itself.
        let unpadded = padded
            .strip_prefix(' ')
            .and_then(|rest| rest.strip_suffix(' '))
            .filter(|label| label.chars().count() == 1);
        match loader.label(unpadded.unwrap_or(padded.trim())) {
            Ok(label) => {
                loader.transition(from, &label, to);
                return Ok(());
            }
            Err(cause) => failure = failure.or(Some(cause)),
        }
    }
    let parts = line
        .rsplit_once("->")
        .and_then(|(start, to)| Some((start.rsplit_once(", ").or(start.split_once(','))?.0, to)));
    Err(failure.unwrap_or_else(|| match parts {
        Some((from, _)) if sources.is_empty() => LoadCause::NotListed(from.trim().into()),
        Some((_, to)) if targets.is_empty() => LoadCause::NotListed(to.trim().into()),
        _ => "expected a transition, written 'FROM, LABEL -> TO'".into(),
    }))
}
