//! JFLAP's files of finite automata and of regular expressions. A transition there reads a string: each of its
//! symbols stands for itself, a dot too, except that `[a-z]` is a range.
//!
//! JFLAP 7 names the kind of file in a `<type>`, and marks a state with `<initial/>` and `<final/>`. JFLAP 8 nests
//! `<structure type="…">`s, with one for each part of the five-tuple, and writes a state out wherever it is meant.

use super::load_error::{LoadCause, LoadError, snippet};
use super::loader::Loader;
use super::xml::{self, Element, child, children, text_of};
use crate::charset::CharSet;
use crate::limits::Budget;
use crate::nfa::Query;
use crate::pattern::{Language, Need, Node};
use crate::syntax::{Dialect, ExpressionList, Origin, Syntax, Trap};

pub(super) fn read(loader: &mut Loader, budget: &Budget) -> Result<(), LoadError> {
    let source = loader.source.trim_start();
    let document = xml::parse(source, loader)?;
    let root = document.root_element();
    let mut file = File { source, loader };
    // In JFLAP 8 the editor's own structures are wrapped around the one that has a mode.
    let typed = || {
        root.descendants()
            .filter(|it| it.has_tag_name("structure") && it.has_attribute("type"))
    };
    let is_subject = |it: &Element| it.has_attribute("mode") || it.attribute("type") == Some("fsa");
    let (subject, kind) = match (child(root, "type"), typed().find(is_subject)) {
        (Some(kind), _) if root.has_tag_name("structure") => (kind, kind.text()),
        (_, Some(subject)) => (subject, subject.attribute("type")),
        _ => return Err(file.error(root, "not a JFLAP file: expected <structure> with a <type>")),
    };
    match kind.unwrap_or("").trim() {
        // Early versions of JFLAP have no <automaton>.
        "fa" => file.read_version_7(child(root, "automaton").unwrap_or(root))?,
        "fsa" => file.read_version_8(subject)?,
        "re" | "regex" => {
            let expression = root.descendants().find(|it| it.has_tag_name("expression"));
            let expression =
                expression.ok_or_else(|| file.error(root, "the file has no <expression>"))?;
            return file.at(expression, |loader| {
                read_expression(loader, expression.text().unwrap_or(""), budget)
            });
        }
        other => {
            let cause = format!(
                "the type is {}; only a finite automaton or a regular expression can be loaded",
                snippet(other)
            );
            return Err(file.error(subject, cause));
        }
    }
    let nodes = &file.loader.nodes;
    match nodes.is_empty() || nodes.iter().any(|node| node.is_start) {
        true => Ok(()),
        false => Err(file.error(root, "no state is the initial one")),
    }
}

struct File<'a, 'l> {
    source: &'a str,
    loader: &'l mut Loader<'a>,
}

impl<'a> File<'a, '_> {
    fn error(&self, element: Element, cause: impl Into<LoadCause>) -> LoadError {
        self.loader.error(&self.source[element.range()], cause)
    }

    fn at(
        &mut self,
        element: Element,
        read: impl FnOnce(&mut Loader<'a>) -> Result<(), LoadCause>,
    ) -> Result<(), LoadError> {
        self.loader.at(&self.source[element.range()], read)
    }

    fn read_version_7(&mut self, automaton: Element) -> Result<(), LoadError> {
        for state in children(automaton, "state") {
            let marks = Node {
                is_start: child(state, "initial").is_some(),
                is_final: child(state, "final").is_some(),
                ..Node::default()
            };
            self.at(state, |loader| {
                declare(
                    loader,
                    state.attribute("id"),
                    state.attribute("name"),
                    marks,
                )
            })?;
        }
        for transition in children(automaton, "transition") {
            let [from, to, read] = ["from", "to", "read"].map(|name| text_of(transition, name));
            self.at(transition, |loader| connect(loader, from, read, to))?;
        }
        Ok(())
    }

    fn read_version_8(&mut self, automaton: Element) -> Result<(), LoadError> {
        let members = |part: &'static str, name: &'static str| {
            let parts = children(automaton, "structure")
                .filter(move |it| it.attribute("type") == Some(part));
            parts.flat_map(move |part| children(part, name))
        };
        for state in members("state_set", "state") {
            self.at(state, |loader| {
                declare(
                    loader,
                    text_of(state, "id"),
                    text_of(state, "name"),
                    Node::default(),
                )
            })?;
        }
        for part in ["start_state", "final_states"] {
            // A start that was never chosen is written as an empty element.
            for state in
                members(part, "state").filter(|state| state.children().any(|it| it.is_element()))
            {
                self.at(state, |loader| {
                    let state = loader.state(text_of(state, "id").ok_or(NO_ID)?.trim())?;
                    let node = &mut loader.nodes[state as usize];
                    node.is_start |= part == "start_state";
                    node.is_final |= part == "final_states";
                    Ok(())
                })?;
            }
        }
        for transition in members("transition_set", "fsa_trans") {
            let [from, to] = ["from", "to"].map(|end| text_of(child(transition, end)?, "id"));
            self.at(transition, |loader| {
                connect(loader, from, text_of(transition, "input"), to)
            })?;
        }
        Ok(())
    }
}

