//! An automaton from a file in any format.

use rustc_hash::FxHashMap;

use super::load_error::LoadError;
use super::loader::{Loader, Misreading};
use super::{jflap, json, text, triples};
use crate::limits::Budget;
use crate::pattern::{Diagram, Node};
use crate::syntax::Dialect;

/// The automaton in `source`, in whichever format its first symbol announces, and the first thing in it that was
/// likely meant otherwise than it is read. Of the dialect, only the alphabet, case and NFC count.
pub(crate) fn load(
    source: &str,
    dialect: Dialect,
    budget: &Budget,
) -> Result<(Diagram, Option<Misreading>), LoadError> {
    let mut loader = Loader::new(source, dialect);
    let body = source.trim_start();
    match body.chars().next() {
        Some('{') => json::read(&mut loader),
        Some('<') => jflap::read(&mut loader, budget),
        Some('(' | '\'') => triples::read(&mut loader),
        _ if body.starts_with(text::STATES) => text::read(&mut loader),
        _ => Err(loader.error(
            body,
            "not an automaton; expected 'States:', JSON, a JFLAP file or a list of triples",
        )),
    }?;
    mend_names(&mut loader.nodes);
    Ok(loader.finish())
}

/// Changes the names that the text format could not hold, or could not tell apart.
fn mend_names(nodes: &mut [Node]) {
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for node in nodes {
        let mut name = node.name.replace(char::is_control, " ").trim().to_owned();
        if !text::can_hold(&name) {
            name.push('\'');
        }
        while let Some(count) = uses.get_mut(&name) {
            *count += 1;
            name = format!("{name}'{count}");
        }
        uses.insert(name.clone(), 1);
        node.name = name;
    }
}
