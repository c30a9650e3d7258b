//! The JSON format. It is written one state or transition to a line, so that it diffs well.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::labelled::Labelled;
use super::load_error::{LoadCause, LoadError};
use super::loader::Loader;
use super::tree::Tree;
use crate::pattern::Node;

pub(crate) const VERSION: u64 = 1;

/// Named values as one JSON object, in the current version.
pub(crate) fn json_object(fields: &[(&str, Value)]) -> Value {
    let members = fields
        .iter()
        .map(|(name, value)| (name.replace(' ', "_"), value.clone()));
    Value::from_iter(
        [("version".into(), json!(VERSION))]
            .into_iter()
            .chain(members),
    )
}

fn write_list(
    name: &str,
    items: impl Iterator<Item = Value>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": [")?;
    let mut separator = "";
    for item in items {
        write!(out, "{separator}\n    {item}")?;
        separator = ",";
    }
    write!(out, "{}]", if separator.is_empty() { "" } else { "\n  " })
}

pub(super) fn write(automaton: &Labelled, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    let state = |node: &Node| {
        let mut state =
            json!({ "name": node.name, "start": node.is_start, "final": node.is_final });
        if let Some(merges) = &node.merges {
            state["merges"] = json!(merges);
        }
        state
    };
    write_list("states", automaton.diagram.nodes.iter().map(state), out)?;
    let transitions = automaton.diagram.arrows.iter().map(|arrow| {
        let (from, to) = (automaton.name(arrow.from), automaton.name(arrow.to));
        json!({ "from": from, "label": automaton.label(arrow), "to": to })
    });
    write_list("transitions", transitions, out)?;
    writeln!(out, "\n}}")
}

/// The nodes are a flat list, since readers of JSON limit its depth more than we limit a tree's.
pub(super) fn write_tree(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    let nodes = tree
        .nodes
        .iter()
        .zip(tree.parents())
        .enumerate()
        .map(|(id, (node, parent))| match tree.followpos {
            None => json!({ "id": id, "parent": parent, "label": node.label }),
            Some(_) => json!({
                "id": id, "parent": parent, "label": node.label, "position": node.position,
                "nullable": node.nullable, "firstpos": node.firstpos, "lastpos": node.lastpos,
            }),
        });
    write_list("nodes", nodes, out)?;
    if let Some(table) = &tree.followpos {
        let rows = (1..).zip(table).map(|(position, (label, follow))| {
            json!({ "position": position, "label": label, "followpos": follow })
        });
        write_list("positions", rows, out)?;
    }
    writeln!(out, "\n}}")
}

/// Parts stay slices of the source until they are read, so that an error knows its line.
pub(super) fn read(loader: &mut Loader) -> Result<(), LoadError> {
    let source = loader.source;
    let members: BTreeMap<String, &RawValue> = serde_json::from_str(source).map_err(|error| {
        let message = error.to_string();
        LoadError {
            line: error.line().max(1),
            cause: format!(
                "not JSON: {}",
                message.split(" at line ").next().unwrap_or_default()
            )
            .into(),
        }
    })?;
    let member = |name: &str| {
        members
            .get(name)
            .map(|raw| raw.get())
            .ok_or_else(|| loader.error(source.trim_start(), format!("\"{name}\" is missing")))
    };
    let version = member("version")?;
    if version.parse() != Ok(VERSION as f64) {
        return Err(loader.error(
            version,
            format!("only version {VERSION} of the format is known to this release"),
        ));
    }
    let list = |name: &str| {
        let text = member(name)?;
        serde_json::from_str::<Vec<&RawValue>>(text)
            .map_err(|_| loader.error(text, format!("\"{name}\" must be a list")))
    };
    let (states, transitions) = (list("states")?, list("transitions")?);
    let value = |item: &RawValue| serde_json::from_str(item.get()).unwrap_or_default();
    for item in states {
        loader.at(item.get(), |loader| read_state(loader, value(item)))?;
    }
    for item in transitions {
        loader.at(item.get(), |loader| read_transition(loader, value(item)))?;
    }
    Ok(())
}

fn string(item: &Value, name: &str) -> Result<String, LoadCause> {
    match &item[name] {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(format!("expected an object whose \"{name}\" is a string").into()),
    }
}

fn read_state(loader: &mut Loader, item: Value) -> Result<(), LoadCause> {
    let flag = |name: &str| {
        item.get(name)
            .map_or(Some(false), Value::as_bool)
            .ok_or(format!("\"{name}\" must be true or false"))
    };
    let name = string(&item, "name")?;
    let node = Node {
        name: name.clone(),
        is_start: flag("start")?,
        is_final: flag("final")?,
        ..Node::default()
    };
    loader.declare(&name, node).map(drop)
}

fn read_transition(loader: &mut Loader, item: Value) -> Result<(), LoadCause> {
    let from = loader.state(&string(&item, "from")?)?;
    let to = loader.state(&string(&item, "to")?)?;
    let label = loader.label(&string(&item, "label")?)?;
    loader.transition(from, &label, to);
    Ok(())
}