const NO_ID: &str = "the state has no id";

fn declare(
    loader: &mut Loader,
    id: Option<&str>,
    name: Option<&str>,
    marks: Node,
) -> Result<(), LoadCause> {
    let id = id.ok_or(NO_ID)?.trim();
    let name = name.map_or_else(|| format!("q{id}"), String::from);
    loader.declare(id, Node { name, ..marks }).map(drop)
}

fn connect(
    loader: &mut Loader,
    from: Option<&str>,
    read: Option<&str>,
    to: Option<&str>,
) -> Result<(), LoadCause> {
    let from = loader.state(from.ok_or("the transition has no <from>")?.trim())?;
    let to = loader.state(to.ok_or("the transition has no <to>")?.trim())?;
    let read = read.unwrap_or("");
    let label = loader.remembered(read, |loader| {
        let string = loader.normalized(read);
        // The ends of a range are code points, which NFC must not move.
        match range(read).or_else(|| range(&string)) {
            Some(range) => Ok(vec![vec![range]]),
            None if matches!(read, "" | "ε") => Ok(vec![Vec::new()]),
            None => loader.typed(&string),
        }
    })?;
    loader.transition(from, &label, to);
    Ok(())
}

fn range(text: &str) -> Option<CharSet> {
    match Vec::from_iter(text.chars())[..] {
        ['[', first, '-', last, ']'] if first <= last => Some(CharSet::range(first, last)),
        _ => None,
    }
}

/// It becomes Thompson's NFA. JFLAP's notation is `textbook`, but for its signs for ε and ∅. And it has no escapes,
/// and takes a space for a symbol.
fn read_expression(loader: &mut Loader, typed: &str, budget: &Budget) -> Result<(), LoadCause> {
    let dialect = Dialect {
        syntax: Syntax::Textbook,
        alphabet: loader.dialect.alphabet,
        ignore_case: loader.dialect.ignore_case,
        normalize: loader.dialect.normalize,
        ..Dialect::default()
    };
    let is_held = |symbol| dialect.alphabet.map(|alphabet| alphabet.contains(symbol));
    let mut text = String::new();
    for symbol in typed.trim().chars() {
        match symbol {
            _ if is_held(symbol) == Some(true) && "λ!øØ".contains(symbol) => text.push(symbol),
            'λ' | '!' => text.push('ε'),
            'ø' | 'Ø' => text.push('∅'),
            ' ' | '\\' if is_held(symbol) != Some(false) => text.extend(['\\', symbol]),
            _ => text.push(symbol),
        }
    }
    let mut list = ExpressionList::new(dialect);
    let notes = list
        .push(
            if text.is_empty() { "ε" } else { &text },
            &Origin::default(),
            budget.memory(),
        )
        .map_err(|error| format!("the expression {}: {error}", snippet(typed)))?;
    let sign = notes
        .traps
        .in_order()
        .into_iter()
        .find(|&(trap, _)| trap == Trap::Sign);
    let space = (dialect.alphabet.is_none() && text.contains(' ')).then_some(" ");
    if let Some(sign) = sign.map(|(_, span)| &text[span.range()]).or(space) {
        loader.doubt(|| format!("{} in the expression is read as a symbol", snippet(sign)));
    }
    let language = Language::default().plainly(list.into());
    let query = Query::of(&language, Need::Shape, budget).map_err(|limit| limit.to_string())?;
    budget
        .hold(Node::BYTES * query.nfa.len(), "the automaton")
        .map_err(|limit| limit.to_string())?;
    loader.adopt(query.nfa.diagram(|state| state.to_string()));
    Ok(())
}
