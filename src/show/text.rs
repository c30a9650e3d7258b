//! The text format: `States:` and `Transitions:`, and trees as outlines.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::load::{Loader, quoted};
use super::write::Labelled;
use super::{LoadError, Tree};
use crate::dfa::set_name;
use crate::pattern::Node;

pub(super) const STATES: &str = "States:";
const TRANSITIONS: &str = "Transitions:";
const START: &str = "(S)";
const FINAL: &str = "(F)";

pub(super) fn write(automaton: &Labelled, out: &mut dyn Write) -> io::Result<()> {
    let mut line = |parts: &[&str]| {
        parts
            .iter()
            .chain(&["\n"])
            .try_for_each(|part| out.write_all(part.as_bytes()))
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
    let mut arrows = automaton.diagram.arrows.iter();
    arrows.try_for_each(|arrow| {
        line(&[
            automaton.name(arrow.from),
            ", ",
            automaton.label(arrow),
            " -> ",
            automaton.name(arrow.to),
        ])
    })
}

pub(super) fn write_tree(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let parents = tree.parents();
    let mut last_children = vec![0; parents.len()];
    parents
        .iter()
        .enumerate()
        .filter_map(|(index, &parent)| Some((index, parent?)))
        .for_each(|(index, parent)| last_children[parent] = index);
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
        tree.notes(node)
            .iter()
            .try_for_each(|note| write!(out, "  {note}"))?;
        writeln!(out)?;
    }
    if let Some(table) = &tree.followpos {
        writeln!(out, "Followpos:")?;
        (1..)
            .zip(table)
            .try_for_each(|(position, (label, follow))| {
                writeln!(out, "{position}, {label} -> {}", set_name(follow))
            })?;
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
    let mut name_lengths = FxHashSet::default();
    loop {
        let line = lines.next().ok_or_else(|| {
            loader.error(
                &source[source.len()..],
                format!("the line '{TRANSITIONS}' is missing"),
            )
        })?;
        if line == TRANSITIONS {
            break;
        }
        let (mut name, mut node) = (line, Node::default());
        while let Some((rest, mark)) = [START, FINAL]
            .into_iter()
            .find_map(|mark| Some((name.strip_suffix(mark)?, mark)))
        {
            *(if mark == START {
                &mut node.is_start
            } else {
                &mut node.is_final
            }) = true;
            name = rest.trim_end();
        }
        if name.is_empty() {
            return Err(loader.error(line, "the state has no name"));
        }
        name_lengths.insert(name.len());
        loader
            .declare(
                name,
                Node {
                    name: name.into(),
                    ..node
                },
            )
            .map_err(|cause| loader.error(line, cause))?;
    }
    lines.try_for_each(|line| {
        read_transition(loader, &name_lengths, line).map_err(|cause| loader.error(line, cause))
    })
}

/// Names and labels may hold commas and arrows too, so the line is cut where listed names end.
fn read_transition(
    loader: &mut Loader,
    name_lengths: &FxHashSet<usize>,
    line: &str,
) -> Result<(), String> {
    let known = |name: &str| {
        name_lengths
            .contains(&name.len())
            .then(|| loader.find(name))
            .flatten()
    };
    let sources = line
        .rmatch_indices(',')
        .filter_map(|(comma, _)| Some((known(line[..comma].trim_end())?, comma + 1)));
    let targets = line
        .match_indices("->")
        .filter_map(|(arrow, _)| Some((known(line[arrow + 2..].trim_start())?, arrow)));
    let (sources, targets): (Vec<_>, Vec<_>) =
        (sources.take(8).collect(), targets.take(8).collect());
    let mut failure = None;
    for (&(from, label_start), &(to, label_end)) in sources
        .iter()
        .flat_map(|source| targets.iter().map(move |target| (source, target)))
    {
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
                loader.arrow(from, label, to);
                return Ok(());
            }
            Err(cause) => failure = failure.or(Some(cause)),
        }
    }
    let parts = line
        .rsplit_once("->")
        .and_then(|(start, to)| Some((start.rsplit_once(", ").or(start.split_once(','))?.0, to)));
    Err(failure.unwrap_or_else(|| match parts {
        Some((from, to)) if sources.is_empty() || targets.is_empty() => {
            format!(
                "the state {} is not listed",
                quoted(if sources.is_empty() {
                    from.trim()
                } else {
                    to.trim()
                })
            )
        }
        _ => "expected a transition, written 'FROM, LABEL -> TO'".into(),
    }))
}
