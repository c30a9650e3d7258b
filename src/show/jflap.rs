//! JFLAP's `.jff` files of finite automata. A transition there reads a string: each of its symbols
//! stands for itself, a dot too, except that `[a-z]` is a range.

use roxmltree::{Document, Node as Element};

use super::loader::{LoadError, Loader, quoted};
use crate::charset::CharSet;
use crate::pattern::Node;

/// The XML parser recurses. A finite automaton needs five levels.
const MAX_DEPTH: usize = 64;
/// The states inside a string are named after its source, cut short so that they stay small.
const INHERITED_SYMBOLS: usize = 20;

pub(super) fn read(loader: &mut Loader) -> Result<(), LoadError> {
    let source = loader.source.trim_start();
    if let Some(place) = too_deep(source) {
        return Err(loader.error(
            place,
            format!("elements are nested more than {MAX_DEPTH} deep"),
        ));
    }
    let document = Document::parse(source).map_err(|error| {
        let message = error.to_string();
        let cause = format!(
            "not XML: {}",
            message
                .rsplit_once(" at ")
                .map_or(&*message, |(cause, _)| cause)
        );
        let line = loader.error(source, "").line + error.pos().row as usize - 1;
        LoadError { line, cause }
    })?;
    let root = document.root_element();
    let place = |element: Element| &source[element.range()];
    let Some(kind) = child(root, "type").filter(|_| root.has_tag_name("structure")) else {
        let cause = "not a JFLAP file: expected <structure> with a <type>";
        return Err(loader.error(place(root), cause));
    };
    if kind.text().map(str::trim) != Some("fa") {
        let found = quoted(kind.text().unwrap_or(""));
        let cause = format!("the type is {found}; only a finite automaton, 'fa', can be loaded");
        return Err(loader.error(place(kind), cause));
    }
    // Early versions of JFLAP have no <automaton>.
    let automaton = child(root, "automaton").unwrap_or(root);
    let named = |name| {
        automaton
            .children()
            .filter(move |child| child.has_tag_name(name))
    };
    for state in named("state") {
        read_state(loader, state).map_err(|cause| loader.error(place(state), cause))?;
    }
    for arrow in named("transition") {
        read_transition(loader, arrow).map_err(|cause| loader.error(place(arrow), cause))?;
    }
    Ok(())
}

fn child<'a>(element: Element<'a, 'a>, name: &str) -> Option<Element<'a, 'a>> {
    element.children().find(|child| child.has_tag_name(name))
}

fn read_state(loader: &mut Loader, state: Element) -> Result<(), String> {
    let id = state.attribute("id").ok_or("the state has no id")?.trim();
    let name = state
        .attribute("name")
        .map_or_else(|| format!("q{id}"), String::from);
    let node = Node {
        name,
        is_start: child(state, "initial").is_some(),
        is_final: child(state, "final").is_some(),
        ..Node::default()
    };
    loader.declare(id, node).map(drop)
}

fn read_transition(loader: &mut Loader, transition: Element) -> Result<(), String> {
    let text = |name: &str| child(transition, name).and_then(|element| element.text());
    let end = |name: &str| {
        let id = text(name).ok_or(format!("the transition has no <{name}>"))?;
        loader.state(id.trim())
    };
    let (mut from, to) = (end("from")?, end("to")?);
    let read = text("read").unwrap_or("");
    let string = loader.normalized(read);
    // The ends of a range are code points, which NFC must not move.
    let mut labels = match range(read).or_else(|| range(&string)) {
        Some(range) => vec![Some(loader.set(&range))],
        None if matches!(read, "" | "ε") => vec![None],
        None => string
            .chars()
            .map(|symbol| Some(loader.set(&CharSet::single(symbol))))
            .collect(),
    };
    let last = labels.pop().flatten();
    let source_name = loader.nodes[from as usize].name.chars();
    let stem: String = source_name.take(INHERITED_SYMBOLS).collect();
    for (label, step) in labels.into_iter().zip(1..) {
        let between = loader.add_state(Node {
            name: format!("{stem}.{step}"),
            ..Node::default()
        });
        loader.arrow(from, label, between);
        from = between;
    }
    loader.arrow(from, last, to);
    Ok(())
}

fn range(text: &str) -> Option<CharSet> {
    match Vec::from_iter(text.chars())[..] {
        ['[', first, '-', last, ']'] if first <= last => Some(CharSet::range(first, last)),
        _ => None,
    }
}

/// The first tag past `MAX_DEPTH`, if the text is XML that far.
fn too_deep(mut rest: &str) -> Option<&str> {
    let mut depth = 0_usize;
    loop {
        rest = &rest[rest.find('<')?..];
        let asides = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((opening, closing)) = asides
            .into_iter()
            .find(|(opening, _)| rest.starts_with(opening))
        {
            rest = rest[opening.len()..].split_once(closing)?.1;
            continue;
        }
        let mut quote = None;
        let end = rest.find(|symbol| {
            quote = match quote {
                None => Some(symbol).filter(|symbol| "\"'".contains(*symbol)),
                Some(_) => quote.filter(|&opening| opening != symbol),
            };
            quote.is_none() && symbol == '>'
        })?;
        depth = if rest.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!rest[..end].ends_with('/'))
        };
        if depth > MAX_DEPTH {
            return Some(rest);
        }
        rest = &rest[end..];
    }
}
