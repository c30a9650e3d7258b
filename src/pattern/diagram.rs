//! An automaton as people see it: named states and labelled arrows. Every format reads or writes
//! this, whether the automaton is deterministic or not.

use std::mem::{replace, swap};

use crate::charset::{CharSet, SetId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: String,
    pub is_start: bool,
    pub is_final: bool,
    /// Whether the loaded file does not have it: it lies inside a transition on a string, or in an expression.
    pub is_invented: bool,
    /// For a state of a minimal DFA, the names of the DFA's states that it stands for.
    pub merges: Option<Vec<String>>,
    /// What it stands for, if its name does not say.
    pub meaning: Option<Box<str>>,
}

impl Node {
    /// About what one takes with a short name, in a growing list.
    pub const BYTES: usize = 140;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    /// An index of `nodes`, as `to` is.
    pub from: u32,
    /// `None` is ε.
    pub label: Option<SetId>,
    pub to: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub sets: Vec<CharSet>,
}

/// A to Z, then AA, AB and so on, as the columns of a spreadsheet.
pub(crate) fn letters(index: usize) -> String {
    const LETTERS: usize = 26;
    let mut name = (index / LETTERS)
        .checked_sub(1)
        .map_or_else(String::new, letters);
    name.push(char::from(b'A' + (index % LETTERS) as u8));
    name
}

/// The name, with as many primes as it takes to differ from the others.
pub(crate) fn unlike<'a>(name: &str, others: impl Iterator<Item = &'a str>) -> String {
    let primes = others.filter_map(|other| other.strip_prefix(name));
    let taken = primes.filter(|rest| rest.bytes().all(|byte| byte == b'\''));
    name.to_owned() + &"'".repeat(taken.map(|rest| rest.len() + 1).max().unwrap_or(0))
}

impl Diagram {
    /// Names the states A, B, C and so on. One that had no meaning now stands for its old name.
    pub fn name_by_letters(&mut self) {
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let old = replace(&mut node.name, letters(index));
            node.meaning.get_or_insert(old.into());
        }
    }

    /// Makes it the automaton of the mirrored strings.
    pub(super) fn mirror(&mut self) {
        for node in &mut self.nodes {
            swap(&mut node.is_start, &mut node.is_final);
        }
        for arrow in &mut self.arrows {
            swap(&mut arrow.from, &mut arrow.to);
        }
    }

    /// By state; within a state loops first, then by least symbol, with ε before all.
    pub fn sort_arrows(&mut self) {
        let least = |arrow: &Arrow| arrow.label.map(|set| self.sets[set as usize].first());
        self.arrows
            .sort_by_key(|arrow| (arrow.from, arrow.from != arrow.to, least(arrow), arrow.to));
    }
}
